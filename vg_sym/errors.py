"""The errors that vg-sym raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches
from importlib import import_module
from types import ModuleType


class InputError(ValueError):
    """A scenario, weather file or argument that cannot be used."""


class ModelError(ValueError):
    """Equations that do not form a solvable model."""


class SolveError(RuntimeError):
    """A run that could not be integrated to its end."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that names the choice nearest to a mistyped word, or else lists the choices."""
    known = list(choices)
    nearest = get_close_matches(word.lower(), known, n=1)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    if not known:
        return "There is none to choose from."
    shown = 25
    return f"Choose from: {', '.join(known[:shown])}{', ...' if len(known) > shown else '.'}"


def need(module: str, extra: str, purpose: str) -> ModuleType:
    """Import a package that only an extra installs."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"{purpose} needs the package {module}. In the vg-sym folder: pip install '.[{extra}]'"
        ) from None
