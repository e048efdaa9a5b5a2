"""From a scenario to its equations."""

from collections.abc import Callable
from os import PathLike

from sympy import Expr

from vg_sym.errors import InputError, ModelError
from vg_sym.scenario import Scenario, load
from vg_sym.symbolic import Model, System, Variable

ScenarioLike = Scenario | str | PathLike[str]


class BuiltModel:
    """A scenario's equations."""

    def __init__(self, scenario: Scenario, customise: Callable[[Model], object] | None) -> None:
        self.scenario = scenario
        self._customise = customise
        run = scenario.settings.run
        model = Model(run.step)
        scenario.settings.assemble(model)
        if customise is not None:
            customise(model)
        try:
            model.record(*(model[name] for name in run.record))
        except ModelError as error:
            raise InputError(f"{scenario.name}: run.record: {error}") from None
        self._system = System(model)

    def __repr__(self) -> str:
        system = self._system
        return (
            f"<Model of {self.scenario.name!r}: {len(system.states)} states, "
            f"{len(system.algebraics)} algebraic, {len(system.parameters)} parameters>"
        )

    @property
    def variables(self) -> dict[str, Variable]:
        """Each variable's kind, unit, description and source, by name."""
        return {variable.name: variable for variable in self._system.variables.values()}

    @property
    def equations(self) -> dict[str, Expr]:
        """By name: a state's rate, an algebraic state's residual, or another variable's value."""
        return {symbol.name: equation for symbol, equation in self._system.equations.items()}

    @property
    def actuators(self) -> dict[str, tuple[float, float]]:
        """What a controller can set, with the range of each."""
        return {symbol.name: within for symbol, within in self._system.model.actuators.items()}

    def check_units(self) -> int:
        """Check all expressions and return their number. Raises ModelError on a mismatch."""
        from vg_sym.symbolic.units import check_units

        return check_units(self._system)

    def _for(self, scenario: Scenario) -> "BuiltModel":
        return BuiltModel(scenario, self._customise)


def build(
    scenario: ScenarioLike = "holst", customise: Callable[[Model], object] | None = None
) -> BuiltModel:
    """Assemble a scenario's equations. `customise` may add components or replace equations."""
    return BuiltModel(as_scenario(scenario), customise)


def as_scenario(source: ScenarioLike) -> Scenario:
    return source if isinstance(source, Scenario) else load(source)
