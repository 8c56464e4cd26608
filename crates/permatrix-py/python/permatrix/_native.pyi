from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Final, Self, TypeAlias, Unpack, final

import numpy as np
from numpy.typing import NDArray

from permatrix._approximate import Request
from permatrix._arrays import ArrayInput, Entries
from permatrix._bosons import Space
from permatrix._graphs import Search
from permatrix._noise import Setup, Source
from permatrix._results import Exported
from permatrix._settings import Limits, Settings, SumOptions
from permatrix._shards import Matchings, Terms
from permatrix._symbolic import SymbolicMatrix

_Indices: TypeAlias = NDArray[np.intp]
_Edges: TypeAlias = list[tuple[int, int]]
_Tree: TypeAlias = tuple[list[list[int]], _Edges]

__all__ = [
    "LARGEST_EXPANDED",
    "LARGEST_SMALL",
    "VERSION",
    "Control",
    "Plan",
    "Planned",
    "approximate",
    "approximate_permanent",
    "best_matching",
    "boson_amplitude",
    "boson_distribution",
    "boson_gradient",
    "boson_probabilities",
    "boson_probability",
    "boson_sample",
    "boson_states",
    "check_interferometer",
    "check_noise",
    "check_room",
    "combine",
    "contraction_order",
    "decimal",
    "decompose",
    "default_memory_limit",
    "deg_det",
    "fock_index",
    "from_factors",
    "hafnian",
    "hafnian_minors",
    "list_fock_states",
    "loop_hafnian_batch",
    "many",
    "minors",
    "mixed_volume",
    "nc_rank",
    "one_sum",
    "order_statistics",
    "perm",
    "permanents",
    "run_shard",
    "sample",
    "shortest_tour",
    "small_marginals",
    "small_marginals_stack",
    "small_minors",
    "small_minors_stack",
    "small_stack",
    "validate",
    "verify",
    "verify_witness",
]

VERSION: Final[str]
LARGEST_SMALL: Final[int]
LARGEST_EXPANDED: Final[int]

def perm(
    a: ArrayInput,
    rows: Iterable[int] | None = None,
    cols: Iterable[int] | None = None,
    **options: Unpack[SumOptions],
) -> Any:
    """The permanent of a matrix, or of each matrix in a stack.

    `rows` and `cols` say how often each row and each column occurs. Integers give an `int`,
    fractions a `Fraction`, and floats a `float` or `complex`.
    """

def hafnian(
    a: ArrayInput,
    repeats: Iterable[int] | None = None,
    *,
    loop: bool = False,
    diagonal: ArrayInput | None = None,
    **options: Unpack[SumOptions],
) -> Any:
    """The hafnian or loop hafnian of a symmetric matrix or a NetworkX graph.

    `repeats` says how often each row occurs with its column, and `diagonal` gives the weights of
    the loops. The types of the result are those of `perm`.
    """

def loop_hafnian_batch(
    a: ArrayInput,
    repeats: Iterable[int],
    diagonal: ArrayInput,
    count: int,
    **options: Unpack[Limits],
) -> NDArray[Any]: ...

class Planned(Exception): ...

@final
class Control:
    def cancel(self) -> None: ...

@final
class Plan:
    def __new__(cls, entries: Entries, terms: Terms, settings: Settings) -> Self: ...
    def seconds(self) -> float: ...
    def shard(self, index: int, count: int) -> bytes: ...

