"""Our back ends beside Perceval's own."""

import copy
import subprocess
import sys
from collections import Counter
from typing import Any

import numpy as np
import perceval as pcvl
import pytest
from oracle import gaussian
from perceval.algorithm import Analyzer, Sampler
from perceval.serialization import InputArchive, OutputArchive, Serialization
from scipy import stats

from permatrix.perceval import SamplingBackend, StrongBackend

NOISE = pcvl.NoiseModel(transmittance=0.8, indistinguishability=0.9)


def circuit(modes: int, seed: int = 0) -> Any:
    return pcvl.Unitary(pcvl.Matrix(np.linalg.qr(gaussian(modes, modes, seed=seed)).Q))


def prepared(backend: Any, state: list[int], *mask: Any) -> Any:
    backend.set_circuit(circuit(len(state)))
    if mask:
        backend.set_mask(*mask)
    backend.set_input_state(pcvl.BasicState(state))
    return backend


def cnot(backend: Any, noise: Any) -> Any:
    processor = pcvl.Processor(backend, 4, noise=noise)
    processor.add(0, pcvl.BS.H())
    processor.add(0, pcvl.catalog["heralded cnot"].build_experiment())
    processor.min_detected_photons_filter(2)
    processor.with_input(pcvl.BasicState([1, 0, 1, 0]))
    return processor


def assert_same(found: Any, expected: Any, tolerance: float = 1e-12) -> None:
    found, expected = dict(found), dict(expected)
    assert expected
    for state in found.keys() | expected.keys():
        assert found.get(state, 0) == pytest.approx(expected.get(state, 0), abs=tolerance)


def assert_same_run(build: Any) -> None:
    found, expected = (build(backend).probs(precision=0) for backend in (StrongBackend(), "SLOS"))
    assert_same(found.pop("results").items(), expected.pop("results").items(), 1e-9)
    assert found == pytest.approx(expected)


def assert_drawn_from(samples: Any, distribution: Any) -> None:
    counts, chances = Counter(samples), dict(distribution.items())
    assert counts.keys() <= chances.keys()
    common = [state for state, chance in chances.items() if chance * len(samples) > 10]
    observed = [counts[state] for state in common]
    expected = [chances[state] * len(samples) for state in common]
    if len(common) < len(chances):
        observed.append(len(samples) - sum(observed))
        expected.append(len(samples) - sum(expected))
    assert stats.chisquare(observed, expected).pvalue > 1e-3


def test_importing_permatrix_loads_no_framework() -> None:
    names = "{'exqalibur', 'perceval', 'piquasso'}"
    code = f"import sys, permatrix; assert not {names} & sys.modules.keys()"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("noise", [None, NOISE, pcvl.NoiseModel(brightness=0.5, g2=0.02)])
def test_hong_ou_mandel(noise: Any) -> None:
    def build(backend: Any) -> Any:
        processor = pcvl.Processor(backend, pcvl.BS(), noise=noise)
        processor.min_detected_photons_filter(1)
        processor.with_input(pcvl.BasicState([1, 1]))
        return processor

    assert_same_run(build)


@pytest.mark.parametrize("noise", [None, NOISE])
def test_heralded_cnot(noise: Any) -> None:
    assert_same_run(lambda backend: cnot(backend, noise))


@pytest.mark.parametrize("modes", [6, 13])
def test_threshold_detectors_loss_channels_and_post_selection(modes: int) -> None:
    def build(backend: Any) -> Any:
        processor = pcvl.Processor(backend, circuit(modes))
        processor.add(3, pcvl.LC(0.2)) if modes == 6 else processor.add_herald(4, 0)
        processor.add(0, pcvl.Detector.threshold())
        processor.add_herald(0, 1)
        processor.add_herald(1, 1)
        processor.set_postselection(pcvl.PostSelect("[2] < 2"))
        processor.min_detected_photons_filter(1)
        processor.with_input(pcvl.BasicState([2, 1, 1] + [0] * (processor.m - 3)))
        return processor

    assert_same_run(build)


@pytest.mark.parametrize(("heralds", "noise"), [(0, None), (2, None), (5, pcvl.NoiseModel(0.9))])
def test_nine_photons(heralds: int, noise: Any) -> None:
    """From here on, Perceval's states may refer to the list that they came from."""

    def build(backend: Any) -> Any:
        processor = pcvl.Processor(backend, circuit(7), noise=noise)
        for mode in range(heralds):
            processor.add_herald(mode, 1)
        processor.min_detected_photons_filter(8 - heralds)
        processor.with_input(pcvl.BasicState([1] * (5 - heralds) + [2, 2]))
        return processor

    assert_same_run(build)


