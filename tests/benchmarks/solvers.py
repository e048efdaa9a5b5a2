"""The native year against other integrators at like accuracy, as ratios within one run.

python tests/benchmarks/solvers.py [WEATHER] [--days N]
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import vg_sym as vg

SCREENS = ["screens.energy.temperature", "screens.shade.temperature"]
MONTH = {"start": "04-01", "days": 30}


def scenario(solver, relative=None, absolute=None):
    keys = {"solver": solver, "relative_tolerance": relative, "absolute_tolerance": absolute}
    keys["record"] = SCREENS
    return vg.load("holst").with_values({f"run.{key}": value for key, value in keys.items()})


def compare_solvers(weather, days):
    month = vg.simulate(scenario("rosenbrock"), weather, **MONTH).timeseries
    reference = vg.simulate(scenario("idas", 1e-9, 1e-9), weather, controls=month, **MONTH)

    def error(series):
        return (series - reference.timeseries).filter(like=".temperature").abs().max().max()

    def loosest_as_accurate(solver):
        for tolerance in (1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 1e-6):
            replay = vg.simulate(scenario(solver, tolerance), weather, controls=month, **MONTH)
            # Twice the default solver's error still counts as alike, in the rival's favour.
            if error(replay.timeseries) <= 2 * error(month):
                break
        return solver, tolerance, error(replay.timeseries), False

    cases = [("rosenbrock", 1e-4, error(month), native) for native in (True, False)]
    cases += [loosest_as_accurate(solver) for solver in ("idas", "cvodes", "bdf")]
    cases.append(("idas", 1e-9, 0, False))
    print("solver      native  tolerance  error (K)  seconds  times native  heat (kWh/m²)")
    fastest = None
    for solver, tolerance, kelvin, native in cases:
        summaries = [
            vg.simulate(scenario(solver, tolerance), weather, days=days, native=native).summary
            for _ in range(9 if native else 1)  # one native run is too short to be the yardstick
        ]
        seconds = statistics.median(summary["run"]["solve_seconds"] for summary in summaries)
        summary = summaries[0]
        heat = summary["totals"]["heating_kwh_m2"]
        fastest = fastest or seconds
        print(
            f"{solver:11} {summary['run']['native']!s:7} {tolerance:9.0e} {kelvin:10.3f} "
            f"{seconds:8.1f} {seconds / fastest:13.1f} {heat:14.3f}",
            flush=True,
        )


def whole_command(weather, folder, *arguments):
    """Seconds, peak MB and libraries compiled, for one `vg-sym run` in a process of its own."""
    cache = Path(folder, "cache")
    command = [sys.executable, "-m", "vg_sym", "run", "--weather", weather, "--out", folder]
    before, began = set(cache.glob("native/*")), time.perf_counter()
    environment = os.environ | {"VG_SYM_CACHE": str(cache)}
    process = subprocess.Popen([*command, *arguments], env=environment, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    compiled = set(cache.glob("native/*")) - before
    return time.perf_counter() - began, usage.ru_maxrss / 1024, len(compiled)


def measure_commands(weather):
    print("vg-sym run          seconds  peak MB  compiled")
    with tempfile.TemporaryDirectory() as folder:
        for label, arguments in {
            "first year": [],
            "other parameters": ["--set", "floor.u_top=1.5", "--set", "setpoints.heating.base=19"],
            "year": [],
            "ten years": ["--days", "3652"],
        }.items():
            seconds, megabytes, compiled = whole_command(weather, folder, *arguments)
            print(f"{label:18} {seconds:8.1f} {megabytes:8.0f} {compiled:9}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weather", nargs="?", default="sand-point")
    parser.add_argument("--days", type=float, default=365, help="0 skips the solver comparison")
    options = parser.parse_args()
    # First, while this process is small: a child's peak memory starts from its parent's.
    measure_commands(options.weather)
    if options.days:
        compare_solvers(options.weather, options.days)
