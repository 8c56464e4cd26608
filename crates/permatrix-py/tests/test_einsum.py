"""Contraction orders, against opt_einsum, cotengra and NumPy themselves."""

import doctest
import math
import pickle
import string
import subprocess
import sys

import cotengra as ctg
import numpy as np
import opt_einsum as oe
import pytest

import permatrix as pm
from permatrix.einsum import Optimizer


def network(tensors, seed, sizes=(1, 2, 3, 4)):
    """An einsum with hyper-indices, traces, lone indices, scalars and disconnected parts."""
    rng = np.random.default_rng(seed)
    letters = list(string.ascii_letters[: tensors + 3])
    size_dict = {letter: int(rng.choice(sizes)) for letter in letters}
    inputs = ["".join(rng.choice(letters, rng.integers(5))) for _ in range(tensors)]
    output = "".join(it for it in sorted(set("".join(inputs))) if rng.random() < 0.2)
    arrays = [rng.random([size_dict[index] for index in term]) for term in inputs]
    return inputs, output, size_dict, ",".join(inputs) + "->" + output, arrays


@pytest.mark.parametrize("tensors", [1, 2, 3, 6, 11, 14, 20])
def test_values_equal_numpy(tensors):
    for seed in range(6):
        *_, equation, arrays = network(tensors, seed, sizes=(1, 2, 2))
        optimizer = Optimizer(minimize=["flops", "size", "combo"][seed % 3])
        expected = np.einsum(equation, *arrays)
        for found in [
            oe.contract(equation, *arrays, optimize=optimizer),
            ctg.einsum(equation, *arrays, optimize=optimizer),
            np.einsum(equation, *arrays, optimize=optimizer.einsum_path(equation, *arrays)),
        ]:
            np.testing.assert_allclose(found, expected, rtol=1e-9)


@pytest.mark.parametrize("tensors", [2, 5, 12, 15, 40])
def test_costs_equal_theirs(tensors):
    for seed in range(8):
        inputs, output, sizes, equation, arrays = network(tensors, seed)
        ours = Optimizer().contraction(inputs, output, sizes)
        info = oe.contract_path(equation, *arrays, optimize=ours.path)[1]
        assert (ours.operations, ours.largest) == (info.opt_cost, info.largest_intermediate)
        tree = ctg.ContractionTree.from_path(inputs, output, sizes, path=ours.path)
        theirs = (tree.contraction_cost(), tree.max_size(), tree.total_write())
        assert (ours.products, ours.largest, ours.writes) == theirs


@pytest.mark.parametrize("tensors", range(3, 12))
def test_small_networks_are_optimal_in_each_count(tensors):
    # opt_einsum's "optimal" tries every order, so beyond a few its dynamic programme stands in.
    rival = "optimal" if tensors < 8 else oe.DynamicProgramming(search_outer=True)
    for seed in range(12):
        inputs, output, sizes, equation, arrays = network(tensors, seed)
        path, best = oe.contract_path(equation, *arrays, optimize=rival)
        if all(len(step) == 2 for step in path):
            ours = oe.contract_path(equation, *arrays, optimize=Optimizer())[1]
            assert ours.opt_cost <= best.opt_cost
        tree = ctg.array_contract_tree(inputs, output, sizes, optimize=Optimizer())
        other = ctg.ContractionTree.from_path(inputs, output, sizes, path=path)
        assert tree.contraction_cost() <= other.contraction_cost()


def test_memory_limit_is_kept_or_reported():
    equation, shapes = "ab,bc,cd,de->ae", [(2, 3), (3, 50), (50, 4), (4, 3)]
    inputs, output, _, sizes = ctg.utils.lattice_equation([5, 6], d_min=2, d_max=6, seed=1)
    lattice = ctg.utils.inputs_output_to_eq(inputs, output)
    for text, dims in [(equation, shapes), (lattice, [[sizes[i] for i in t] for t in inputs])]:

        def largest(minimize, limit, text=text, dims=dims):
            options = {"optimize": Optimizer(minimize=minimize, steps=10**6), "shapes": True}
            info = oe.contract_path(text, *map(tuple, dims), memory_limit=limit, **options)[1]
            return int(info.largest_intermediate)

        least = largest("size", None)
        assert largest("flops", least) == least
        with pytest.warns(RuntimeWarning, match="pairwise path within memory_limit=5"):
            assert largest("flops", 5) == least


