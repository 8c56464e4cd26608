"""A computer for Perceval that takes the whole job: source, circuit, detectors and selection."""

import math
import random
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial, wraps
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray
from perceval import Experiment, SimulatedComputer
from perceval.runtime import cancel_requested
from perceval.serialization import Serialization
from perceval.utils import BSCount, BSDistribution, BSSamples, FockState, ProgressCallback

from permatrix._perceval_job import Job, Rows
from permatrix._perceval_states import (
    KnownStates,
    by_state,
    distinct,
    distribution_of,
    whole_distribution,
)
from permatrix._settings import Limits, parse

_DEFAULT_PRECISION = 1e-6
# Perceval draws only inputs that can pass the filter, which is quicker if fewer than this share do.
_LEAST_PASSING = 0.25
# Perceval skips rare second photons, which pays if they add so many states, and so many times.
_MANY_STATES, _MANY_TIMES = 20_000, 10
_CELLS_PER_BATCH = 1 << 21
# Where a whole batch gives so few samples, the distribution is tried instead.
_FEW_SAMPLES = 100
_REFUSALS = MemoryError, OverflowError, TimeoutError
_SAVED = ["_error_mitigations", "_parameters", "_noise"]


class _CancelledError(Exception):
    """The progress callback has asked to stop."""


@dataclass
class _Found:
    """The rows lack the heralded modes. The shares are of all trials."""

    rows: Rows
    passed: float
    selected: float


