"""Weather as vg-sym holds it, whatever file it came from."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

# What a radiation value is: the mean up to its time, the mean from its time, or a reading.
Timing = Literal["ending", "beginning", "instant"]


@dataclass(frozen=True)
class Site:
    latitude: float
    longitude: float
    name: str = ""


@dataclass(frozen=True)
class Weather:
    """Checked weather.

    `table` has a time-zone-aware index in local standard time, and the columns `temperature` (°C),
    `relative_humidity` (%), `radiation` (W/m²), `wind_speed` (m/s) and perhaps `sky_temperature`.
    """

    table: pd.DataFrame
    source: str
    format: str
    site: Site | None = None
    timing: Timing = "ending"
    # True for one whole calendar year, which then serves for any year.
    repeats: bool = False
    notes: tuple[str, ...] = ()

    @property
    def step(self) -> pd.Timedelta:
        return self.table.index.to_series().diff().median()

    @property
    def start(self) -> pd.Timestamp:
        first = self.table.index[0]
        if self.repeats:
            middle = self.table.index[len(self.table) // 2]
            return pd.Timestamp(middle.year, 1, 1, tz=first.tz)
        return first - self.step if self.timing == "ending" else first

    @property
    def end(self) -> pd.Timestamp:
        last = self.table.index[-1]
        return last if self.timing == "ending" else last + self.step
