"""Imperfect sources and detectors beside Perceval's own, natively and through `Computer`."""

import copy
import pickle
from collections import Counter
from typing import Any

import numpy as np
import perceval as pcvl
import pytest
from perceval.serialization import InputArchive, OutputArchive, Serialization
from test_perceval import assert_drawn_from, assert_same, circuit

import permatrix as pm
from permatrix.perceval import Computer

ALL_FOUR = {"brightness": 0.9, "transmittance": 0.7, "indistinguishability": 0.85, "g2": 0.05}
SOURCES = [{}, *({name: value} for name, value in ALL_FOUR.items()), ALL_FOUR]


def experiment(state, heralds=None, clicking=(), least=0, condition=None) -> Any:
    """A heralded mode must give back the photons that enter by it."""
    built, heralds = pcvl.Experiment(circuit(len(state))), heralds or []
    for mode in clicking:
        built.add(mode, pcvl.Detector.threshold())
    for mode in heralds:
        built.add_herald(mode, state[mode])
    if condition:
        built.set_postselection(pcvl.PostSelect(condition))
    built.min_detected_photons_filter(least)
    built.with_input(pcvl.FockState([n for mode, n in enumerate(state) if mode not in heralds]))
    return built


def jobs(computer, built, source=ALL_FOUR, apart=True) -> Any:
    computer = pcvl.SimulatedComputer(computer) if isinstance(computer, str) else computer
    computer.noise = pcvl.NoiseModel(**source)
    computer.compute_physical_logical_perf(apart)
    return pcvl.ExecutionFactory(computer, built)


def assert_same_job(built, source, apart=True) -> None:
    found, expected = (
        jobs(it, built, source, apart).probs(precision=0.0) for it in (Computer(), "SLOS")
    )
    assert_same(found["results"].items(), expected["results"].items(), 1e-10)
    for name in ["global_perf", *apart * ["physical_perf", "logical_perf"]]:
        assert found[name] == pytest.approx(expected[name], abs=1e-10)


@pytest.fixture
def ours_alone(monkeypatch):
    """Fails if a `Computer` passes its job on."""
    original = pcvl.SimulatedComputer.probs

    def probs(self, *args, **kwargs):
        assert not isinstance(self, Computer)
        return original(self, *args, **kwargs)

    probs.__wrapped__ = original
    monkeypatch.setattr(pcvl.SimulatedComputer, "probs", probs)
    monkeypatch.setattr(Computer, "_own_sampler", lambda *_: pytest.fail("passed on"))


@pytest.mark.parametrize("source", SOURCES, ids=str)
@pytest.mark.parametrize("threshold", [False, True])
@pytest.mark.parametrize(("state", "heralds"), [([1, 1, 1, 0], []), ([1, 2, 0, 1, 0], [0, 2])])
def test_native_calls_agree_with_perceval(source, threshold, state, heralds) -> None:
    built = experiment(state, heralds, range(len(state) * threshold))
    expected = jobs("SLOS", built, source, False).probs(precision=0.0)
    u, setup = circuit(len(state)).compute_unitary(), {"noise": pm.Noise(**source)}
    setup["threshold"] = threshold
    found = pm.boson_distribution(u, state, heralds={it: state[it] for it in heralds}, **setup)
    states = map(pcvl.FockState, np.delete(found.states, heralds, axis=1).tolist())
    scaled = {it: chance * expected["global_perf"] for it, chance in expected["results"].items()}
    assert_same(zip(states, found.probabilities, strict=True), scaled, 1e-10)
    singles = pm.boson_probability(u, state, found.states[::7], **setup)
    assert singles == pytest.approx(found.probabilities[::7], abs=1e-14)


