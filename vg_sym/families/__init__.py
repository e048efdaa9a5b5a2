"""The published systems. Each is a parts list of components and controllers."""

from importlib import import_module

from vg_sym.families.family import Family

# Each family's module, and its settings there. A run imports only its own.
FAMILIES = {
    "holst": "HolstSettings",
    "vanthoor": "VanthoorSettings",
    "dezwart": "DeZwartSettings",
    "solar_pit": "SolarPitSettings",
}


def settings_of(family: str) -> type[Family]:
    return getattr(import_module(f"{__name__}.{family}"), FAMILIES[family])


__all__ = ["FAMILIES", "Family", "settings_of"]
