"""Finds the weather in rows of cells: the header, the units, the columns and the data."""

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np

from vg_sym.errors import InputError, suggest
from vg_sym.weather.headers import fold, read_header, without_unit
from vg_sym.weather.publishers import Publisher, identify
from vg_sym.weather.quantities import HUMIDITIES, REQUIRED, TIME_PARTS
from vg_sym.weather.raw import MOST_ROWS, Column, Raw, fix, quoted
from vg_sym.weather.settings import WeatherSettings
from vg_sym.weather.units import is_unit

# A row's place in its file, and its cells.
Row = tuple[int, Sequence[Any]]

_HEADER_DEPTH = 500
_MOST_COLUMNS = 2000
_DELIMITERS = ("\t", ";", ",", "|", " ")
_TIMED_UNIT = re.compile(r"(.*) (ending|beginning|instant)(?: ([-+]\d{1,4})s)?")
_CLOCK_TIME = re.compile(r"\d\d?:\d\d(:\d\d)?")


def text_table(source: str, text: str, settings: WeatherSettings) -> Raw:
    if text.count("\n") > MOST_ROWS:
        raise InputError(f"{source}: more than the limit of {MOST_ROWS:,} lines.")

    def best_header(delimiter: str) -> int:
        try:
            return find_header(list(islice(_rows(text, delimiter), _HEADER_DEPTH)), settings)[0]
        except csv.Error:
            return 0

    delimiter = max(_DELIMITERS, key=best_header)
    try:
        return read_rows(source, _rows(text, delimiter), settings, spaced=delimiter == " ")
    except csv.Error as error:
        raise InputError(f"{source}: not a table that can be read: {error}.") from None


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    lines = (match[0] for match in re.finditer(r"[^\n]*\n|[^\n]+", text.rstrip("\x1a\0")))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t")
    for cells in reader:
        if len(cells) > _MOST_COLUMNS:
            raise csv.Error(f"line {reader.line_num} has more than {_MOST_COLUMNS} columns")
        yield reader.line_num, cells


def find_header(rows: Sequence[Row], settings: WeatherSettings) -> tuple[int, int]:
    """The number of known names in the row that has most, and that row's index."""
    stated = {fold(name) for name in settings.columns.values()}

    def known(cell: Any) -> str | None:
        if not isinstance(cell, str) or not cell.strip()[:1].strip("0123456789-"):
            return None
        names = {fold(cell), fold(without_unit(cell)[0])}
        return cell if names & stated else read_header(cell).quantity

    def score(cells: Sequence[Any]) -> int:
        names = {known(cell) for cell in cells} - {None}
        # Prose names quantities too, but is no header.
        return (
            len(names) if (len(names) > 1 and len(names) * 12 > len(cells)) or len(names) > 3 else 0
        )

    scores = [score(cells) for _, cells in rows]
    return (max(scores), int(np.argmax(scores))) if scores else (0, 0)


def read_rows(
    source: str,
    rows: Iterator[Row],
    settings: WeatherSettings,
    *,
    row_word: str = "line",
    spaced: bool = False,
) -> Raw:
    head = list(islice(rows, _HEADER_DEPTH))
    score, index = find_header(head, settings)
    if not score:
        first = next((cells for _, cells in head if any(map(_filled, cells))), None)
        found = (
            f"Its first row is {quoted(' '.join(map(str, first)))}." if first else "It is empty."
        )
        raise InputError(
            f"{source}: no header with known weather columns was found. {found} Name the columns, "
            f"as in {fix('columns.time', 'NAME')} {fix('columns.temperature', 'NAME')}."
        )
    headers = [str(cell).strip() for cell in head[index][1]]
    while not headers[-1]:
        headers.pop()
    preamble = [[str(cell).strip() for cell in cells] for _, cells in head[:index]]
    raw = Raw(source, "table", np.empty(0), row_word=row_word)
    body = chain(head[index + 1 :], rows)
    units = _units_in(preamble[-1]) if preamble and len(preamble[-1]) >= len(headers) - 1 else {}
    first_cell = ""
    for line, cells in body:
        if _is_data(cells):
            body, first_cell = chain([(line, cells)], body), str(cells[0]).strip()
            break
        units = _units_in(cells) or units
    publisher = identify(raw, preamble, headers, first_cell)
    chosen = choose_columns(raw, headers, settings, publisher, units)
    _collect(raw, body, headers, chosen, spaced)
    return raw


