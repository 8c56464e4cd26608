"""The functions of `permatrix.jax` and `permatrix.torch` on NumPy arrays, with their derivatives.

Each holds the arguments that are not differentiated. Its arrays may have leading axes, which agree.
"""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from permatrix import _native
from permatrix._arrays import read_counts
from permatrix._bosons import read_heralds
from permatrix._hafnians import hafnian_minors
from permatrix._minors import minors
from permatrix._results import AccuracyWarning
from permatrix._settings import Settings, flag

Array: TypeAlias = NDArray[Any]
Counts: TypeAlias = tuple[int, ...]

NO_SECOND_DERIVATIVES = "permatrix gives first derivatives only, and a second one was asked for"
# Gradient checkers move an entry without its mirror image, but by less than this.
_ASYMMETRY = 0.01


@dataclass(frozen=True)
class Permanent:
    rows: Counts | None
    cols: Counts | None

    @classmethod
    def of(cls, shape: Counts, rows: Iterable[int] | None, cols: Iterable[int] | None) -> Self:
        height, width = _sides("a", shape)
        made = cls(_counts("rows", rows, height), _counts("cols", cols, width))
        totals = [sum(it or [1] * size) for it, size in [(made.rows, height), (made.cols, width)]]
        if totals[0] != totals[1] and not (rows is None and cols is None):
            raise ValueError(f"the rows total {totals[0]}, but the columns {totals[1]}")
        return made

    def value(self, a: Array) -> Array:
        return np.asarray(_native.perm(a, self.rows, self.cols))

    def derivatives(self, a: Array) -> list[Array]:
        return [minors(a, self.rows, self.cols)]


@dataclass(frozen=True)
class Hafnian:
    """Its arrays are the matrix, and the weights of the loops if there are any."""

    repeats: Counts | None

    @classmethod
    def of(cls, shape: Counts, repeats: Iterable[int] | None) -> Self:
        height, width = _sides("a", shape)
        if height != width:
            raise ValueError(f"a graph needs a square matrix, but this one is {height}x{width}")
        return cls(_counts("repeats", repeats, height))

    def value(self, a: Array, *loops: Array) -> Array:
        values = np.empty(a.shape[:-2], np.result_type(a, np.float64))
        for index, value in self._each(_native.hafnian, a, *loops):
            values[index] = value
        return values

    def derivatives(self, a: Array, *loops: Array) -> list[Array]:
        found = [np.empty(it.shape, np.result_type(a, np.float64)) for it in (a, *loops)]
        for index, parts in self._each(hafnian_minors, a, *loops):
            for whole, part in zip(found, parts if loops else [parts], strict=True):
                whole[index] = part
        # Each mirror image has half of an edge's weight.
        found[0] *= (1 + np.eye(a.shape[-1])) / 2
        return found

    def _each(self, function: Callable[..., Any], a: Array, *loops: Array) -> list[tuple[Any, Any]]:
        a = np.asarray(a, np.result_type(a, np.float64))
        mirrored, axes = a.swapaxes(-1, -2), (-1, -2)
        gaps, sizes = abs(a - mirrored).max(axes, initial=0), abs(a).max(axes, initial=1)
        if (gaps > _ASYMMETRY * sizes).any():
            raise ValueError(
                f"the matrix is not symmetric: mirror images differ by {gaps.max():.3g}"
            )
        mean, found = a / 2 + mirrored / 2, []
        for index in np.ndindex(a.shape[:-2]):
            diagonal = {"loop": True, "diagonal": loops[0][index]} if loops else {}
            found.append((index, function(mean[index], self.repeats, **diagonal)))
        return found


def loops_of(a: Any, loop: bool, diagonal: Any) -> Any:
    """The weights of the loops, or None. Both are arrays of the caller's library."""
    if not flag("loop", loop) and diagonal is not None:
        raise ValueError("diagonal= gives the weights of loops, and so needs loop=True")
    if diagonal is not None and tuple(diagonal.shape[-1:]) != tuple(a.shape[-1:]):
        shape = tuple(diagonal.shape)
        raise ValueError(f"diagonal= needs {a.shape[-1]} weights, but has the shape {shape}")
    return a.diagonal(0, -2, -1) if loop and diagonal is None else diagonal


@dataclass(frozen=True)
class Probabilities:
    photons: Counts
    heralds: tuple[tuple[int, int], ...]
    states: int
    is_small: bool

    @classmethod
    def of(cls, shape: Counts, state: Iterable[int], heralds: Mapping[int, int] | None) -> Self:
        sides, pairs = _sides("u", shape), tuple(read_heralds(heralds))
        photons = tuple(read_counts("input_state", _listed(state)))
        states, is_small = _native.boson_states(sides, photons, pairs)
        _native.check_room(states * np.dtype(np.float64).itemsize, None)
        return cls(photons, pairs, int(states), is_small)

    def value(self, u: Array) -> Array:
        if u.ndim > 2:
            return np.reshape([*map(self.value, u)], (*u.shape[:-2], self.states))
        matrix, settings = np.asarray(u, np.complex128), None if self.is_small else Settings()
        return _native.boson_probabilities(matrix, self.photons, self.heralds, settings)

    def gradient(self, u: Array, weights: Array) -> Array:
        """As `boson_gradient`, but real for a real matrix."""
        if u.ndim > 2:
            return np.reshape([*map(self.gradient, u, weights)], u.shape)
        matrix, settings = np.asarray(u, np.complex128), None if self.is_small else Settings()
        given = np.asarray(weights, np.float64)
        found, _ = _native.boson_gradient(matrix, self.photons, self.heralds, given, settings)
        return found if u.dtype.kind == "c" else found.real


def narrowed(doubles: Array, dtype: Any, matrices: Any) -> Array:
    """A result for each of these matrices, in their precision."""
    if doubles.dtype == dtype:
        return doubles
    with np.errstate(over="ignore"):
        narrow = doubles.astype(dtype)
    if not np.isfinite(narrow).all():
        raise OverflowError(f"a result is too large for {narrow.dtype}; pass double precision")
    # In a gradient or distribution, an entry far below the largest is no loss.
    sizes = abs(doubles).max(tuple(range(matrices.ndim - 2, doubles.ndim)), initial=0)
    if ((sizes > 0) & (sizes < np.finfo(dtype).tiny)).any():
        message = f"a result is too small for {narrow.dtype} and lost digits; pass double precision"
        warnings.warn(message, AccuracyWarning, stacklevel=2)
    return narrow


def _sides(name: str, shape: Counts) -> tuple[int, int]:
    if len(shape) < 2:
        raise ValueError(f"a matrix has 2 axes, but {name} has {len(shape)}")
    return shape[-2], shape[-1]


def _listed(counts: Any) -> Any:
    return counts.tolist() if hasattr(counts, "tolist") else counts


def _counts(name: str, given: Iterable[int] | None, lines: int) -> Counts | None:
    if given is None:
        return None
    counts = tuple(read_counts(name, _listed(given)))
    if len(counts) != lines:
        raise ValueError(f"{name} has {len(counts)} numbers, but the matrix needs {lines}")
    return counts
