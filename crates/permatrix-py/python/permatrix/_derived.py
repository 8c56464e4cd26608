"""Many permanents of one matrix, and its matchings."""

import warnings
from collections.abc import Hashable
from dataclasses import replace
from typing import Any, Literal, NamedTuple, Unpack, overload

import numpy as np
from numpy.typing import NDArray

from permatrix import _native
from permatrix._adjacency import has_loops, read_adjacency
from permatrix._arrays import ArrayInput, Entries, as_matrix, as_stack
from permatrix._numbers import natural
from permatrix._results import present
from permatrix._scaled import Scaled
from permatrix._settings import Limits, Options, Settings, parse


def sub_permanents(a: ArrayInput, **options: Unpack[Options]) -> Any:
    """The n + 1 permanents of an (n+1) x n matrix without each row in turn, in one sweep.

    >>> sub_permanents([[1, 2], [3, 4], [5, 6]]).tolist()
    [38, 16, 10]
    """
    return _array("sub_permanents", a, options)


def leading_permanents(a: ArrayInput, **options: Unpack[Options]) -> Any:
    """The permanents of the leading principal submatrices, from size 1 upwards.

    >>> leading_permanents([[1, 2], [3, 4]]).tolist()
    [1, 10]
    """
    return _array("leading_permanents", a, options)


def rook_polynomial(a: ArrayInput, **options: Unpack[Options]) -> Any:
    """For each k from 0, the sum of the permanents of all k x k submatrices.

    >>> rook_polynomial(np.ones((3, 3), int)).tolist()
    [1, 9, 18, 6]
    """
    return _array("rook_polynomial", a, options)


def marginals(
    a: ArrayInput, *, graph: bool = False, loop: bool = False, **options: Unpack[Options]
) -> Any:
    """Each entry's share of the permanent: the chance that a matching drawn by weight has it.

    A dense matrix gives a dense array. A sparse one gives a SciPy sparse array of floats; or for
    exact and scaled numbers, which SciPy cannot hold, a dict by `(row, column)`. A share below
    the range of floats rounds to zero. With more than two axes, the last two are those of the
    matrices of a dense stack.

    With `graph=True`, `a` is as for `hafnian`, and each edge has its share of that, in both
    directions. A NetworkX graph gives a dict by pairs of its vertices. With `loop=True` too, they
    are shares of the loop hafnian, and that of a loop is the chance that its vertex stays
    unmatched.

    >>> marginals([[1.0, 2.0], [3.0, 4.0]]).round(3).tolist()
    [[0.4, 0.6], [0.6, 0.4]]
    """
    name = "loop_marginals" if has_loops(graph, loop) else "graph_marginals"
    if graph:
        entries, vertices, settings = read_adjacency(a, options, Options)
        return on_nonzeros(name, entries, settings, vertices)
    if not options and (shares := _native.small_marginals(a)) is not None:
        return shares
    settings = parse(options, Options)
    entries = settings.read(a)
    if len(entries.shape) > 2:
        return _stack_of_marginals(entries, settings, options.keys() <= {"threads", "progress"})
    return on_nonzeros("marginals", as_matrix(entries), settings)


def _stack_of_marginals(entries: Entries, settings: Settings, is_plain: bool) -> NDArray[Any]:
    if entries.positions is not None or settings.details or settings.plan_only:
        raise ValueError("a stack of marginals must be dense, and has no details or plan")
    stack = as_stack(entries)
    if not stack.values.size:
        return np.zeros(entries.shape)

    def general(index: int) -> Any:
        try:
            return on_nonzeros("marginals", stack.with_dense(stack.dense()[index]), settings)
        except ValueError as error:
            error.args = (f"the matrix at index {index}: {error}",)
            raise

    if not is_plain or stack.values.dtype != np.float64:
        return np.stack([general(index) for index in range(stack.shape[0])]).reshape(entries.shape)
    shares, declined = _native.small_marginals_stack(stack, settings)
    for index in declined:
        shares.reshape(stack.shape)[index] = general(index)
    return shares.reshape(entries.shape)


def _array(name: str, a: ArrayInput, options: Options) -> Any:
    settings = parse(options, Options)
    entries = settings.read_matrix(a)
    exported, _ = _native.many(name, entries, settings)
    return present(exported, settings, entries.rounding, (-1,))


