"""Photons in a linear interferometer."""

from collections.abc import Iterable
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from permatrix import _native
from permatrix._arrays import ArrayInput, read_counts
from permatrix._numbers import natural
from permatrix._results import present
from permatrix._settings import Limits, ResultOptions, parse


def boson_amplitude(
    unitary: ArrayInput,
    input_state: Iterable[int],
    output_state: Iterable[int],
    *,
    tolerance: float | None = None,
    **options: Unpack[ResultOptions],
) -> Any:
    """The amplitude for one Fock state to become another, as a float or complex.

    `unitary[i, j]` is the amplitude for a photon to go from mode j to mode i; some of its columns
    will do. A state lists the photons in each mode. The factorials do not overflow.

    >>> splitter = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    >>> round(boson_amplitude(splitter, [1, 1], [2, 0]) ** 2, 12)
    0.5
    """
    settings = parse(options, ResultOptions, tolerance=tolerance)
    before = read_counts("input_state", input_state)
    after = read_counts("output_state", output_state)
    exported = _native.boson_amplitude(settings.read_matrix(unitary), before, after, settings)
    return present(exported, settings)


def boson_sample(
    unitary: ArrayInput, input_state: Iterable[int], count: int, **limits: Unpack[Limits]
) -> NDArray[np.intp]:
    """`count` output states, one a row, by Clifford and Clifford's exact sampler.

    The arguments are those of `boson_amplitude`. The seed fixes the samples, so pass another
    `seed` for new ones.

    >>> splitter = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    >>> np.unique(boson_sample(splitter, [1, 1], 100), axis=0).tolist()
    [[0, 2], [2, 0]]
    """
    settings = parse(limits, Limits)
    entries, count = settings.read_matrix(unitary), natural("count", count)
    states = _native.boson_sample(entries, read_counts("input_state", input_state), count, settings)
    return states.reshape(count, entries.shape[0])
