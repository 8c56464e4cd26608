"""The keyword options."""

import inspect
import numbers
import os
import secrets
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ParamSpec, TypeAlias, TypedDict, get_args

import numpy as np

from permatrix import _native
from permatrix._arrays import ArrayInput, Entries, as_array, as_matrix, check_items, read
from permatrix._numbers import natural

if TYPE_CHECKING:
    from permatrix._graphs import TreeDecomposition

Seed: TypeAlias = "int | np.random.Generator | None"
_Arguments = ParamSpec("_Arguments")
# The option by which `plan` stops a call. Its name keeps it from being taken for a public one.
_PLAN_ONLY = "_plan_only"


class Limits(TypedDict, total=False):
    """The options of every function but `tree_decomposition`, which has a budget instead.

    threads: how many to use. The default is all cores, and the result does not depend on it.
    memory: the limit in bytes. The default is three quarters of what the process may use.
    time_limit: work that is estimated to take more seconds is refused. The default is 3600.
    seed: for searches and samples. The default is 0, so a repeated call repeats its samples.
        None draws afresh, and a NumPy `Generator` is asked for a seed.
    progress: False hides the bar that long work shows in a terminal or notebook, if `tqdm` is
        installed. A function is instead called often with the share of the work that is done.
    """

    threads: int | None
    memory: float | None
    time_limit: float
    seed: Seed
    progress: bool | Callable[[float], object]


class ResultOptions(Limits, total=False):
    """The `Limits`, and the form of a numeric result.

    scaled: return each number as a `Scaled`, which does not overflow.
    details: return an `Answer`, which adds the error estimate and the plan to the value.
    """

    scaled: bool
    details: bool


class Options(ResultOptions, total=False):
    """The `ResultOptions`, and how to read and evaluate a matrix.

    pattern: treat each nonzero as 1.
    exact: take each float as the binary fraction that it is, and do not round.
    modulus: compute modulo this number, from 2 to 2**63.
    tolerance: raise the precision until the relative error estimate is below this.
    method: "auto", "naive", "ryser", "glynn", "tree", "tree-columns", "tree-subsetconv",
        "trellis", "sparse-trellis", "repeated", "low-rank", "complement", "planar" or "bjorklund".
    decomposition: a `TreeDecomposition` to sweep. Rows are the vertices from 0; columns follow,
        unless the matrix is a graph's.
    """

    pattern: bool
    exact: bool
    modulus: int | None
    tolerance: float | None
    method: str
    decomposition: "TreeDecomposition | None"


class SumOptions(Options, total=False):
    """The `Options`, and ways to spread one result over machines or runs.

    executor: a `concurrent.futures.Executor` or a Dask client to run the shards.
    shards: how many of them to submit. The default follows from the estimated time.
    shard: `(index, count)`: compute only that share, and return it as bytes for `combine`.
    checkpoint: a file that keeps finished parts, from which a later call resumes.
    """

    executor: Any
    shards: int | None
    shard: tuple[int, int] | None
    checkpoint: str | os.PathLike[str] | None


@dataclass
class Settings:
    """The options of one call, checked and with their defaults."""

    threads: int | None = None
    memory: int | None = None
    time_limit: float = 3600.0
    seed: int = 0
    progress: bool | Callable[[float], object] = True
    scaled: bool = False
    details: bool = False
    pattern: bool = False
    exact: bool = False
    modulus: int | None = None
    tolerance: float | None = None
    method: str = "auto"
    decomposition: tuple[list[list[int]], list[tuple[int, int]]] | None = None
    executor: Executor | None = None
    shards: int | None = None
    shard: tuple[int, int] | None = None
    checkpoint: str | None = None
    plan_only: bool = False
    control: _native.Control = field(default_factory=_native.Control)

    def read(self, a: ArrayInput) -> Entries:
        """Reads an array with any number of axes."""
        return self._suited(read(a, self.exact, self.pattern, self.memory))

    def read_matrix(self, a: ArrayInput) -> Entries:
        """Reads an array that must have two axes."""
        return as_matrix(self.read(a))

    def of_one_kind(self, *arrays: tuple[ArrayInput, Entries]) -> list[Entries]:
        """Reads arrays again as one, so that a float in one cannot round an entry of another.

        The first then has the rounding of all.
        """
        read = [entries for _, entries in arrays]
        if all(it.values.dtype == read[0].values.dtype != object for it in read):
            return read
        sizes = [it.values.size for it in read]
        check_items(sum(sizes), self.memory)
        given = (as_array(a).ravel() if it.positions is None else it.values for a, it in arrays)
        joined = self.read([value for values in given for value in values])
        parts = np.split(joined.values, np.cumsum(sizes[:-1]))
        first, *others = (replace(it, values=part) for it, part in zip(read, parts, strict=True))
        roundings = (it.rounding for it in (joined, *read) if it.rounding)
        return [replace(first, rounding=next(roundings, joined.rounding)), *others]

    def _suited(self, entries: Entries) -> Entries:
        if entries.rounding and (self.modulus or self.shard):
            raise ValueError("these floats need exact=True to go with modulus= or shard=")
        return entries