def on_nonzeros(
    name: str, entries: Entries, settings: Settings, vertices: list[Hashable] | None = None
) -> Any:
    exported, positions = _native.many(name, entries, settings)
    answer = present(exported, replace(settings, details=True), entries.rounding, (-1,))

    def laid_out(values: NDArray[Any]) -> Any:
        return placed(values, positions, entries, vertices, settings.scaled)

    if not settings.details:
        return laid_out(answer.value)
    error = None if answer.error is None else laid_out(answer.error)
    return replace(answer, value=laid_out(answer.value), error=error)


def placed(
    values: NDArray[Any],
    positions: NDArray[np.intp],
    like: Entries,
    vertices: list[Hashable] | None,
    scaled: bool = False,
) -> Any:
    """The values of a matrix's nonzeros, in the form in which the matrix came."""
    if vertices is not None:
        edges = ((vertices[i], vertices[j]) for i, j in positions.reshape(-1, 2).tolist())
        return dict(zip(edges, values.tolist(), strict=True))
    rows, columns = positions.reshape(-1, 2).T
    if not like.is_sparse:
        dense = np.zeros(like.shape, values.dtype)
        if scaled:
            dense.fill(Scaled(0.0, 0))
        dense[rows, columns] = values
        return dense
    if values.dtype == object:
        return dict(zip(zip(rows.tolist(), columns.tolist(), strict=True), values, strict=True))
    from scipy.sparse import csr_array

    return csr_array((values, (rows, columns)), like.shape)


@overload
def sample(
    a: ArrayInput,
    count: int,
    *,
    graph: Literal[False] = False,
    pattern: bool = False,
    **limits: Unpack[Limits],
) -> NDArray[np.intp]: ...
@overload
def sample(
    a: ArrayInput,
    count: int,
    *,
    graph: bool,
    loop: bool | None = None,
    pattern: bool = False,
    **limits: Unpack[Limits],
) -> Any: ...
def sample(
    a: ArrayInput,
    count: int,
    *,
    graph: bool = False,
    loop: bool | None = None,
    pattern: bool = False,
    **limits: Unpack[Limits],
) -> Any:
    """`count` independent matchings of a non-negative matrix, each drawn exactly by its weight.

    A row of the result has the column of each row, or the row of each column if there are more
    rows. The seed fixes the samples, so pass another `seed` for new ones.

    With `graph=True`, `a` is as for `hafnian`, and a row has each vertex's partner in a perfect
    matching. A NetworkX graph gives a list of dicts, from each of its vertices to the partner.

    With `loop=True` too, a vertex may stay unmatched with the weight of its loop, and is then its
    own partner. `loop=False` ignores the loops. So does the default, with a warning.

    >>> sample([[0, 1], [1, 1]], 2).tolist()
    [[1, 0], [1, 0]]
    """
    loops, count = has_loops(graph, False if loop is None else loop), natural("count", count)
    if graph:
        entries, vertices, settings = read_adjacency(a, limits, Limits, pattern=pattern)
        if loop is None and _has_diagonal(entries):
            message = (
                "the graph has loops, which these samples ignore; pass loop=True or loop=False"
            )
            warnings.warn(message, stacklevel=2)
    else:
        settings = parse(limits, Limits, pattern=pattern)
        entries, vertices = settings.read_matrix(a), None
    samples = _native.sample(entries, count, bool(graph), loops, settings)
    samples = samples.reshape(count, min(entries.shape))
    if vertices is None:
        return samples
    return [{vertices[i]: vertices[j] for i, j in enumerate(row)} for row in samples.tolist()]


def _has_diagonal(entries: Entries) -> bool:
    if entries.positions is None:
        return bool(entries.dense().diagonal().any())
    rows, columns = entries.positions.reshape(-1, 2).T
    return bool(entries.values[rows == columns].any())


class Matching(NamedTuple):
    """The partner of each line of the shorter side, and the product of those entries."""

    partners: NDArray[np.intp]
    weight: Any


def best_matching(a: ArrayInput, *, scaled: bool = False, **limits: Unpack[Limits]) -> Matching:
    """The matching of a non-negative matrix with the largest product, in polynomial time.

    >>> best_matching([[1, 2], [3, 4]])
    Matching(partners=array([1, 0]), weight=6)
    """
    settings = parse(limits, Limits, scaled=scaled)
    entries = settings.read_matrix(a)
    weight, partners = _native.best_matching(entries, settings)
    return Matching(partners, present(weight, settings, entries.rounding))
