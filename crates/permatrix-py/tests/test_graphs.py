"""Every way to hold a graph gives that graph or a `TypeError`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import permatrix as pm
from permatrix._edges import read_graph

Form = Callable[[Any], Any]

READ: dict[str, Form] = {
    "graph": lambda g: g,
    "subgraph": lambda g: g.subgraph(g.nodes),
    "edges": lambda g: g.edges,
    "edges()": lambda g: g.edges(),
    "edges with data": lambda g: g.edges(data=True),
    "edges with weights": lambda g: g.edges.data("weight"),
    "edges of some vertices": lambda g: g.edges(list(g)),
    "in_edges": lambda g: g.to_directed().in_edges,
    "in_edges with data": lambda g: g.to_directed().in_edges(data="weight"),
    "keyed edges": lambda g: nx.MultiGraph(g).edges(keys=True, data="weight"),
    "listed with keys and data": lambda g: list(nx.MultiGraph(g).edges(keys=True, data=True)),
    "listed with data": lambda g: list(g.edges(data=True)),
    "iterator": lambda g: iter(g.edges()),
    "set of sets": lambda g: set(map(frozenset, g.edges())),
    "keys": lambda g: dict.fromkeys(g.edges()).keys(),
    "series of edges": lambda g: pd.Series(list(g.edges())),
    "zipped columns": lambda g: zip(*columns(g).values(), strict=True),
    "adj": lambda g: g.adj,
    "pred": lambda g: g.to_directed().pred,
    "undirected view": lambda g: g.to_directed().to_undirected(as_view=True).adj,
    "adjacency": lambda g: dict(g.adjacency()),
    "dict of lists": nx.to_dict_of_lists,
    "dict of dicts": nx.to_dict_of_dicts,
    "dict of iterators": lambda g: {v: g.neighbors(v) for v in g},
}
REFUSED: dict[str, Form] = {
    "nodes": lambda g: g.nodes,
    "nodes with data": lambda g: g.nodes(data=True),
    "nodes with an attribute": lambda g: g.nodes(data="colour", default=1),
    "degree": lambda g: g.degree,
    "in_degree": lambda g: g.to_directed().in_degree,
    "one row": lambda g: g[next(iter(g))],
    "another row": lambda g: g[list(g)[1]],
    "adjacency iterator": lambda g: g.adjacency(),
    "items of lists": lambda g: nx.to_dict_of_lists(g).items(),
    "items of tuples": lambda g: {v: tuple(g[v]) for v in g}.items(),
    "items of sets": lambda g: [(v, frozenset(g[v])) for v in g],
    "rows": lambda g: g.adj.values(),
    "weighted neighbours": lambda g: {v: [(w, 0.5) for w in g[v]] for v in g},
    "dict of edges": lambda g: dict(g.edges),
    "dict of bare edges": lambda g: {edge: {} for edge in g.edges()},
    "weights": lambda g: nx.get_edge_attributes(g, "weight"),
    "items of weights": lambda g: nx.get_edge_attributes(g, "weight").items(),
    "items of edges": lambda g: g.edges.items(),
    "numbered edges": lambda g: dict(enumerate(g.edges())).items(),
    "triples": lambda g: list(g.edges(data="weight")),
    "lines": nx.generate_edgelist,
    "frame": nx.to_pandas_edgelist,
    "records": lambda g: pd.DataFrame(columns(g)).to_dict("records"),
    "columns": lambda g: columns(g),
    "columns of other names": lambda g: dict(zip("ab", columns(g).values(), strict=True)),
    "series of neighbours": lambda g: pd.Series(nx.to_dict_of_lists(g)),
    "matrix": nx.to_numpy_array,
    "sparse matrix": nx.to_scipy_sparse_array,
}


def columns(graph: Any) -> dict[str, list[Any]]:
    return {"source": [a for a, _ in graph.edges()], "target": [b for _, b in graph.edges()]}


@pytest.fixture(params=[nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def family(request: pytest.FixtureRequest) -> Any:
    return request.param


@pytest.fixture(params=[int, lambda v: f"v{v}", lambda v: divmod(v, 5)])
def graph(family: Any, request: pytest.FixtureRequest) -> Any:
    petersen = family()
    for a, b in nx.petersen_graph().edges:
        petersen.add_edge(request.param(a), request.param(b), weight=2)
    return petersen


def edges_read(form: Any) -> set[frozenset[Any]]:
    numbers, edges = read_graph(form)
    labels = list(numbers)
    return {frozenset((labels[a], labels[b])) for a, b in edges}


@pytest.mark.parametrize("name", READ)
def test_forms_that_are_read(graph: Any, name: str) -> None:
    assert edges_read(READ[name](graph)) == set(map(frozenset, graph.edges()))


@pytest.mark.parametrize("name", REFUSED)
def test_forms_that_are_refused(graph: Any, name: str) -> None:
    form = REFUSED[name](graph)
    with pytest.raises(TypeError):
        pm.tree_decomposition(form)


def test_the_edges_of_the_petersen_graph() -> None:
    graph = nx.petersen_graph()
    for edges in (graph.edges, np.array(graph.edges), np.array(graph.edges).view(np.matrix)):
        found = pm.tree_decomposition(edges)
        assert found.width == 4
        found.validate(graph)
    with pytest.raises(ValueError, match="no bag holds both"):
        pm.TreeDecomposition(
            [frozenset([v]) for v in graph], [(v, v + 1) for v in range(9)]
        ).validate(graph.edges)


@pytest.mark.parametrize(
    ("form", "edges"),
    [
        ({"a": "bc", "b": "c", "c": ""}, ["ab", "ac", "bc"]),
        ({"a": ["x", "y"], "b": ["y", "z"]}, ["ax", "ay", "by", "bz"]),
        ({"a": {"b": 0.5}}, ["ab"]),
        ({(0, 0): [(0, 1)]}, [[(0, 0), (0, 1)]]),
        ({(0, 0): []}, []),
        ({0: [(0, 1)], (0, 1): []}, [[0, (0, 1)]]),
        (nx.Graph([(0, (0, 1))]).edges, [[0, (0, 1)]]),
    ],
)
def test_unusual_graphs_with_one_meaning(form: Any, edges: list[Any]) -> None:
    assert edges_read(form) == set(map(frozenset, edges))


@pytest.mark.parametrize(
    "form",
    [
        "ab",
        ["ab"],
        [b"ab"],
        7,
        {"ann": "bob"},
        {0: 1},
        [(0, None)],
        [(0, pd.NA)],
        np.array([[0, np.nan], [1, np.nan]]),
        np.ma.masked_equal([[0, 1], [1, -1]], -1),
        pd.DataFrame([[0, 1], [1, 0]], columns=[(0, 1), (1, 2)]),
    ],
)
def test_other_things_are_no_graphs(form: Any) -> None:
    with pytest.raises(TypeError):
        pm.tree_decomposition(form)


def test_kept_vertices_and_weights():
    cycle = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]
    for path in (False, True):
        found = pm.tree_decomposition([*cycle, ("d", "e")], keep=["e", "b"], path=path)
        found.validate([*cycle, ("d", "e")])
        assert sorted(found.order) == list("abcde") and found.order[-2:] == ["e", "b"]
        assert found.bags[found.root] >= {"e", "b"}
    for light in ("ac", "bd"):
        weights = {vertex: 1 if vertex in light else 9.5 for vertex in "abcd"}
        first, second = pm.tree_decomposition(cycle, weights=weights).bags
        assert first & second == set(light)
    first, second = pm.tree_decomposition([(3, 0), (0, 1), (1, 2), (2, 3)], weights=[9, 1] * 2).bags
    assert first & second == {1, 3}
    for options, cause in [
        ({"keep": ["z"]}, "keep has 'z'"),
        ({"weights": {"a": 1}}, "vertex 'b' has no weight"),
        ({"weights": [1, 1, 1, 1]}, "mapping"),
        ({"weights": dict.fromkeys("abcd", -1)}, "weight of 'a' must be at least 0"),
        ({"weights": dict.fromkeys("abcd", 1), "objective": "width"}, 'objective="cost"'),
    ]:
        with pytest.raises(ValueError, match=cause):
            pm.tree_decomposition(cycle, **options)


def test_an_exact_width_comes_with_a_witness():
    grid = nx.grid_2d_graph(7, 7)
    found = pm.tree_decomposition(grid, exact=True)
    found.validate(grid)
    assert (found.lower_bound, found.width, found.is_optimal) == (7, 7, True)
    assert all(nx.is_connected(grid.subgraph(members)) for members in found.witness)
    assert found.verify_lower_bound(grid)
    assert not found.verify_lower_bound(grid, time=0)
    for change, cause in [
        ({"lower_bound": 8}, "claims a bound of 8"),
        ({"witness": [{(0, 0)}, {(0, 0)}]}, r"vertex \(0, 0\) is in two branch sets"),
        ({"witness": [{(0, 0), (2, 2)}]}, "not connected"),
        ({"witness": [{"z"}]}, "a branch set holds 'z'"),
    ]:
        with pytest.raises(ValueError, match=cause):
            replace(found, **change).verify_lower_bound(grid)


def test_an_exact_search_gives_both_bounds_at_a_limit():
    grid = nx.grid_2d_graph(16, 16)
    for limit in [{"time": 0.05}, {"steps": 1_000_000}, {"memory": 10_000}]:
        found = pm.tree_decomposition(grid, exact=True, **limit)
        assert found.lower_bound < 16 <= found.width and not found.is_optimal
        assert found.verify_lower_bound(grid)
    with pytest.raises(ValueError, match="an exact search"):
        pm.tree_decomposition(grid, exact=True, path=True)
    with pytest.raises(TypeError, match="exact must be True or False"):
        pm.tree_decomposition(grid, exact="yes")
