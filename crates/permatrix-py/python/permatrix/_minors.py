"""The derivatives of the permanent."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from permatrix import _native
from permatrix._arrays import ArrayInput, Entries, as_matrix, as_stack
from permatrix._derived import on_nonzeros, placed
from permatrix._permanents import Repeats, read_repeats
from permatrix._results import present
from permatrix._scaled import Scaled
from permatrix._settings import Limits, Options, Settings, parse


def minors(
    a: ArrayInput,
    rows: Iterable[int] | None = None,
    cols: Iterable[int] | None = None,
    **options: Unpack[Options],
) -> Any:
    """The derivative of `perm(a, rows, cols)` by every entry, as a dense array in the shape of `a`.

    That is the permanent without the entry's row and column. With multiplicities it is the sum over
    the entry's copies. With more than two axes, the last two are those of the matrices of a stack.

    >>> minors([[2, 3], [0, 5]]).tolist()
    [[5, 0], [3, 2]]
    >>> minors([[5]], rows=[3], cols=[3]).tolist()  # of 6 x**3
    [[450]]
    """
    if not options and (found := _native.small_minors(a, rows, cols)) is not None:
        return found
    settings = parse(options, Options)
    entries = _read(a, settings)
    return _minors(entries, read_repeats(entries, rows, cols), settings, options)


def gradient(
    a: ArrayInput,
    rows: Iterable[int] | None = None,
    cols: Iterable[int] | None = None,
    **options: Unpack[Options],
) -> Any:
    """This leaves out the zeros: where `a` is 0 it gives 0, whatever the derivative is.

    So use `minors` for gradient descent. These are the `minors` at the nonzero entries alone, which
    cost far less for a sparse matrix. The result has the form of the `marginals`.

    >>> gradient([[2, 3], [0, 5]]).tolist()
    [[5, 0], [0, 2]]
    """
    if not options and (found := _native.small_minors(a, rows, cols)) is not None:
        found[a == 0] = 0
        return found
    settings = parse(options, Options)
    entries = _read(a, settings)
    repeats = read_repeats(entries, rows, cols)
    is_small = (
        _may_skip_planning(entries, options) and max(entries.shape[-2:]) <= _native.LARGEST_SMALL
    )
    if len(entries.shape) == 2 and not repeats and not is_small:
        return on_nonzeros("gradient", entries, settings)
    if len(entries.shape) > 2 and entries.positions is not None:
        raise ValueError("a stack of gradients must be dense")
    found = _minors(entries, repeats, settings, options)
    if not settings.details:
        return _at_nonzeros(found, entries, settings)
    error = None if found.error is None else _at_nonzeros(found.error, entries, settings)
    return replace(found, value=_at_nonzeros(found.value, entries, settings), error=error)


def _read(a: ArrayInput, settings: Settings) -> Entries:
    entries = settings.read(a)
    return entries if len(entries.shape) > 2 else as_matrix(entries)


def _may_skip_planning(entries: Entries, options: Options) -> bool:
    is_plain = entries.positions is None and entries.values.dtype.kind in "fc"
    return is_plain and entries.values.size > 0 and options.keys() <= Limits.__optional_keys__


def _minors(entries: Entries, repeats: Repeats | None, settings: Settings, options: Options) -> Any:
    def general(part: Entries, shape: tuple[int, ...]) -> Any:
        return present(_native.minors(part, repeats, settings), settings, entries.rounding, shape)

    stack = as_stack(entries) if len(entries.shape) > 2 else entries
    if not (_may_skip_planning(entries, options) and np.isfinite(entries.values).all()):
        return general(stack, entries.shape)
    stack = as_stack(entries)
    found, declined = _native.small_minors_stack(stack, repeats, settings)
    if declined:
        rest = stack.with_dense(stack.dense()[declined])
        found.reshape(stack.shape)[declined] = general(rest, rest.shape)
    return found.reshape(entries.shape)


def _at_nonzeros(found: NDArray[Any], entries: Entries, settings: Settings) -> Any:
    if entries.positions is None:
        found[entries.dense() == 0] = Scaled(0.0, 0) if settings.scaled else 0
        return found
    stored = entries.positions.reshape(-1, 2).astype(np.intp)[entries.values != 0]
    positions = np.unique(stored, axis=0)
    return placed(found[*positions.T], positions.ravel(), entries, None, settings.scaled)
