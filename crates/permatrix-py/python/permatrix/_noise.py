"""The source and the detectors of an experiment."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from permatrix import _native
from permatrix._arrays import read_counts
from permatrix._settings import flag

# The brightness, transmittance, indistinguishability and g2, and any Gram matrix.
Source: TypeAlias = tuple[float, float, float, float, NDArray[np.complex128] | None]
# The source, whether the detectors only click, and the modes that have them.
Setup: TypeAlias = tuple[Source, bool, list[int] | None]


@dataclass(frozen=True, eq=False)
class Noise:
    """An imperfect source of photons, with the parameters of Perceval's `NoiseModel`.

    brightness: the chance that it emits anything when it is asked for a photon.
    transmittance: the chance that a photon is not lost, apart from any loss in the interferometer.
    indistinguishability: the depth of the dip of two photons at a balanced beam splitter. Or the
        photons' Gram matrix, whose entry [j, k] is the inner product of the states of photons j
        and k, with the first conjugated. Photons are numbered in the order of their modes.
    g2: the second-order correlation at zero delay. It sets the chance of a second photon, which is
        distinguishable from all others.

    >>> splitter = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    >>> noise = Noise(indistinguishability=0.9)
    >>> round(boson_probability(splitter, [1, 1], [1, 1], noise=noise), 12)
    0.05
    """

    brightness: float = 1
    transmittance: float = 1
    indistinguishability: ArrayLike = 1
    g2: float = 0

    def __post_init__(self) -> None:
        _native.check_noise(_source(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Noise) and _key(self) == _key(other)

    def __hash__(self) -> int:
        return hash(_key(self))


def read_setup(noise: Noise | None, threshold: bool, modes: Iterable[int] | None) -> Setup | None:
    """None if all three are as by default."""
    if not isinstance(noise, Noise | None):
        raise TypeError(f"noise must be a permatrix.Noise, not a {type(noise).__name__}")
    if not flag("threshold", threshold) and noise is None and modes is None:
        return None
    return _source(noise or Noise()), bool(threshold), None if modes is None else _modes(modes)


def _modes(modes: Iterable[int]) -> list[int]:
    if isinstance(modes, Sequence | np.ndarray) and np.asarray(modes).dtype == bool:
        raise TypeError("modes lists the modes' indices; for a mask, pass np.flatnonzero(mask)")
    return read_counts("modes", modes)


def _source(noise: Noise) -> Source:
    brightness, transmittance, g2 = (
        _real(name, getattr(noise, name)) for name in ("brightness", "transmittance", "g2")
    )
    overlaps = np.asarray(noise.indistinguishability)
    if overlaps.ndim == 0:
        return brightness, transmittance, _real("indistinguishability", overlaps.item()), g2, None
    if overlaps.ndim != 2:
        raise ValueError(
            f"indistinguishability is a number or a Gram matrix, but has {overlaps.ndim} axes"
        )
    return brightness, transmittance, 1.0, g2, overlaps.astype(np.complex128)


def _real(name: str, value: Any) -> float:
    if not isinstance(value, Real):
        raise TypeError(f"{name} must be a real number, not {value!r}")
    return float(value)


def _key(noise: Noise) -> tuple[Any, ...]:
    *numbers, gram = _source(noise)
    return *numbers, None if gram is None else tuple(gram.flat)
