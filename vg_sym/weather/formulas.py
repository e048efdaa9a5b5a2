"""The model's own physics, applied to whole columns of weather."""

from collections.abc import Callable
from functools import cache
from inspect import signature
from typing import Any

import numpy as np
import sympy as sp

from vg_sym.symbolic import numeric


@cache
def on_arrays(formula: Callable[..., sp.Expr]) -> Callable[..., Any]:
    arguments = sp.symbols(list(signature(formula).parameters), real=True)
    # Given its name instead, sympy would import every submodule of numpy.
    return sp.lambdify(arguments, numeric(formula(*arguments)), [np], docstring_limit=0)