def default_memory_limit() -> int: ...
def check_room(bytes: float, memory: int | None) -> None: ...
def decimal(mantissa: float, exponent: int) -> str: ...
def permanents(
    entries: Entries, repeats: tuple[list[int], list[int]] | None, settings: Settings
) -> Exported: ...
def small_marginals(a: object) -> NDArray[np.float64] | None: ...
def small_marginals_stack(
    stack: Entries, settings: Settings
) -> tuple[NDArray[np.float64], list[int]]: ...
def small_minors(a: object, rows: object, cols: object) -> NDArray[Any] | None: ...
def small_minors_stack(
    stack: Entries, repeats: tuple[list[int], list[int]] | None, settings: Settings
) -> tuple[NDArray[Any], list[int]]: ...
def minors(
    entries: Entries, repeats: tuple[list[int], list[int]] | None, settings: Settings
) -> Exported: ...
def hafnian_minors(entries: Entries, terms: Matchings, settings: Settings) -> Exported: ...
def small_stack(stack: Entries, settings: Settings) -> tuple[NDArray[Any], list[int]]: ...
def one_sum(entries: Entries, terms: Terms, settings: Settings) -> Exported: ...
def from_factors(
    left: Entries, right: Entries | None, plus: Entries | None, settings: Settings
) -> Exported: ...
def run_shard(shard: bytes, settings: Settings) -> bytes: ...
def combine(shards: list[bytes], settings: Settings) -> Exported: ...
def many(name: str, entries: Entries, settings: Settings) -> tuple[Exported, _Indices]: ...
def sample(
    entries: Entries, count: int, graph: bool, has_loops: bool, settings: Settings
) -> _Indices: ...
def best_matching(entries: Entries, settings: Settings) -> tuple[Exported, _Indices]: ...
def approximate(
    entries: Entries, request: Request, settings: Settings
) -> tuple[
    Exported,
    tuple[float, float, tuple[float, float], bool, bool],
    tuple[NDArray[np.float64], NDArray[np.float64], _Indices] | None,
]: ...
def approximate_permanent(
    entries: Entries, samples: int, settings: Settings
) -> tuple[Exported, bool]: ...
def boson_amplitude(
    unitary: Entries, input: list[int], output: list[int], settings: Settings
) -> Exported: ...
def check_interferometer(rows: int, columns: int) -> None: ...
def boson_sample(
    unitary: Entries, input: list[int], count: int, setup: Setup | None, settings: Settings
) -> _Indices: ...
def boson_probability(
    unitary: Entries, input: list[int], events: NDArray[np.uintp], setup: Setup, settings: Settings
) -> Exported: ...
def boson_states(
    shape: tuple[int, int], input: Sequence[int], heralds: Sequence[tuple[int, int]]
) -> tuple[float, bool]: ...
def boson_probabilities(
    u: NDArray[np.complex128],
    input: Sequence[int],
    heralds: Sequence[tuple[int, int]],
    settings: Settings | None,
) -> NDArray[np.float64]: ...
def boson_gradient(
    u: NDArray[np.complex128],
    input: Sequence[int],
    heralds: Sequence[tuple[int, int]],
    weights: NDArray[np.float64],
    settings: Settings | None,
) -> tuple[NDArray[np.complex128], float]: ...
def check_noise(source: Source) -> None: ...
def boson_distribution(
    unitary: Entries,
    input: list[int],
    heralds: list[tuple[int, int]],
    lost: bool,
    setup: Setup | None,
    settings: Settings,
) -> tuple[
    NDArray[np.complex128] | None, NDArray[np.float64], float, tuple[list[tuple[int, int]], int]
]: ...
def list_fock_states(space: Space, first: int, out: _Indices) -> None: ...
def fock_index(space: Space, state: list[int]) -> int | None: ...
def mixed_volume(generators: Entries, counts: list[int], settings: Settings) -> Exported: ...
def order_statistics(table: Entries, ranks: list[int], settings: Settings) -> Exported: ...
def shortest_tour(
    distances: Entries, missing: _Edges, settings: Settings
) -> tuple[Exported, list[int]]: ...
def decompose(
    vertices: int, edges: _Edges, search: Search, settings: Settings
) -> tuple[_Tree, tuple[int, list[list[int]]], bool, list[int]]: ...
def contraction_order(
    inputs: Iterable[Iterable[Hashable]],
    output: Iterable[Hashable],
    sizes: Mapping[Any, int],
    goal: tuple[str, int | None, bool],
    budget: tuple[float | None, int | None],
    settings: Callable[[], Settings],
) -> tuple[list[tuple[int, ...]], bool, bool, list[tuple[float | None, float]]]: ...
def validate(labels: Sequence[object], edges: _Edges, tree: _Tree) -> None: ...
def verify_witness(
    labels: Sequence[object],
    edges: _Edges,
    proof: tuple[int, list[list[int]]],
    search: Search,
    settings: Settings,
) -> bool: ...
def nc_rank(problem: SymbolicMatrix, settings: Settings) -> tuple[int, str]: ...
def deg_det(problem: SymbolicMatrix, settings: Settings) -> tuple[int | None, str]: ...
def verify(
    problem: SymbolicMatrix, certificate: str, settings: Settings
) -> tuple[str, int | None]: ...
