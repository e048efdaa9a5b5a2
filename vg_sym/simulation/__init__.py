"""Scenario + weather -> result: the functions that users call."""

from vg_sym.simulation.building import BuiltModel, build
from vg_sym.simulation.running import simulate

__all__ = ["BuiltModel", "build", "simulate"]
