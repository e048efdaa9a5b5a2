"""A user's weather file -> one checked table -> the inputs of a run."""

from vg_sym.weather.read import (
    bundled_weather,
    is_file_name,
    load_weather,
    read_weather,
    weather_title,
)
from vg_sym.weather.record import Site, Weather
from vg_sym.weather.settings import WeatherSettings

__all__ = [
    "Site",
    "Weather",
    "WeatherSettings",
    "bundled_weather",
    "is_file_name",
    "load_weather",
    "read_weather",
    "weather_title",
]
