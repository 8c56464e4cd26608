"""Minors on stacks and with multiplicities, and the derivatives of hafnians and distributions."""

import networkx as nx
import numpy as np
import pytest
from oracle import gaussian, integers
from scipy import sparse

import permatrix as pm


@pytest.mark.parametrize("n", [1, 4, 10, 16, 17])
def test_each_path_gives_the_same_minors(n: int) -> None:
    stack = np.stack([gaussian(n, n), np.eye(n), np.triu(gaussian(n, n)), 1e9 * gaussian(n, n).T])
    found = pm.minors(stack[None])[0]
    for matrix, minors in zip(stack, found, strict=True):
        np.testing.assert_allclose(minors, pm.minors(matrix, tolerance=1e-9), rtol=2e-8)
        assert (minors == pm.minors(matrix)).all() and (
            minors == pm.minors(matrix, threads=1)
        ).all()
        np.testing.assert_allclose(pm.gradient(matrix), minors * (matrix != 0), rtol=2e-8)
    assert (pm.gradient(stack) == found * (stack != 0)).all()


@pytest.mark.parametrize(("rows", "cols"), [([2, 0, 1], [1, 2]), ([6, 4, 5], [8, 7])])
def test_multiplicities_give_the_derivative(rows, cols) -> None:
    a = np.array([[1, -2], [0, 3], [4, 5]])
    copies = pm.minors(a.repeat(rows, 0).repeat(cols, 1))
    expected = np.eye(3, dtype=int).repeat(rows, 1) @ copies @ np.eye(2, dtype=int).repeat(cols, 0)
    assert (pm.minors([a, a], rows, cols) == expected).all()
    assert (pm.minors(a, rows, cols, modulus=10) == expected % 10).all()
    floats, nonzero = a / 1, (expected * (a != 0)).astype(float)
    np.testing.assert_allclose(pm.minors([floats], rows, cols)[0], expected.astype(float))
    np.testing.assert_allclose(pm.gradient(floats, rows, cols), nonzero)
    np.testing.assert_allclose(pm.gradient(sparse.csr_array(floats), rows, cols).toarray(), nonzero)
    detailed = pm.gradient(floats, rows, cols, details=True)
    assert (abs(detailed.value - nonzero) <= detailed.error + 2e-16 * abs(nonzero)).all()


def test_odd_stacks_and_bad_ones() -> None:
    for shape in [(0, 3, 3), (2, 0, 0), (2, 2, 5), (2, 5, 2)]:
        assert pm.minors(np.ones(shape)).shape == pm.gradient(np.ones(shape)).shape == shape
    assert pm.minors(integers(2, 3, 3)).dtype == object
    with pytest.raises(ValueError, match=r"index \[1, 0, 0\]"):
        pm.minors([[[1.0]], [[np.nan]]])
    with pytest.raises(ValueError, match="do not add up"):
        pm.minors(np.ones((2, 2)), [1, 2], [1, 1])
    assert pm.gradient.__doc__.startswith("This leaves out the zeros")


def test_hafnian_minors_are_derivatives() -> None:
    a, change = (it + it.T for it in gaussian(2, 4, 4))
    a[0, 1] = a[1, 0] = 0
    loops, repeats, step = np.array([0.5, 0, 1j, 2]), [2, 1, 0, 3], 1e-6

    def value(t: float) -> complex:
        return pm.hafnian(a + t * change, repeats, loop=True, diagonal=loops + t)

    edges, of_loops = pm.hafnian_minors(a, repeats, loop=True, diagonal=loops)
    slope = np.triu(edges * change).sum() + of_loops.sum()
    assert (value(step) - value(-step)) / (2 * step) == pytest.approx(slope)
    assert pm.hafnian_minors(nx.path_graph(4))[0].tolist() == [0, 1, 0, 1]
    assert pm.hafnian_minors(a, details=True).error.shape == (4, 4)


def test_the_gradient_of_a_distribution_is_the_steepest_ascent() -> None:
    u, change, photons = 0.9 * np.linalg.qr(gaussian(4, 4)).Q, gaussian(4, 4, seed=1), [1, 0, 2, 1]
    weights, step = np.arange(10), 1e-6

    def value(t: float) -> float:
        return (
            weights @ pm.boson_distribution(u + t * change, photons, heralds={1: 1}).probabilities
        )

    found = pm.boson_gradient(u, photons, weights, heralds={1: 1}, details=True)
    slope = np.vdot(found.value, change).real
    assert (value(step) - value(-step)) / (2 * step) == pytest.approx(slope)
    assert 0 < found.error < 1e-9 and not found.value[:, 1].any()
    assert "35 states" in pm.plan(pm.boson_gradient, u, photons, np.ones(35))
    with pytest.raises(TypeError, match="real"):
        pm.boson_gradient(u, photons, 1j * np.ones(35))
