"""Contraction orders for opt_einsum, cotengra and NumPy."""

import math
import warnings
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from permatrix import _native
from permatrix._numbers import natural
from permatrix._scaled import Scaled
from permatrix._settings import Limits, Seed, Settings, amount, parse

# opt_einsum calls only subclasses of its own class. The other libraries do without it.
if TYPE_CHECKING:
    PathOptimizer = object
else:
    try:
        from opt_einsum.paths import PathOptimizer
    except ImportError:
        PathOptimizer = object

__all__ = ["Contraction", "Optimizer"]

_Indices: TypeAlias = Iterable[Hashable]
_Path: TypeAlias = list[tuple[int, ...]]
_Count: TypeAlias = tuple[float | None, float]


@dataclass(frozen=True)
class Contraction:
    """A path and its costs. A cost that is too large for a float is a `Scaled`.

    path: each step removes two tensors from the list, by position, and appends their product.
    products: the scalar multiplications, which is cotengra's `contraction_cost()`.
    operations: opt_einsum's `opt_cost`, in which a step that sums counts twice.
    largest: the entries of the largest intermediate, or of the output.
    writes: the entries of all intermediates and the output.
    is_optimal: whether it is proven that no path is better.
    """

    path: _Path
    products: float | Scaled
    operations: float | Scaled
    largest: float | Scaled
    writes: float | Scaled
    is_optimal: bool


class Optimizer(PathOptimizer):
    """Finds contraction paths. Pass one as `optimize=` to opt_einsum or cotengra.

    Up to 12 tensors get an optimal path. For more, the default search takes about as long as the
    contraction itself would, and at most about 5 s of one core.

    time: search for this many seconds instead. The result then depends on the machine.
    steps: search for this many steps of about 10 ns instead.
    minimize: "flops", "size" for the largest intermediate, or "combo" for flops plus 64 writes.
    threads: how many to use, up to 8. Without `time`, the result does not depend on it.

    >>> Optimizer()(["ij", "jk", "k"], "i", {"i": 10, "j": 20, "k": 30})
    [(1, 2), (0, 1)]
    """

    def __init__(
        self,
        *,
        time: float | None = None,
        steps: int | None = None,
        minimize: str = "flops",
        seed: Seed = 0,
        threads: int | None = None,
    ) -> None:
        if minimize not in ("flops", "size", "combo"):
            raise ValueError(f'minimize must be "flops", "size" or "combo", not {minimize!r}')
        self._minimize = minimize
        self._budget = (
            None if time is None else amount("time", time),
            None if steps is None else natural("steps", steps),
        )
        self._limits = {"seed": seed, "threads": threads}
        self._settings()

    def __call__(
        self,
        inputs: Iterable[_Indices],
        output: _Indices,
        size_dict: Mapping[Any, int],
        memory_limit: float | None = None,
    ) -> _Path:
        """The path for tensors with these indices, which may be any hashable objects.

        memory_limit: the most entries of an intermediate. If no path within it is found, the
            closest is returned with a `RuntimeWarning`.

        If the indices come in sets, as they do from opt_einsum, flops are counted as it counts
        them. Otherwise they are products, as in cotengra.
        """
        return self._solve(inputs, output, size_dict, memory_limit)[0]

    def contraction(
        self,
        inputs: Iterable[_Indices],
        output: _Indices,
        size_dict: Mapping[Any, int],
        memory_limit: float | None = None,
    ) -> Contraction:
        """The path that a call gives, with its costs."""
        path, is_optimal, counts = self._solve(inputs, output, size_dict, memory_limit)
        products, operations, largest, writes = map(_number, counts)
        return Contraction(path, products, operations, largest, writes, is_optimal)

    def einsum_path(self, subscripts: str, *operands: Any) -> list[Any]:
        """What `numpy.einsum` takes as `optimize=`, given its subscripts and operands.

        >>> Optimizer().einsum_path("ij,jk,k", np.ones((9, 9)), np.ones((9, 9)), np.ones(9))
        ['einsum_path', (1, 2), (0, 1)]
        """
        return ["einsum_path", *self(*_network(subscripts, list(map(np.shape, operands))))]

    def _settings(self) -> Settings:
        return parse(self._limits, Limits)

    def _solve(
        self,
        inputs: Iterable[_Indices],
        output: _Indices,
        size_dict: Mapping[Any, int],
        memory_limit: float | None,
    ) -> tuple[_Path, bool, list[_Count]]:
        limit = None
        # These are opt_einsum's ways to say that there is no limit.
        if memory_limit not in (None, -1, math.inf):
            limit = int(min(amount("memory_limit", memory_limit), 2**64 - 1))
        goal = (self._minimize, limit, isinstance(output, set | frozenset))
        path, fits, is_optimal, counts = _native.contraction_order(
            inputs, output, size_dict, goal, self._budget, self._settings
        )
        if not fits:
            outcome = "there is no" if is_optimal else "found no"
            message = (
                f"{outcome} pairwise path within memory_limit={limit}; "
                f"this one needs {_number(counts[2])} entries"
            )
            warnings.warn(message, RuntimeWarning, stacklevel=3)
        # The libraries take one step to sum a lone tensor.
        return path or [(0,)], is_optimal, counts


def _number(count: _Count) -> float | Scaled:
    value, log2 = count
    return Scaled(2 ** (log2 % 1), int(log2)) if value is None else value


def _network(
    subscripts: str, shapes: list[tuple[int, ...]]
) -> tuple[list[set[Hashable]], set[Hashable], dict[Hashable, int]]:
    """The indices of an einsum, in sets because NumPy counts flops as opt_einsum does.

    The axes under an ellipsis are numbered from its end, so that they line up as in broadcasting.
    """
    if not isinstance(subscripts, str):
        raise TypeError('subscripts must be a string such as "ij,jk->ik"')
    left, arrow, right = subscripts.replace(" ", "").partition("->")
    terms = left.split(",")
    if len(terms) != len(shapes):
        raise ValueError(f"the subscripts name {len(terms)} operands, but {len(shapes)} are given")
    inputs: list[set[Hashable]] = []
    sizes: dict[Hashable, int] = {}
    for term, shape in zip(terms, shapes, strict=True):
        before, ellipsis, after = term.partition("...")
        hidden = range(len(before + after) - len(shape), 0) if ellipsis else ()
        indices: list[Hashable] = [*before, *hidden, *after]
        if len(indices) != len(shape):
            raise ValueError(f"the subscripts {term!r} do not fit an operand of shape {shape}")
        for index, size in zip(indices, shape, strict=True):
            if sizes.get(index, 1) == 1:
                sizes[index] = size
        inputs.append(set(indices))
    letters = Counter(left.replace("...", "").replace(",", ""))
    named = right.replace("...", "") if arrow else [it for it in letters if letters[it] == 1]
    return inputs, {*named, *(index for index in sizes if isinstance(index, int))}, sizes
