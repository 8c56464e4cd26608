"""Times permatrix and Perceval in this process, each with its default threads.

The argument names the section. The output is a table with tabs, under a line of column names.
"""

import resource
import sys
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
import perceval as pcvl
from numpy.typing import NDArray

import permatrix
from permatrix.perceval import Computer, SamplingBackend, StrongBackend

BUDGET_SECONDS = 1.0
LABORATORY = {"indistinguishability": 0.92, "g2": 0.01, "transmittance": 0.5}


def best(call: Callable[[], Any]) -> tuple[Any, float]:
    """The result, and the least time among the calls that start within the budget."""
    end, least = time.perf_counter() + BUDGET_SECONDS, np.inf
    while True:
        start = time.perf_counter()
        result = call()
        least = min(least, time.perf_counter() - start)
        if time.perf_counter() > end:
            return result, least
        del result


def row(*cells: object) -> None:
    print(*cells, sep="\t", flush=True)


def setup(photons: int, modes: int) -> tuple[NDArray[np.complex128], list[int]]:
    """A random unitary, and one photon in each of the first modes."""
    real, imaginary = np.random.default_rng(modes).standard_normal((2, modes, modes))
    return np.linalg.qr(real + 1j * imaginary).Q, [1] * photons + [0] * (modes - photons)


def prepared(backend: Any, unitary: NDArray[np.complex128], state: list[int]) -> Any:
    backend.set_circuit(pcvl.Unitary(pcvl.Matrix(unitary)))
    backend.set_input_state(pcvl.BasicState(state))
    return backend


def all_prob(backend: Callable[[], Any], unitary: NDArray[np.complex128], state: list[int]) -> Any:
    """A back end that is kept may remember its answer."""
    return prepared(backend(), unitary, state).all_prob()


def assert_means(samples: Iterable[Any], unitary: NDArray[np.complex128], photons: int) -> None:
    """Each mode's mean count is that of independent photons, with less than twice the variance."""
    rows = np.array([[*sample] for sample, _ in zip(samples, range(5000), strict=False)])
    means = (abs(unitary[:, :photons]) ** 2).sum(axis=1)
    assert (rows.sum(axis=1) == photons).all()
    assert (abs(rows.mean(axis=0) - means) < 6 * np.sqrt(means * (1 + means) / len(rows))).all()


def distributions() -> None:
    ours = "boson_distribution (s)", "ratio", "target", "StrongBackend.all_prob (s)", "ratio"
    row("photons in modes", "SLOS all_prob (s)", *ours)
    for photons, modes in [(8, 16), (10, 20)]:
        unitary, state = setup(photons, modes)
        expected, theirs = best(partial(all_prob, pcvl.SLOSExqaliburBackend, unitary, state))
        expected = np.array(expected)
        found, direct = best(partial(permatrix.boson_distribution, unitary, state))
        assert abs(found.probabilities - expected).max() < 1e-15
        found, listed = best(partial(all_prob, StrongBackend, unitary, state))
        assert abs(found - expected).max() < 1e-15
        row(f"{photons} in {modes}", theirs, direct, theirs / direct, 10, listed, theirs / listed)


def memory() -> None:
    def peak() -> int:
        unit = 1 if sys.platform == "darwin" else 1024
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit

    row("photons in modes", "result (MB)", "rise of the peak (MB)", "ratio", "target")
    permatrix.boson_distribution(*setup(6, 12))
    before = peak()
    for photons, modes in [(8, 16), (10, 20)]:
        found = permatrix.boson_distribution(*setup(photons, modes))
        size, rise = found.amplitudes.nbytes + found.probabilities.nbytes, peak() - before
        assert abs(found.probabilities.sum() - 1) < 1e-12
        row(f"{photons} in {modes}", size / 1e6, rise / 1e6, rise / size, "at most 2")
        del found


def samples() -> None:
    ours = "boson_sample (us)", "ratio", "target", "SamplingBackend (us)", "ratio"
    row("photons in modes", "Clifford2017Backend (us)", *ours)
    counts = {4: 100_000, 5: 100_000, 6: 100_000, 7: 50_000, 8: 50_000, 12: 2000, 20: 20}
    for photons, count in counts.items():
        unitary, state = setup(photons, 2 * photons)

        def draw(backend: Callable[[], Any], *given: Any, count: int = count) -> Any:
            return prepared(backend(), *given).samples(count)

        times = []
        for call in (
            partial(draw, pcvl.Clifford2017Backend, unitary, state),
            partial(permatrix.boson_sample, unitary, state, count),
            partial(draw, SamplingBackend, unitary, state),
        ):
            drawn, seconds = best(call)
            assert_means(drawn, unitary, photons)
            times.append(seconds / count * 1e6)
        theirs, direct, inside = times
        target = {12: 5, 20: 40}.get(photons, 1.5)
        size = f"{photons} in {2 * photons}"
        row(size, theirs, direct, theirs / direct, target, inside, theirs / inside)