def test_a_limit_changes_the_path():
    chain = (["ab", "bc", "cd"], "ad", {"a": 2, "b": 3, "c": 5, "d": 4})
    outer = (["a", "b", "abc"], "c", {"a": 2, "b": 3, "c": 100})
    assert Optimizer().contraction(*outer).path[0] == (0, 1)
    for limit in [None, -1, math.inf, 10, 1e30]:
        assert Optimizer()(*chain, limit) == [(0, 1), (0, 1)]
    wide = (["ab", "bc", "cd"], "ad", {"a": 1, "b": 2, "c": 9, "d": 4})
    assert Optimizer()(*wide) == [(0, 1), (0, 1)]
    assert Optimizer()(*wide, memory_limit=8) == [(1, 2), (0, 1)]


@pytest.mark.parametrize(
    ("subscripts", "shapes"),
    [
        ("...ij, ...jk, k", [(5, 1, 9, 9), (4, 9, 9), (9,)]),
        ("i...j,jk,k->...i", [(9, 2, 9), (9, 9), (9,)]),
        ("iij,jk,k", [(1, 1, 9), (9, 9), (9,)]),
    ],
)
def test_numpy_subscripts(subscripts, shapes):
    arrays = [np.random.default_rng(0).random(shape) for shape in shapes]
    path = Optimizer().einsum_path(subscripts, *arrays)
    assert path[0] == "einsum_path" and path[1] != (0, 2)
    found = np.einsum(subscripts, *arrays, optimize=path)
    np.testing.assert_allclose(found, np.einsum(subscripts, *arrays))


def test_any_labels_and_huge_costs():
    axes = [[(axis, part) for part in range(20)] for axis in range(3)]
    sizes = {index: np.int64(2**60) for axis in axes for index in axis}
    found = Optimizer().contraction([axes[0] + axes[1], axes[1] + axes[2], axes[2]], axes[0], sizes)
    assert (found.products, found.largest) == (pm.Scaled(1.0, 2401), pm.Scaled(1.0, 1200))


def test_paths_repeat_across_threads_and_pickling():
    inputs, output, _, sizes = ctg.utils.lattice_equation([7, 7], d_min=2, d_max=4, seed=0)
    one, many = (Optimizer(steps=5 * 10**6, seed=4, threads=count) for count in (1, 3))
    assert one(inputs, output, sizes) == pickle.loads(pickle.dumps(many))(inputs, output, sizes)
    assert len(Optimizer(time=0.01)(inputs, output, sizes)) == 48


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Optimizer()(["ab"], "", {"a": 2}), "index 'b' has no size"),
        (lambda: Optimizer()(["a"], "z", {"a": 2}), "index 'z' of the output is in no tensor"),
        (lambda: Optimizer()(["a"], "", {"a": -2}), "index 'a' has size -2"),
        (lambda: Optimizer()([], "", {}), "no tensors"),
        (lambda: Optimizer()(["a"], "", {"a": 2}, -5), "memory_limit must be at least 0"),
        (lambda: Optimizer(minimize="time"), "minimize must be"),
        (lambda: Optimizer(threads=0), "threads must be"),
        (lambda: Optimizer().einsum_path("ij,j", np.eye(2)), "name 2 operands"),
        (lambda: Optimizer().einsum_path("ijk...", np.eye(2)), "do not fit"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_neither_library_is_loaded_or_needed():
    script = """
import sys, permatrix
assert not {"opt_einsum", "cotengra"} & sys.modules.keys()
sys.modules["opt_einsum"] = None
assert permatrix.einsum.Optimizer()(["a", "a"], "", {"a": 2}) == [(0, 1)]
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_docstrings():
    outcome = doctest.testmod(pm.einsum)
    assert outcome.attempted > 0 and outcome.failed == 0
