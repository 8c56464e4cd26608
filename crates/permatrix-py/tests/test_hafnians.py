"""Hafnians, matching polynomials, and the marginals and samples of general graphs."""

import math
import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pytest
import test_examples
from oracle import fractions, gaussian, integers, matchings, symmetric
from scipy import sparse, stats

import permatrix as pm


def written_out(a: Any, repeats: list[int]) -> Any:
    return a.repeat(repeats, axis=0).repeat(repeats, axis=1)


@pytest.mark.parametrize("n", range(10))
@pytest.mark.parametrize(
    "form", [np.asarray, np.asfortranarray, np.ndarray.tolist, sparse.coo_array]
)
def test_every_form_meets_the_definition(n: int, form: Any) -> None:
    z = symmetric(gaussian(n, n, seed=n))
    for a, kind in [(symmetric(integers(n, n)), int), (z.real, float), (z, complex)]:
        for loop in (False, True):
            value = pm.hafnian(form(a), loop=loop)
            expected = matchings(a, a.diagonal().tolist() if loop else None)
            assert value == (expected if kind is int else pytest.approx(expected, rel=1e-9))
            assert type(value) is kind or n == 0


@pytest.mark.parametrize("repeats", [[0, 0, 0], [1, 1, 1], [2, 0, 3], [3, 1, 4], [0, 6, 0]])
def test_repeats_and_loops(repeats: list[int]) -> None:
    z, w = symmetric(gaussian(3, 3)), gaussian(3, seed=1)
    for a, loops in [
        (z, w),
        (z.real, w),
        (z, w.real),
        (z.real, w.real),
        (symmetric(integers(3, 3)), integers(3)),
    ]:
        whole = written_out(a, repeats)
        for options, weights in [
            ({}, None),
            ({"loop": True}, whole.diagonal()),
            ({"loop": True, "diagonal": loops}, loops.repeat(repeats)),
        ]:
            expected = pytest.approx(matchings(whole, weights), rel=1e-9)
            assert pm.hafnian(a, repeats, **options) == expected
            assert pm.hafnian(a, np.array(repeats), **options) == expected
            assert pm.hafnian(sparse.csr_array(a), iter(repeats), **options) == expected


def test_options_leave_the_bits_alone() -> None:
    for n in (4, 7, 12):
        a = symmetric(gaussian(n, n))
        for arguments in [{}, {"loop": True}, {"repeats": [2, 0] + [1] * (n - 2), "loop": True}]:
            plain = pm.hafnian(a, **arguments)
            assert pm.hafnian(a, threads=1, **arguments) == plain
            assert pm.hafnian(a.tolist(), **arguments) == plain
            answer = pm.hafnian(a, details=True, **arguments)
            assert answer.value == plain and answer.error <= 1e-8 * abs(plain)


@pytest.mark.parametrize("n", [2, 4, 5, 8, 11, 14, 19, 20, 21])
@pytest.mark.parametrize("loop", [False, True])
def test_small_floats_keep_their_digits(n: int, loop: bool) -> None:
    whole = symmetric(integers(n, n, seed=n) - 5)
    # Large entries of both signs along a square cancel in all but the last digits.
    cancelling = np.ones((n, n), int)
    for i, j, sign in [(0, 1, 1), (1, 2, 1), (2, 3, 1), (3, 0, -1)] * (n > 3):
        cancelling[i, j] = cancelling[j, i] = sign * (3**19 + i)
    for a, tolerance in [(whole, 1e-8), (abs(whole), 1e-10), (cancelling, 1e-8)]:
        exact = pm.hafnian(a, loop=loop)
        for scale in [1.0, 2.0**-24, 2.0**20, 1j] * (n < 19) + [0.5]:
            # A loop covers one vertex, where an edge covers two.
            found = pm.hafnian(
                a * scale * scale, loop=loop, diagonal=a.diagonal() * scale if loop else None
            )
            assert found == pytest.approx(exact * scale**n, rel=tolerance, abs=0)


def test_small_floats_neither_underflow_nor_overflow_on_the_way() -> None:
    for sizes in ([1e-200, 1e-200, 1e300], [1e200, 1e200, 1e-300], [1e9, 1e-160, 1e-155]):
        for order in (sizes, sizes[::-1]):
            expected = float(math.prod(map(Fraction, sizes)))
            a = np.kron(np.diag(order), [[0, 1], [1, 0]])
            assert pm.hafnian(a) == pytest.approx(expected, rel=1e-14, abs=0)


