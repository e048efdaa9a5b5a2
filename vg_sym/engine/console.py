"""Keeps CasADi from flooding stderr, and from swallowing Ctrl-C."""

import io
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from types import FrameType


@contextmanager
def silence() -> Iterator[None]:
    """On a failure, CasADi prints the inputs of every function on its stack."""
    # Both stderr and signals belong to the whole process, so other threads leave them alone.
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    with _interruptible(), redirect_stderr(io.StringIO()):
        yield


@contextmanager
def _interruptible() -> Iterator[None]:
    """CasADi's integrators turn what Ctrl-C raises into a failed step. It is raised again."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler):
        yield
        return
    raised: list[BaseException] = []

    def note(number: int, frame: FrameType | None) -> None:
        try:
            handler(number, frame)
        except BaseException as interrupt:
            raised.append(interrupt)
            raise

    signal.signal(signal.SIGINT, note)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if raised:
            raise raised[0] from None
