"""What users of Python expect of every call."""

import inspect
import io
import math
import operator
import pydoc
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from oracle import gaussian

import permatrix as pm
from permatrix import Scaled, _progress

SPLITTER = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
ENDLESS = gaussian(50, 50)


class EnoughError(Exception):
    pass


def test_a_function_follows_the_progress_and_can_stop_the_work() -> None:
    shares = []

    def watch(share: float) -> None:
        shares.append(share)
        if share > 0 and len(shares) > 2:
            raise EnoughError

    with pytest.raises(EnoughError):
        pm.perm(ENDLESS, progress=watch, time_limit=math.inf)
    assert shares == sorted(shares) and shares[-1] < 1


@pytest.mark.parametrize(
    ("is_terminal", "has_tqdm", "progress"),
    [(True, True, True), (False, True, True), (True, False, True), (True, True, False)],
)
def test_a_bar_shows_only_where_it_is_wanted(monkeypatch, is_terminal, has_tqdm, progress) -> None:
    screen, show, shares = io.StringIO(), _progress.Progress.show, []

    def show_thrice(self, share: float) -> None:
        show(self, share)
        shares.append(share)
        if len(shares) == 3:
            raise EnoughError

    screen.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(_progress, "_DELAY_SECONDS", 0)
    monkeypatch.setattr(_progress, "find_spec", lambda _: has_tqdm)
    monkeypatch.setattr(_progress.Progress, "show", show_thrice)
    with pytest.raises(EnoughError):
        pm.perm(ENDLESS, progress=progress, time_limit=math.inf)
    is_shown = is_terminal and has_tqdm and progress
    assert ("permatrix   0%" in screen.getvalue()) == screen.getvalue().endswith("\r") == is_shown


def test_importing_permatrix_loads_no_optional_package() -> None:
    check = "import permatrix, sys; sys.exit(bool({'jax', 'torch', 'tqdm'} & {*sys.modules}))"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0


@pytest.mark.parametrize(
    "draw",
    [
        lambda **seed: pm.sample(np.ones((9, 9)), 9, **seed).tolist(),
        lambda **seed: pm.boson_sample(SPLITTER, [1, 1], 99, **seed).tolist(),
        lambda **seed: pm.approximate_perm(2 + gaussian(4, 4), 999, **seed),
    ],
)
def test_seeds(draw) -> None:
    assert draw() == draw(seed=0) != draw(seed=None) != draw(seed=None)
    generator = np.random.default_rng(1)
    assert draw(seed=np.random.default_rng(1)) == draw(seed=generator) != draw(seed=generator)


def test_searches_take_such_seeds_too() -> None:
    for seed in (None, np.random.default_rng(0)):
        assert pm.tree_decomposition([(0, 1)], seed=seed).width == 1
        assert pm.einsum.Optimizer(seed=seed)(["i", "i"], "", {"i": 2}) == [(0, 1)]


@pytest.mark.parametrize(
    "other", [3, -0.75, 2.5 - 1j, Fraction(7, 3), np.float32(6), Scaled(1.25, -2)]
)
@pytest.mark.parametrize("number", [Scaled(1.5, 2), Scaled(-1 + 0.5j, -1)])
def test_scaled_calculates_as_a_float_does(number, other) -> None:
    a, b = complex(number), complex(other)
    for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
        assert complex(operation(number, other)) == pytest.approx(operation(a, b))
        assert complex(operation(other, number)) == pytest.approx(operation(b, a))
    for power in (0, 3, -2, 0.5, Fraction(-5, 3)):
        assert complex(number**power) == pytest.approx(a**power)
    assert (number == other) == (a == b) and number == a and hash(number) == hash(a)
    assert float(abs(number)) == abs(a) and -number + +number == 0 and not number - number
    assert number.conjugate() == a.conjugate()