def test_an_executor_leaves_the_bits_alone() -> None:
    with ThreadPoolExecutor(2) as executor:
        for n in (8, 22, 30):
            a = symmetric(gaussian(n, n)) * (abs(np.subtract.outer(range(n), range(n))) < 8)
            assert pm.hafnian(a, executor=executor) == pm.hafnian(a)


@pytest.mark.parametrize("dtype", ["f2", "f4", ">f8", "c8", "c16"])
def test_small_arrays_of_any_floats_and_strides(dtype: str) -> None:
    whole = symmetric(integers(12, 12)).astype(dtype)
    a, loops, repeats = whole[::-2, ::-2], whole[0, ::2], np.array([1, 0, 2, 0] * 3)[::2]
    expected = matchings(written_out(a, repeats), loops.repeat(repeats).tolist())
    assert pm.hafnian(a, repeats, loop=True, diagonal=loops) == pytest.approx(expected, rel=1e-10)
    with pytest.raises(ValueError, match="masked"):
        pm.hafnian(a, loop=True, diagonal=np.ma.masked_array(loops, np.eye(6)[0]))


def test_kinds_of_number() -> None:
    a = symmetric(gaussian(6, 6).real)
    assert pm.hafnian(a, exact=True) == matchings(fractions(a))
    assert pm.hafnian(a, pattern=True, loop=True, diagonal=[0, 0, 0, 0, 0.5, 7]) == 18
    assert pm.hafnian(np.ones((8, 8), int), modulus=100) == 5
    assert pm.hafnian(np.full((4, 4), 1e200), scaled=True).log() == pytest.approx(
        math.log(3) + 400 * math.log(10)
    )
    with pytest.raises(OverflowError, match="scaled=True"):
        pm.hafnian(np.full((4, 4), 1e200))
    assert type(pm.hafnian(a.astype(np.longdouble))) in (np.longdouble, float)
    assert type(pm.hafnian(np.zeros((2, 2)), [1, 1], threads=1)) is float
    assert type(pm.hafnian(np.zeros((2, 2), int), loop=True, diagonal=[0j, 0])) is complex
    half = Fraction(1, 2)
    assert pm.hafnian([[0, 1], [1, 0]], loop=True, diagonal=[half, half]) == Fraction(5, 4)


def test_a_float_among_the_loops_rounds_no_entry() -> None:
    large = 2**60 + 1
    a = np.array([[0, large], [large, 0]])
    assert pm.hafnian(a, loop=True, diagonal=np.array([2.0**30, -(2.0**30)])) == 1.0


def test_a_badly_scaled_matrix_keeps_its_digits() -> None:
    a = np.ones((8, 8))
    a[0, 1] = a[1, 0] = 1e6
    assert pm.hafnian(a) == pytest.approx(15000090, rel=1e-10)


def test_rounding_is_no_asymmetry() -> None:
    a = symmetric(gaussian(6, 6))
    assert pm.hafnian(a + 1e-15 * gaussian(6, 6, seed=1)) == pytest.approx(pm.hafnian(a))


