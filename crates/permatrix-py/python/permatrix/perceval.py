"""A computer and two back ends for Perceval, from the extra `permatrix[perceval]`.

`Computer` takes a whole job. A back end goes wherever Perceval takes one, and then noise, heralds,
detectors and post-selection stay Perceval's. All take the `Limits` as keywords. Importing this
module registers the back ends as "Permatrix" and "PermatrixSampling".
"""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from permatrix._bosons import BosonDistribution, boson_amplitude, boson_distribution, boson_sample
from permatrix._settings import Limits, name_options, parse

try:
    from perceval.backends import BACKEND_LIST, ABackend, ASamplingBackend, AStrongSimulationBackend
    from perceval.utils import BSDistribution, BSSamples, FockState, StateVector, global_params

    from permatrix._perceval_computer import Computer
    from permatrix._perceval_simulator import simulate_with
    from permatrix._perceval_states import KnownStates, keys, whole_distribution
except ModuleNotFoundError as missing:
    missing.add_note("permatrix.perceval needs Perceval: pip install 'perceval-quandela>=1.3,<2'")
    raise

__all__ = ["Computer", "SamplingBackend", "StrongBackend"]

# Up to so many states, computing them all costs little more than any one call.
_FEW_STATES = 5000


class _PlainStates(ABackend):
    """Perceval's simulators split tagged and polarised states, and a back end cannot."""

    def _check_state(self, state: FockState) -> None:
        if not isinstance(state, FockState):
            raise TypeError(
                f"a back end takes a FockState of identical photons, not the {type(state).__name__}"
                f" {state}; tagged or polarised photons go to a Processor or Simulator"
            )
        super()._check_state(state)


