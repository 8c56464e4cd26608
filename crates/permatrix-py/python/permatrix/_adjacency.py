"""A weighted graph as its symmetric matrix."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from permatrix import _native
from permatrix._arrays import ArrayInput, Entries
from permatrix._graphs import TreeDecomposition
from permatrix._numbers import to_exact
from permatrix._settings import Settings, flag, parse

# An arc as a tuple, and then in the arrays of weights and positions.
_BYTES_PER_ARC = 160


def has_loops(graph: bool, loop: bool) -> bool:
    """Checks the two flags, of which the second needs the first."""
    if not flag("graph", graph) and flag("loop", loop):
        raise ValueError("loop=True is for a graph, and so needs graph=True")
    return flag("loop", loop)


def read_adjacency(
    a: ArrayInput, options: Mapping[str, Any], allowed: Any, **fixed: Any
) -> tuple[Entries, list[Hashable] | None, Settings]:
    """The matrix, the vertices in its order if `a` is a NetworkX graph, and `parse`'s settings."""
    if not (hasattr(a, "is_multigraph") and hasattr(a, "adj")):
        settings = parse(options, allowed, **fixed)
        entries = settings.read_matrix(a)
        rows, columns = entries.shape
        if rows != columns:
            raise ValueError(f"a graph needs a square matrix, but this one is {rows}x{columns}")
        return entries, None, settings
    numbers = {vertex: number for number, vertex in enumerate(a)}
    if isinstance(tree := options.get("decomposition"), TreeDecomposition):
        tree.validate(a)
        bags = [frozenset(numbers[vertex] for vertex in bag) for bag in tree.bags]
        fixed["decomposition"] = replace(tree, bags=bags)
    settings = parse(options, allowed, **fixed)
    _native.check_room(sum(len(row) for _, row in a.adjacency()) * _BYTES_PER_ARC, settings.memory)
    arcs = _arcs(a, settings.pattern)
    try:
        entries = settings.read(np.fromiter((weight for _, _, weight in arcs), object))
        is_sound = entries.values.dtype == object or np.isfinite(entries.values).all()
    except (TypeError, ValueError):
        _check_weights(arcs)
        raise
    if not is_sound:
        _check_weights(arcs)
    # A `PlanarEmbedding` stores its arcs one by one, although it says that it is undirected.
    if hasattr(a, "pred"):
        for u, v, _ in arcs:
            if not a.has_edge(v, u):
                raise ValueError(
                    f"the graph has an edge from {u!r} to {v!r}, but none back; "
                    "pass its to_undirected()"
                )
    positions = np.array([numbers[end] for u, v, _ in arcs for end in (u, v)], np.uintp)
    entries = replace(entries, shape=(len(a), len(a)), positions=positions, is_sparse=True)
    return entries, list(numbers), settings


def _arcs(graph: Any, is_pattern: bool) -> list[tuple[Any, Any, Any]]:
    """Each edge in both directions, but a loop once.

    Every class lists neighbours like that, while `edges` gives one direction or both.
    """
    is_multigraph = graph.is_multigraph()
    return [
        (u, v, 1 if is_pattern else data.get("weight", 1))
        for u, row in graph.adjacency()
        for v, between in row.items()
        for data in (between.values() if is_multigraph else [between])
    ]


def _check_weights(arcs: list[tuple[Any, Any, Any]]) -> None:
    for u, v, weight in arcs:
        try:
            to_exact(weight)
        except (TypeError, ValueError) as cause:
            raise type(cause)(f"the weight of the edge {(u, v)!r} {cause}") from None
