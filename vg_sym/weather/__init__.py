"""A user's weather file -> one checked table -> the inputs of a run."""

from vg_sym.weather.read import bundled_weather, read_weather
from vg_sym.weather.record import Site, Weather

__all__ = ["Site", "Weather", "bundled_weather", "read_weather"]
