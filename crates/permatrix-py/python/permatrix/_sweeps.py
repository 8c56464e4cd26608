"""Order statistics and the travelling salesman."""

from collections.abc import Iterable
from decimal import Context, localcontext
from typing import Any, NamedTuple, Unpack

import numpy as np
from numpy.typing import NDArray

from permatrix import _native
from permatrix._arrays import ArrayInput, as_array, check_items, is_sparse, read_counts
from permatrix._results import present
from permatrix._settings import Limits, ResultOptions, parse


def order_statistics(
    table: ArrayInput,
    ranks: Iterable[int],
    *,
    exact: bool = False,
    **options: Unpack[ResultOptions],
) -> Any:
    """The chance that, for every l, the value of rank `ranks[l]` is at most threshold l.

    The variables are independent. `table[i, l]` is the chance that variable i is at most threshold
    l. The smallest value has rank 1.

    >>> order_statistics([[0.5], [0.25]], ranks=[1])
    0.625
    """
    settings = parse(options, ResultOptions, exact=exact)
    entries = settings.read_matrix(table)
    exported = _native.order_statistics(entries, read_counts("ranks", ranks), settings)
    return present(exported, settings, entries.rounding)


class Tour(NamedTuple):
    """The length of a round trip, and each city once in the order of travel, from city 0."""

    length: Any
    cities: list[int]


def tsp(distances: ArrayInput, **limits: Unpack[Limits]) -> Tour:
    """A shortest round trip, where `distances[i, j]` is the way from city i to city j.

    The diagonal may hold anything. Infinity means that there is no road, and leaves exact
    distances exact.

    >>> tsp([[0, 5, 1], [1, 0, 5], [5, 1, 0]])
    Tour(length=3, cities=[0, 2, 1])
    """
    if is_sparse(distances):
        raise TypeError("a sparse matrix would make missing roads free; pass a dense one with inf")
    settings = parse(limits, Limits)
    table = _without_diagonal(distances, settings.memory)
    missing = _infinite(table)
    table[missing] = 0
    entries = settings.read_matrix(table)
    roads = [(start, end) for start, end in np.argwhere(missing).tolist()]
    length, cities = _native.shortest_tour(entries, roads, settings)
    return Tour(present(length, settings, entries.rounding), cities)


def _without_diagonal(distances: ArrayInput, memory: int | None) -> NDArray[Any]:
    """A square copy with a diagonal of zeros, which then cannot decide the kind of number."""
    if isinstance(distances, np.ma.MaskedArray) and distances.ndim == 2:
        distances = distances.copy()
        distances.soften_mask()[np.diag_indices(min(distances.shape))] = 0
    table = as_array(distances, memory)
    check_items(table.size, memory)
    table = table.copy()
    if table.shape == (0,):
        return table.reshape(0, 0)
    if table.ndim != 2:
        raise ValueError(f"a matrix has 2 axes, but this array has {table.ndim}")
    rows, columns = table.shape
    if rows != columns:
        raise ValueError(f"distances must be square, not {rows}x{columns}")
    np.fill_diagonal(table, 0)
    return table


def _infinite(table: NDArray[Any]) -> NDArray[np.bool_]:
    """Where the entries are plus infinity, of any library."""
    if table.dtype.kind not in "fO":
        return np.zeros(table.shape, bool)
    # Comparing with a signalling NaN raises. Reading the entries will say where it is.
    with localcontext(Context(traps=[])):
        return np.asarray(table == np.inf)
