"""The gradient of a boson distribution."""

from collections.abc import Iterable, Mapping
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from permatrix import _native
from permatrix._arrays import ArrayInput, as_array, is_sparse, read_counts
from permatrix._bosons import read_heralds
from permatrix._results import Answer
from permatrix._settings import Limits, parse


def boson_gradient(
    u: ArrayInput,
    input_state: Iterable[int],
    weights: ArrayLike,
    *,
    heralds: Mapping[int, int] | None = None,
    details: bool = False,
    **limits: Unpack[Limits],
) -> Any:
    """The gradient of `weights @ boson_distribution(u, input_state, heralds=).probabilities`.

    Each entry of the result is the derivative by the real part of that entry of `u`, plus 1j times
    that by its imaginary part. So the sum rises fastest in this direction. `u` may amplify, as a
    matrix does that is being fitted. `details=True` adds one estimate for the error of all entries.

    >>> boson_gradient([[0.5]], [2], [1.0]).round(12).tolist()  # of abs(t)**4
    [[(0.5+0j)]]
    """
    settings = parse(limits, Limits, details=details)
    matrix = u.toarray() if is_sparse(u) else as_array(u, settings.memory)
    given = np.asarray(weights)
    if matrix.ndim != 2 or given.ndim != 1:
        raise ValueError(
            f"u needs 2 axes and weights 1, but they have {matrix.ndim} and {given.ndim}"
        )
    if given.dtype.kind not in "biuf" or matrix.dtype.kind not in "biufcO":
        raise TypeError(
            f"u needs numbers and weights real ones, not {matrix.dtype} and {given.dtype}"
        )
    derivatives, error = _native.boson_gradient(
        np.asarray(matrix, np.complex128),
        read_counts("input_state", input_state),
        read_heralds(heralds),
        np.asarray(given, np.float64),
        settings,
    )
    return Answer(derivatives, error, "a reverse sweep") if settings.details else derivatives
