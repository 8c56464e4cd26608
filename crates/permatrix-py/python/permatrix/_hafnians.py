"""The matchings of a general graph."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from permatrix import _native
from permatrix._adjacency import read_adjacency
from permatrix._arrays import ArrayInput, Entries, as_array, read_counts
from permatrix._numbers import natural
from permatrix._results import present
from permatrix._settings import Options, ResultOptions, Settings, SumOptions, flag
from permatrix._shards import Matchings, one_sum

# Such a matrix may be computed without a plan, to other bits than its shards would give.
_LARGEST_LOCAL = 28


def general_hafnian(
    a: ArrayInput, repeats: Any, loop: bool, diagonal: Any, /, **options: Unpack[SumOptions]
) -> Any:
    """`hafnian`, for all that the extension does not answer at once."""
    entries, _, settings = read_adjacency(a, options, SumOptions)
    entries, terms = _terms(a, entries, repeats, loop, diagonal, settings)
    size = sum(terms.repeats) if terms.repeats else entries.shape[0]
    if entries.positions is None and size <= _LARGEST_LOCAL and not settings.checkpoint:
        settings = replace(settings, executor=None)
    return one_sum(entries, terms, settings)


def general_batch(
    a: ArrayInput, repeats: Any, diagonal: Any, count: int, /, **options: Unpack[ResultOptions]
) -> Any:
    """`loop_hafnian_batch`, for all that the extension does not answer at once."""
    entries, _, settings = read_adjacency(a, options, ResultOptions)
    entries, terms = _terms(a, entries, repeats, True, diagonal, settings)
    terms = replace(terms, batch=natural("the cutoff", count, 1))
    return present(_native.one_sum(entries, terms, settings), settings, entries.rounding, (-1,))


def hafnian_minors(
    a: ArrayInput,
    repeats: Iterable[int] | None = None,
    *,
    loop: bool = False,
    diagonal: ArrayInput | None = None,
    **options: Unpack[Options],
) -> Any:
    """The derivatives of `hafnian` by the weight of every edge, zeros included, as a dense array.

    An edge has one weight for `a[i, j]` and `a[j, i]`, so without repeats its derivative is the
    hafnian without both vertices. The diagonal is for the edges between copies of one vertex.
    With `loop=True` the result is a pair: that array, and the derivatives by each loop's weight.

    >>> hafnian_minors([[0, 2, 0, 0], [2, 0, 3, 0], [0, 3, 0, 5], [0, 0, 5, 0]])[0].tolist()
    [0, 5, 0, 3]
    >>> edges, loops = hafnian_minors([[2, 5], [5, 3]], loop=True)
    >>> edges.tolist(), loops.tolist()
    ([[0, 1], [1, 0]], [3, 2])
    """
    entries, _, settings = read_adjacency(a, options, Options)
    entries, terms = _terms(a, entries, repeats, flag("loop", loop), diagonal, settings)
    exported, size = _native.hafnian_minors(entries, terms, settings), entries.shape[0]
    answer = present(exported, replace(settings, details=True), entries.rounding, (-1,))

    def laid_out(flat: Any) -> Any:
        edges = flat[: size * size].reshape(size, size)
        return (edges, flat[size * size :]) if loop else edges

    if not settings.details:
        return laid_out(answer.value)
    error = None if answer.error is None else laid_out(answer.error)
    return replace(answer, value=laid_out(answer.value), error=error)


def _terms(
    a: ArrayInput, entries: Entries, repeats: Any, loop: bool, diagonal: Any, settings: Settings
) -> tuple[Entries, Matchings]:
    vertices = entries.shape[0]
    if repeats is not None:
        repeats = read_counts("repeats", repeats)
        if len(repeats) != vertices:
            raise ValueError(f"there are {len(repeats)} repeats for {vertices} vertices")
    if diagonal is None:
        return entries, Matchings(repeats, loop)
    if not loop:
        raise ValueError("diagonal= gives the weights of loops, and so needs loop=True")
    try:
        loops = settings.read(as_array(diagonal))
    except (TypeError, ValueError) as error:
        error.args = (f"in diagonal=, {error}",)
        raise
    if loops.shape != (vertices,):
        raise ValueError(f"diagonal= needs {vertices} weights, but has the shape {loops.shape}")
    if loops.values.dtype.kind in "fc" and not (is_finite := np.isfinite(loops.values)).all():
        index = is_finite.argmin()
        raise ValueError(f"in diagonal=, the entry at index [{index}] is NaN or infinite")
    entries, loops = settings.of_one_kind((a, entries), (diagonal, loops))
    return entries, Matchings(repeats, loop, replace(loops, shape=(1, vertices)))


def matching_polynomial(a: ArrayInput, **options: Unpack[Options]) -> Any:
    """The weight of a graph's matchings with 0, 1, 2, ... edges, up to half its vertices.

    `a` is as for `hafnian`, and its diagonal plays no part. These are the coefficients of the
    matching polynomial without their signs, and their sum is the Hosoya index.

    >>> matching_polynomial(np.ones((4, 4), int)).tolist()
    [1, 6, 3]
    """
    entries, _, settings = read_adjacency(a, options, Options)
    exported, _ = _native.many("matching_polynomial", entries, settings)
    return present(exported, settings, entries.rounding, (-1,))
