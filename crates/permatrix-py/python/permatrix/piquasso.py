"""Permatrix inside piquasso: `pq.GaussianSimulator(d=8, connector=Connector())`.

Tested with piquasso 8.1.0.
"""

import math
from collections.abc import Callable
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray
from piquasso import NumpyConnector

from permatrix import _native
from permatrix._arrays import read_counts
from permatrix._derived import sub_permanents
from permatrix._scaled import Scaled
from permatrix._settings import Limits, name_options, parse

__all__ = ["Connector"]


class Connector(NumpyConnector):
    """piquasso's default connector, with our permanents and hafnians. It takes the `Limits`.

    Results are complex doubles whatever the simulator's dtype, and one below their range is zero.
    """

    def __init__(self, **limits: Unpack[Limits]) -> None:
        parse(limits, Limits)
        self._limits = limits

    def permanent(self, matrix: Any, rows: Any, cols: Any) -> complex:
        """The permanent with these multiplicities."""
        return complex(self._compute(_native.perm, _floats(matrix), rows, cols))

    def permanent_laplace(self, matrix: Any, rows: Any, cols: Any) -> NDArray[np.complex128]:
        """For each column, the permanent with one copy fewer of it, or 0 if it has none."""
        matrix, rows, cols = _floats(matrix), read_counts("rows", rows), read_counts("cols", cols)
        size = sum(rows)
        if matrix.shape != (len(rows), len(cols)) or sum(cols) != size + 1:
            raise ValueError(
                f"rows={rows} and cols={cols} must fit the shape {matrix.shape}, "
                "with one more column than rows in all"
            )
        values = np.zeros(len(cols), complex)
        present = [column for column, copies in enumerate(cols) if copies]
        if size > _native.LARGEST_EXPANDED:
            expanded = matrix.repeat(rows, axis=0).repeat(cols, axis=1)
            last_copies = np.cumsum(cols)[present] - 1
            values[present] = self._compute(sub_permanents, expanded.T)[last_copies]
            return values
        # Each of these takes microseconds, which is less than a plan for all would.
        for column in present:
            fewer = [*cols[:column], cols[column] - 1, *cols[column + 1 :]]
            values[column] = _rounded(_native.perm, matrix, rows, fewer) if size else 1
        return values

    def hafnian(self, matrix: Any, reduce_on: Any) -> complex:
        """The hafnian with these multiplicities."""
        return complex(self._compute(_native.hafnian, _symmetric(matrix), reduce_on))

    def loop_hafnian(self, matrix: Any, diagonal: Any, reduce_on: Any) -> complex:
        """The loop hafnian with these multiplicities and weights of loops."""
        loops = {"loop": True, "diagonal": _floats(diagonal)}
        return complex(self._compute(_native.hafnian, _symmetric(matrix), reduce_on, **loops))

    def loop_hafnian_batch(
        self, matrix: Any, diagonal: Any, reduce_on: Any, cutoff: int
    ) -> NDArray[np.complex128]:
        """The loop hafnians with 0 to `cutoff - 1` more photons in the last mode, in one go."""
        arguments = _symmetric(matrix), reduce_on, _floats(diagonal), cutoff
        return np.asarray(self._compute(_native.loop_hafnian_batch, *arguments), complex)

    def _compute(self, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        return _rounded(function, *arguments, **options, **self._limits)


name_options(Connector.__init__)


def _floats(array: Any) -> NDArray[Any]:
    return np.asarray(array, complex if np.iscomplexobj(array) else float)


def _symmetric(matrix: Any) -> NDArray[Any]:
    """piquasso inverts a covariance, maybe in single precision, which costs some symmetry."""
    half = _floats(matrix) * 0.5
    return np.asarray(half + half.T)


def _rounded(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """Products of rounding noise can be too small for a float, and are as good as zero here."""
    try:
        return function(*arguments, **options)
    except OverflowError:
        return np.vectorize(_to_complex, [complex])(function(*arguments, scaled=True, **options))


def _to_complex(number: Scaled) -> complex:
    parts = number.mantissa.real, number.mantissa.imag
    return complex(*(math.ldexp(part, number.exponent) for part in parts))
