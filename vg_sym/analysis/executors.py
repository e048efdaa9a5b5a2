"""Runs cases here, on all local cores, or on a Dask cluster."""

from collections.abc import Iterator, Sequence
from concurrent.futures import as_completed

from vg_sym.analysis.cases import Case, Outcome, failed, run_case
from vg_sym.errors import InputError, need

Finished = Iterator[tuple[Case, Outcome]]


def run_cases(cases: Sequence[Case], workers: int | None, scheduler: str | None) -> Finished:
    """Yields each case as it finishes."""
    if not cases:
        return iter(())
    if scheduler is not None:
        return _on_cluster(cases, scheduler)
    from loky import cpu_count

    count = min(workers or cpu_count(), len(cases))
    return ((case, run_case(case)) for case in cases) if count == 1 else _on_cores(cases, count)


def _on_cores(cases: Sequence[Case], count: int) -> Finished:
    from loky import BrokenProcessPool, ProcessPoolExecutor

    single_threaded = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    waiting, alone = list(cases), False
    while waiting:
        # A process that dies takes its pool along. The first case left is then tried alone.
        batch = waiting[:1] if alone else waiting
        pool = ProcessPoolExecutor(min(count, len(batch)), env=single_threaded)
        done: set[int] = set()
        try:
            futures = {pool.submit(run_case, case): case for case in batch}
            for future in as_completed(futures):
                yield futures[future], future.result()
                done.add(id(futures[future]))
            alone = False
        except BrokenProcessPool:
            if alone:
                yield batch[0], failed("The process that ran this case died.")
                done.add(id(batch[0]))
            alone = not alone
        finally:
            pool.shutdown(kill_workers=True)
        waiting = [case for case in waiting if id(case) not in done]


def _on_cluster(cases: Sequence[Case], address: str) -> Finished:
    distributed = need("distributed", "dask", "A sweep on a cluster")
    try:
        client = distributed.Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers ({str(error)[:150]}). "
            "Start one with `dask scheduler`."
        ) from None
    with client:
        futures = {client.submit(run_case, case, pure=False): case for case in cases}
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                outcome = future.result()
            except distributed.KilledWorker:
                outcome = failed("The workers that ran this case died.")
            yield futures[future], outcome