def parse(options: Mapping[str, Any], allowed: Any, **fixed: Any) -> Settings:
    """Checks options against the `TypedDict` that lists them, and adds named arguments."""
    for name in options.keys() - allowed.__optional_keys__ - {_PLAN_ONLY}:
        known = ", ".join(sorted(allowed.__optional_keys__))
        raise TypeError(f"unknown option {name!r}; this function takes {known}")
    given = {**options, **fixed}
    given = {name: value for name, value in given.items() if value is not None or name == "seed"}
    plan_only = given.pop(_PLAN_ONLY, False)
    checked = {name: _CHECKS[name](name, value) for name, value in given.items()}
    settings = Settings(plan_only=plan_only, **checked)
    if settings.shards and not settings.executor:
        raise ValueError("shards= needs an executor=")
    if settings.shard and settings.executor:
        raise ValueError("shard= and executor= do not go together")
    return settings


def name_options(function: Any) -> None:
    """Makes `help` and `inspect.signature` list the options that its `**keywords` stand for."""
    signature = inspect.signature(function)
    *named, keywords = signature.parameters.values()
    if keywords.kind is keywords.VAR_KEYWORD and (group := get_args(keywords.annotation)):
        options = [
            inspect.Parameter(name, keywords.KEYWORD_ONLY, default=getattr(Settings, name))
            for name in group[0].__annotations__
            if name not in signature.parameters
        ]
        function.__signature__ = signature.replace(parameters=[*named, *options])


def amount(name: str, value: Any) -> float:
    """An argument that has to be a real number from 0 to infinity."""
    is_complex = isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real)
    if is_complex or isinstance(value, str | bytes) or not hasattr(value, "__float__"):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not float(value) >= 0:
        raise ValueError(f"{name} must be at least 0, not {value}")
    return float(value)


def flag(name: str, value: Any) -> bool:
    """An argument that has to be true or false."""
    if value not in (False, True):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def _seed(name: str, value: Any) -> int:
    if value is None:
        return secrets.randbits(64)
    # Asking for `np.random` would import it.
    if hasattr(value, "bit_generator"):
        return int(value.integers(2**64, dtype=np.uint64))
    return natural(name, value, 0, 64)


def _executor(name: str, value: Any) -> Any:
    executor = value.get_executor() if hasattr(value, "get_executor") else value
    if not hasattr(executor, "submit"):
        raise TypeError(f"{name} must be a concurrent.futures executor or a Dask client")
    return executor


def _shard(name: str, value: Any) -> tuple[int, int]:
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise TypeError(f"{name} must be a pair (index, count), not {value!r}")
    return natural("a shard's index", value[0]), natural("the count of shards", value[1], 1)


def _decomposition(name: str, value: Any) -> tuple[list[list[int]], list[tuple[int, int]]]:
    if not hasattr(value, "bags"):
        raise TypeError(f"{name} must be a TreeDecomposition, not a {type(value).__name__}")
    bags = [sorted(natural("a vertex", vertex) for vertex in bag) for bag in value.bags]
    return bags, [(natural("a bag", a), natural("a bag", b)) for a, b in value.edges]


_CHECKS: dict[str, Callable[[str, Any], Any]] = {
    **dict.fromkeys(["scaled", "details", "pattern", "exact"], flag),
    "threads": lambda name, value: natural(name, value, 1, 12),
    "memory": lambda name, value: int(min(amount(name, value), 2**63)),
    "time_limit": amount,
    "seed": _seed,
    "progress": lambda name, value: value if callable(value) else flag(name, value),
    "modulus": lambda name, value: natural(name, value, 2, 64),
    "tolerance": amount,
    "method": lambda _, value: str(value),
    "decomposition": _decomposition,
    "executor": _executor,
    "shards": lambda name, value: natural(name, value, 1, 20),
    "shard": _shard,
    "checkpoint": lambda _, value: os.path.abspath(os.fsdecode(value)),
}


def plan(
    function: Callable[_Arguments, object], *args: _Arguments.args, **options: _Arguments.kwargs
) -> str:
    """What a call would do, with its estimated time and memory, without doing it.

    The text is for people to read, and its wording may change.

    >>> "estimate" in plan(perm, np.random.default_rng(0).random((40, 40)))
    True
    """
    options[_PLAN_ONLY] = True
    parameters = inspect.signature(function).parameters.values()
    try:
        if any(it.name == "time_limit" or it.kind is it.VAR_KEYWORD for it in parameters):
            function(*args, **options)
    except _native.Planned as planned:
        return str(planned)
    raise TypeError("this function makes no plan")
