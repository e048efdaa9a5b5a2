"""Calls of CasADi functions on numpy memory, without the cost of converting to DM."""

import io
from contextlib import AbstractContextManager, redirect_stderr
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


class Buffered:
    """A function of dense matrices. A matrix with n columns is an array with n rows here."""

    def __init__(self, function: ca.Function) -> None:
        self._function = function
        self._buffer, self._evaluate = function.buffer()
        self._inputs = [_zeros(function.sparsity_in(i)) for i in range(function.n_in())]
        self._outputs = [_zeros(function.sparsity_out(i)) for i in range(function.n_out())]
        for index, array in enumerate(self._inputs):
            self._buffer.set_arg(index, array.reshape(-1).data)
        for index, array in enumerate(self._outputs):
            self._buffer.set_res(index, array.reshape(-1).data)

    @classmethod
    def accumulating(cls, step: ca.Function, count: int) -> "Buffered":
        """`count` calls of (carried, varying, fixed) -> (carried, ...) in a row."""
        carried, varying, fixed = step.mx_in()
        many = ca.MX.sym("varying", varying.numel(), count)
        outputs = step.mapaccum(count).call([carried, many, fixed])
        return cls(ca.Function("loop", [carried, many, fixed], outputs))

    def __call__(self, *arguments: ArrayLike) -> list[Array]:
        """Raises RuntimeError if the evaluation fails."""
        for array, argument in zip(self._inputs, arguments, strict=True):
            array.reshape(-1)[:] = np.ravel(argument)
        self._evaluate()
        if self._buffer.ret():
            raise RuntimeError(f"{self._function.name()} failed")
        return [array.copy() for array in self._outputs]


def silence() -> AbstractContextManager[Any]:
    """On a failure, CasADi prints the inputs of every function on its stack."""
    return redirect_stderr(io.StringIO())


def _zeros(sparsity: ca.Sparsity) -> Array:
    rows, columns = sparsity.shape
    if not sparsity.is_dense():
        raise ValueError("Buffered needs dense inputs and outputs")
    return np.zeros(rows if columns == 1 else (columns, rows))
