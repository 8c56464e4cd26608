"""`permatrix.torch` under PyTorch's own gradient checker and transforms."""

import doctest
import re
from functools import partial
from pathlib import Path

import pytest
import torch
from torch.testing import assert_close

import permatrix as pm
from permatrix.torch import boson_probabilities, hafnian, perm

FUNCTIONS = {
    "perm": perm,
    "repeated perm": partial(perm, rows=[2, 0, 1, 1], cols=torch.tensor([1, 1, 2, 0])),
    "hafnian": hafnian,
    "loop hafnian": partial(hafnian, repeats=[2, 0, 1, 2], loop=True),
    "diagonal": lambda a: hafnian(a, loop=True, diagonal=a[..., 0] ** 2),
    "probabilities": partial(boson_probabilities, input_state=[1, 0, 2, 1], heralds={3: 1}),
}
each_function = pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)


def symmetric(dtype, *stack):
    a = torch.randn(*stack, 4, 4, dtype=dtype, generator=torch.Generator().manual_seed(0)) / 3
    return a + a.mT


def loss(function):
    return lambda a: torch.sin(abs(function(a) + 0.3)).sum()


@each_function
@pytest.mark.parametrize("dtype", [torch.float64, torch.complex128])
def test_the_gradient_checker_passes_at_zeros_too(function, dtype) -> None:
    forwards = function is not FUNCTIONS["probabilities"]
    for a in (symmetric(dtype, 2), torch.eye(4, dtype=dtype), torch.zeros(4, 4, dtype=dtype)):
        assert torch.autograd.gradcheck(function, a.requires_grad_(), check_forward_ad=forwards)


@each_function
def test_stacks_and_single_precision_under_vmap(function) -> None:
    stack, gradient = symmetric(torch.complex128, 2, 3), torch.func.grad(loss(function))
    expected = torch.stack([torch.stack([gradient(a) for a in row]) for row in stack])
    assert_close(gradient(stack), expected)
    single = torch.func.vmap(gradient, 1, 1)(stack.to(torch.complex64))
    assert_close(single, expected.to(torch.complex64), atol=1e-4, rtol=1e-4)
    assert function(symmetric(torch.float32)).dtype == torch.float32
    a = symmetric(torch.float64)
    assert_close(torch.func.jacrev(function)(a), torch.autograd.functional.jacobian(function, a))


@each_function
def test_second_derivatives_are_refused(function) -> None:
    a = symmetric(torch.float64)
    # The weights of a plain sum are constants, which must not hide the second derivative.
    for scalar in (loss(function), lambda a: function(a).sum()):
        for hessian in (
            torch.func.hessian(scalar),
            partial(torch.autograd.functional.hessian, scalar),
        ):
            with pytest.raises(NotImplementedError, match=r"first derivatives|reverse mode"):
                hessian(a)


def test_values_are_those_of_numpy() -> None:
    a = symmetric(torch.complex128)
    u, plain = torch.linalg.qr(a).Q, a.numpy()
    assert perm(a.mH).item() == pm.perm(plain.conj()) and perm([[1, 2], [3, 4]]) == 10
    assert perm([[0.1]]).item() == 0.1 and perm(torch.ones(2, 2, dtype=torch.bfloat16)) == 2
    assert hafnian(a, loop=True, diagonal=a[:2])[1].item() == pm.hafnian(
        plain, loop=True, diagonal=plain[1]
    )
    expected = pm.boson_distribution(u.numpy(), [1, 1, 0, 1]).probabilities
    assert (boson_probabilities(u, [1, 1, 0, 1]).numpy() == expected).all()


def test_results_come_back_on_the_device_of_the_input(monkeypatch) -> None:
    """The meta device stands in for an accelerator, with the data that it lacks patched in."""
    a = torch.ones(3, 3, device="meta", requires_grad=True)
    original = torch.Tensor.numpy
    monkeypatch.setattr(torch.Tensor, "numpy", lambda it, force: original(torch.ones(it.shape)))
    for value in (perm(a), boson_probabilities(a, [1, 1, 0]).sum()):
        assert value.device == torch.autograd.grad(value, a)[0].device == a.device


def test_bad_input_names_its_cause() -> None:
    a = torch.ones(2, 2).triu()
    with pytest.raises(ValueError, match="not symmetric"):
        hafnian(a)
    with pytest.raises(ValueError, match="NaN"):
        perm(a * torch.nan)
    with pytest.raises(OverflowError, match="too large for float32"):
        perm(1e30 * a)
    with pytest.warns(pm.AccuracyWarning, match="too small for float32"):
        perm(1e-30 * a)


def test_the_example_of_the_manual() -> None:
    page = (Path(__file__).parents[4] / "docs/gradients.md").read_text("utf-8")
    (block,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(block, {}, "", "", 0))
    assert outcome.attempted > 0 == outcome.failed
