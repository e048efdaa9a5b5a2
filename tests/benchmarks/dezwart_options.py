"""de Zwart's (1996) energy-saving options beside the thesis, as the tables of docs/dezwart.md.

python tests/benchmarks/dezwart_options.py sel-year.csv
"""

import logging
import sys

import pandas as pd

import vg_sym as vg

# Option: (scenario, changes), what it is compared with, and the thesis's saving in per cent.
REFERENCE = ("reference", {})
OPTIONS = {
    "Tight windows": (REFERENCE, ("leaky-windows", {}), 1.6),
    "Thermal screen": (("screen", {}), REFERENCE, 23),
    "Coated glass": (("coated-glass", {}), REFERENCE, 18),
    "Coated glass with polymer": (("polymer-coated-glass", {}), REFERENCE, 18),
    "Double glass": (("double-glass", {}), REFERENCE, 31),
    "Coated double glass": (("coated-double-glass", {}), REFERENCE, 31),
    "Double-coated double glass": (("double-coated-double-glass", {}), REFERENCE, 48),
    "Condenser": (REFERENCE, ("no-condenser", {}), 7),
    "Condenser, alternating": (("alternating-condenser", {}), ("no-condenser", {}), 9),
    **{
        f"Heat and power, {size} W/m²": (
            ("chp-40", {"boiler_house.chp.capacity": size}),
            REFERENCE,
            saving,
        )
        for size, saving in {20: 9, 40: 18, 60: 25, 80: 28, 100: 32}.items()
    },
    "Boiler insulation, 6 cm for 2": (REFERENCE, ("thin-boiler-insulation", {}), 0.38),
    "Insulating 2 × 20 m of main pipe": (
        ("insulated-transport-pipes", {}),
        ("bare-transport-pipes", {}),
        1.8,
    ),
    "Expansion vessel on the return": (REFERENCE, ("hot-expansion-vessel", {}), 0.1),
}
VOLUMES = (5, 20, 40, 60, 80, 100)
ENERGY, FIXED = "primary_energy_mj_m2", "gross_photosynthesis_kg_m2"


class Years:
    def __init__(self, weather):
        self.weather, self.known, self.worst_closure = weather, {}, 0

    def __call__(self, name, changes):
        key = name, *changes.items()
        if key not in self.known:
            scenario = vg.load(f"dezwart-{name}").with_values(changes)
            summary = vg.simulate(scenario, self.weather).summary
            self.worst_closure = max(self.worst_closure, *map(abs, summary["closure"].values()))
            self.known[key] = summary["totals"]
        return self.known[key]


def savings(year):
    print("| Option | Saving | Thesis | Gas, m³/m² | Photosynthesis | Specific energy, MJ/kg |")
    print("| --- | --- | --- | --- | --- | --- |")
    for title, (option, base, thesis) in OPTIONS.items():
        new, old = year(*option), year(*base)
        print(
            f"| {title} | {100 * (1 - new[ENERGY] / old[ENERGY]):.1f} % | {thesis:g} % "
            f"| {new['gas_m3_m2']:.1f} | {100 * (new[FIXED] / old[FIXED] - 1):+.1f} % "
            f"| {new['specific_energy_mj_kg']:.0f} |",
            flush=True,
        )


def causes(year):
    """What the choices that the thesis leaves open, or makes otherwise, do to its largest miss."""
    humid = {"setpoints.humidity": 100}
    cases = {
        "As shipped": {},
        "No drying": humid,
        "No drying, no minimum pipe": humid
        | {"pipes.control.min_pipe_day": 0, "pipes.control.min_pipe_night": 0},
        "Side walls of 0.15": {"geometry.wall_area": 0.15},
        "The sky by eq. F.6": {"weather.sky": "monteith"},
    }
    print(
        "\n| MJ/m² | Reference | Double-coated double glass | Saving |\n| --- | --- | --- | --- |"
    )
    for title, changes in cases.items():
        old, new = (year(n, changes)[ENERGY] for n in ("reference", "double-coated-double-glass"))
        print(f"| {title} | {old:.0f} | {new:.0f} | {100 * (1 - new / old):.1f} % |", flush=True)


def tank_study(year):
    cases = {
        f"{strategy}, {rate} m³/h": (
            "reference",
            {"boiler_house.flue_gas.strategy": strategy, "boiler_house.flue_gas.rate": rate},
        )
        for strategy in ("with_heat", "always")
        for rate in (25, 50, 75)
    } | {"lit roses": ("lit-rose", {})}
    for figure in (ENERGY, FIXED, "specific_energy_mj_kg"):
        table = pd.DataFrame(
            {
                volume: {
                    title: year(name, changes | {"boiler_house.tank.volume": volume})[figure]
                    for title, (name, changes) in cases.items()
                }
                for volume in VOLUMES
            }
        )
        table["change, %"] = 100 * (table[VOLUMES[-1]] / table[VOLUMES[0]] - 1)
        print(f"\n{figure} by the tank's volume\n{table.round(2).to_string()}", flush=True)


if __name__ == "__main__":
    logging.getLogger("vg_sym").setLevel(logging.ERROR)
    year = Years(sys.argv[1])
    reference = year(*REFERENCE)
    print(f"Reference: {reference[ENERGY]:.0f} MJ/m² (thesis 2013), {reference[FIXED]:.2f} kg/m²\n")
    savings(year)
    causes(year)
    tank_study(year)
    print(f"\nWorst closure of {len(year.known)} years: {year.worst_closure:.0e}")