@pytest.mark.parametrize(
    ("a", "arguments", "message"),
    [
        (np.array([[0, 1.0], [2, 0]]), {}, "row 0, column 1 holds 1e0, but row 1, column 0"),
        (np.array([[0, 1.0], [2, 0]]), {"repeats": [2, 2]}, "not symmetric"),
        (np.array([[0, 1.0], [2, 0]]), {"repeats": [2, 0]}, "not symmetric"),
        (np.array([[0, 1j], [-1j, 0]]), {"loop": True}, "not symmetric"),
        (np.array([[np.nan, 1], [1, 0]]), {}, "NaN"),
        (np.array([[np.inf, 1], [1, 0]]), {"loop": True, "diagonal": np.ones(2)}, "infinite"),
        (np.ones((2, 3)), {}, "square matrix, but this one is 2x3"),
        (np.ones((2, 2, 2)), {}, "2 axes"),
        (np.ones((2, 2)), {"repeats": [1]}, "1 repeats for 2 vertices"),
        (np.ones((2, 2)), {"repeats": [1, -1]}, "each of repeats must be at least 0"),
        (np.ones((2, 2)), {"repeats": np.array([1, -1])}, "each of repeats must be at least 0"),
        (np.ones((2, 2)), {"repeats": [1, 1.5]}, "each of repeats must be an integer"),
        (np.ones((2, 2)), {"repeats": {0: 1, 1: 1}}, "not a dict"),
        (np.ones((2, 2)), {"diagonal": np.ones(2)}, "needs loop=True"),
        (np.ones((2, 2)), {"loop": True, "diagonal": np.ones(3)}, "needs 2 weights"),
        (np.ones((2, 2)), {"loop": True, "diagonal": np.eye(2)}, "needs 2 weights"),
        (np.ones((2, 2)), {"loop": True, "diagonal": np.array([1, np.inf])}, "index [1] is NaN"),
        (np.ones((2, 2)), {"loop": True, "diagonal": [1, "x"]}, "in diagonal=, the entry at"),
        (np.ones((2, 2)), {"method": "glynn"}, "glynn does not give"),
        (np.ones((2, 2)), {"rows": [1, 1]}, "unknown option 'rows'"),
        (nx.DiGraph([("a", "b")]), {}, "from 'a' to 'b', but none back"),
        (nx.Graph([("a", "b", {"weight": "2"})]), {}, "the weight of the edge ('a', 'b') is a str"),
        (nx.Graph([("a", "b", {"weight": math.nan})]), {}, "the edge ('a', 'b') is NaN"),
    ],
)
def test_bad_input(a: Any, arguments: dict[str, Any], message: str) -> None:
    with pytest.raises((TypeError, ValueError), match=re.escape(message)):
        pm.hafnian(a, **arguments)


def test_the_manual_page(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    test_examples.test_manual("../../docs/graphs.md", tmp_path, monkeypatch)


def test_networkx_graphs() -> None:
    petersen = nx.petersen_graph()
    assert pm.matching_polynomial(petersen).tolist() == [1, 15, 75, 145, 90, 6]
    assert pm.hafnian(petersen) == pm.hafnian(petersen.to_directed()) == 6
    assert pm.hafnian(petersen, loop=True, diagonal=[1] * 10) == 332
    assert pm.hafnian(nx.grid_2d_graph(8, 8)) == 12988816
    assert pm.hafnian(nx.Graph()) == 1
    petersen.add_nodes_from("ab")
    assert pm.hafnian(petersen) == 0
    assert pm.matching_polynomial(petersen).tolist() == [1, 15, 75, 145, 90, 6, 0]


@pytest.mark.parametrize(
    "form",
    [
        lambda graph: nx.check_planarity(graph)[1],
        lambda graph: nx.check_planarity(graph)[1].subgraph(graph),
        lambda graph: nx.DiGraph(graph).to_undirected(as_view=True),
        lambda graph: nx.DiGraph(graph).reverse(copy=False),
        lambda graph: nx.MultiDiGraph(graph).to_undirected(as_view=True),
        lambda graph: graph.to_directed(as_view=True),
        lambda graph: nx.restricted_view(nx.MultiGraph(graph), [], []),
        nx.MultiDiGraph,
        nx.freeze,
    ],
)
def test_every_class_of_graph_counts_an_edge_once(form: Any) -> None:
    cycle = form(nx.cycle_graph(4))
    assert (pm.hafnian(cycle), pm.hafnian(cycle, [2, 1, 0, 1])) == (2, 2)
    assert pm.hafnian(cycle, loop=True, diagonal=[1] * 4) == 7
    assert pm.matching_polynomial(cycle).tolist() == [1, 4, 2]
    assert [*pm.marginals(cycle, graph=True).values()] == [Fraction(1, 2)] * 8
    assert {match[0] for match in pm.sample(cycle, 40, graph=True)} == {1, 3}
    assert pm.hafnian(cycle, decomposition=pm.tree_decomposition(cycle)) == 2


def test_half_of_an_embedded_edge_is_refused() -> None:
    embedding = nx.PlanarEmbedding()
    embedding.add_half_edge(0, 1)
    with pytest.raises(ValueError, match="from 0 to 1, but none back"):
        pm.hafnian(embedding)


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.complex64])
@pytest.mark.parametrize(
    "form",
    [
        np.asarray,
        list,
        lambda a: [[*row] for row in a],
        lambda a: sparse.coo_array(a) if a.dtype != np.float16 else a.T,
    ],
)
def test_short_floats_are_symmetric_to_their_own_rounding(dtype: Any, form: Any) -> None:
    z = gaussian(8, 8) if dtype == np.complex64 else gaussian(8, 8).real
    factor = np.linalg.qr(z).Q.astype(dtype)
    a = factor * np.linspace(0.1, 0.9, 8).astype(dtype) @ factor.T
    wide = a.astype(z.dtype)
    mean = (wide + wide.T) / 2
    assert pm.hafnian(form(a)) == pytest.approx(matchings(mean), rel=1e-10)
    assert pm.hafnian(form(a), [2] * 8, loop=True, diagonal=[1] * 8) == pytest.approx(
        pm.hafnian(mean, [2] * 8, loop=True, diagonal=[1] * 8)
    )
    assert pm.matching_polynomial(form(a)) == pytest.approx(pm.matching_polynomial(mean))
    shards = [pm.hafnian(form(a), shard=(index, 2)) for index in range(2)]
    assert pm.combine(shards) == pm.hafnian(form(a))
    a[0, 1] += 0.05 if dtype == np.float16 else 1e-4
    for refused in (a, wide):
        with pytest.raises(ValueError, match="not symmetric"):
            pm.hafnian(form(refused))


