"""`permatrix.jax` under JAX's own gradient checker and transforms."""

from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from jax.test_util import check_grads
from oracle import gaussian

import permatrix as pm
from permatrix.jax import boson_probabilities, hafnian, perm

jax.config.update("jax_enable_x64", True)

FUNCTIONS = {
    "perm": perm,
    "repeated perm": partial(perm, rows=[2, 0, 1, 1], cols=jnp.array([1, 1, 2, 0])),
    "hafnian": hafnian,
    "loop hafnian": partial(hafnian, repeats=[2, 0, 1, 2], loop=True),
    "diagonal": lambda a: hafnian(a, loop=True, diagonal=a[..., 0] ** 2),
    "probabilities": partial(boson_probabilities, input_state=[1, 0, 2, 1], heralds={3: 1}),
}
each_function = pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)


def symmetric(dtype, *stack):
    a = gaussian(*stack, 4, 4) / 4
    a = a + a.swapaxes(-1, -2)
    return jnp.asarray(a if np.issubdtype(dtype, np.complexfloating) else a.real, dtype)


def loss(function):
    return lambda a: jnp.sin(abs(function(a) + 0.3)).sum()


@each_function
@pytest.mark.parametrize("dtype", [np.float64, np.complex128])
def test_the_gradient_checker_passes_at_zeros_too(function, dtype) -> None:
    modes = ["rev"] if function is FUNCTIONS["probabilities"] else ["fwd", "rev"]
    for a in (symmetric(dtype), jnp.eye(4, dtype=dtype), jnp.zeros((4, 4), dtype)):
        check_grads(function, (a,), 1, modes)


@each_function
def test_stacks_and_single_precision_under_jit_and_vmap(function) -> None:
    stack, gradient = symmetric(np.complex128, 2, 3), jax.grad(loss(function))
    expected = np.array([[gradient(a) for a in row] for row in stack])
    np.testing.assert_allclose(gradient(stack), expected, atol=1e-12)
    single = jax.jit(jax.vmap(gradient, 1, 1))(stack.astype(np.complex64))
    assert single.dtype == np.complex64
    np.testing.assert_allclose(single, expected, atol=1e-4)
    assert function(symmetric(np.float32)).dtype == np.float32


@each_function
def test_second_derivatives_are_refused(function) -> None:
    a, once = symmetric(np.float64), jax.grad(loss(function))
    for twice in (jax.hessian(loss(function)), jax.grad(lambda a: once(a).sum())):
        with pytest.raises(
            (NotImplementedError, TypeError), match=r"first derivatives|forward-mode"
        ):
            twice(a)


def test_values_are_those_of_numpy() -> None:
    a, u = np.asarray(symmetric(np.complex128)), np.linalg.qr(gaussian(12, 12)).Q
    assert perm(a) == pm.perm(a) and perm(a[:2]) == pm.perm(a[:2])
    assert hafnian(a, [2, 1, 1, 1], loop=True) == pm.hafnian(a, [2, 1, 1, 1], loop=True)
    assert hafnian(a, loop=True, diagonal=[a[0], a[1]])[1] == pm.hafnian(
        a, loop=True, diagonal=a[1]
    )
    assert perm([[1, 2], [3, 4]]) == 10 and perm(jnp.ones((0, 0))) == 1
    assert jax.grad(loss(perm))(jnp.ones((0, 3, 3))).shape == (0, 3, 3)
    for photons in ([1, 1] + 10 * [0], 6 * [1, 0]):
        expected = pm.boson_distribution(u, photons).probabilities
        assert (boson_probabilities(u, photons) == expected).all()
    jacobian = jax.jacrev(partial(boson_probabilities, input_state=[1, 1, 0, 0]))(a)
    np.testing.assert_allclose(
        jacobian[3].conj(), pm.boson_gradient(a, [1, 1, 0, 0], np.eye(10)[3])
    )


def test_the_callback_for_other_devices_agrees(monkeypatch) -> None:
    a, gradient = symmetric(np.complex64, 2), jax.vmap(jax.grad(loss(FUNCTIONS["diagonal"])))
    expected, calls = gradient(a), []

    def other(*arrays, cpu, default):
        calls.append(arrays)
        return default(*arrays)

    jax.clear_caches()
    monkeypatch.setattr(jax.lax, "platform_dependent", other)
    assert (gradient(a) == expected).all() and calls
    jax.clear_caches()


def test_bad_input_names_its_cause() -> None:
    a = jnp.triu(jnp.ones((2, 2)))
    for call, cause in [
        (lambda: perm(a[0]), "2 axes"),
        (lambda: perm(a, [1, 2]), "rows total 3"),
        (lambda: perm(a, [2]), "rows has 1 numbers"),
        (lambda: hafnian(a[:1]), "square"),
        (lambda: hafnian(a, diagonal=a[0]), "needs loop=True"),
        (lambda: boson_probabilities(a, [1]), "1 modes"),
        (lambda: hafnian(a), "not symmetric"),
        (lambda: perm(a * jnp.nan), "NaN"),
        (lambda: perm(1e30 * a.astype(np.float32)), "too large for float32"),
    ]:
        with pytest.raises((ValueError, jax.errors.JaxRuntimeError), match=cause):
            jax.block_until_ready(call())


def test_a_result_below_single_precision_warns() -> None:
    stack = jnp.stack([jnp.eye(2), 1e-30 * jnp.eye(2)]).astype(np.float32)
    with pytest.warns(pm.AccuracyWarning, match="too small for float32"):
        assert perm(stack).tolist() == [1, 0]
    faint = jnp.array([[1, 1e-30], [0, 1]], np.float32)
    assert boson_probabilities(faint, [0, 1]).tolist() == [0, 1]
