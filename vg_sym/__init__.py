"""An equation-based greenhouse simulator.

The names in `__all__` are the public interface. They load on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from vg_sym.errors import InputError, ModelError, SolveError

if TYPE_CHECKING:
    from vg_sym.results import Result
    from vg_sym.scenario import Scenario, load
    from vg_sym.simulation import BuiltModel, build, simulate
    from vg_sym.weather import Weather, read_weather

__all__ = [
    "BuiltModel",
    "InputError",
    "ModelError",
    "Result",
    "Scenario",
    "SolveError",
    "Weather",
    "build",
    "load",
    "read_weather",
    "simulate",
]

_HOMES = {
    "results": ("Result",),
    "scenario": ("Scenario", "load"),
    "simulation": ("BuiltModel", "build", "simulate"),
    "weather": ("Weather", "read_weather"),
}


def __getattr__(name: str) -> Any:
    for package, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"vg_sym.{package}"), name)
    raise AttributeError(f"module 'vg_sym' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