def test_a_decomposition_has_the_vertices_of_its_networkx_graph() -> None:
    for graph in (nx.cycle_graph([0, 2, 4, 1, 3, 5]), nx.cycle_graph("abcdef")):
        assert pm.hafnian(graph, decomposition=pm.tree_decomposition(graph)) == 2
    with pytest.raises(ValueError, match="'a'"):
        pm.hafnian(graph, decomposition=pm.tree_decomposition(nx.path_graph("abcdef")))


def test_the_residues_of_floats_are_exact() -> None:
    modulus, a = 2**61 - 1, np.full((4, 4), 3.0**25)
    expected = 3**51 % modulus
    assert pm.hafnian(a, modulus=modulus) == pm.hafnian(a, [1] * 4, modulus=modulus) == expected
    assert pm.matching_polynomial(a, modulus=modulus).tolist()[-1] == expected
    assert pm.rook_polynomial(a[:2, :2], modulus=modulus).tolist()[-1] == 2 * 3**50 % modulus


def test_weights_loops_and_parallel_edges() -> None:
    graph = nx.MultiGraph([("a", "b"), ("b", "a"), ("a", "b", {"weight": Fraction(1, 2)})])
    graph.add_weighted_edges_from([("a", "a", 3), ("b", "b", 10**20)])
    assert pm.hafnian(graph) == Fraction(5, 2)
    assert pm.hafnian(graph, loop=True) == Fraction(5, 2) + 3 * 10**20
    assert pm.hafnian(graph, loop=True, pattern=True) == 2
    assert pm.hafnian(graph, [2, 0]) == 3
    graph.add_weighted_edges_from([("c", "d", 0), ("e", "f", "heavy")])
    assert pm.hafnian(graph, pattern=True) == 1


def test_the_matching_polynomial_counts_loop_hafnians() -> None:
    a = symmetric(integers(7, 7))
    numbers = pm.matching_polynomial(sparse.csr_array(a))
    assert sum(m * 3 ** (7 - 2 * k) for k, m in enumerate(numbers)) == matchings(a, [3] * 7)
    assert pm.matching_polynomial(a / 1) == pytest.approx(numbers.astype(float))


def test_marginals() -> None:
    a = symmetric(integers(6, 6))
    shares = pm.marginals(a, graph=True)
    for i, j in np.ndindex(6, 6):
        minor = np.delete(np.delete(a, [i, j], 0), [i, j], 1)
        weight = 0 if i == j else int(a[i, j]) * matchings(minor)
        assert shares[i, j] == Fraction(weight, matchings(a))
    assert pm.marginals(a / 1, graph=True) == pytest.approx(shares.astype(float))
    assert pm.marginals(sparse.coo_array(a / 1), graph=True).toarray() == pytest.approx(
        shares.astype(float)
    )


