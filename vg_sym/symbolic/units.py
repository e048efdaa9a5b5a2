"""The unit check. It compares scale as well as dimension: 1/h is not 1/s."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any

import pint
import sympy as sp
from sympy import Expr
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanAtom, BooleanFunction

from vg_sym.errors import ModelError
from vg_sym.symbolic.expressions import Constant, Shorthand
from vg_sym.symbolic.system import System
from vg_sym.symbolic.variables import Kind, previous

# A pint quantity of size one, or None for a zero, which fits every unit.
Unit = Any


class _Mismatch(Exception):
    pass


@cache
def registry() -> Any:
    return pint.UnitRegistry()


@cache
def parse(unit: str) -> Unit:
    # Temperatures are in °C and their differences in K; the two have the same scale.
    try:
        return registry().Quantity(1.0, unit.replace("°C", "K"))
    except pint.PintError as error:
        raise _Mismatch(f"'{unit}' is not a unit") from error


def _common(units: list[Unit], where: Expr) -> Unit:
    known = [unit for unit in units if unit is not None]
    for unit in known[1:]:
        ratio = (unit / known[0]).to_base_units()
        if not (ratio.dimensionless and math.isclose(ratio.magnitude, 1, rel_tol=1e-9)):
            raise _Mismatch(f"{unit.units:~P} meets {known[0].units:~P} in {where}")
    return known[0] if known else None


def _unit_of(node: Expr, system: System) -> Unit:
    if isinstance(node, Constant):
        return parse(node.unit)
    if isinstance(node, Shorthand):
        return _unit_of(node.spelled_out(), system)
    if node.is_Symbol:
        return parse(system.variables[node].unit)
    if node.is_number or isinstance(node, BooleanAtom):
        return None if node == 0 else parse("1")
    if isinstance(node, sp.Piecewise):
        for _, condition in node.args:
            _unit_of(condition, system)
        return _common([_unit_of(value, system) for value, _ in node.args], node)
    units = [_unit_of(argument, system) for argument in node.args]
    if node.is_Mul:
        return math.prod(units)
    if node.is_Pow and node.exp.is_number:
        return units[0] ** float(node.exp)
    if isinstance(node, sp.Add | sp.Max | sp.Min | sp.Abs | previous):
        return _common(units, node)
    if isinstance(node, Relational):
        _common(units, node)
    elif not isinstance(node, BooleanFunction):
        _common([parse("1"), *units], node)
    return parse("1")


def _claims(system: System) -> Iterator[tuple[str, Expr, str | None]]:
    """Each expression of a system, with the unit that it must have, if any."""
    for symbol, equation in system.equations.items():
        variable = system.variables[symbol]
        units = {Kind.STATE: f"({variable.unit})/s", Kind.ALGEBRAIC: None}
        yield variable.name, equation, units.get(variable.kind, variable.unit)
    for variable in system.variables.values():
        if not variable.start.is_number:
            yield f"{variable.name} (initial value)", variable.start, variable.unit
    for store in system.model.stores:
        yield f"{store.name} (content)", store.content, store.budget.amount_unit
    for symbol, prediction in system.model.predictions.items():
        yield f"{symbol} (condition)", prediction.when, "1"
        for actuator, value in prediction.trial.items():
            yield f"{symbol} ({actuator})", value, system.variables[actuator].unit


def check_units(system: System) -> int:
    """Check every expression and return their number. Raises ModelError naming each bad one."""
    claims = list(_claims(system))
    faults = []
    for name, expression, unit in claims:
        try:
            found = _unit_of(expression, system)
            _common([parse(unit) if unit else None, found], "the result")
        except _Mismatch as mismatch:
            faults.append(f"  {name}: {mismatch}")
    if faults:
        raise ModelError("\n".join(["Units do not agree:", *faults]))
    return len(claims)