@pytest.mark.parametrize("source", [{}, {"transmittance": 0.6}, ALL_FOUR], ids=str)
@pytest.mark.parametrize("clicking", [[], range(5), [0, 3]], ids=str)
@pytest.mark.parametrize(
    ("heralds", "least", "condition"),
    [([], 0, None), ([], 3, None), ([0, 4], 1, None), ([0], 2, None), ([], 2, "[1,2]==1 & [3]<2")],
)
def test_computer_agrees_with_perceval(ours_alone, source, clicking, heralds, least, condition):
    built = experiment([1, 2, 0, 0, 0], heralds, clicking, least, condition)
    assert_same_job(built, source, apart=True)
    assert_same_job(built, source, apart=False)


def test_computer_passes_on_what_it_does_not_cover() -> None:
    lossy, resolving, superposed = (experiment([1, 1, 0], least=1) for _ in range(3))
    lossy.add(1, pcvl.LC(0.3))
    resolving.add(0, pcvl.Detector.ppnr(2))
    superposed.with_input(pcvl.StateVector([1, 1, 0]) + pcvl.StateVector([0, 1, 1]))
    twins = {"g2": 0.1, "g2_distinguishable": False}
    for built, source in [
        (lossy, ALL_FOUR),
        (resolving, ALL_FOUR),
        (superposed, {}),
        (experiment([1, 1, 0], least=1), twins),
        (experiment([1, 1, 0], least=2), {"transmittance": 0.1, "g2": 0.1}),
    ]:
        assert_same_job(built, source)
        assert len(jobs(Computer(), built, source).samples(20)["results"]) == 20
        assert jobs(Computer(), built, source).sample_count(20)["results"].total() == 20


def test_many_states_with_second_photons_are_left_to_perceval() -> None:
    built = experiment([1] * 5 + [0] * 5, least=5)
    found, expected = (jobs(it, built, {"g2": 0.01}).probs() for it in (Computer(), "SLOS"))
    assert_same(found["results"].items(), expected["results"].items(), 1e-15)


@pytest.mark.parametrize("state", [[1] * 4 + [0] * 4, [4, 3, 3]])
def test_distributions_that_are_listed_at_once(ours_alone, state) -> None:
    assert_same_job(experiment(state, least=1, condition="[1]<3"), {"transmittance": 0.8})


