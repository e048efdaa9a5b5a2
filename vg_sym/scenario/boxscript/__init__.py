"""Turns a Virtual Greenhouse boxscript into a scenario."""

from vg_sym.scenario.boxscript.importing import import_boxscript

__all__ = ["import_boxscript"]