def test_results_name_the_vertices_of_a_networkx_graph() -> None:
    path = nx.path_graph([2, 0, 3, 1])
    assert pm.sample(path, 2, graph=True) == [{2: 0, 0: 2, 3: 1, 1: 3}] * 2
    shares = {(2, 0): 1, (0, 3): 0, (3, 1): 1}
    assert pm.marginals(path, graph=True) == shares | {(v, u): it for (u, v), it in shares.items()}
    nx.set_edge_attributes(path, 0.5, "weight")
    assert pm.marginals(path, graph=True, details=True).error[1, 3] < 1e-10


def test_samples_follow_the_weights() -> None:
    a, count = symmetric(integers(6, 6)), 6000
    seen = Counter(map(tuple, pm.sample(a, count, graph=True, loop=False).tolist()))
    assert len(seen) == 15 and all(p[p[i]] == i != p[i] for p in seen for i in range(6))
    weights = np.array([math.prod(a[i, j] for i, j in enumerate(p) if i < j) for p in seen])
    assert stats.chisquare([*seen.values()], count * weights / matchings(a)).pvalue > 1e-3
    with pytest.raises(ValueError, match="no perfect matching"):
        pm.sample(nx.cycle_graph(5), 1, graph=True)


@pytest.mark.parametrize(
    "arguments", [{}, {"loop": True}, {"loop": True, "diagonal": gaussian(18)}]
)
def test_shards_and_checkpoints_have_the_bits_of_one_run(arguments: Any, tmp_path: Path) -> None:
    a = sparse.csr_array(symmetric(gaussian(18, 18)))
    whole = pm.hafnian(a, **arguments)
    assert pm.combine([pm.hafnian(a, shard=(i, 3), **arguments) for i in range(3)]) == whole
    with ThreadPoolExecutor(2) as executor:
        assert pm.hafnian(a, executor=executor, shards=4, **arguments) == whole
    for _ in range(2):
        assert pm.hafnian(a, checkpoint=tmp_path / "saved", **arguments) == whole
    with pytest.raises(ValueError, match="another"):
        pm.hafnian(2 * a, checkpoint=tmp_path / "saved", **arguments)


def test_repeats_go_with_shards(tmp_path: Path) -> None:
    a, repeats = symmetric(integers(3, 3)), [4, 5, 3]
    whole = pm.hafnian(a, repeats, loop=True)
    assert pm.combine([pm.hafnian(a, repeats, loop=True, shard=(i, 2)) for i in (0, 1)]) == whole
    assert pm.hafnian(a, repeats, loop=True, checkpoint=tmp_path / "saved") == whole


def test_plans_and_limits() -> None:
    a = symmetric(gaussian(100, 100))
    for function, more in [
        (pm.hafnian, {}),
        (pm.matching_polynomial, {}),
        (pm.marginals, {"graph": True}),
    ]:
        assert "estimate" in pm.plan(function, a, **more)
        with pytest.raises((TimeoutError, MemoryError)):
            function(a, **more)


def test_marginals_and_samples_count_loops_when_asked() -> None:
    path = nx.Graph([("a", "a"), ("a", "b"), ("b", "c")])
    assert pm.sample(path, 1, graph=True, loop=True) == [{"a": "a", "b": "c", "c": "b"}]
    shares = pm.marginals([[2, 5], [5, 3]], graph=True, loop=True)
    assert shares.tolist() == [[Fraction(k, 11) for k in row] for row in [[6, 5], [5, 6]]]
    for form in (np.asarray, sparse.coo_array):
        with pytest.warns(UserWarning, match="has loops"):
            assert pm.sample(form([[9, 1], [1, 9]]), 1, graph=True).tolist() == [[1, 0]]
    assert pm.sample([[9, 1], [1, 9]], 1, graph=True, loop=False).tolist() == [[1, 0]]
    with pytest.raises(ValueError, match="needs graph=True"):
        pm.marginals([[1]], loop=True)


def test_a_factor_plus_a_sparse_matrix() -> None:
    factor, plus = (
        integers(7, 2),
        sparse.diags_array([0.5, 2.0, 0.5], offsets=[-1, 0, 1], shape=(7, 7)),
    )
    whole = factor @ factor.T + plus.toarray()
    assert pm.perm_from_factors(factor, factor.T, plus=plus) == pytest.approx(pm.perm(whole))
    np.fill_diagonal(whole, 2.0)
    assert pm.hafnian_from_factor(factor, plus=plus) == pytest.approx(pm.hafnian(whole, loop=True))
