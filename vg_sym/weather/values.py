"""Brings each column to its unit and range, and derives the humidity and the sky."""

import numpy as np
import pandas as pd

from vg_sym.physics.constants import STANDARD_PRESSURE
from vg_sym.physics.convection import wind_at_height
from vg_sym.physics.psychrometrics import saturation_pressure, vapour_pressure_of_share
from vg_sym.physics.radiation import black_body, radiant_temperature
from vg_sym.weather.formulas import on_arrays
from vg_sym.weather.quantities import HUMIDITIES, MISSING_CODES, QUANTITIES, REQUIRED
from vg_sym.weather.raw import Column, Raw, fix, quoted
from vg_sym.weather.settings import WeatherSettings
from vg_sym.weather.units import Array, convert

_EXAMPLES = {"temperature": 10, "relative_humidity": 75, "radiation": 0, "wind_speed": 3}
_OTHER_UNITS = {"°C": "°F", "W/m²": "J/cm2", "m/s": "km/h", "Pa": "hPa", "%": "1", "g/kg": "kg/kg"}
# Without a label, a column that stays below this peak may well be in another unit.
_DOUBTFUL = {"radiation": (7, "MJ/m2"), "vapour_pressure": (80, "hPa"), "cloud_cover": (11, "okta")}
_SKIES = ("sky_temperature", "long_wave", "net_long_wave")
_OPTIONAL = ("diffuse_radiation", "cloud_cover", "soil_temperature")


