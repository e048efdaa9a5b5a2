"""A model as saved CasADi functions, and as C that needs nothing but a compiler."""

import json
import tempfile
from collections.abc import Iterable
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

import casadi as ca

from vg_sym.analysis.tracing import trace
from vg_sym.files import Content, write_folder
from vg_sym.simulation.building import ModelLike
from vg_sym.simulation.running import WeatherLike, prepare, run_changes


def export(
    scenario: ModelLike = "holst",
    weather: WeatherLike | None = None,
    *,
    folder: str | PathLike[str],
    start: str | date | None = None,
    days: float | None = 1,
) -> list[str]:
    """Write the DAE and the tick, with the data to repeat a period. Returns the files' names."""
    run = prepare(scenario, weather, run_changes(start, days, "rosenbrock"))
    stepper, machine, system = run.stepper, run.stepper.machine, run.stepper.machine.system
    chunks = [chunk for chunk in trace(stepper, run.initial) if chunk.first >= 0]
    dae = machine.dae.in_seconds()
    generator = ca.CodeGenerator("model", {"with_header": False})
    for function in (machine.tick, dae):
        generator.add(function)

    def described(symbols: Iterable[Any], suffix: str = "") -> list[dict[str, str]]:
        return [{"name": s.name + suffix, "unit": system.variables[s].unit} for s in symbols]

    flows = [
        {"name": f"{b.budget.name}.{b.name}", "unit": b.budget.flow_unit} for b in system.boundaries
    ]
    carried = [{"name": f"{b.name}.carried", "unit": b.amount_unit} for b in system.contents]
    flags = [{"name": f"{s.name} (commanded)", "unit": "1"} for s in system.actuators]
    names = {
        "format": 1,
        "start": stepper.period.start.isoformat(),
        "step_seconds": stepper.period.step,
        "state": described(machine.state_symbols),
        "drive": described(system.inputs)
        + described(system.inputs, " (after)")
        + described(system.held_inputs)
        + described(system.actuators)
        + flags,
        "parameters": described(system.parameters),
        "row": described([*system.samples, *system.means]) + flows + carried,
        "x": described(system.states),
        "z": described(system.algebraics),
        "u": described([*system.controls, *system.inputs, *system.held_inputs]),
    }
    files: dict[str, Content] = {
        "dae.casadi": _saved(dae),
        "tick.casadi": _saved(machine.tick),
        "model.c": generator.dump(),
        "main.c": Path(__file__).with_name("export_main.c").read_text(encoding="utf-8"),
        "names.json": json.dumps(names, indent=1),
        "input.txt": _lines(
            [stepper.parameters, chunks[0].before[0], *stepper.drive(0, stepper.period.steps)]
        ),
        "expected.txt": _lines(row for chunk in chunks for row in chunk.rows.whole),
    }
    write_folder(Path(folder), files)
    return list(files)


def _lines(rows: Iterable[Any]) -> Iterable[str]:
    return (" ".join(map(repr, row.tolist())) + "\n" for row in rows)


def _saved(function: ca.Function) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "function.casadi")
        function.save(str(path))
        return path.read_bytes()