def choose_columns(
    raw: Raw,
    headers: Sequence[str],
    settings: WeatherSettings,
    publisher: Publisher,
    units: Mapping[int, str],
) -> dict[str, int]:
    """Enters an empty column in `raw` for each quantity, and returns their positions."""
    stated = publisher.columns | settings.columns
    chosen = {name: _position(raw, headers, name, header) for name, header in stated.items()}
    meanings = [read_header(header) for header in headers]
    for name in dict.fromkeys(meaning.quantity for meaning in meanings):
        if name not in settings.sought or name in chosen or publisher.columns:
            continue
        rivals = [
            i for i, m in enumerate(meanings) if m.quantity == name and i not in chosen.values()
        ]
        rivals = [i for i in rivals if meanings[i].outdoors] or rivals
        for height in (10, 2) if name == "wind_speed" else (2, 10):
            rivals = [i for i in rivals if meanings[i].height == height][-1:] or rivals
        if len(rivals) > 1 and name in (*REQUIRED, *TIME_PARTS):
            raise raw.error(
                f"{' and '.join(quoted(headers[i]) for i in rivals[:4])} could each be the {name}. "
                f"Choose one with {fix(f'columns.{name}', 'NAME')}."
            )
        if len(rivals) == 1:
            chosen[name] = rivals[0]
    # A greenhouse's log may have the indoor humidity in one form and the outdoor one in another.
    if any(meanings[chosen[form]].outdoors for form in HUMIDITIES if form in chosen):
        indoors = [f for f in HUMIDITIES if f in chosen and not meanings[chosen[f]].outdoors]
        chosen = {name: i for name, i in chosen.items() if name not in indoors or name in stated}
    if not chosen.keys() & TIME_PARTS and fold(headers[0]) in ("", "index", "unnamed: 0"):
        chosen["time"] = 0  # as pandas writes an index without a name
    for name, position in chosen.items():
        header, meaning = headers[position], meanings[position]
        unit = publisher.units.get(header.upper()) or meaning.unit or units.get(position)
        if timing := _TIMED_UNIT.fullmatch(unit or ""):
            unit, raw.timing = timing[1], timing[2]  # type: ignore[assignment]
            raw.radiation_delay = int(timing[3] or 0)
        elif name == "radiation" and "_instant" in header:  # Open-Meteo's
            raw.timing = "instant"
        raw.columns[name] = Column(header, np.empty(0), unit, meaning.height)
    raw.unused = [h for i, h in enumerate(headers) if h and i not in chosen.values()]
    return chosen


def _position(raw: Raw, headers: Sequence[str], name: str, wanted: str) -> int:
    for spelling in (str.strip, fold, lambda header: fold(without_unit(header)[0].lstrip("# "))):
        for position, header in enumerate(headers):
            if spelling(header) == (wanted if spelling is str.strip else fold(wanted)):
                return position
    advice = suggest(wanted, (quoted(header)[1:-1] for header in headers if header))
    raise raw.error(f"there is no column {quoted(wanted)} for the {name}. {advice}")


def _filled(cell: Any) -> bool:
    return not isinstance(cell, str) or bool(cell.strip())


def _is_number_like(cell: Any) -> bool:
    return not isinstance(cell, str) or bool(re.match(r"\s*'?[-+−]?[.,]?\d[\d\s.,:/+TZe-]*$", cell))