class Values:
    """The columns of one file, converted as they are asked for."""

    def __init__(self, raw: Raw, times: pd.DatetimeIndex, settings: WeatherSettings) -> None:
        self._raw, self._times, self._settings = raw, times, settings
        self.headers: dict[str, str] = {}  # the column behind each quantity of the table
        self.used: dict[str, str] = {}  # and each column that was read, with its unit
        for name, constant in settings.constants.items():
            if name in QUANTITIES:
                cells = np.full(len(times), constant)
                raw.columns[name] = Column(f"constants.{name}", cells, QUANTITIES[name].unit)
                raw.notes.append(f"{name} is {constant:g} {QUANTITIES[name].unit} throughout.")

    def table(self) -> pd.DataFrame:
        temperature = self._required("temperature")
        columns = {
            "temperature": temperature,
            "relative_humidity": self._humidity(temperature),
            "radiation": self._required("radiation"),
            "wind_speed": self._wind(),
        }
        if sky := self._first_of(_SKIES):
            columns["sky_temperature"] = self._sky(sky, temperature)
        columns |= {name: self._read(name) for name in _OPTIONAL if self._first_of((name,))}
        if "diffuse_radiation" in columns:
            excess = columns["diffuse_radiation"] > columns["radiation"]
            self._note(excess, "diffuse_radiation", "above the global radiation and set to it")
            columns["diffuse_radiation"] = np.minimum(
                columns["diffuse_radiation"], columns["radiation"]
            )
        present = {n: c for n, c in columns.items() if n in REQUIRED or np.isfinite(c).any()}
        return pd.DataFrame(present, index=self._times)

    def _first_of(self, names: tuple[str, ...]) -> str | None:
        """The one that the user named, or else the first that has any values."""
        named = self._settings.constants | (
            {} if self._raw.fixed_columns else self._settings.columns
        )
        for name in sorted(names, key=lambda name: name not in named):
            column = self._raw.columns.get(name)
            cells = column.cells if column else np.empty(0)
            if name in named or (np.isfinite(cells) & ~self._is_code(cells, name)).any():
                return name
        return None

    @staticmethod
    def _is_code(cells: Array, name: str) -> Array:
        quantity = QUANTITIES[name]
        return np.isin(cells, MISSING_CODES) & ((cells < quantity.low) | (cells > quantity.high))

    def _required(self, name: str, *forms: str) -> Array:
        if self._first_of((name, *forms)) is None:
            others = ", ".join(map(quoted, self._raw.unused[:20]))
            also = f" (or {', '.join(forms)})" if forms else ""
            other = f"Name its column with {fix(f'columns.{name}', 'NAME')}"
            raise self._raw.error(
                f"there is no {name}{also}. "
                f"{'Take another file' if self._raw.fixed_columns else other}, "
                f"or assume a value with {fix(f'constants.{name}', str(_EXAMPLES[name]))}."
                + (f" Columns that were not used: {others}." if others else "")
            )
        return self._read(self._first_of((name, *forms)) or name, known_as=name)

    def _humidity(self, temperature: Array) -> Array:
        form = self._first_of(HUMIDITIES)
        values = self._required(*HUMIDITIES)
        if form == "relative_humidity":
            return values
        if form == "dew_point":
            values = on_arrays(saturation_pressure)(values)
        elif form == "specific_humidity":
            pressure = np.full(len(values), STANDARD_PRESSURE.value)
            if self._first_of(("pressure",)):
                measured = self._read("pressure")
                pressure = np.where(np.isnan(measured), np.nanmean(measured), measured)
            else:
                self._raw.notes.append("There is no air pressure, so that of sea level is taken.")
            values = on_arrays(vapour_pressure_of_share)(values / 1000, pressure)
        humidity = 100 * values / on_arrays(saturation_pressure)(temperature)
        assert form is not None
        if (impossible := humidity > 150).any():
            row = int(impossible.argmax())
            cause = f"this makes a relative humidity of {humidity[row]:.0f} %"
            advice = f"Mend it, or state its unit with {fix(f'units.{form}', 'UNIT')}."
            raise self._raw.error(f"{cause}. {advice}", self._raw.columns[form], row)
        self._note(humidity > 100.5, form, "above saturation and set to it")
        return np.minimum(humidity, 100)

    def _wind(self) -> Array:
        speed, settings = self._required("wind_speed"), self._settings
        height = settings.wind_height or self._raw.columns["wind_speed"].height or 10
        if height == settings.wind_at:
            return speed
        self._raw.notes.append(f"The wind is scaled from {height:g} m to {settings.wind_at:g} m.")
        return on_arrays(wind_at_height)(speed, max(height, 0.5), settings.wind_at)

    def _sky(self, form: str, temperature: Array) -> Array:
        values = self._read(form, known_as="sky_temperature")
        if form == "net_long_wave":
            values = np.maximum(values + on_arrays(black_body)(temperature), 0)
        return values if form == "sky_temperature" else on_arrays(radiant_temperature)(values)

    def _read(self, name: str, known_as: str | None = None) -> Array:
        raw, quantity, column = self._raw, QUANTITIES[name], self._raw.columns[name]
        self.headers[known_as or name] = column.header
        unit = self._settings.units.get(name) or self._evident_unit(name, column)
        self.used[name] = f"{quoted(column.header)[1:-1]}, in {quoted(unit)[1:-1]}"
        values = self._converted(name, column, unit)
        if name == "cloud_cover":
            values[(column.cells == 9) & (values == 112.5)] = 100  # 9 oktas: the sky cannot be seen
        low, high = quantity.low, quantity.high
        # A sensor strays below zero radiation, and above saturation.
        lowest, highest = (
            (low, high + quantity.slack) if high == 100 else (low - quantity.slack, high)
        )
        outside = (values < lowest) | (values > highest)
        # In other units a code can pass for a value, as -99 °F does. In tenths it is one.
        suspect = (column.cells < low) | (column.cells == 99.9) & (name == "wind_speed")
        values[
            (outside | suspect & (not _has_factor(unit))) & np.isin(column.cells, MISSING_CODES)
        ] = np.nan
        if (impossible := outside & ~np.isnan(values)).any():
            row = int(impossible.argmax())
            example = _OTHER_UNITS[quantity.unit]
            other = fix(f"units.{name}", quantity.unit if _same_unit(unit, example) else example)
            sums = " A sum since midnight must be made a sum per row." * ("J" in unit)
            raise raw.error(
                f"{column.cells[row]:g} {unit} is impossible for {name} ({low:g} to {high:g} "
                f"{quantity.unit}). Mend or empty the cell, or state the unit: {other}.{sums}",
                column,
                row,
            )
        self._note(
            (values < low - 0.5) | (values > high + 0.5),
            name,
            "just out of range and set to its limit",
        )
        return values.clip(low, high)

    def _evident_unit(self, name: str, column: Column) -> str:
        """The file's unit or the usual one, unless the values leave no doubt that it is another."""
        stated = column.unit or QUANTITIES[name].unit
        cells = column.cells[np.isfinite(column.cells) & ~np.isin(column.cells, MISSING_CODES)]
        if not cells.size or name in self._settings.constants or _has_factor(stated):
            return stated
        found = _unit_from_values(name, cells, unlabelled=column.unit is None)
        if found is None and column.unit is None and name in _DOUBTFUL:
            peak, example = _DOUBTFUL[name]
            if 0 < cells.max() < peak and len(cells) >= 24:
                advice = f"State it, as in {fix(f'units.{name}', example)}."
                raise self._raw.error(f"the unit is neither stated nor evident. {advice}", column)
        if found is not None and not _same_unit(stated, found):
            word = "fractions" if found == "1" else found
            note = f"The values of {quoted(column.header)} can only be {word}, and are read so."
            self._raw.notes.append(note)
        return found or stated

    def _converted(self, name: str, column: Column, unit: str) -> Array:
        raw, target = self._raw, QUANTITIES[name].unit
        try:
            values = convert(column.cells, unit, target)
            if values is None and target == "W/m²":
                values = self._per_second(convert(column.cells, unit, "J/m2"))
        except ValueError:
            values = None
        if values is None:
            advice = f"State it with {fix(f'units.{name}', target)}, or name another column."
            raise raw.error(f"{quoted(unit)} is not a unit of {name}. {advice}", column)
        return np.array(values, dtype=float)

    def _per_second(self, sums: Array | None) -> Array | None:
        """Radiation that is given as a sum over each row's interval."""
        if sums is None:
            return None
        self._raw.timing = self._raw.timing or "ending"
        return sums / usual_steps(self._times)

    def _note(self, rows: Array, name: str, what: str) -> None:
        if rows.any():
            column, first = self._raw.columns[name], self._raw.place(int(rows.argmax()))
            note = f"{rows.sum()} value(s) of {quoted(column.header)}, from {first}, were {what}."
            self._raw.notes.append(note)


def _has_factor(unit: str) -> bool:
    return unit.startswith("0.") and not unit.startswith("0..")


def _unit_from_values(name: str, cells: Array, unlabelled: bool) -> str | None:
    if QUANTITIES[name].unit == "°C" and cells.min() >= 150 and cells.max() <= 340:
        return "K"
    if name == "relative_humidity":
        return "1" if 0 < cells.max() <= 1.1 else "%"
    if unlabelled and name == "specific_humidity" and cells.max() < 0.05:
        return "kg/kg"
    if unlabelled and name == "pressure" and cells.max() < 1200:
        return "kPa" if cells.max() < 120 else "hPa"
    return None


def _same_unit(first: str, second: str) -> bool:
    try:
        return np.array_equal(convert(np.ones(1), first, second), [1])  # type: ignore[arg-type]
    except ValueError:
        return False


def usual_steps(times: pd.DatetimeIndex) -> Array:
    """Seconds between the rows around each row. A missing row does not change it."""
    steps = times.to_series().diff().dt.total_seconds().bfill()
    return steps.rolling(9, center=True, min_periods=1).quantile(0.5, "lower").to_numpy()