@pytest.mark.parametrize(
    "state", [[0, 0, 0], [1], [3, 0, 2], [1, 1, 0, 1, 0], [1] * 6 + [0] * 6, [4, 3, 2, 1]]
)
def test_strong_backend(state: list[int]) -> None:
    ours, theirs = prepared(StrongBackend(), state), prepared(pcvl.SLOSExqaliburBackend(), state)
    np.testing.assert_allclose(ours.all_prob(), theirs.all_prob(), atol=1e-14)
    np.testing.assert_allclose(ours.all_prob_ampli(), theirs.all_prob_ampli(), atol=1e-14)
    assert_same(ours.prob_distribution().items(), theirs.prob_distribution().items())
    assert_same(ours.evolve(), theirs.evolve())
    output = pcvl.BasicState(state[::-1])
    for seed in (1, 2):
        for backend in (ours, theirs):
            backend.set_circuit(circuit(len(state), seed))
            backend.set_input_state(pcvl.BasicState(state))
        assert ours.prob_amplitude(output) == pytest.approx(theirs.prob_amplitude(output))
    assert ours.probability(pcvl.BasicState([9] * len(state))) == 0


@pytest.mark.parametrize("state", [[1, 2, 0, 0], [1, 2, 0, 1, 1, 1] + [0] * 5])
@pytest.mark.parametrize(
    ("masks", "others", "at_least"),
    [
        (["1 0"], 0, None),
        (["*2*1"], 0, None),
        (["1  0", " 1", "1  0"], 0, None),
        (["12 1"], 1, None),
        (["1102"], 3, None),
        (["11 0"], 0, [1]),
        (["2 1", " 11"], 1, [0, 1]),
        (["9"], 0, None),
        (["1"], -1, None),
    ],
)
def test_masks(state: list[int], masks: list[str], others: int, at_least: Any) -> None:
    mask = [mask.ljust(len(state)) for mask in masks], sum(state) + others, at_least
    ours = prepared(StrongBackend(), state, *mask)
    whole = prepared(pcvl.SLOSExqaliburBackend(), state)
    everything = pcvl.utils.allstate_iterator(pcvl.BasicState(state))
    amplitudes = dict(zip(everything, whole.all_prob_ampli(), strict=True))
    allowed = [*pcvl.utils.allstate_iterator(pcvl.BasicState(state), ours._mask)]
    np.testing.assert_allclose(ours.all_prob_ampli(), [amplitudes[s] for s in allowed], atol=1e-14)
    assert len(ours.prob_distribution()) == len(ours.evolve()) == len(allowed)
    if allowed:
        theirs = prepared(pcvl.SLOSExqaliburBackend(), state, *mask)
        assert_same(ours.prob_distribution().items(), theirs.prob_distribution().items())
    ours.clear_mask()
    assert len(ours.all_prob()) == len(amplitudes)


def test_simulator() -> None:
    ours, theirs = pcvl.Simulator(StrongBackend()), pcvl.Simulator(pcvl.SLOSExqaliburBackend())
    superposed = pcvl.StateVector([1, 1, 0]) + 1j * pcvl.StateVector([0, 0, 2])
    tagged, output = pcvl.BasicState("|{0},{1},{0}>"), pcvl.BasicState([0, 2, 1])
    for simulator in (ours, theirs):
        simulator.set_circuit(circuit(3))
    assert_same(ours.evolve(superposed), theirs.evolve(superposed))
    assert_same(ours.probs(tagged).items(), theirs.probs(tagged).items())
    assert ours.probability(tagged, output) == pytest.approx(theirs.probability(tagged, output))


def test_algorithms() -> None:
    states = [pcvl.BasicState([1, 0, 0, 1]), pcvl.BasicState([0, 1, 0, 1])]
    ours, theirs = (
        Analyzer(cnot(backend, None), states, "*") for backend in (StrongBackend(), "SLOS")
    )
    np.testing.assert_allclose(ours.distribution, theirs.distribution, atol=1e-12)
    for backend in (StrongBackend(), SamplingBackend()):
        counts = Sampler(cnot(backend, None)).sample_count(20)["results"]
        assert counts.total() == 20
        assert {(*state,) for state in counts.keys()} <= {(1, 0, 1, 0), (0, 1, 0, 1)}  # noqa: SIM118


@pytest.mark.parametrize("state", [[1, 1], [1, 1, 0, 1, 0], [3, 0, 2], [9, 7]])
def test_samples_pass_a_chi_squared_test(state: list[int]) -> None:
    samples = prepared(SamplingBackend(seed=1), state).samples(5000)
    assert_drawn_from(samples, prepared(pcvl.SLOSExqaliburBackend(), state).prob_distribution())


def test_noisy_heralded_samples_pass_a_chi_squared_test() -> None:
    pcvl.random_seed(1)
    samples = cnot(SamplingBackend(), NOISE).samples(500)["results"]
    assert_drawn_from(samples, cnot("SLOS", NOISE).probs()["results"])


