"""The integrators. Each becomes a function (x, z, coefficients) -> (x, z, means) over one step."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, nan
from typing import Any, Literal, NamedTuple, get_args

import casadi as ca

from vg_sym.engine.dae import Dae
from vg_sym.engine.python_solvers import ExplicitSubsteps, PythonStep, ScipyStep, Work
from vg_sym.engine.rodas import EVALUATIONS, make_rodas

SolverName = Literal[
    "rosenbrock",
    "casadi-rosenbrock",
    "cvodes",
    "idas",
    "collocation",
    "erk",
    "bdf",
    "radau",
    "lsoda",
    "rk45",
    "holst",
]
SOLVERS: tuple[SolverName, ...] = get_args(SolverName)
FIXED_STEP = ("collocation", "holst")
SCIPY_METHODS = {"bdf": "BDF", "radau": "Radau", "lsoda": "LSODA", "rk45": "RK45"}

# CasADi's own Rosenbrock method gives the exact derivatives of its steps, in native code.
DIFFERENTIABLE = "casadi-rosenbrock"

_ROSENBROCKS = ("rosenbrock", DIFFERENTIABLE)
_ELEMENTS = 6
_QUIET = {"show_eval_warnings": False}  # a rejected trial step may hold NaN; a failure still raises
_SUNDIALS = _QUIET | {"disable_internal_warnings": True, "max_num_steps": 100_000}


@dataclass(frozen=True)
class Solver:
    name: str
    relative_tolerance: float
    absolute_tolerance: float

    @classmethod
    def named(cls, name: str, relative: float | None, absolute: float | None) -> "Solver":
        """Multistep methods restart at first order in each tick, and need tighter tolerances."""
        relative = relative or (1e-4 if name in _ROSENBROCKS else 1e-5)
        return cls(name, relative, absolute or 10 * relative)

    @property
    def compiles(self) -> bool:
        return self.name in _ROSENBROCKS


class Stepping(NamedTuple):
    step: ca.Function | PythonStep
    work_for: Callable[..., Work]  # takes the step's arguments


def make_step(dae: Dae, solver: Solver) -> Stepping:
    if solver.name in SCIPY_METHODS or solver.name == "holst":
        bounds = solver.relative_tolerance, solver.absolute_tolerance
        method = SCIPY_METHODS.get(solver.name)
        step = ScipyStep(dae, method, *bounds) if method else ExplicitSubsteps(dae)
        return Stepping(step, step.work_for)
    if solver.name == "rosenbrock":
        return _unrolled(dae, solver)
    tolerances = {"reltol": solver.relative_tolerance, "abstol": solver.absolute_tolerance}
    whole_step_first = _QUIET | tolerances | {"step0": 1.0, "quad_err_con": False}
    options: Any = {
        DIFFERENTIABLE: whole_step_first | {"max_tape_steps": 10_000},  # all that it may make
        "erk": whole_step_first,
        "cvodes": _SUNDIALS | tolerances,
        "idas": _SUNDIALS | tolerances,
        "collocation": _QUIET
        | {"number_of_finite_elements": _ELEMENTS, "rootfinder_options": _QUIET},
    }[solver.name]

    x, z, c = (ca.MX.sym(key, dae.problem[key].numel()) for key in "xzp")
    if solver.name in ("cvodes", "erk"):
        integrate = ca.integrator("integrate", solver.name, _as_ode(dae), 0, 1, options)
        begin = {"x0": x, "p": ca.vertcat(dae.solve_algebraics(z, 0, x, c), c)}
        end = integrate(**begin)
        end["zf"] = dae.solve_algebraics(z, 1, end["xf"], c)
    else:
        plugin = solver.name.removeprefix("casadi-")
        integrate = ca.integrator("integrate", plugin, dae.problem, 0, 1, options)
        # New controls move the algebraic states. Rosenbrock finds them again by itself.
        z0 = z if plugin == "rosenbrock" else dae.solve_algebraics(z, 0, x, c)
        begin = {"x0": x, "z0": z0, "p": c}
        end = integrate(**begin)
    if solver.name == "collocation":  # its Newton iteration takes a NaN for a residual of zero
        rates = dae.function("rates", "t x z p", "ode alg")(1, end["xf"], end["zf"], c)
        end["xf"] *= ca.if_else(ca.sumsqr(ca.vertcat(*rates)) < inf, 1, nan)
    arguments = ca.Function("arguments", [x, z, c], list(begin.values()))

    def work_for(*values: Any) -> Work:
        # An integrator keeps its counts only when it is called directly.
        integrate(**dict(zip(begin, arguments(*values), strict=True)))
        return _work(integrate.stats())

    return Stepping(ca.Function("step", [x, z, c], [end["xf"], end["zf"], end["qf"]]), work_for)


def _unrolled(dae: Dae, solver: Solver) -> Stepping:
    rodas = make_rodas(dae, solver.relative_tolerance, solver.absolute_tolerance)

    def work_for(*values: Any) -> Work:
        attempts = int(rodas(*values)[-1])
        return Work(attempts, EVALUATIONS * attempts, attempts)

    arguments = rodas.mx_in()
    return Stepping(ca.Function("step", arguments, rodas(*arguments)[:-1]), work_for)


def _work(stats: dict[str, Any]) -> Work:
    """Collocation reports nothing, but its steps are fixed."""
    if "n_rhs" in stats:
        return Work(stats["n_steps"] + stats["n_reject"], stats["n_rhs"], stats["n_jac"])
    if "nfevals" in stats:
        return Work(stats["nsteps"], stats["nfevals"], stats["n_call_jacF"])
    return Work(_ELEMENTS, None, None)


def _as_ode(dae: Dae) -> dict[str, ca.MX]:
    t, x, guess, c = dae.ode.mx_in()
    ode, quad = dae.ode(t, x, guess, c)
    return {"t": t, "x": x, "p": ca.vertcat(guess, c), "ode": ode, "quad": quad}
