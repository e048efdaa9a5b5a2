"""Weather at the model's time steps, with the sky and the soil."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator, PPoly

from vg_sym.physics.psychrometrics import dew_point, saturation_pressure
from vg_sym.physics.radiation import clear_sky_temperature
from vg_sym.weather.formulas import on_arrays
from vg_sym.weather.record import Weather

Array = NDArray[np.float64]

_DAY = 86_400.0
_UNTIL_LEAP_DAY = 59 * _DAY


class Forcing:
    def __init__(self, weather: Weather, estimate_sky: bool, soil_days: float) -> None:
        table = weather.table
        self._weather = weather
        self._origin = weather.start
        self._soil_seconds = soil_days * _DAY
        self._times = (table.index - self._origin).total_seconds().to_numpy()
        self._columns = {name: table[name].to_numpy() for name in table}
        if estimate_sky or "sky_temperature" not in table:
            self._columns["sky_temperature"] = _clear_sky(table)
        if weather.repeats:
            # With the year before and after, no look back or ahead meets an edge.
            year = (365 + self._origin.is_leap_year) * _DAY
            self._times = np.concatenate([self._times + shift for shift in (-year, 0, year)])
            self._columns = {name: np.tile(values, 3) for name, values in self._columns.items()}
        self._warmth = _integral_of_readings(self._times, self._columns["temperature"])
        self._sunshine = self._integrate_radiation(self._columns.pop("radiation"))

    def at(self, times: pd.DatetimeIndex, step: float) -> dict[str, Array]:
        """The inputs at some times, which lie `step` seconds apart."""
        position = self._position(times)
        inputs = {name: np.interp(position, self._times, v) for name, v in self._columns.items()}
        # A mean around each time, so that the radiation sum is the file's at any step.
        inputs["radiation"] = _mean(self._sunshine, position - step / 2, position + step / 2)
        inputs["radiation"] = inputs["radiation"].clip(min=0)
        if "soil_temperature" not in inputs:
            until = np.maximum(position, self._times[0] + min(self._soil_seconds, _DAY))
            inputs["soil_temperature"] = _mean(self._warmth, until - self._soil_seconds, until)
        inputs["sun_left_yesterday"] = self._sun_left(times - pd.Timedelta(days=1))
        return {f"outdoors.{name}": values for name, values in inputs.items()}

    def _position(self, times: pd.DatetimeIndex) -> Array:
        """Where in the table each time lies, in seconds."""
        if not self._weather.repeats:
            # A run-in before the first row is given the first day's weather.
            seconds = (times - self._origin).total_seconds().to_numpy()
            return np.where(seconds < 0, seconds % _DAY, seconds)
        seconds = (times.day_of_year.to_numpy() - 1) * _DAY + _since_midnight(times)
        # 29 February is left out, or repeats the day before, as the run's year needs.
        leap_days = int(self._origin.is_leap_year) - np.asarray(times.is_leap_year, dtype=int)
        return seconds + np.where(seconds >= _UNTIL_LEAP_DAY, leap_days * _DAY, 0)

    def _integrate_radiation(self, radiation: Array) -> PPoly:
        times, step = self._times, self._weather.step.total_seconds()
        if self._weather.timing == "instant":
            return _integral_of_readings(times, radiation)
        ending = self._weather.timing == "ending"
        edges = np.append(times[0] - step, times) if ending else np.append(times, times[-1] + step)
        # A monotone curve through the running sum keeps each interval's sum, and the night dark.
        return PchipInterpolator(edges, np.append(0, np.cumsum(radiation * np.diff(edges))))

    def _sun_left(self, times: pd.DatetimeIndex) -> Array:
        now = self._position(times)
        midnight = now - _since_midnight(times)
        ends = np.clip([midnight, now, midnight + _DAY], *self._sunshine.x[[0, -1]])
        dawn, so_far, dusk = self._sunshine(ends)
        return np.divide(dusk - so_far, dusk - dawn, out=np.zeros_like(now), where=dusk > dawn)


def _since_midnight(times: pd.DatetimeIndex) -> Array:
    return (times - times.normalize()).total_seconds().to_numpy()


def _clear_sky(table: pd.DataFrame) -> Array:
    temperature = table["temperature"].to_numpy()
    # Perfectly dry air has no dew point.
    share = table["relative_humidity"].to_numpy().clip(min=0.1) / 100
    dew = on_arrays(dew_point)(share * on_arrays(saturation_pressure)(temperature))
    return on_arrays(clear_sky_temperature)(temperature, dew)


def _integral_of_readings(times: Array, values: Array) -> PPoly:
    return PPoly([np.diff(values) / np.diff(times), values[:-1]], times).antiderivative()


def _mean(integral: PPoly, begin: Array, end: Array) -> Array:
    """The mean between two times, or over the nearest second that the integral covers."""
    first, last = integral.x[[0, -1]]
    begin, end = np.clip(begin, first, last - 1), np.clip(end, first + 1, last)
    return (integral(end) - integral(begin)) / (end - begin)