def test_samples_are_fresh_and_repeatable() -> None:
    def draw(backend: Any) -> list[Any]:
        return [*prepared(backend, [1, 1, 1, 0]).samples(30), backend.sample()]

    backend = SamplingBackend()
    pcvl.random_seed(3)
    first, second = draw(backend), draw(backend)
    pcvl.random_seed(3)
    assert draw(backend) == first != second
    assert draw(SamplingBackend(seed=0)) == draw(SamplingBackend(seed=0, threads=1))
    assert [*prepared(backend, [0, 0]).samples(2)] == [pcvl.BasicState([0, 0])] * 2
    assert len(backend.samples(0)) == 0


def test_the_mask_of_heralds_ends_with_its_run() -> None:
    backend = StrongBackend()
    processor = cnot(backend, NOISE)
    expected = processor.probs()["results"]
    assert_same(copy.deepcopy(processor).probs()["results"].items(), expected.items())
    backend.set_input_state(pcvl.BasicState([1] * 2 + [0] * 4))
    assert sum(backend.all_prob()) == pytest.approx(1)
    simulator = pcvl.Simulator(backend)
    simulator.set_circuit(circuit(3))
    simulator.set_heralds({0: 1})
    for run in (simulator.evolve_svd, simulator.evolve):
        run(pcvl.BasicState([1, 1, run == simulator.evolve]))
        assert len(backend.all_prob(pcvl.BasicState([1, 1, 0]))) == 6
    assert len(prepared(backend, [1, 1]).all_prob()) == 3


def test_the_mask_of_a_caller_outlasts_a_run_and_a_copy() -> None:
    backend = StrongBackend("1     ")
    assert_same_run(lambda it: cnot(it if it == "SLOS" else backend, None))
    states = prepared(backend, [1, 1, 0, 0, 0, 0]).prob_distribution()
    assert [state[0] for state in states] == [1] * 5
    assert_same(copy.deepcopy(backend).prob_distribution().items(), states.items())


@pytest.mark.parametrize("text", ["|{0},{1}>", "|{P:H},{P:V}>", "|{a:1},0>"])
def test_tagged_and_polarised_states_are_refused(text: str) -> None:
    state, strong = pcvl.BasicState(text), prepared(StrongBackend(), [1, 1])
    sampling = prepared(SamplingBackend(), [1, 1])
    inputs = [strong.set_input_state, strong.all_prob, sampling.set_input_state]
    for call in [*inputs, strong.prob_amplitude, strong.probability]:
        with pytest.raises(TypeError, match="identical photons"):
            call(state)


@pytest.mark.parametrize("noise", [None, NOISE])
@pytest.mark.parametrize("state", [[3, 0], [4, 1]])
@pytest.mark.parametrize(
    "detector", [pcvl.Detector.ppnr(4), pcvl.Detector.ppnr(2, 2, 0.7), pcvl.BSLayeredPPNR(2)]
)
def test_imperfect_detectors_on_unlikely_states(noise: Any, state: Any, detector: Any) -> None:
    def run(backend: Any) -> Any:
        processor = pcvl.Processor(backend, pcvl.BS(0.1), noise=noise)
        processor.add(0, detector)
        processor.min_detected_photons_filter(1)
        processor.with_input(pcvl.BasicState(state))
        return processor.probs()

    found, expected = run(StrongBackend()), run("SLOS")
    assert_same(found["results"].items(), expected["results"].items(), 1e-5)
    assert found["global_perf"] == pytest.approx(expected["global_perf"], abs=1e-5)


@pytest.mark.parametrize("backend", [StrongBackend, SamplingBackend])
def test_a_saved_computer_loads_by_the_name_of_its_back_end(backend: Any) -> None:
    archive = OutputArchive()
    Serialization.serialize(pcvl.SimulatedComputer(backend()), archive)
    computer = Serialization.deserialize(InputArchive.from_text(archive.to_text()))
    counts = computer.sample_count(cnot("SLOS", None).experiment, max_samples=5)["results"]
    assert (computer.name, counts.total()) == (backend().name, 5)
    assert type(pcvl.Processor(computer.name, 2).backend) is backend
    assert type(pcvl.Simulator(pcvl.NaiveBackend())) is pcvl.Simulator


def test_limits_and_misuse() -> None:
    with pytest.raises(MemoryError):
        prepared(StrongBackend(memory=1e8), [1] * 10 + [0] * 10).all_prob()
    with pytest.raises(TimeoutError):
        prepared(SamplingBackend(time_limit=1), [1] * 60).sample()
    with pytest.raises(TypeError, match="unknown option"):
        StrongBackend(thread=1)
    with pytest.raises(RuntimeError, match="input state"):
        SamplingBackend().sample()
