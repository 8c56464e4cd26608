"""Permanents, hafnians and boson probabilities for JAX, from the extra `permatrix[jax]`.

They work under `jit`, `vmap` and `grad`, and on stacks. Multiplicities, states and heralds must be
known when the function is traced. The work is done on the processor in double precision, and the
result has the precision of the input. A second derivative is an error.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from permatrix._differentiable import (
    NO_SECOND_DERIVATIVES,
    Hafnian,
    Permanent,
    Probabilities,
    loops_of,
    narrowed,
)

try:
    import jax
    import jax.numpy as jnp
    from jax.experimental.buffer_callback import buffer_callback
except ModuleNotFoundError as missing:
    missing.add_note("permatrix.jax needs JAX: pip install 'jax>=0.10'")
    raise

__all__ = ["boson_probabilities", "hafnian", "perm"]


def perm(a: Any, rows: Iterable[int] | None = None, cols: Iterable[int] | None = None) -> Any:
    """`permatrix.perm` of a matrix or a stack, with its derivative at every entry."""
    (a,) = _floats(a)
    return _compiled_sum(Permanent.of(a.shape, rows, cols), a)


def hafnian(
    a: Any, repeats: Iterable[int] | None = None, *, loop: bool = False, diagonal: Any = None
) -> Any:
    """`permatrix.hafnian` of a matrix or a stack, with its derivatives by `a` and `diagonal`.

    It takes the mean of `a` and its transpose, so the gradient is symmetric.
    """
    a, *given = _floats(a, *([] if diagonal is None else [diagonal]))
    function = Hafnian.of(a.shape, repeats)
    if (loops := loops_of(a, loop, given[0] if given else None)) is None:
        return _compiled_sum(function, a)
    a, columns = jnp.broadcast_arrays(a, loops[..., None])
    return _compiled_sum(function, a, columns[..., 0])


def boson_probabilities(
    u: Any, input_state: Iterable[int], *, heralds: Mapping[int, int] | None = None
) -> Any:
    """The probabilities of `permatrix.boson_distribution`, for a matrix or a stack.

    `u` need not be unitary. The derivatives are in reverse mode only, as by `grad` and `jacrev`.
    """
    (u,) = _floats(u)
    return _compiled_probabilities(Probabilities.of(u.shape, input_state, heralds), u)


def _floats(*given: Any) -> list[Any]:
    arrays = [jnp.asarray(it) for it in given]
    dtype = jnp.promote_types(jnp.result_type(*arrays, float), jnp.float32)
    return [it.astype(dtype) for it in arrays]


def _on_host(function: Callable[..., Sequence[Any]], like: list[Any], *arrays: Any) -> Any:
    """Calls a function of NumPy arrays, whose results have the shapes and dtypes of `like`."""
    shapes = [jax.ShapeDtypeStruct(it.shape, it.dtype) for it in like]

    def copying(*given: Any) -> list[Any]:
        found = function(*map(np.asarray, given))
        return [narrowed(a, b.dtype, given[0]) for a, b in zip(found, shapes, strict=True)]

    def in_place(_: Any, results: Any, *given: Any) -> None:
        for result, found in zip(results, copying(*given), strict=True):
            np.asarray(result)[...] = found

    # The general callback alone takes longer than a small distribution.
    return jax.lax.platform_dependent(
        *arrays,
        cpu=buffer_callback(in_place, shapes, vmap_method="broadcast_all"),
        default=partial(jax.pure_callback, copying, shapes, vmap_method="broadcast_all"),
    )


def _last_derivative(function: Callable[..., Any]) -> Any:
    def refuse(*_: Any) -> Any:
        raise NotImplementedError(NO_SECOND_DERIVATIVES)

    guarded = jax.custom_jvp(function, nondiff_argnums=(0,))
    guarded.defjvp(refuse)
    return guarded


def _one_each(a: Any) -> Any:
    return jax.ShapeDtypeStruct(a.shape[:-2], a.dtype)


def _value(function: Permanent | Hafnian, *arrays: Any) -> Any:
    return _on_host(lambda *it: [function.value(*it)], [_one_each(arrays[0])], *arrays)[0]


@_last_derivative
def _with_derivatives(function: Permanent | Hafnian, *arrays: Any) -> Any:
    def both(*given: Any) -> list[Any]:
        return [function.value(*given), *function.derivatives(*given)]

    return _on_host(both, [_one_each(arrays[0]), *arrays], *arrays)


def _with_change(function: Permanent | Hafnian, arrays: Any, changes: Any) -> tuple[Any, Any]:
    value, *derivatives = _with_derivatives(function, *arrays)
    terms = (a * b for a, b in zip(derivatives, changes, strict=True))
    return value, sum(it.sum(tuple(range(value.ndim, it.ndim))) for it in terms)


def _chances(function: Probabilities, u: Any) -> Any:
    like = jax.ShapeDtypeStruct((*u.shape[:-2], function.states), jnp.finfo(u.dtype).dtype)
    return _on_host(lambda it: [function.value(it)], [like], u)[0]


@_last_derivative
def _gradient(function: Probabilities, u: Any, weights: Any) -> tuple[Any]:
    # JAX's gradient of a real function is the conjugate of the steepest ascent.
    return (_on_host(lambda *it: [function.gradient(*it).conj()], [u], u, weights)[0],)


_sum = jax.custom_jvp(_value, nondiff_argnums=(0,))
_sum.defjvp(_with_change)
_compiled_sum = jax.jit(_sum, static_argnums=0)

_probabilities = jax.custom_vjp(_chances, nondiff_argnums=(0,))
_probabilities.defvjp(lambda function, u: (_probabilities(function, u), u), _gradient)
_compiled_probabilities = jax.jit(_probabilities, static_argnums=0)
