"""Perceval's states from rows of counts. Making them takes longer than computing with them."""

import numpy as np
from exqalibur import FSArray, FSFunction
from numpy.typing import NDArray
from perceval.utils import BSDistribution, FockState

_KEPT_STATES = 1 << 16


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


def whole_distribution(modes: int, photons: int, probabilities: list[float]) -> BSDistribution:
    """From the probabilities of all states, in Perceval's order."""
    states = FSArray(modes, photons)
    states.generate()
    # From 9 photons on, the keys point into `states`, which will be freed. A copy owns them.
    return BSDistribution(FSFunction(FSFunction(states, probabilities)))
