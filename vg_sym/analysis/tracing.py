"""A run with the state before every step kept, as derivatives and replays need it."""

from dataclasses import dataclass, replace

import numpy as np

from vg_sym.engine.buffers import Array
from vg_sym.engine.machine import Rows
from vg_sym.simulation.running import Run
from vg_sym.simulation.stepping import Stepper


@dataclass(frozen=True)
class Chunk:
    first: int
    before: Array  # the state before each step
    rows: Rows


def trace(stepper: Stepper, initial: dict[str, float]) -> list[Chunk]:
    return [Chunk(*chunk) for chunk in stepper.walk(stepper.initial_state(initial))]


def replaying(run: Run) -> Stepper:
    """A stepper that repeats the actuator settings of a run, its run-in included."""
    stepper, machine = run.stepper, run.stepper.machine
    after = np.vstack([chunk.rows.states for chunk in trace(stepper, run.initial)])
    commands = {s.name: after[:, machine.state_symbols.index(s)] for s in machine.system.actuators}
    return replace(stepper, commands=commands, commands_from=-stepper.period.run_in_steps)
