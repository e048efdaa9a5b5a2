"""Scenario files: loading, changing and saving them."""

from vg_sym.scenario.loading import load, shipped_scenarios
from vg_sym.scenario.scenario import Scenario

__all__ = ["Scenario", "load", "shipped_scenarios"]
