"""Permanents, hafnians and boson probabilities for PyTorch, from the extra `permatrix[torch]`.

They work with autograd and with the transforms of `torch.func`, and on stacks. The work is done on
the processor in double precision, and the result has the device and the precision of the input. A
second derivative raises `NotImplementedError`.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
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
    import torch
except ModuleNotFoundError as missing:
    missing.add_note("permatrix.torch needs PyTorch: pip install 'torch>=2.4'")
    raise

__all__ = ["boson_probabilities", "hafnian", "perm"]


def perm(a: Any, rows: Iterable[int] | None = None, cols: Iterable[int] | None = None) -> Any:
    """`permatrix.perm` of a matrix or a stack, with its derivative at every entry."""
    (a,) = _floats(a)
    return _Sum.apply(Permanent.of(a.shape, rows, cols), a)


def hafnian(
    a: Any, repeats: Iterable[int] | None = None, *, loop: bool = False, diagonal: Any = None
) -> Any:
    """`permatrix.hafnian` of a matrix or a stack, with its derivatives by `a` and `diagonal`.

    It takes the mean of `a` and its transpose, so the gradient is symmetric.
    """
    a, *given = _floats(a, *([] if diagonal is None else [diagonal]))
    function = Hafnian.of(a.shape, repeats)
    if (loops := loops_of(a, loop, given[0] if given else None)) is None:
        return _Sum.apply(function, a)
    a, columns = torch.broadcast_tensors(a, loops[..., None])
    return _Sum.apply(function, a, columns[..., 0])


def boson_probabilities(
    u: Any, input_state: Iterable[int], *, heralds: Mapping[int, int] | None = None
) -> Any:
    """The probabilities of `permatrix.boson_distribution`, for a matrix or a stack.

    `u` need not be unitary. The derivatives are in reverse mode only.
    """
    (u,) = _floats(u)
    return _Probabilities.apply(Probabilities.of(u.shape, input_state, heralds), u)


def _floats(*given: Any) -> list[Any]:
    # NumPy keeps the digits of Python's floats.
    tensors = [it if torch.is_tensor(it) else torch.tensor(np.asarray(it)) for it in given]
    dtype = reduce(torch.promote_types, (it.dtype for it in tensors), torch.float32)
    return [it.to(tensors[0].device, dtype) for it in tensors]


def _on_host(function: Callable[..., Sequence[Any]], *tensors: Any) -> tuple[Any, ...]:
    """Calls a function of NumPy arrays. Its results get the first's device and precision."""
    arrays = [it.numpy(force=True) for it in tensors]
    real = np.finfo(arrays[0].dtype).dtype
    dtypes = {"f": real, "c": np.result_type(real, np.complex64)}
    found = (narrowed(it, dtypes[it.dtype.kind], arrays[0]) for it in function(*arrays))
    return tuple(torch.from_numpy(it).to(tensors[0].device) for it in found)


class _Operation(torch.autograd.Function):
    """Its arguments are a function from `_differentiable`, and tensors."""

    @staticmethod
    def setup_context(context: Any, inputs: Any, output: Any) -> None:
        context.function, *tensors = inputs
        context.save_for_backward(*tensors)
        context.save_for_forward(*tensors)

    @classmethod
    def vmap(cls, info: Any, axes: Any, function: Any, *tensors: Any) -> Any:
        stacks = (
            it.expand(info.batch_size, *it.shape) if axis is None else it.movedim(axis, 0)
            for it, axis in zip(tensors, axes[1:], strict=True)
        )
        return cls.apply(function, *stacks), 0


class _Derivatives(_Operation):
    """Its function gives derivatives, which a graph must not take for constants."""

    @staticmethod
    def forward(function: Callable[..., Sequence[Any]], *tensors: Any) -> tuple[Any, ...]:
        return _on_host(function, *tensors)

    @staticmethod
    def backward(*_: Any) -> Any:
        raise NotImplementedError(NO_SECOND_DERIVATIVES)

    jvp = backward


class _Sum(_Operation):
    @staticmethod
    def forward(function: Permanent | Hafnian, *tensors: Any) -> Any:
        return _on_host(lambda *it: [function.value(*it)], *tensors)[0]

    @staticmethod
    def backward(context: Any, weight: Any) -> tuple[Any, ...]:
        found = _Derivatives.apply(context.function.derivatives, *context.saved_tensors)
        return None, *(weight[..., *[None] * (it.ndim - weight.ndim)] * it.conj() for it in found)

    @staticmethod
    def jvp(context: Any, _: None, *changes: Any) -> Any:
        found = _Derivatives.apply(context.function.derivatives, *context.saved_tensors)
        pairs = zip(found, changes, strict=True)
        return sum((a * b).flatten(found[0].ndim - 2).sum(-1) for a, b in pairs)


class _Probabilities(_Operation):
    @staticmethod
    def forward(function: Probabilities, u: Any) -> Any:
        return _on_host(lambda it: [function.value(it)], u)[0]

    @staticmethod
    def backward(context: Any, weights: Any) -> tuple[Any, ...]:
        gradient = context.function.gradient
        return None, *_Derivatives.apply(
            lambda *it: [gradient(*it)], *context.saved_tensors, weights
        )

    @staticmethod
    def jvp(*_: Any) -> Any:
        raise NotImplementedError("boson_probabilities has derivatives in reverse mode only")
