"""Estimates beyond exact reach."""

import math

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import permatrix as pm

THIN = {"method": "sparse-trellis", "error": 0.03}


def test_the_estimate_and_marginals_agree_with_the_exact_ones() -> None:
    a = np.random.default_rng(0).random((12, 15))
    found = pm.approximate(a, marginals=True, **THIN)
    truth = math.log(pm.perm(a))
    assert found.converged and not found.exact
    assert abs(found.log - truth) < 4 * found.log_error
    assert found.log_bounds[0] < truth < found.log_bounds[1]
    assert found.value == pytest.approx(math.exp(found.log))
    assert (abs(found.marginals - pm.marginals(a)) < 5 * found.marginal_errors).all()
    assert pm.approximate(a, threads=1, **THIN).value == pm.approximate(a, **THIN).value
    assert pm.approximate(a, seed=1, **THIN).value != pm.approximate(a, **THIN).value


def test_marginals_come_in_the_form_of_the_input() -> None:
    found = pm.approximate(sparse.csr_array([[1, 2], [3, 4]]), marginals=True)
    assert found.exact and found.value == pytest.approx(10)
    assert found.marginals.toarray() == pytest.approx(np.array([[0.4, 0.6], [0.6, 0.4]]))
    graph = nx.Graph([("a", "a"), ("a", "b", {"weight": 3}), ("b", "b")])
    shares = pm.approximate(graph, graph=True, loop=True, marginals=True).marginals
    assert (shares["a", "a"], shares["b", "a"]) == pytest.approx((0.25, 0.75))
    assert pm.approximate(graph, graph=True).value == pytest.approx(3)
    assert pm.approximate(graph, graph=True, pattern=True).value == pytest.approx(1)


def test_values_beyond_floats_are_scaled() -> None:
    found = pm.approximate(np.full((3, 3), 1e200))
    assert isinstance(found.value, pm.Scaled)
    assert found.log == pytest.approx(math.log(6) + 600 * math.log(10))
    zero = pm.approximate([[1, 0], [1, 0]])
    assert (zero.value, zero.log, zero.exact) == (0.0, -math.inf, True)


def test_doubt_is_a_warning() -> None:
    a = np.random.default_rng(1).random((50, 50))
    with pytest.warns(pm.AccuracyWarning, match="not converged"):
        assert not pm.approximate(a, time=0).converged
    with pytest.warns(pm.AccuracyWarning, match="cannot be trusted"):
        pm.approximate_perm(a - 0.5, 100)
    value, error = pm.approximate_perm(a, 1000)
    assert error < 0.04 * value


def test_refusals() -> None:
    with pytest.raises(TimeoutError, match="`approximate`"):
        pm.perm(np.random.default_rng(2).random((60, 60)))
    with pytest.raises(ValueError, match="non-negative"):
        pm.approximate([[1, 1j], [1, 1]])
    with pytest.raises(ValueError, match="graph=True"):
        pm.approximate([[1]], loop=True)
    with pytest.raises(ValueError, match="at least 0"):
        pm.approximate([[1]], error=-1)
    with pytest.raises(TypeError, match="unknown option"):
        pm.approximate([[1]], modulus=7)


@pytest.mark.parametrize(("seed", "loop"), [(1041, False), (1104, True)])
def test_the_error_holds_where_a_few_states_hide_the_others(seed, loop) -> None:
    upper = np.triu(np.random.default_rng(seed).lognormal(0, 16, (22, 22)))
    a = upper + np.triu(upper, 1).T
    found = pm.approximate(a, graph=True, loop=loop, error=0.1, method="sparse-trellis")
    assert found.converged
    assert abs(found.log - math.log(pm.hafnian(a, loop=loop))) < 2 * found.log_error


@pytest.mark.parametrize("faint", [1e-7, 1e-13, 1e-200])
def test_well_separated_targets_converge(faint) -> None:
    a = np.eye(80) + faint * np.random.default_rng(0).random((80, 80))
    paired = (a + a.T)[np.arange(80) ^ 1] / 2
    for found, truth in [
        (pm.approximate(a, marginals=True), np.log(a.diagonal()).sum()),
        (pm.approximate(np.maximum(paired, paired.T), graph=True), 0),
    ]:
        assert found.converged and found.log_error < 1e-3
        assert found.log == pytest.approx(truth, abs=100 * faint + 1e-9)
