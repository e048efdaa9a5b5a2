"""One run, from its arguments to its result."""

import logging
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from vg_sym.engine.machine import Machine
from vg_sym.errors import InputError
from vg_sym.results import Result, read_summary
from vg_sym.results.summary import summarise
from vg_sym.simulation.building import BuiltModel, ScenarioLike, as_scenario, build
from vg_sym.simulation.commands import Controller, recorded
from vg_sym.simulation.period import plan
from vg_sym.simulation.stepping import Progress, Stepper
from vg_sym.weather import bundled_weather, read_weather

_log = logging.getLogger(__name__)


def simulate(
    scenario: ScenarioLike | BuiltModel = "holst",
    weather: str | PathLike[str] | None = None,
    *,
    start: str | date | None = None,
    days: float | None = None,
    solver: str | None = None,
    controller: Controller | None = None,
    controls: pd.DataFrame | None = None,
    continue_from: Result | str | PathLike[str] | None = None,
    native: bool = True,
    progress: Progress | None = None,
) -> Result:
    """Simulate a scenario. `weather`, `start`, `days` and `solver` overrule its [run] table.

    controller:    called as `controller(time, readings)` before each step, run-in included. The
                   actuators in the dict that it returns are taken from the built-in controllers.
    controls:      a table of actuator settings to replay, such as an earlier `result.timeseries`.
    continue_from: a result or its folder. The run starts at its end, without a run-in.
    native:        False runs on CasADi's interpreter even if there is a C compiler.
    progress:      called as `progress(done, total)` with numbers of steps.

    Raises InputError before the run for bad input, and SolveError if a step fails.
    """
    changes: dict[str, Any] = {}
    earlier = None if continue_from is None else _summary_of(continue_from)
    if earlier is not None:
        if start is not None:
            raise InputError("A run that continues another starts at its end. Leave out the start.")
        changes = {"run.start": earlier["period"]["end"], "run.run_in": 0}
        weather = earlier["weather"]["source"] if weather is None else weather
    if weather is not None and str(weather) not in bundled_weather():
        weather = str(Path(weather).absolute())
    given = {"weather": weather, "start": start, "days": days, "solver": solver}
    changes |= {f"run.{key}": value for key, value in given.items() if value is not None}
    if isinstance(scenario, BuiltModel):
        model = scenario._for(scenario.scenario.with_values(changes))
    else:
        model = build(as_scenario(scenario).with_values(changes))

    settings, system = model.scenario.settings, model._system
    outdoors = read_weather(settings.run.weather)
    period = plan(settings.run, outdoors)
    commands = {} if controls is None else recorded(system, controls, period)
    machine = Machine(system, settings.run.integrator, native=native)
    notes = list(outdoors.notes)
    initial = settings.run.initial_state
    if earlier is not None:
        initial = _carried_over(earlier["final_state"], machine, notes)
    for note in notes:
        _log.warning("%s", note)
    stepper = Stepper(
        machine,
        settings.forcing(outdoors),
        period,
        machine.parameter_values(),
        controller,
        commands,
    )
    recording = stepper.run(stepper.initial_state(initial), progress)
    if machine.rescued_steps:
        notes.append(f"IDAS made {machine.rescued_steps} step(s) at which rosenbrock gave up.")
        _log.warning("%s", notes[-1])

    resolved = model.scenario.with_values(
        {
            "run.start": period.start.tz_localize(None).isoformat(),
            "run.days": period.steps * period.step / 86_400,
            "run.initial_state": initial,
        }
    )
    run = {
        "solver": settings.run.solver,
        "native": machine.native,
        "steps": period.steps,
        "run_in_steps": period.run_in_steps,
        "rescued_steps": machine.rescued_steps,
        "solve_seconds": stepper.solve_seconds,
        "external_control": controller is not None or controls is not None,
    }
    summary = summarise(recording, resolved, outdoors, run, notes)
    return Result(recording.timeseries(), summary, resolved)


def _summary_of(source: Result | str | PathLike[str]) -> dict[str, Any]:
    return source.summary if isinstance(source, Result) else read_summary(Path(source))


def _carried_over(final: dict[str, float], machine: Machine, notes: list[str]) -> dict[str, float]:
    """The earlier run's states that this model has too. The scenario may have been changed."""
    names = [symbol.name for symbol in machine.state_symbols]
    if new := [name for name in names if name not in final]:
        notes.append(f"New since the earlier run, so at their initial values: {', '.join(new)}.")
    if gone := [name for name in final if name not in names]:
        notes.append(f"States of the earlier run that this model lacks: {', '.join(gone)}.")
    return {name: final[name] for name in names if name in final}
