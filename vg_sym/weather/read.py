"""Reads EPW and TMY3 files."""

import io
from pathlib import Path

import numpy as np
import pandas as pd

from vg_sym.errors import InputError, suggest
from vg_sym.physics.radiation import radiant_temperature
from vg_sym.weather.formulas import on_arrays
from vg_sym.weather.record import Site, Weather

_BUNDLED = Path(__file__).parent / "bundled"
_COLUMNS = {
    "temp_air": ("temperature", -90, 60),
    "relative_humidity": ("relative_humidity", 0, 110),
    "ghi": ("radiation", 0, 1600),
    "wind_speed": ("wind_speed", 0, 80),
}


def bundled_weather() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_BUNDLED.glob("*.csv"))}


def read_weather(source: str | Path) -> Weather:
    from pvlib import iotools

    path = bundled_weather().get(str(source), Path(source))
    if not path.is_file():
        raise InputError(f"{source}: no such file. {suggest(str(source), bundled_weather())}")
    text = path.read_text(encoding="latin-1")
    epw = text.startswith("LOCATION,")
    try:
        data, header = (iotools.read_epw if epw else iotools.read_tmy3)(io.StringIO(text))
    except (ValueError, KeyError) as error:
        raise InputError(f"{source}: not an EPW or TMY3 file ({error}).") from None
    if len(data) not in (8760, 8784):
        raise InputError(f"{source}: has {len(data)} rows, but a year has 8760 hours.")
    year = 2001 if len(data) == 8760 else 2000
    index = pd.date_range(f"{year}-01-01 01:00", periods=len(data), freq="h", tz=data.index.tz)
    table = pd.DataFrame(index=index)
    for column, (name, low, high) in _COLUMNS.items():
        table[name] = data[column].to_numpy(dtype=float)
        if (bad := np.flatnonzero(~table[name].between(low, high))).size:
            raise InputError(f"{source}, data row {bad[0] + 1}: {name} is missing or impossible.")
    if epw and data["ghi_infrared"].between(50, 700).all():
        table["sky_temperature"] = on_arrays(radiant_temperature)(data["ghi_infrared"].to_numpy())
    site = Site(header["latitude"], header["longitude"])
    return Weather(table, str(source), "EPW" if epw else "TMY3", site, repeats=True)
