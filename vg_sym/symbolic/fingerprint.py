"""A text that two systems share only if they have the same structure and equations."""

from typing import Any

import sympy as sp

from vg_sym.symbolic.expressions import Constant
from vg_sym.symbolic.system import System


def fingerprint(system: System) -> str:
    """The same in every process. The parameters' and initial values are no part of it."""
    lines: list[str] = []
    numbers: dict[sp.Basic, int] = {}

    def number(node: sp.Basic) -> int:
        """Each distinct expression is spelled out once, with its arguments by their numbers."""
        if node not in numbers:
            content: Any = [number(argument) for argument in node.args]
            if isinstance(node, Constant):
                content = node.value
            elif node.is_Symbol:
                content = node.name
            elif not content:
                content = sp.srepr(node)
            lines.append(f"{type(node).__module__}.{type(node).__name__} {content!r}")
            numbers[node] = len(lines)
        return numbers[node]

    model = system.model
    parts = (
        system.variables,
        *system.equations.items(),
        system.actuators,
        system.samples,
        system.means,
        system.memory,
        system.controls,
        system.carriers,
        system.boundaries.values(),
        *(
            (symbol, p.target, p.when, *p.trial, *p.trial.values())
            for symbol, p in model.predictions.items()
        ),
    )
    layout = [[number(sp.sympify(node, strict=True)) for node in part] for part in parts]
    kinds = [variable.kind.value for variable in system.variables.values()]
    return "\n".join([*lines, repr(layout), repr(kinds)])
