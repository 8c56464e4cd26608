"""Perceval's states from rows of counts. Making them takes longer than computing with them."""

import math
from typing import Any

import numpy as np
from exqalibur import FSArray, FSFunction
from numpy.typing import NDArray
from perceval.utils import BSDistribution, FockState

_KEPT_STATES = 1 << 16
# For each state, Perceval is so much faster at listing all than at making single ones.
_GAIN_OF_LISTING = 10


class KnownStates(dict[bytes, FockState]):
    """The states that have been made, since those of a few photons repeat."""

    def __missing__(self, key: bytes) -> FockState:
        state = FockState([*key])
        if len(self) < _KEPT_STATES:
            self[key] = state
        return state

    def of(self, rows: NDArray[np.intp], photons: int) -> list[FockState]:
        """No row has more than so many photons."""
        if photons > np.iinfo(np.uint8).max or not rows.shape[1]:
            return [*map(FockState, rows.tolist())]
        return [*map(self.__getitem__, keys(rows, photons).tolist())]


def keys(states: NDArray[np.intp], photons: int) -> NDArray[np.void]:
    """Each state as bytes, which sort as the states do."""
    cells = states.astype(np.min_scalar_type(photons).newbyteorder(">"), order="C")
    return cells.view(f"V{cells.shape[1] * cells.itemsize}").ravel()


def distinct(rows: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The index of one row of each kind, and the kind of each row."""
    if not rows.size:
        return np.arange(min(len(rows), 1)), np.zeros(len(rows), np.intp)
    _, first, kinds = np.unique(keys(rows, rows.max()), return_index=True, return_inverse=True)
    return first, kinds


def by_state(rows: NDArray[np.intp], values: NDArray[Any]) -> dict[FockState, Any]:
    return dict(zip(map(FockState, rows.tolist()), values.tolist(), strict=True))


def distribution_of(rows: NDArray[np.intp], chances: NDArray[np.float64]) -> BSDistribution:
    """The rows are distinct."""
    modes, totals = rows.shape[1], rows.sum(axis=1)
    is_single, parts = np.ones(len(rows), np.bool_), []
    for photons, count in enumerate(np.bincount(totals).tolist()):
        states = math.comb(modes + photons - 1, photons)
        if _GAIN_OF_LISTING < states <= _GAIN_OF_LISTING * count:
            chosen, listed = totals == photons, np.zeros(states)
            listed[_places(rows[chosen], photons)], is_single[chosen] = chances[chosen], False
            parts.append(whole_distribution(modes, photons, listed.tolist()))
    if is_single.any() or not parts:
        parts.append(BSDistribution(by_state(rows[is_single], chances[is_single])))
    return sum(parts[1:], parts[0])


def _places(rows: NDArray[np.intp], photons: int) -> NDArray[np.intp]:
    """Before a state come those that first differ from it by more photons in some mode."""
    modes = rows.shape[1]
    later, places = np.full(len(rows), photons), np.zeros(len(rows), np.intp)
    for mode in range(modes - 1):
        later -= rows[:, mode]
        before = [math.comb(modes - mode + it - 2, it - 1) for it in range(1, photons + 1)]
        places += np.array([0, *before])[later]
    return places


def whole_distribution(modes: int, photons: int, probabilities: list[float]) -> BSDistribution:
    """From the probabilities of all states, in Perceval's order."""
    states = FSArray(modes, photons)
    states.generate()
    # From 9 photons on, the keys point into `states`, which will be freed. A copy owns them.
    return BSDistribution(FSFunction(FSFunction(states, probabilities)))
