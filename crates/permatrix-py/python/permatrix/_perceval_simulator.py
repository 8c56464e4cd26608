"""Perceval's Python simulator, made to treat our back end as its C++ one treats SLOS.

It leaves the mask of its heralds on the back end. And with imperfect detectors it raises "Unable to
normalize" once a state is so unlikely that all its outcomes fall below the precision. Neither can
be mended from within a back end, and Perceval has no way to name another simulator.
"""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, wraps
from typing import Any

from perceval.simulators import Simulator
from perceval.utils import BSDistribution


def simulate_with(backend_class: type) -> None:
    """Makes each plain `Simulator` of such a back end a `_Simulator`. No other is touched."""
    original = Simulator.__init__

    @wraps(original)
    def initialise(self: Any, backend: Any, *args: Any, **kwargs: Any) -> None:
        original(self, backend, *args, **kwargs)
        if type(self) is Simulator and isinstance(backend, backend_class):
            self.__class__ = _Simulator

    Simulator.__init__ = initialise


class _Simulator(Simulator):
    def probs_svd(self, input_dist: Any, detectors: Any = None, *args: Any, **kwargs: Any) -> Any:
        detectors = detectors and [it and _unnormalised(it) for it in detectors]
        with _own_mask(self._backend):
            return super().probs_svd(input_dist, detectors, *args, **kwargs)

    def evolve(self, *args: Any, **kwargs: Any) -> Any:
        with _own_mask(self._backend):
            return super().evolve(*args, **kwargs)

    def evolve_svd(self, *args: Any, **kwargs: Any) -> Any:
        with _own_mask(self._backend):
            return super().evolve_svd(*args, **kwargs)


@contextmanager
def _own_mask(backend: Any) -> Iterator[None]:
    """Leaves the back end with the mask that it had before, or with none."""
    before = backend._masks_str, backend._mask_n, backend._no_limit_modes
    try:
        yield
    finally:
        if before[0] is not None:
            backend.set_mask(*before)
        elif backend._masks_str is not None:
            backend.clear_mask()


def _unnormalised(detector: Any) -> Any:
    """A copy whose outcomes Perceval may trim without normalising what is left of them."""

    def detect(photons: int) -> BSDistribution:
        return BSDistribution(dict(BSDistribution(detector.detect(photons)).items()))

    twin = copy.copy(detector)
    twin.detect = cache(detect)
    return twin