class StrongBackend(_PlainStates, AStrongSimulationBackend):
    """Whole and masked distributions, in place of "SLOS"."""

    def __init__(self, mask: str | list[str] | None = None, **limits: Unpack[Limits]) -> None:
        super().__init__()
        parse(limits, Limits)
        self._limits = limits
        self._whole: tuple[FockState, BosonDistribution] | None = None
        if mask:
            self.set_mask(mask)

    @property
    def name(self) -> str:
        return "Permatrix"

    def __getstate__(self) -> dict[str, Any]:
        """Perceval's own form of a mask cannot be copied, and what is cached need not be."""
        return {**vars(self), "_mask": None, "_cache_iterator": {}, "_whole": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._init_mask()

    def set_circuit(self, circuit: Any) -> None:
        super().set_circuit(circuit)
        self._whole = None

    def prob_amplitude(self, output_state: FockState) -> complex:
        """The amplitude of one state, whatever the mask."""
        matrix, photons = _occupied(self)
        self._check_state(output_state)
        if output_state.n != sum(photons):
            return 0j
        if not self._has_few_states():
            return complex(boson_amplitude(matrix, photons, output_state, **self._limits))
        if self._whole is None or self._whole[0] != self._input_state:
            self._whole = self._input_state, boson_distribution(matrix, photons, **self._limits)
        whole = self._whole[1]
        return complex(whole.amplitudes[whole.index(output_state)])

    def all_prob(self, input_state: FockState | None = None) -> list[float]:
        """The probabilities of the states that the mask allows, in Perceval's order."""
        if input_state is not None:
            self.set_input_state(input_state)
        probabilities: list[float] = self._masked("probabilities")[0].tolist()
        return probabilities

    def all_prob_ampli(self) -> list[complex]:
        """The amplitudes of the same states."""
        amplitudes: list[complex] = self._masked("amplitudes")[0].tolist()
        return amplitudes

    def prob_distribution(self) -> BSDistribution:
        if self._masks_str is not None:
            return BSDistribution(dict(self._by_state("probabilities")))
        return whole_distribution(self._input_state.m, self._input_state.n, self.all_prob())

    def prob_iterator(self, min_p: float = global_params["min_p"]) -> list[tuple[FockState, float]]:
        return [pair for pair in self._by_state("probabilities") if pair[1] > min_p]

    def evolve(self) -> StateVector:
        vector = StateVector()
        for state, amplitude in self._by_state("amplitudes"):
            vector += state * amplitude
        return vector

    def _by_state(self, quantity: str) -> Iterator[tuple[FockState, Any]]:
        values, rows = self._masked(quantity)
        # Perceval keeps its list of states, but makes a masked one by trying every state.
        is_cheap = self._masks_str is None or self._has_few_states()
        states = (
            self._get_iterator(self._input_state) if is_cheap else map(FockState, rows().tolist())
        )
        return zip(states, values.tolist(), strict=True)

    def _has_few_states(self) -> bool:
        modes, photons = self._input_state.m, self._input_state.n
        return math.comb(modes + photons - 1, photons) <= _FEW_STATES

    def _masked(self, quantity: str) -> tuple[NDArray[Any], Callable[[], NDArray[np.intp]]]:
        """The values of the allowed states, and a way to list those."""
        (matrix, photons), modes = _occupied(self), self._input_state.m
        masks, at_least = self._masks_str or [" " * modes], self._no_limit_modes or []
        mask = _Mask(masks, at_least, sum(photons), self._mask_n)
        all_heralds = [{}] if self._has_few_states() else mask.heralds()
        all_values, all_states = [np.empty(0)], [np.empty((0, modes), np.intp)]
        for heralds in all_heralds:
            part = boson_distribution(matrix, photons, heralds=heralds, **self._limits)
            if len(all_heralds) == 1 and mask.is_implied_by(heralds):
                return getattr(part, quantity), partial(getattr, part, "states")
            allowed = mask.allows(part.states)
            all_values.append(getattr(part, quantity)[allowed])
            all_states.append(part.states[allowed])
        states = np.concatenate(all_states)
        # Two masks may allow the same state.
        order = np.unique(keys(states, sum(photons)), return_index=True)[1][::-1]
        return np.concatenate(all_values)[order], lambda: states[order]


class _Mask:
    """Perceval's masks, for an input that may be only a part of `total` photons.

    A state is allowed if the other photons could complete it to meet one of the conditions.
    """

    def __init__(self, masks: list[str], at_least: Sequence[int], photons: int, total: int | None):
        self.conditions = [
            {mode: ord(sign) - ord("0") for mode, sign in enumerate(mask) if sign not in " *"}
            for mask in masks
        ]
        self.at_least, self.photons, self.modes = set(at_least), photons, len(masks[0])
        self.others = (total or photons) - photons

    def allows(self, states: NDArray[np.intp]) -> NDArray[np.bool_]:
        allowed = np.zeros(len(states), np.bool_)
        for condition in self.conditions:
            missing = np.array([*condition.values()], np.intp) - states[:, [*condition]]
            is_exact = [mode not in self.at_least for mode in condition]
            is_within = (missing[:, is_exact] >= 0).all(axis=1)
            allowed |= is_within & (np.maximum(missing, 0).sum(axis=1) <= self.others)
        return allowed

    def is_implied_by(self, heralds: dict[int, int]) -> bool:
        return self.others >= 0 and heralds in self.conditions

    def heralds(self) -> list[dict[int, int]]:
        """Heralds that some state meets. Every allowed state meets one of them."""
        found = []
        for condition in self.conditions:
            exact = [item for item in condition.items() if item[0] not in self.at_least]
            for heralds in _fillings(exact, self.others, self.photons):
                if len(heralds) < self.modes or sum(heralds.values()) == self.photons:
                    found.append(heralds)
        return found


def _fillings(wanted: list[tuple[int, int]], missing: int, photons: int) -> list[dict[int, int]]:
    """The ways to fill modes with at most `photons`, and at most `missing` fewer than wanted."""
    ways: list[tuple[dict[int, int], int, int]] = [({}, missing, photons)]
    for mode, full in wanted:
        ways = [
            ({**way, mode: count}, missing - full + count, photons - count)
            for way, missing, photons in ways
            for count in range(max(full - missing, 0), min(full, photons) + 1)
        ]
    return [way for way, _, _ in ways]


class SamplingBackend(_PlainStates, ASamplingBackend):
    """Exact samples, in place of "CliffordClifford2017".

    Every call gives new samples. `perceval.random_seed` makes them repeatable, as does a `seed`.
    """

    def __init__(self, **limits: Unpack[Limits]) -> None:
        super().__init__()
        seed = parse(limits, Limits).seed
        self._limits = limits
        self._random = None if limits.get("seed") is None else random.Random(seed)
        self._known = KnownStates()

    @property
    def name(self) -> str:
        return "PermatrixSampling"

    def sample(self) -> FockState:
        return FockState(self._draw(1)[0].tolist())

    def samples(self, count: int) -> BSSamples:
        return BSSamples(self._known.of(self._draw(count), self._input_state.n))

    def _draw(self, count: int) -> NDArray[np.intp]:
        limits: Limits = {**self._limits, "seed": (self._random or random).getrandbits(64)}
        return boson_sample(*_occupied(self), count, **limits)


def _occupied(backend: Any) -> tuple[NDArray[np.complex128], list[int]]:
    """The columns by which photons enter, and the photons of each."""
    if backend._input_state is None:
        raise RuntimeError("set the circuit and then the input state first")
    counts = list(backend._input_state)
    modes = [mode for mode, count in enumerate(counts) if count]
    return np.asarray(backend._umat, np.complex128)[:, modes], [counts[mode] for mode in modes]


BACKEND_LIST.update({backend().name: backend for backend in (StrongBackend, SamplingBackend)})
simulate_with(StrongBackend)
for _class in (Computer, SamplingBackend, StrongBackend):
    name_options(_class.__init__)
