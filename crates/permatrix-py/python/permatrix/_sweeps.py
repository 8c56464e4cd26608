"""Order statistics and the travelling salesman."""

from collections.abc import Iterable
from typing import Any, NamedTuple, Unpack

from permatrix import _native
from permatrix._arrays import ArrayInput, is_sparse, read_counts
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

    The diagonal is ignored. Among floats, infinity means that there is no road.

    >>> tsp([[0, 5, 1], [1, 0, 5], [5, 1, 0]])
    Tour(length=3, cities=[0, 2, 1])
    """
    if is_sparse(distances):
        raise TypeError("a sparse matrix would make missing roads free; pass a dense one with inf")
    settings = parse(limits, Limits)
    entries = settings.read_matrix(distances)
    rows, columns = entries.shape
    if rows != columns:
        raise ValueError(f"distances must be square, not {rows}x{columns}")
    length, cities = _native.shortest_tour(entries, settings)
    return Tour(present(length, settings, entries.rounding), cities)