def test_computer_takes_the_noise_of_the_experiment_and_of_the_phases(ours_alone) -> None:
    built = pcvl.Experiment(pcvl.BS() // pcvl.PS(0.7) // pcvl.BS())
    built.min_detected_photons_filter(1)
    built.with_input(pcvl.FockState([1, 1]))
    assert_same_job(built, {"phase_imprecision": 0.5, "indistinguishability": 0.5})
    built.noise = pcvl.NoiseModel(transmittance=0.5)
    assert_same_job(built, ALL_FOUR)


def test_precision_bounds_all_that_is_left_out() -> None:
    factory = jobs(Computer(), experiment([1, 1, 1, 0, 0]))
    whole, part = (factory.probs(precision=it)["results"] for it in (0.0, 1e-3))
    assert 0 < 1 - sum(whole[state] for state, _ in part.items()) <= 1e-3


@pytest.mark.parametrize(
    ("source", "shape"),
    [
        (ALL_FOUR, ([0], [1, 2], 1, "[3]<2")),
        (ALL_FOUR, ([], range(4), 0, None)),
        ({"transmittance": 0.1, "indistinguishability": 0.5}, ([], [], 3, None)),
    ],
)
def test_samples_of_the_computer_pass_a_chi_squared_test(ours_alone, source, shape) -> None:
    built = experiment([1, 1, 1, 0], *shape)
    expected = jobs("SLOS", built, source).probs(precision=0.0)
    found = jobs(Computer(seed=1), built, source).samples(20_000)
    assert len(found["results"]) == 20_000
    assert_drawn_from(found["results"], expected["results"])
    for name in ("global_perf", "physical_perf", "logical_perf"):
        assert found[name] == pytest.approx(expected[name], rel=0.03)
    counts = jobs(Computer(seed=1), built, source).sample_count(20_000)["results"]
    assert dict(counts.items()) == Counter(found["results"])


@pytest.mark.parametrize("least", [0, 1, 2, 3])
def test_a_shot_is_a_trial_with_a_photon(least) -> None:
    built, source = experiment([1, 1, 1, 0], least=least), {"transmittance": 0.5}
    found = jobs(Computer(seed=0), built, source).samples(10**6, 7000)["results"]
    assert len(found) == pytest.approx([7000, 7000, 4000, 1000][least], abs=150 * (least > 1))


def test_a_rare_or_impossible_selection_ends(ours_alone) -> None:
    never = experiment([1, 1, 0], least=2, condition="[0]==3")
    assert len(jobs(Computer(), never, {}).samples(5)["results"]) == 0
    rare = experiment([1, 1, 0], least=2, condition="[0]==4")
    found = jobs(Computer(), rare, {"g2": 1e-5}).samples(5)["results"]
    assert [*found] == 5 * [pcvl.FockState([4, 0, 0])]


def test_computer_can_be_limited_cancelled_copied_and_saved() -> None:
    built = experiment([1, 1, 1, 0])
    with pytest.raises(MemoryError):
        jobs(Computer(memory=10), built).probs()
    assert len(Computer().samples(built, 10**9, None, lambda *_: True)["results"]) == 0
    computer = jobs(Computer(), built).computer
    Serialization.serialize(computer, archive := OutputArchive())
    loaded = Serialization.deserialize(InputArchive.from_text(archive.to_text()))
    for twin in (loaded, copy.deepcopy(computer)):
        assert (type(twin), twin.noise) == (Computer, computer.noise)
        assert twin.probs(built)["global_perf"] == pytest.approx(1)


def test_noise_is_a_checked_value() -> None:
    noise = pm.Noise(indistinguishability=np.eye(2), transmittance=0.5)
    assert {noise} == {pickle.loads(pickle.dumps(noise))} != {pm.Noise()}
    for wrong, kind, cause in [
        ({"g2": 2}, ValueError, r"g2 2 is not in \[0, 1\]"),
        ({"brightness": "1"}, TypeError, "real number"),
        ({"indistinguishability": [1, 1]}, ValueError, "1 axes"),
        ({"indistinguishability": [[1, 2], [2, 1]]}, ValueError, "negative eigenvalue"),
    ]:
        with pytest.raises(kind, match=cause):
            pm.Noise(**wrong)
    with pytest.raises(TypeError, match="not a NoiseModel"):
        pm.boson_sample(np.eye(2), [1, 1], 1, noise=pcvl.NoiseModel())


@pytest.mark.parametrize("mask", [[True, False], np.array([False, True])])
def test_a_mask_is_not_taken_for_indices(mask) -> None:
    with pytest.raises(TypeError, match="for a mask"):
        pm.boson_distribution(np.eye(2), [1, 1], modes=mask)


def test_events_keep_their_shape_and_are_checked() -> None:
    u, setup = circuit(3).compute_unitary(), {"noise": pm.Noise(**ALL_FOUR), "modes": [2, 0]}
    events = pm.boson_sample(u, [1, 1, 0], 6, **setup)
    flat = pm.boson_probability(u, [1, 1, 0], events, **setup)
    assert (
        pm.boson_probability(u, [1, 1, 0], events.reshape(2, 3, 2), **setup).ravel() == flat
    ).all()
    assert pm.boson_probability(u, [1, 1, 0], [], **setup).shape == (0,)
    one = pm.boson_probability(u, [1, 1, 0], events[0], details=True, **setup)
    assert one.value == pytest.approx(flat[0]) and 0 < one.error < 1e-12
    assert "1 distinct events" in pm.plan(pm.boson_probability, u, [1, 1, 0], [1, 1], **setup)
    for wrong in ([1, -1], [0.5, 1], [1, 1, 1]):
        with pytest.raises((TypeError, ValueError), match=r"outputs|modes"):
            pm.boson_probability(u, [1, 1, 0], wrong, **setup)