def test_scaled_is_formatted_at_any_size() -> None:
    assert f"{Scaled(1.0, 10_000):.3e} {Scaled(-1.5, 1):8.2f}" == "1.995e+3010    -3.00"
    assert f"{Scaled(1 + 0.5j, 2):+.1f}" == "+4.0+2.0j" and f"{Scaled(1.5, 1)}" == "3e0"


def test_scaled_works_beyond_floats() -> None:
    huge, tiny = Scaled(1.0, 10**12), Scaled(1.0, -(10**12))
    assert sorted([huge, -huge, 1, tiny, 0.0, math.inf]) == [-huge, 0, tiny, 1, huge, math.inf]
    assert huge * tiny == 1 and huge + tiny == huge and (huge**2) ** 0.5 == huge != math.nan
    assert 2**2000 - 1 < Scaled(1.0, 2000) < 2**2000 + 1 and hash(Scaled(1.0, 2000)) == hash(
        2**2000
    )
    assert sum(pm.minors(np.eye(2), scaled=True).ravel()) == 2 and huge != "huge"
    for number in (huge, tiny):
        with pytest.raises(OverflowError, match="outside the range"):
            float(number)
    with pytest.raises(ZeroDivisionError):
        huge / 0
    for call in (float, lambda it: it < 1, lambda it: it + "1"):
        with pytest.raises(TypeError):
            call(Scaled(1j, 0))


def test_signatures_name_the_options() -> None:
    for name in pm.__all__:
        if not isinstance(function := getattr(pm, name), type) and name != "plan":
            kinds = {it.kind for it in inspect.signature(function).parameters.values()}
            assert inspect.Parameter.VAR_KEYWORD not in kinds, name
    expected = [*inspect.signature(pm.det).parameters.values()][1:]
    assert {it.name for it in expected} == pm.SumOptions.__optional_keys__
    for function in (pm.perm, pm.hafnian):
        assert [*inspect.signature(function).parameters.values()][-len(expected) :] == expected
    assert all("time_limit=3600" in pydoc.render_doc(it) for it in (pm.perm, pm.boson_sample))


def test_the_interferometer_is_u_and_still_unitary() -> None:
    for function, more in [
        (pm.boson_amplitude, {"output_state": [2, 0]}),
        (pm.boson_sample, {"count": 9}),
    ]:
        new, old = (
            function(**{it: SPLITTER}, input_state=[1, 1], **more) for it in ("u", "unitary")
        )
        assert np.all(new == old) and next(iter(inspect.signature(function).parameters)) == "u"


def test_a_distribution_is_indexed_by_state_and_prints_its_likeliest() -> None:
    out = pm.boson_distribution(SPLITTER, [10, 0])
    assert out[9, 1] == out[np.array([1, 9])] == pytest.approx(10 / 1024)
    assert [5, 5] in out and [5, 4] not in out
    with pytest.raises(KeyError, match="not among"):
        out[5, 4]
    lines = str(out).splitlines()
    assert lines[:2] == ["BosonDistribution of 11 states, with a total of 1", "  (5, 5): 0.246094"]
    assert lines[-1] == "  and 3 less likely"


def test_messages_count_from_zero() -> None:
    a, tree = gaussian(20, 20), pm.tree_decomposition([(1, 2), (2, 3)])
    shards = [pm.perm(a, shard=(index, 3), memory=1e9) for index in (0, 2)]
    for call, message in [
        (lambda: pm.sample([[1, -1], [1, 1]], 1), "row 0, column 1"),
        (lambda: pm.approximate([[1, 1], [-1, 1]]), "row 1, column 0"),
        (lambda: pm.best_matching([[-1]]), "row 0, column 0"),
        (lambda: pm.hafnian([[0, 1], [2, 0]]), "row 0, column 1 holds 1"),
        (lambda: pm.combine(shards), "shard at index 1 of 3 is missing"),
        (lambda: pm.perm([[1, 2], [3, 4]], decomposition=tree), "vertex 0"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