def jobs(computer: Any, photons: int, modes: int, heralds: int, source: Any, clicks: bool) -> Any:
    """Each of the first `heralds` modes takes one of the photons, and must give one back.

    With `clicks` every event counts, and otherwise only those that have lost no photon.
    """
    unitary, state = setup(photons, modes)
    built = pcvl.Experiment(pcvl.Unitary(pcvl.Matrix(unitary)))
    for mode in range(heralds):
        built.add_herald(mode, 1)
    for mode in range(modes * clicks):
        built.add(mode, pcvl.Detector.threshold())
    built.min_detected_photons_filter(0 if clicks else photons - heralds)
    built.with_input(pcvl.FockState(state[heralds:]))
    computer = pcvl.SimulatedComputer(computer) if isinstance(computer, str) else computer
    computer.noise = pcvl.NoiseModel(**source)
    return pcvl.ExecutionFactory(computer, built)


def sampled(computer: Any, count: int, *shape: Any) -> Any:
    return jobs(computer, *shape).samples(count)["results"]


def computed(computer: Any, *shape: Any, **options: float) -> Any:
    return jobs(computer, *shape).probs(**options)


def programs() -> None:
    row("program", "Perceval's default (s)", "Computer (s)", "ratio", "target")
    source = {"transmittance": 0.9, "indistinguishability": 0.95}
    for name, count, shape, target in [
        ("30 samples, 20 photons in 40 modes", 30, (20, 40, 0, {}), 5),
        ("20000 noisy samples, 6 photons in 12 modes", 20_000, (6, 12, 0, source), 1),
    ]:
        _, theirs = best(partial(sampled, "CliffordClifford2017", count, *shape, False))
        found, ours = best(partial(sampled, Computer(), count, *shape, False))
        assert len(found) == count
        assert_means(found, setup(*shape[:2])[0], shape[0])
        row(name, theirs, ours, theirs / ours, target)
    for name, shape in [
        ("distribution, 8 photons in 16 modes", (8, 16, 0, {})),
        ("distribution, 10 photons in 20 modes, 5 heralds", (10, 20, 5, {})),
        ("noisy distribution, 4 photons in 10 modes, 1 herald", (4, 10, 1, source)),
    ]:
        expected, theirs = best(partial(computed, "SLOS", *shape, False, precision=0.0))
        found, ours = best(partial(computed, Computer(), *shape, False, precision=0.0))
        assert abs(found["global_perf"] / expected["global_perf"] - 1) < 1e-6
        assert all(abs(found["results"][s] - p) < 1e-9 for s, p in expected["results"].items())
        row(name, theirs, ours, theirs / ours, 1)


def noise() -> None:
    row("job", "Perceval's default (s)", "permatrix (s)", "ratio", "target", "Computer (s)")
    source = permatrix.Noise(**LABORATORY)
    clicks: Any = {"noise": source, "threshold": True}

    shape = 6, 12, 0, LABORATORY, True
    expected, theirs = best(partial(computed, "SLOS", *shape))
    found, ours = best(partial(permatrix.boson_distribution, *setup(6, 12), **clicks))
    chances = found.probabilities
    assert all(abs(chances[found.index(s)] - p) < 1e-4 for s, p in expected["results"].items())
    inside = best(partial(computed, Computer(), *shape))[1]
    row("all clicks of 6 photons", theirs, ours, theirs / ours, 50, inside)

    found, ours = best(partial(permatrix.boson_distribution, *setup(10, 20), **clicks))
    assert abs(found.probabilities.sum() - 1) < 1e-9
    row("all clicks of 10 photons", "", ours, "", "30 s", "")

    for photons in (6, 12):
        given, shape = setup(photons, 2 * photons), (photons, 2 * photons, 0, LABORATORY, True)
        expected, theirs = best(partial(sampled, "CliffordClifford2017", 100_000, *shape))
        drawn, ours = best(partial(permatrix.boson_sample, *given, 100_000, **clicks))
        assert abs(drawn.sum(axis=1).mean() - np.mean([it.n for it in expected])) < 0.04
        inside = best(partial(sampled, Computer(), 100_000, *shape))[1]
        row(f"100000 samples of {photons} photons", theirs, ours, theirs / ours, 10, inside)

    for name, options in [("clicks", clicks), ("counts", {"noise": source})]:
        events = permatrix.boson_sample(*setup(12, 24), 1000, **options)
        chances, ours = best(
            partial(permatrix.boson_probability, *setup(12, 24), events, **options)
        )
        assert (chances > 0).all()
        row(f"1000 events of 12 photons, {name}", "", ours, "", "2 s", "")

    pair = partial(permatrix.boson_distribution, *setup(50, 100), noise=source, modes=[0, 1])
    found, ours = best(pair)
    assert abs(found.probabilities.sum() - 1) < 1e-9
    row("two modes of 50 photons", "", ours, "", "2 s", "")


def likelihood() -> None:
    """The example of docs/experiments.md."""
    row("events", "photons that interfere", "distinguishable photons")
    sources = [permatrix.Noise(**{**LABORATORY, "indistinguishability": it}) for it in (0.92, 0)]
    given, ratios = setup(6, 12), []
    for truth in sources:
        events = permatrix.boson_sample(*given, 1000, noise=truth, threshold=True)
        quantum, classical = (
            permatrix.boson_probability(*given, events, noise=it, threshold=True) for it in sources
        )
        ratios.append(np.cumprod(np.r_[1, quantum / classical]))
    for count in range(0, 1001, 50):
        row(count, *(it[count] for it in ratios))


if __name__ == "__main__":
    sections = distributions, memory, samples, programs, noise, likelihood
    {run.__name__: run for run in sections}[sys.argv[1]]()
