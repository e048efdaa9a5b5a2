"""Symbolic derivatives through the named intermediates, without substituting them."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp
from sympy import Expr, Symbol

from vg_sym.symbolic.system import System, variables_in


@dataclass(frozen=True, repr=False)
class SymbolicJacobian:
    """`entries[row, column]` is the derivative of a state's rate or an algebraic residual.

    An entry may hold symbols such as `d(cover.net_radiation)/d(air.temperature)`. `definitions`
    gives these, each after those that it uses. Entries that are always zero are left out.
    """

    entries: dict[tuple[str, str], Expr]
    definitions: dict[Symbol, Expr]

    def __repr__(self) -> str:
        return f"<Jacobian: {len(self.entries)} entries, {len(self.definitions)} definitions>"

    def needed_by(self, row: str, column: str) -> dict[Symbol, Expr]:
        """The definitions that one entry rests on."""
        needed = set(self.entries.get((row, column), sp.S.Zero).free_symbols)
        for symbol in reversed(self.definitions):
            if symbol in needed:
                needed |= self.definitions[symbol].free_symbols
        return {symbol: value for symbol, value in self.definitions.items() if symbol in needed}


def symbolic_jacobian(system: System, columns: Sequence[Symbol]) -> SymbolicJacobian:
    slopes: dict[Symbol, dict[Symbol, Expr]] = {column: {column: sp.S.One} for column in columns}
    definitions = {}

    def chain(expression: Expr) -> dict[Symbol, Expr]:
        totals: dict[Symbol, Expr] = {}
        for inner in variables_in(expression):
            if slopes.get(inner):
                partial = expression.diff(inner)
                for column, slope in slopes[inner].items():
                    totals[column] = totals.get(column, sp.S.Zero) + partial * slope
        return {column: total for column, total in totals.items() if total != 0}

    for symbol in system.intermediates:
        slopes[symbol] = {}
        for column, total in chain(system.equations[symbol]).items():
            if not total.is_Atom:
                name = Symbol(f"d({symbol})/d({column})", real=True)
                definitions[name], total = total, name
            slopes[symbol][column] = total
    entries = {
        (row.name, column.name): total
        for row in (*system.states, *system.algebraics)
        for column, total in chain(system.equations[row]).items()
    }
    return SymbolicJacobian(entries, definitions)
