"""Integrators that run in Python, wrapped so that the tick calls them like any other."""

import math
from abc import abstractmethod
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from vg_sym.engine.buffers import Array, Buffered
from vg_sym.engine.dae import Dae


class Work(NamedTuple):
    steps: int
    evaluations: int | None
    jacobians: int | None


class PythonStep(ca.Callback):
    """Integrates the states, followed by the quadratures, as one vector from t = 0 to 1."""

    def __init__(self, dae: Dae) -> None:
        ca.Callback.__init__(self)
        # CasADi would print an exception and turn it into its own, so it is kept for the caller.
        self.failure: BaseException | None = None
        self.work = Work(0, 0, 0)
        self._sizes = {key: dae.problem[key].numel() for key in ("x", "z", "p", "quad")}
        self._solve_algebraics = Buffered(dae.solve_algebraics)
        t, _, guess, c = dae.ode.mx_in()
        y = ca.MX.sym("y", self._sizes["x"] + self._sizes["quad"])
        rates = ca.densify(ca.vertcat(*dae.ode(t, y[: self._sizes["x"]], guess, c)))
        self.rates = ca.Function("rates", [t, y, guess, c], [rates])
        jacobian = ca.densify(ca.jacobian(rates, y).T)
        self.jacobian = Buffered(ca.Function("jacobian", [t, y, guess, c], [jacobian]))
        self.construct("python_step", {})

    @abstractmethod
    def integrate(self, y: Array, z: Array, c: Array) -> Array:
        """The vector at t = 1. Raises RuntimeError on failure."""

    def work_for(self, *arguments: Any) -> Work:
        self(*arguments)
        return self.work

    def get_n_in(self) -> int:
        return 3

    def get_n_out(self) -> int:
        return 3

    def get_sparsity_in(self, index: int) -> ca.Sparsity:
        return ca.Sparsity.dense(self._sizes[("x", "z", "p")[index]], 1)

    def get_sparsity_out(self, index: int) -> ca.Sparsity:
        return ca.Sparsity.dense(self._sizes[("x", "z", "quad")[index]], 1)

    def eval(self, arguments: list[ca.DM]) -> list[Array]:
        x, z, c = (argument.full().ravel() for argument in arguments)
        means = np.zeros(self._sizes["quad"])
        try:
            if self.failure is None:
                (z,) = self._solve_algebraics(z, 0, x, c)
                x, means = np.split(self.integrate(np.append(x, means), z, c), [len(x)])
                return [x, *self._solve_algebraics(z, 1, x, c), means]
        except BaseException as failure:
            self.failure = failure
        return [x * math.nan, z * math.nan, means * math.nan]


class ScipyStep(PythonStep):
    def __init__(self, dae: Dae, method: str, relative: float, absolute: float) -> None:
        super().__init__(dae)
        self._method = method
        self._rates = Buffered(self.rates)
        # As for the other solvers, the quadratures take no part in error control.
        scales = [absolute] * self._sizes["x"] + [1e30] * self._sizes["quad"]
        self._tolerances = {"rtol": relative, "atol": np.array(scales)}

    def integrate(self, y: Array, z: Array, c: Array) -> Array:
        from scipy.integrate import solve_ivp

        if not np.isfinite(self._rates(0, y, z, c)[0]).all():  # RK45 would never return
            raise RuntimeError("a rate is not finite")
        options: dict[str, Any] = dict(self._tolerances)
        if self._method != "RK45":
            options["jac"] = lambda t, y: self.jacobian(t, y, z, c)[0].reshape(len(y), len(y))
        solution = solve_ivp(
            lambda t, y: self._rates(t, y, z, c)[0], (0, 1), y, self._method, **options
        )
        if not solution.success:
            raise RuntimeError(solution.message)
        self.work = Work(len(solution.t) - 1, solution.nfev, solution.njev)
        return solution.y[:, -1]


class ExplicitSubsteps(PythonStep):
    """Equal Euler sub-steps that change no temperature much (Holst 2023, "Optimisation")."""

    ACCEPTED_CHANGE = 0.5  # K
    CRITICAL_CHANGE = 1.5  # K
    MOST_SUBSTEPS = 100_000

    def __init__(self, dae: Dae) -> None:
        super().__init__(dae)
        self._rates = Buffered(self.rates)
        variables = dae.system.variables
        self._temperatures = [
            index for index, state in enumerate(dae.system.states) if variables[state].unit == "°C"
        ]

    def integrate(self, y: Array, z: Array, c: Array) -> Array:
        # The published rule watches temperatures alone, and so lets a light screen or a
        # well-ventilated humidity oscillate. No sub-step may outlast a time constant either.
        stiffness = np.abs(self.jacobian(0, y, z, c)[0].reshape(len(y), len(y)).diagonal()).max()
        change = self._largest_change(self._rates(0, y, z, c)[0])
        needed = max(change / self.ACCEPTED_CHANGE, stiffness, 1)
        evaluations = 1
        while needed <= self.MOST_SUBSTEPS:
            count = math.ceil(needed)
            end = y
            for index in range(count):
                increment = self._rates(index / count, end, z, c)[0] / count
                change, evaluations = self._largest_change(increment), evaluations + 1
                if change > self.CRITICAL_CHANGE:
                    break
                end = end + increment
            else:
                self.work = Work(count, evaluations, 1)
                return end
            needed = count * change / self.ACCEPTED_CHANGE
        raise RuntimeError(f"more than {self.MOST_SUBSTEPS} sub-steps were needed")

    def _largest_change(self, increment: Array) -> float:
        return float(np.abs(increment[self._temperatures]).max(initial=0))