class Computer(SimulatedComputer):
    """In place of `SimulatedComputer("SLOS")` and `SimulatedComputer("CliffordClifford2017")`.

    It covers a unitary circuit, a `FockState` as input, a `NoiseModel` whose second photons are
    distinguishable, heralds, post-selection, and detectors that count or click. Any other job goes
    to Perceval's own back ends, as does one beyond the default `Limits`.

    `probs` leaves out the least likely states, which together have less than `precision` of the
    result. `perceval.random_seed` makes the samples repeatable, as does a `seed`.
    """

    def __init__(self, **limits: Unpack[Limits]) -> None:
        super().__init__("SLOS")
        seed = parse(limits, Limits).seed
        self._limits = limits
        self._random = None if limits.get("seed") is None else random.Random(seed)

    @property
    def name(self) -> str:
        return "Permatrix"

    # Perceval checks a command's arguments against the signature that `wraps` leads it to.
    @wraps(SimulatedComputer.probs, assigned=())
    def probs(
        self,
        experiment: Experiment,
        progress_callback: ProgressCallback = None,
        precision: float | None = None,
        max_samples: int | None = None,
        max_shots: int | None = None,
        compilation_seed: int | None = None,
        **kwargs: Any,
    ) -> dict[str, Any]:
        """The distribution of the selected states, and the share of trials that give one."""
        precision = self._parse_precision(precision, max_shots, max_samples)
        job = Job.of(experiment, self.noise, compilation_seed)
        if job and (precision == 0 or not _is_mostly_rare(job)):
            try:
                return self._distribution(job.conditioned(), precision, progress_callback)
            except _CancelledError:
                return self._report(BSDistribution(), 0, 0)
            except self._passed_on():
                pass
        own = super().probs(experiment, progress_callback, precision, None, None, compilation_seed)
        return dict(own)

    @wraps(SimulatedComputer.samples, assigned=())
    def samples(
        self,
        experiment: Experiment,
        max_samples: int,
        max_shots: int | None = None,
        progress_callback: ProgressCallback = None,
        compilation_seed: int | None = None,
        **kwargs: Any,
    ) -> dict[str, Any]:
        """Selected states, until there are `max_samples` or the trials reach `max_shots`."""
        arguments = max_samples, max_shots, progress_callback, compilation_seed
        found = self._sample(experiment, *arguments)
        if found is None:
            return dict(self._own_sampler(experiment).samples(experiment, *arguments, **kwargs))
        states = KnownStates().of(found.rows, found.rows.max(initial=0))
        return self._report(BSSamples(states), found.passed, found.selected)

    @wraps(SimulatedComputer.sample_count, assigned=())
    def sample_count(
        self,
        experiment: Experiment,
        max_samples: int,
        max_shots: int | None = None,
        progress_callback: ProgressCallback = None,
        compilation_seed: int | None = None,
        **kwargs: Any,
    ) -> dict[str, Any]:
        """How often each state occurs among such samples."""
        arguments = max_samples, max_shots, progress_callback, compilation_seed
        found = self._sample(experiment, *arguments)
        if found is None:
            own = self._own_sampler(experiment)
            return dict(own.sample_count(experiment, *arguments, **kwargs))
        first, kinds = distinct(found.rows)
        counts = BSCount(by_state(found.rows[first], np.bincount(kinds)))
        return self._report(counts, found.passed, found.selected)

    def _report(self, results: Any, passed: float, selected: float) -> dict[str, Any]:
        report = {"results": results, "global_perf": float(selected)}
        if self._tells_apart():
            logical = selected / passed if passed else 0
            report |= {"physical_perf": float(passed), "logical_perf": float(logical)}
        return report

    def _passed_on(self) -> tuple[type[Exception], ...]:
        """Perceval would not keep to a limit of the caller's."""
        return (OverflowError,) if self._limits.keys() & {"memory", "time_limit"} else _REFUSALS

    def _tells_apart(self) -> bool:
        return bool(self._parameters.get("compute_physical_logical_perf"))

    def _watched(self, callback: Any) -> Limits:
        if callback is None:
            return self._limits
        return {**self._limits, "progress": partial(_tell, callback, "computing")}

    def _distribution(self, job: Job, precision: float | None, callback: Any) -> dict[str, Any]:
        limits, photons = self._watched(callback), sum(job.photons)
        if job.is_ideal and not job.has_condition and job.least <= photons:
            chances = job.distribution(True, limits).probabilities
            if (total := chances.sum()) > 0:
                shape = len(job.free_modes), photons - sum(job.heralds.values())
                results = whole_distribution(*shape, (chances / total).tolist())
                return self._report(results, job.share, job.share * total)
        found, chances = self._selected(job, limits)
        order = np.argsort(chances)
        allowed = (_DEFAULT_PRECISION if precision is None else precision) * chances.sum()
        kept = np.sort(order[np.cumsum(chances[order]) > allowed])
        results = distribution_of(found.rows[kept], chances[kept] / chances[kept].sum())
        return self._report(results, found.passed, found.selected)

    def _selected(self, job: Job, limits: Limits) -> tuple[_Found, NDArray[np.float64]]:
        # The share of trials with enough clicks depends on the modes that heralds would rule out.
        needs_all = self._tells_apart() and bool(job.clicking)
        rows, chances = job.events(job.distribution(not needs_all, limits))
        is_passed = rows.sum(axis=1) >= job.least
        chosen = job.select(rows, is_passed & (chances > 0))
        by_source = self._tells_apart() and not needs_all
        passed = (job.arrivals()[job.least :] if by_source else chances[is_passed]).sum()
        rows, chances = rows[chosen][:, job.free_modes], chances[chosen]
        return _Found(rows, job.share * passed, job.share * chances.sum()), chances

    def _own_sampler(self, experiment: Any) -> Any:
        """Perceval's quickest, if that can take the experiment."""
        is_plain = experiment.is_unitary and isinstance(experiment.input_state, FockState)
        is_plain = is_plain and not experiment.unitary_circuit().requires_polarization
        own = SimulatedComputer("CliffordClifford2017" if is_plain else "SLOS")
        own.noise = self.noise
        own.compute_physical_logical_perf(self._tells_apart())
        return own

    def _sample(
        self, experiment: Any, wanted: int, shots: int | None, callback: Any, seed: int | None
    ) -> _Found | None:
        """None if Perceval is to do it."""
        whole = Job.of(experiment, self.noise, seed)
        if whole is None or wanted is None or wanted <= 0:
            return None
        job = whole.conditioned()
        if not job.share or job.arrivals()[job.least :].sum() < _LEAST_PASSING:
            return None
        if shots is not None and job.share < 1:
            shots = math.ceil(shots * job.share / whole.arrivals()[1:].sum())
        with suppress(*self._passed_on()):
            return self._draw(job, wanted, math.inf if shots is None else shots, callback)
        return None

    def _draw(self, job: Job, wanted: int, shots: float, callback: Any) -> _Found:
        """A shot is a trial with a photon, or any trial if there is no filter."""
        limits, seeds = self._watched(callback), (self._random or random).getrandbits
        parts, trials, passed, selected = [np.empty((0, len(job.free_modes)), np.intp)], 0, 0, 0
        largest, may_tabulate = _CELLS_PER_BATCH // len(job.matrix) + 1, shots == math.inf
        with suppress(_CancelledError):
            while selected < wanted and shots > 0:
                _tell(callback, "sampling", selected / wanted)
                needed = (wanted - selected) * (trials + 1) / (selected + 1)
                count = math.ceil(min(needed, 2 * shots, largest))
                rows = job.draw(count, {**limits, "seed": seeds(64)})
                detected = rows.sum(axis=1)
                spent = np.cumsum(detected >= min(job.least, 1))
                is_passed = (detected >= job.least) & (spent <= shots)
                chosen = job.select(rows, is_passed)[: wanted - selected]
                selected += len(chosen)
                used = chosen[-1] + 1 if selected == wanted else np.count_nonzero(spent <= shots)
                trials, passed = trials + int(used), passed + int(is_passed[:used].sum())
                parts.append(rows[chosen][:, job.free_modes])
                shots -= int(spent[-1])
                if may_tabulate and count == largest and selected < min(_FEW_SAMPLES, wanted):
                    may_tabulate = False
                    with suppress(*_REFUSALS):
                        return self._draw_from_table(job, wanted, limits, seeds)
        share = job.share / max(trials, 1)
        return _Found(np.concatenate(parts), share * passed, share * selected)

    def _draw_from_table(
        self, job: Job, wanted: int, limits: Limits, seeds: Callable[[int], int]
    ) -> _Found:
        found, chances = self._selected(job, {"time_limit": 60, **limits})
        if len(chances):
            random_rows = np.random.default_rng(seeds(64)).choice
            found.rows = random_rows(found.rows, wanted, p=chances / chances.sum())
        return found


def _is_mostly_rare(job: Job) -> bool:
    usual = max(_MANY_STATES, _MANY_TIMES * job.count_states(1))
    return job.noise.g2 > 0 and job.count_states(2) > usual


def _tell(callback: Any, phase: str, share: float) -> None:
    if callback is not None and cancel_requested(callback(share, phase)):
        raise _CancelledError


def _load(computer: Computer, archive: Any, members: Any, version: int) -> None:
    Computer.__init__(computer)
    archive.load_attr(computer, list(members))


Serialization.register_class(
    Computer,
    class_serial_members_write=lambda computer, archive: archive.save_attr(computer, _SAVED),
    class_serial_members_read=_load,
    tag="PermatrixComputer",
)
