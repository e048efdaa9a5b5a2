"""What the header and the lines above it say in the tables of known publishers."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, timedelta, timezone

from vg_sym.weather.raw import Raw, fix
from vg_sym.weather.record import Site

_NUMBER = r"([-+]?\d+(?:[.,]\d+)?)"
_DE_BILT = Site(52.10, 5.18, "De Bilt")
_KNMI_COLUMNS = {
    "date": ("YYYYMMDD", ""),
    "hour": ("HH H", ""),
    "temperature": ("T", "0.1 °C"),
    "relative_humidity": ("U", "%"),  # KNMI's "RH" is rain
    "dew_point": ("TD", "0.1 °C"),
    "radiation": ("Q", "J/cm2"),
    "wind_speed": ("FH FF", "0.1 m/s"),
    "cloud_cover": ("N", "okta"),
}


@dataclass
class Publisher:
    """Columns by quantity, which replace recognition by name, and units by upper-case header."""

    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)


def identify(raw: Raw, preamble: list[list[str]], headers: list[str], first_cell: str) -> Publisher:
    """Enters the format, site, zone and timing in `raw`, if the table's publisher is known."""
    text = "\n".join(" ".join(cells) for cells in preamble)
    names = {header.lstrip("# ").upper() for header in headers}
    if {"STN", "YYYYMMDD"} <= names:
        return _knmi(raw, text, names, station=first_cell)
    if "NASA/POWER" in text.upper() or {"YEAR", "MO", "DY", "HR"} <= names:
        return _nasa_power(raw, text)
    if "utc_offset_seconds" in text.lower():
        above = [cells for cells in preamble if any(cells)]
        index = next(i for i, cells in enumerate(above) if "utc_offset" in " ".join(cells).lower())
        values = above[min(index + 1, len(above) - 1)]
        open_meteo(raw, dict(zip(map(str.lower, above[index]), values, strict=False)))
    elif "TIME(UTC)" in names and "G(H)" in names:
        delay = _numbers(rf"Offset \(h\):\s*{_NUMBER}", text)
        position = _numbers(rf"Latitude.*?:\s*{_NUMBER}\s*Longitude.*?:\s*{_NUMBER}", text)
        pvgis(raw, "CSV", Site(*position[:2]) if position else None, delay[0] if delay else None)  # type: ignore[arg-type]
    elif {"TAIR", "RHAIR", "GLOBRAD"} <= names:
        raw.format = "Universal Simulator"
    elif {"DRY-BULB (C)", "GHI (W/M^2)"} <= names and preamble:
        raw.format, raw.typical, raw.timing = "TMY3", True, "ending"
        with suppress(ValueError, IndexError):
            zone, *position = (float(cell.replace(",", ".")) for cell in preamble[-1][3:6])
            raw.site = Site(position[0], position[1], preamble[-1][1])
            raw.zone = timezone(timedelta(hours=zone))
    return Publisher()


def pvgis(raw: Raw, form: str, site: Site | None, delay_hours: float | None) -> None:
    """PVGIS gives satellite readings, taken some minutes after each hour of UTC."""
    raw.format, raw.site, raw.zone, raw.typical = f"PVGIS {form}", site, UTC, True
    raw.timing, raw.radiation_delay = "instant", round((delay_hours or 0) * 3600)
    if delay_hours is None:
        raw.notes.append(
            "The file does not say how long after each hour its radiation was read, so that is "
            "taken as 0. A new download from PVGIS says it."
        )


def open_meteo(raw: Raw, facts: dict[str, object]) -> None:
    """Open-Meteo keeps one offset throughout, and gives the radiation of the hour before."""
    raw.format, raw.timing, raw.offset_in_doubt = "Open-Meteo", "ending", True
    try:
        latitude, longitude, offset = (
            float(str(facts[key]).replace(",", "."))
            for key in ("latitude", "longitude", "utc_offset_seconds")
        )
        raw.site, raw.zone = Site(latitude, longitude), timezone(timedelta(seconds=offset))
    except (KeyError, ValueError, OverflowError):
        raise raw.error("its latitude, longitude and utc_offset_seconds cannot be read.") from None


def _knmi(raw: Raw, text: str, names: set[str], station: str) -> Publisher:
    raw.format, raw.zone, raw.timing = "KNMI hourly", UTC, "ending"
    raw.clock = timezone(timedelta(hours=1))
    position = _numbers(rf"\n#?\s*{re.escape(station)}:?\s+{_NUMBER}\s+{_NUMBER}", text)
    raw.site = Site(position[1], position[0]) if position else _DE_BILT
    if not position:
        raw.notes.append("The file gives no position, so the sun's is that of De Bilt.")
    publisher = Publisher()
    for quantity, (headers, unit) in _KNMI_COLUMNS.items():
        if header := next((header for header in headers.split() if header in names), None):
            publisher.columns[quantity], publisher.units[header] = header, unit
    return publisher


def _nasa_power(raw: Raw, text: str) -> Publisher:
    raw.format, raw.timing = "NASA POWER", "beginning"
    if position := _numbers(rf"Latitude\s+{_NUMBER}\s+Longitude\s+{_NUMBER}", text):
        raw.site = Site(position[0], position[1])
    # Its other choice, local solar time, is the whole hour nearest to the longitude.
    raw.zone = UTC if re.search(r"\bin UTC\b", text, re.I) else None
    if not re.search(r"\bin (UTC|LST)\b", text, re.I):
        raw.notes.append(
            "The file does not say whether its hours are UTC or local solar time, which is POWER's "
            f"default. {fix('time_zone', 'UTC')} states the first."
        )
    described = re.findall(r"^([A-Z][A-Z\d_]+)\s.*\(([^()]+)\)\s*$", text, re.M | re.I)
    return Publisher(units={name.upper(): unit for name, unit in described})


def _numbers(pattern: str, text: str) -> list[float]:
    match = re.search(pattern, text, re.I)
    return [float(group.replace(",", ".")) for group in match.groups()] if match else []
