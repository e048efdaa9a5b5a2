"""Error and cost of each integrator, under the same recorded controls."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from vg_sym.analysis.tracing import Chunk, replaying, trace
from vg_sym.engine.buffers import Array
from vg_sym.engine.machine import Machine
from vg_sym.engine.solvers import FIXED_STEP, SOLVERS, Solver
from vg_sym.errors import InputError, SolveError, suggest
from vg_sym.simulation.building import ModelLike
from vg_sym.simulation.running import WeatherLike, prepare, run_changes
from vg_sym.simulation.stepping import Progress, Stepper

TOLERANCES = (1e-3, 1e-5, 1e-7)
REFERENCE = Solver("idas", 1e-10, 1e-10)
_COLUMNS = [
    "solver",
    "tolerance",
    "native",
    "error",
    "seconds",
    "steps",
    "evaluations",
    "jacobians",
]


def compare_solvers(
    scenario: ModelLike = "holst",
    weather: WeatherLike | None = None,
    *,
    start: str | date | None = None,
    days: float | None = 1,
    solvers: Sequence[str] | None = None,
    tolerances: Sequence[float] = TOLERANCES,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """A row for each solver and relative tolerance.

    `error` is the largest of any temperature at any step, in K, against IDAS at 1e-10. A solver
    that fails has `status` "failed" and the reason in `message`.
    """
    names = [name.lower() for name in solvers or SOLVERS]
    for name in names:
        if name not in SOLVERS:
            raise InputError(f"'{name}' is not a solver. {suggest(name, SOLVERS)}")
    if not all(1e-13 <= tolerance <= 0.1 for tolerance in tolerances):
        raise InputError("A tolerance is out of range. Allowed: 1e-13 to 0.1.")
    run = prepare(scenario, weather, run_changes(start, days, None))
    replay = replaying(run)
    # All solvers start from the same state, at the end of the run-in.
    chunk = next(chunk for chunk in trace(replay, run.initial) if chunk.first == 0)
    initial = dict(zip(map(str, replay.machine.state_symbols), chunk.before[0], strict=True))
    replay = replace(replay, period=replace(replay.period, run_in_steps=0))
    reference = _temperatures(replay, trace(_with_solver(replay, REFERENCE), initial))

    cases = [(n, t) for n in names for t in ([None] if n in FIXED_STEP else tolerances)]
    rows = []
    for done, (name, tolerance) in enumerate(cases, 1):
        row: dict[str, Any] = {
            "solver": name,
            "tolerance": tolerance,
            "status": "ok",
            "message": "",
        }
        try:
            row |= _measure(replay, Solver.named(name, tolerance, None), initial, reference)
        except SolveError as failure:
            row |= {"status": "failed", "message": str(failure)}
        rows.append(row)
        if progress is not None:
            progress(done, len(cases))
    table = pd.DataFrame(rows, columns=[*_COLUMNS, "status", "message"])
    return table.astype({"tolerance": float} | dict.fromkeys(_COLUMNS[5:], "Int64"))


def _with_solver(stepper: Stepper, solver: Solver) -> Stepper:
    machine = Machine(stepper.machine.system, solver, rescue=False)
    return replace(stepper, machine=machine, solve_seconds=0)


def _temperatures(stepper: Stepper, chunks: Sequence[Chunk]) -> Array:
    system = stepper.machine.system
    unknowns = enumerate([*system.states, *system.algebraics])
    columns = [index for index, symbol in unknowns if system.variables[symbol].unit == "°C"]
    return np.vstack([chunk.rows.states[:, columns] for chunk in chunks])


def _measure(
    replay: Stepper, solver: Solver, initial: dict[str, float], reference: Array
) -> dict[str, Any]:
    stepper = _with_solver(replay, solver)
    chunks = trace(stepper, initial)
    error = float(np.abs(_temperatures(stepper, chunks) - reference).max(initial=0))
    # Counted in a second pass, which is not timed.
    counts = [
        stepper.machine.work(*step, stepper.parameters)
        for c in chunks
        for step in zip(c.before, c.rows.states, stepper.drive(c.first, len(c.before)), strict=True)
    ]
    work = pd.DataFrame(counts).sum(min_count=1).to_dict()
    return {
        "native": stepper.machine.native,
        "error": error,
        "seconds": stepper.solve_seconds,
    } | work
