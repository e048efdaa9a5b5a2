"""Morris's and Sobol's measures over ranges of parameters, through SALib."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any, Literal

import pandas as pd

from vg_sym.analysis.sweeps import check_ranges, sweep
from vg_sym.analysis.tracing import total_named
from vg_sym.errors import InputError, SolveError, need, suggest
from vg_sym.simulation.building import ModelLike, as_model
from vg_sym.simulation.running import WeatherLike

_MEASURES = {
    "morris": ["mu_star", "mu_star_conf", "mu", "sigma"],
    "sobol": ["ST", "ST_conf", "S1", "S1_conf"],
}


def global_sensitivity(
    scenario: ModelLike = "holst",
    weather: WeatherLike | None = None,
    *,
    ranges: Mapping[str, tuple[float, float]],
    output: str = "heating_kwh_m2",
    method: Literal["morris", "sobol"] = "morris",
    samples: int | None = None,
    seed: int = 1,
    **options: Any,
) -> pd.DataFrame:
    """SALib's measures for each parameter, the most influential first.

    Morris takes `samples` (10) times k + 1 runs for k parameters, and Sobol `samples` (64) times
    k + 2. The other options are those of `sweep`: `start`, `days`, `workers`, `journal` and so on.
    """
    if method not in _MEASURES:
        raise InputError(f"'{method}' is not a method. {suggest(method, _MEASURES)}")
    if len(ranges) < 2 or (samples is not None and samples < 2):
        raise InputError(f"{method} needs ranges for at least two parameters, and two samples.")
    need("SALib", "salib", f"The method '{method}'")
    model = as_model(scenario)
    total_named(model._system, output)
    problem = {
        "num_vars": len(ranges),
        "names": list(ranges),
        "bounds": check_ranges(ranges).tolist(),
    }
    sample, analyse = (import_module(f"SALib.{step}.{method}") for step in ("sample", "analyze"))
    order = {"calc_second_order": False} if method == "sobol" else {}
    count = samples or (10 if method == "morris" else 64)
    points = sample.sample(problem, count, seed=seed, **order)
    table = sweep(model, weather, samples=pd.DataFrame(points, columns=list(ranges)), **options)
    if not (failures := table[table["status"] != "ok"]).empty:
        raise SolveError(
            f"{len(failures)} of {len(table)} cases failed, and {method} needs them all. "
            f"Narrow the ranges. The first: {failures['message'].iloc[0]}"
        )
    values = table[output].to_numpy()
    if values.min() == values.max():
        raise InputError(f"{output} is {values[0]:g} in all cases, so there is nothing to explain.")
    data = (points, values) if method == "morris" else (values,)
    measures = analyse.analyze(problem, *data, seed=seed, **order)
    columns = {name: list(map(float, measures[name])) for name in _MEASURES[method]}
    result = pd.DataFrame(columns, pd.Index(list(ranges), name="name"))
    return result.sort_values(_MEASURES[method][0], ascending=False)
