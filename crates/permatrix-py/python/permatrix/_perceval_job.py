"""An experiment of Perceval's, as arrays."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from perceval.components import DetectionType
from perceval.utils import FockState

from permatrix._bosons import BosonDistribution, boson_distribution, boson_sample
from permatrix._noise import Noise
from permatrix._perceval_states import distinct
from permatrix._settings import Limits

Rows = NDArray[np.intp]


@dataclass(frozen=True)
class Job:
    """matrix, photons: the columns by which photons enter, and the photons of each.
    clicking: the modes whose detectors only click.
    least: the fewest detected photons that the filter passes, those of the heralds included.
    share: the part of all trials that this job stands for. The filter rejects the others.
    """

    matrix: NDArray[np.complex128]
    photons: list[int]
    noise: Noise
    clicking: list[int]
    heralds: dict[int, int]
    least: int
    post_select: Any
    share: float = 1.0

    @classmethod
    def of(cls, experiment: Any, noise: Any, seed: int | None) -> Self | None:
        """None for an experiment that is not covered. `noise` is the computer's own."""
        source, state = experiment.noise or noise, experiment.input_state
        kinds = [DetectionType.PNR if it is None else it.type for it in experiment.detectors]
        if (
            not (experiment.is_unitary and isinstance(state, FockState) and state.n)
            or (source.g2 > 0 and not source.g2_distinguishable)
            or {*kinds} - {DetectionType.PNR, DetectionType.Threshold}
        ):
            return None
        circuit = experiment.use_phase_noise(noise, seed).unitary_circuit()
        heralds, counts = dict(experiment.heralds), [*state]
        clicking = [mode for mode, kind in enumerate(kinds) if kind == DetectionType.Threshold]
        if (
            circuit.requires_polarization
            or len(heralds) == circuit.m
            or any(heralds.get(mode, 0) > 1 for mode in clicking)
        ):
            return None
        occupied = np.flatnonzero(counts)
        return cls(
            np.asarray(circuit.compute_unitary(), np.complex128)[:, occupied],
            [counts[mode] for mode in occupied],
            Noise(source.brightness, source.transmittance, source.indistinguishability, source.g2),
            clicking,
            heralds,
            (experiment.min_photons_filter or 0) + sum(heralds.values()),
            experiment.post_select_fn,
        )

    @property
    def free_modes(self) -> list[int]:
        return [mode for mode in range(len(self.matrix)) if mode not in self.heralds]

    @property
    def is_ideal(self) -> bool:
        return self.noise == Noise() and not self.clicking

    def count_states(self, per_photon: int) -> int:
        """Of a distribution in which each source gives up to so many photons."""
        free = len(self.free_modes)
        most = max(per_photon * sum(self.photons) - sum(self.heralds.values()), 0)
        if len(self.clicking) == len(self.matrix):
            return sum(math.comb(free, clicks) for clicks in range(most + 1))
        return math.comb(free + most, free)

    @property
    def has_condition(self) -> bool:
        return self.post_select is not None and bool(self.post_select.has_condition)

    def conditioned(self) -> Self:
        """Without its loss, if the filter passes only the trials that lose nothing."""
        noise, photons = self.noise, sum(self.photons)
        if noise.g2 > 0 or self.least < photons:
            return self
        share = math.pow(noise.brightness * noise.transmittance, photons)
        return replace(self, noise=replace(noise, brightness=1, transmittance=1), share=share)

    def arrivals(self) -> NDArray[np.float64]:
        """The chance of each number of photons at the detectors."""
        one = boson_distribution([[1.0]], [1], noise=self.noise).probabilities[::-1]
        return reduce(np.convolve, [one] * sum(self.photons))

    def distribution(self, with_heralds: bool, limits: Limits) -> BosonDistribution:
        """If only some detectors click, it counts their photons too, and `events` caps them."""
        all_click = len(self.clicking) == len(self.matrix)
        heralds = {
            mode: count
            for mode, count in self.heralds.items()
            if with_heralds and (all_click or count == 0 or mode not in self.clicking)
        }
        noise = None if self.noise == Noise() else self.noise
        return boson_distribution(
            self.matrix, self.photons, heralds=heralds, noise=noise, threshold=all_click, **limits
        )

    def events(self, found: BosonDistribution) -> tuple[Rows, NDArray[np.float64]]:
        """What the detectors can show, with the chances."""
        rows = self._capped(found.states)
        if len(self.clicking) in (0, len(self.matrix)):
            return rows, found.probabilities
        first, kinds = distinct(rows)
        return rows[first], np.bincount(kinds, found.probabilities).astype(np.float64)

    def draw(self, count: int, limits: Limits) -> Rows:
        noise = None if self.noise == Noise() else self.noise
        return self._capped(boson_sample(self.matrix, self.photons, count, noise=noise, **limits))

    def _capped(self, rows: Rows) -> Rows:
        if self.clicking:
            rows[:, self.clicking] = rows[:, self.clicking] > 0
        return rows

    def select(self, rows: Rows, passed: NDArray[np.bool_]) -> Rows:
        """The indices of the rows that have `passed` the filter, and meet the other conditions."""
        for mode, count in self.heralds.items():
            passed = passed & (rows[:, mode] == count)
        chosen = np.flatnonzero(passed)
        if not self.has_condition:
            return chosen
        first, kinds = distinct(rows[np.ix_(chosen, sorted(self.post_select.modes))])
        states: Iterator[Any] = map(FockState, rows[chosen[first]].tolist())
        return chosen[np.fromiter(map(self.post_select, states), np.bool_)[kinds]]
