"""Tree decompositions."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from permatrix import _native
from permatrix._edges import GraphInput, read_graph
from permatrix._numbers import natural
from permatrix._settings import Limits, Seed, amount, flag, parse


@dataclass(frozen=True)
class TreeDecomposition:
    """Bags of vertices, and the edges of a tree between the bags, by their indices.

    lower_bound: a width that no decomposition of the graph can be below.
    is_optimal: whether the search proved its objective to be the least possible.
    order: the vertices in an order of elimination that gives these bags.
    witness: the branch sets of a minor whose treewidth is at least `lower_bound`. Each is a
        connected set of vertices, which is contracted to one.
    """

    bags: list[frozenset[Any]]
    edges: list[tuple[int, int]]
    lower_bound: int = 0
    is_optimal: bool = False
    order: list[Any] = field(default_factory=list, compare=False, repr=False)
    witness: list[frozenset[Any]] = field(default_factory=list, compare=False, repr=False)

    @property
    def root(self) -> int:
        """The index of the bag that holds the kept vertices, which is the last."""
        return len(self.bags) - 1

    @property
    def width(self) -> int:
        """The size of the largest bag less one, or 0 if there are no vertices."""
        return max([1, *map(len, self.bags)]) - 1

    def validate(self, graph: GraphInput) -> None:
        """Raises `ValueError`, with the broken condition, unless this decomposes `graph`."""
        numbers, edges = read_graph(graph)
        bags = _numbered(self.bags, numbers, "a bag")
        _native.validate(list(numbers), edges, (bags, self.edges))

    def verify_lower_bound(
        self,
        graph: GraphInput,
        *,
        time: float | None = None,
        memory: float | None = None,
        threads: int | None = None,
    ) -> bool:
        """Checks that `witness` is a minor of `graph`, and solves it afresh.

        Returns True if `lower_bound` holds, and False if a limit of seconds or bytes came first.
        Raises `ValueError` if the witness is no minor, or is narrower than the bound. After a
        search with `keep`, pass the graph in which the kept vertices are all adjacent.
        """
        settings = parse({}, Limits, memory=memory, threads=threads)
        time = None if time is None else amount("time", time)
        numbers, edges = read_graph(graph)
        sets = _numbered(self.witness, numbers, "a branch set")
        proof = natural("lower_bound", self.lower_bound), sets
        search = Search("portfolio", "width", time, None, False, [], None, True, settings.memory)
        return _native.verify_witness(list(numbers), edges, proof, search, settings)

    def to_networkx(self) -> Any:
        """The tree, with the indices of the bags as nodes and each bag as the attribute "bag"."""
        import networkx

        tree = networkx.Graph()
        tree.add_nodes_from((index, {"bag": bag}) for index, bag in enumerate(self.bags))
        tree.add_edges_from(self.edges)
        return tree


class Search(NamedTuple):
    """The arguments of `tree_decomposition`, for the extension."""

    heuristic: str
    objective: str
    time: float | None
    steps: int | None
    path: bool
    keep: list[int]
    weights: list[float] | None
    exact: bool
    memory: int | None


def tree_decomposition(
    graph: GraphInput,
    *,
    exact: bool = False,
    heuristic: str = "portfolio",
    objective: str | None = None,
    keep: Iterable[Hashable] | None = None,
    weights: Mapping[Any, float] | Iterable[float] | None = None,
    time: float | None = None,
    steps: int | None = None,
    memory: float | None = None,
    path: bool = False,
    seed: Seed = 0,
    threads: int | None = None,
) -> TreeDecomposition:
    """A tree decomposition of a NetworkX graph or view, a mapping to neighbours, or edges.

    Directions, loops and parallel edges are ignored, and vertices keep their labels. Input that
    could mean another graph, such as triples or a data frame, raises `TypeError`.

    exact: search until the width is proven to be the treewidth, which can take exponential time.
        If `time`, `steps` or `memory` ends it sooner, `is_optimal` is false and `lower_bound` is
        below the width. It takes no other heuristic or objective, no weights and no path.
    heuristic: "portfolio", "min-fill", "min-degree", "mcs", "nested-dissection" or "sweep".
    objective: "width", or "cost" for the sum of 2 to the size of each bag. The default is
        "width", or "cost" if there are weights.
    keep: vertices that share the root bag and come last in the order. The width and its lower bound
        are then those of the graph in which they are all adjacent.
    weights: what each vertex adds to the size of a bag: log2 of its number of values. It is a
        mapping, or a list if the vertices are 0, 1, 2, ...
    time: stop after this many seconds. The result then depends on the machine.
    steps: stop after this many steps of about 10 ns. The result is then the same everywhere.
    memory: the bytes that the search for a lower bound may use. With `exact`, the default is three
        quarters of what the process may use.
    path: whether the tree has to be a path.

    >>> tree_decomposition([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]).width
    2
    """
    settings = parse({}, Limits, memory=memory, seed=seed, threads=threads)
    exact = flag("exact", exact)
    time = None if time is None else amount("time", time)
    steps = None if steps is None else natural("steps", steps)
    numbers, edges = read_graph(graph)
    if objective is None:
        objective = "width" if weights is None else "cost"
    try:
        kept = [] if keep is None else [numbers[vertex] for vertex in keep]
    except KeyError as missing:
        raise ValueError(f"keep has {missing}, which is not in the graph") from None
    labels = list(numbers)
    weighed = None if weights is None else _weights(weights, labels)
    search = Search(
        heuristic, objective, time, steps, bool(path), kept, weighed, exact, settings.memory
    )
    (bags, tree), proof, is_optimal, order = _native.decompose(len(labels), edges, search, settings)
    labelled, witness = (
        [frozenset(labels[vertex] for vertex in members) for members in sets]
        for sets in (bags, proof[1])
    )
    ordered = [labels[vertex] for vertex in order]
    return TreeDecomposition(labelled, tree, proof[0], is_optimal, ordered, witness)


def _numbered(sets: list[frozenset[Any]], numbers: Mapping[Any, int], kind: str) -> list[list[int]]:
    """The sets in vertex numbers. `kind` is what a message calls one of them."""
    try:
        return [[numbers[vertex] for vertex in members] for members in sets]
    except KeyError as missing:
        raise ValueError(f"{kind} holds {missing}, which is not in the graph") from None


def _weights(given: Any, labels: list[Hashable]) -> list[float]:
    """The weight of each vertex."""
    is_mapping = hasattr(given, "keys")
    by_label = dict(given if is_mapping else enumerate(given))
    if not is_mapping and by_label.keys() != set(labels):
        raise ValueError(
            f"{len(by_label)} weights in a list need the vertices 0 to {len(by_label) - 1}; "
            "pass a mapping from each vertex to its weight"
        )
    weights = []
    for label in labels:
        if label not in by_label:
            raise ValueError(f"vertex {label!r} has no weight")
        weights.append(amount(f"the weight of {label!r}", by_label[label]))
        if weights[-1] == math.inf:
            raise ValueError(f"the weight of {label!r} must be finite")
    return weights