def _is_data(cells: Sequence[Any]) -> bool:
    return sum(map(_is_number_like, cells)) >= 2 and not str(cells[0]).lstrip().startswith("#")


def _has_time(stamp: str, cells: Sequence[Any]) -> bool:
    """Tells a time that begins with a word, such as 'Mon 1 Jan', from a row of totals."""
    return any(map(str.isdigit, stamp)) and _is_data(cells)


def _units_in(cells: Sequence[Any]) -> dict[int, str]:
    """The cells of a row beside the header, if it is a row of units."""
    units = {i: str(cell).strip().strip("[]()") for i, cell in enumerate(cells) if _filled(cell)}
    return units if any(map(is_unit, units.values())) else {}


def _collect(
    raw: Raw, body: Iterator[Row], headers: list[str], chosen: Mapping[str, int], spaced: bool
) -> None:
    positions, width = list(chosen.values()), len(headers)
    clock = [i for name, i in chosen.items() if name in TIME_PARTS][:1] or positions[:1]
    lines: list[int] = []
    kept: list[list[Any]] = [[] for _ in positions]
    stray: Row | None = None  # the first row since the last one of data that is something else
    for line, cells in body:
        if spaced:
            cells = _join_date_and_time([cell for cell in cells if cell], width)
        stamp = cells[clock[0]] if len(cells) > clock[0] else ""
        fits = len(cells) >= width and not any(map(_filled, cells[width:]))
        if fits and (not isinstance(stamp, str) or stamp[:1].isdigit() or _has_time(stamp, cells)):
            if stray is not None:
                raise _stray_error(raw, stray, width)
            lines.append(line)
            for column, position in zip(kept, positions, strict=True):
                column.append(cells[position])
        elif any(map(_filled, cells)) and not str(cells[0]).lstrip().startswith("#"):
            if [str(cell).strip() for cell in cells[:width]] == headers:
                if raw.format != "Open-Meteo":
                    continue
                if len(lines) == 1:  # its table of the current weather
                    lines, kept = [], [[] for _ in positions]
                    continue
            if stray is None:
                stray = (line, cells)
            if lines and headers[0] and str(cells[0]).strip() == headers[0]:
                break  # the header of another table
            # A second table may follow, but a last row that is too long is this one's.
            if stray[0] == line and len(cells) > width and _is_data(cells):
                raise _stray_error(raw, stray, width)
        if len(lines) > MOST_ROWS:
            raise raw.error(f"more than the limit of {MOST_ROWS:,} rows.")
    if len(lines) < 2:
        raise (
            _stray_error(raw, stray, width) if stray else raw.error("fewer than two rows of data.")
        )
    if stray is not None:
        raw.notes.append(f"All from {raw.row_word} {stray[0]} on is no weather, and is left out.")
    raw.lines = np.array(lines)
    for name, column in zip(chosen, kept, strict=True):
        raw.columns[name].cells = np.array(column, dtype=object)


def _join_date_and_time(cells: list[str], width: int) -> list[str]:
    """Where spaces part the columns, one also parts a date from its time."""
    if len(cells) == width + 1:
        for index, cell in enumerate(cells[1:], 1):
            if _CLOCK_TIME.fullmatch(cell):
                return [*cells[: index - 1], f"{cells[index - 1]} {cell}", *cells[index + 1 :]]
    return cells


def _stray_error(raw: Raw, row: Row, width: int) -> InputError:
    line, cells = row
    count = len(cells)
    cause = (
        f"it has {count} cells, but the header has {width}" if count != width else "it has no time"
    )
    commas = " If commas are both separators and decimal marks, save it with semicolons." * (
        count > width
    )
    return InputError(
        f"{raw.source}, {raw.row_word} {line}: {quoted(' '.join(map(str, cells)))} is no row of "
        f"weather: {cause}. Mend or remove it.{commas}"
    )
