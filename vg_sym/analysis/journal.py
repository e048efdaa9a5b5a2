"""The finished cases of a sweep, kept on disk so that an interrupted one can go on."""

import json
from contextlib import suppress
from pathlib import Path

from vg_sym.analysis.cases import Outcome
from vg_sym.errors import InputError

_HEADING = '{"vg-sym sweep journal": 1}\n'


class Journal:
    """One line for each case. A line that was cut short is ignored, and its case run again."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self.outcomes: dict[str, Outcome] = {}
        if path is None:
            return
        try:
            text = path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""
            if not (text.startswith(_HEADING) or _HEADING.startswith(text)):
                raise InputError(f"{path} is not a sweep's journal. Move it, or write elsewhere.")
            path.parent.mkdir(parents=True, exist_ok=True)
            if not text.startswith(_HEADING):
                path.write_text(_HEADING, encoding="utf-8")
        except OSError as error:
            raise InputError(f"{path}: cannot write there: {error.strerror}.") from None
        for line in text.splitlines()[1:]:
            with suppress(ValueError, TypeError):
                key, outcome = json.loads(line)
                self.outcomes[key] = dict(outcome)

    def add(self, key: str, outcome: Outcome) -> None:
        self.outcomes[key] = outcome
        # A failure may be the machine's fault, so it is tried again next time.
        if self._path is not None and outcome["status"] == "ok":
            try:
                with self._path.open("a", encoding="utf-8") as file:
                    file.write("\n" + json.dumps([key, outcome]))
            except OSError as error:
                raise InputError(f"{self._path}: cannot write there: {error.strerror}.") from None
