"""Whole boson distributions, and loss."""

import math
import pickle
from itertools import product
from typing import Any

import numpy as np
import pytest
from oracle import definition, gaussian
from scipy import sparse, stats

import permatrix as pm

UNITARY = np.linalg.qr(gaussian(5, 5)).Q
INPUT = [2, 0, 1, 1, 0]


@pytest.mark.parametrize(
    "matrix", [UNITARY, UNITARY[:3] * 0.9, UNITARY.round(3), np.eye(5, dtype=int)]
)
@pytest.mark.parametrize("heralds", [None, {2: 1}, {1: 0, 0: 2}])
def test_amplitudes_follow_the_definition(matrix: Any, heralds: dict[int, int] | None) -> None:
    found = pm.boson_distribution(matrix, INPUT, heralds=heralds)
    states = [
        state
        for state in product(range(4, -1, -1), repeat=len(matrix))
        if sum(state) == 4 and all(state[mode] == n for mode, n in (heralds or {}).items())
    ]
    assert [*map(tuple, found.states.tolist())] == states
    for index, state in enumerate(states):
        norm = math.sqrt(math.prod(map(math.factorial, [*INPUT, *state])))
        expected = definition(matrix.repeat(state, 0).repeat(INPUT, 1)) / norm
        assert abs(found.amplitudes[index] - expected) <= found.error < 1e-13
        assert abs(found.probabilities[index] - abs(expected) ** 2) <= found.error
        assert (found.index(state), found.state(index)) == (index, state)


def test_states_are_listed_only_on_demand() -> None:
    found = pm.boson_distribution(np.eye(50, 4), [1] * 4, memory=4e7)
    assert len(found) == math.comb(53, 4)
    assert found.state(-1) == (0,) * 49 + (4,)
    assert found.probabilities[found.index([1] * 4 + [0] * 46)] == 1
    with pytest.raises(MemoryError, match="list of states"):
        _ = found.states
    found = pickle.loads(pickle.dumps(pm.boson_distribution(np.eye(20, 6), [1] * 6)))
    assert all(found.index(found.states[at]) == at for at in range(0, len(found), 997))
    with pytest.raises(IndexError):
        found.state(len(found))
    with pytest.raises(ValueError, match="not among"):
        found.index([1] * 20)


def test_lossy_samples_follow_the_distribution_with_lost_photons() -> None:
    lossy = np.sqrt([[0.9], [0.5], [0.7]]) * UNITARY[:3]
    everything = pm.boson_distribution(lossy, INPUT, lost=True)
    assert everything.amplitudes is None
    assert everything.probabilities.sum() == pytest.approx(1)
    complete = everything.probabilities[everything.states.sum(axis=1) == 4]
    assert complete == pytest.approx(pm.boson_distribution(lossy, INPUT).probabilities)
    samples = pm.boson_sample(lossy, INPUT, 50_000)
    counts = [(samples == state).all(axis=1).sum() for state in everything.states]
    assert stats.chisquare(counts, everything.probabilities * len(samples)).pvalue > 1e-3


@pytest.mark.parametrize("dtype", [np.complex128, np.complex64])
def test_a_rounded_unitary_loses_no_photons(dtype: Any) -> None:
    assert (pm.boson_sample(UNITARY.round(3).astype(dtype), INPUT, 5000).sum(axis=1) == 4).all()


@pytest.mark.parametrize("loss", [9e-7, 1e-7, 3e-9, 1e-11])
def test_a_tiny_loss_counts(loss: float) -> None:
    found = pm.boson_distribution([[math.sqrt(1 - loss)]], [1000], lost=True)
    expected = stats.binom.pmf(1000 - found.states[:, 0], 1000, loss)
    assert abs(found.probabilities - expected).max() <= found.error < 1e-9
    assert found.probabilities[found.index([999])] == pytest.approx(expected[1], rel=1e-4)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_samples_lose_a_tiny_share(dtype: Any) -> None:
    fibre = np.array([[math.sqrt(1 - 9e-7)]], dtype)
    lost = 10**7 - pm.boson_sample(fibre, [4], 2_500_000).sum()
    assert 2 <= lost <= 20


@pytest.mark.parametrize("entry", [0.707, 0.7071, 0.70710678, np.float32(0.5**0.5)])
def test_a_loss_that_is_taken_for_rounding_enters_the_error(entry: Any) -> None:
    found = pm.boson_distribution(np.array([[entry], [entry]]), [20], lost=True)
    assert found.probabilities[found.states.sum(axis=1) == 20].sum() == pytest.approx(1, abs=1e-13)
    chances = [float(entry) ** 2] * 2 + [1 - 2 * float(entry) ** 2]
    counts = np.column_stack([found.states, 20 - found.states.sum(axis=1)])
    miss = abs(found.probabilities - stats.multinomial.pmf(counts, 20, chances)).max()
    assert miss <= found.error < 30 * miss


@pytest.mark.parametrize("dtype", [np.complex64, np.float32, np.float16])
def test_a_unitary_in_short_floats_is_accepted(dtype: Any) -> None:
    z = gaussian(60, 60)
    u = np.linalg.qr(z if dtype == np.complex64 else z.real).Q.astype(dtype)
    found = pm.boson_distribution(u @ u, [1, 1] + [0] * 58, lost=True)
    assert found.probabilities[found.states.sum(axis=1) == 2].sum() == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist, sparse.coo_array])
def test_a_large_matrix_is_read_by_the_columns_that_photons_enter(form: Any) -> None:
    u, state = np.linalg.qr(gaussian(150, 150)).Q, [0] * 147 + [1, 0, 1]
    found = pm.boson_distribution(form(u), state)
    assert (found.amplitudes == pm.boson_distribution(u[:, -3:], state[-3:]).amplitudes).all()
    assert pm.boson_amplitude(form(u), state, state) == pytest.approx(
        found.amplitudes[found.index(state)]
    )
    with pytest.raises(ValueError, match=r"largest singular value is 1\.1000"):
        pm.boson_sample(form(1.1 * u), state, 1)
    with pytest.raises(ValueError, match="has 3 modes, but the interferometer has 150"):
        pm.boson_sample(form(u), state[-3:], 1)
    u[5, -1] = np.nan
    with pytest.raises(ValueError, match="by which photons enter, an entry is NaN"):
        pm.boson_sample(form(u), state, 1)


def test_refusals() -> None:
    amplifier = UNITARY * [1, 1, 1.25, 1, 0.5]
    with pytest.raises(ValueError, match=r"largest singular value is 1\.2500"):
        pm.boson_distribution(amplifier, INPUT)
    with pytest.raises(ValueError, match="index 5"):
        pm.boson_distribution(UNITARY, INPUT, heralds={5: 1})
    with pytest.raises(ValueError, match="herald's mode"):
        pm.boson_distribution(UNITARY, INPUT, heralds={-1: 1})
    with pytest.raises(TypeError, match="heralds"):
        pm.boson_distribution(UNITARY, INPUT, heralds=[1, 0])
    with pytest.raises(MemoryError, match="states"):
        pm.boson_distribution(np.eye(24), [1] * 12 + [0] * 12, memory=1e9)
    with pytest.raises(TimeoutError):
        pm.boson_distribution(np.eye(40), [1] * 40)
    assert "70 states" in pm.plan(pm.boson_distribution, UNITARY, INPUT)
