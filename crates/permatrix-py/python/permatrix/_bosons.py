"""Photons in a linear interferometer."""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Any, ParamSpec, TypeAlias, TypeVar, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from permatrix import _native
from permatrix._arrays import ArrayInput, Entries, as_array, is_sparse, read_counts
from permatrix._noise import Noise, Setup, read_setup
from permatrix._numbers import natural
from permatrix._results import present
from permatrix._settings import Limits, ResultOptions, Settings, flag, parse

# The modes, the heralds in order, the photons of the other modes, whether some may be lost, and
# whether the detectors only click.
Space: TypeAlias = tuple[int, list[tuple[int, int]], int, bool, bool]
# Finding the default limit reads files, which takes longer than listing so many bytes.
_SMALL_BYTES = 1 << 24
# Of a matrix with more entries, only the columns by which photons enter are read.
_WHOLE_ENTRIES = 1 << 14
_PRINTED_STATES = 8
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


@dataclass(frozen=True, eq=False, repr=False)
class BosonDistribution:
    """What `boson_distribution` returns. The states are in descending lexicographic order.

    Index it by a state for that state's probability. It prints its likeliest states.

    amplitudes: one for each state. It is None where states are mixtures: with `lost=True`, noise,
        clicks or chosen modes.
    probabilities: one for each state, not conditioned on the heralds or on the photons' survival.
    error: a bound on the absolute error of each amplitude and probability. With `lost=True`, it
        includes any loss that was taken for the rounding of the entries.
    """

    amplitudes: Any
    probabilities: NDArray[np.float64]
    error: float
    _space: Space
    _memory: int | None

    def __len__(self) -> int:
        return len(self.probabilities)

    def __getitem__(self, state: Iterable[int]) -> float:
        if state not in self:
            raise KeyError(f"{state} is not among the states of this distribution")
        return float(self.probabilities[self.index(state)])

    def __contains__(self, state: Iterable[int]) -> bool:
        return _native.fock_index(self._space, read_counts("state", state)) is not None

    # Python would otherwise iterate by indexing it with 0, 1, 2, ...
    __iter__ = None

    def __repr__(self) -> str:
        chances, shown = self.probabilities, min(len(self), _PRINTED_STATES)
        likeliest = np.argpartition(chances, -shown)[-shown:].tolist()
        likeliest.sort(key=lambda index: (-float(f"{chances[index]:.6g}"), index))
        lines = [f"  {self.state(index)}: {chances[index]:.6g}" for index in likeliest]
        rest = [f"  and {len(self) - shown} less likely"] * (len(self) > shown)
        head = f"BosonDistribution of {len(self)} states, with a total of {chances.sum():.6g}"
        return "\n".join([head, *lines, *rest])

    @cached_property
    def states(self) -> NDArray[np.intp]:
        """All states, one a row, heralded modes included. They are listed on first use."""
        size = len(self) * self._space[0] * np.dtype(np.intp).itemsize
        if size > _SMALL_BYTES and size > (limit := self._memory or _native.default_memory_limit()):
            raise MemoryError(
                f"the list of states needs {size:.2g} bytes, but the memory limit is {limit:.2g}; "
                "state(index) and index(state) need none"
            )
        return self._list(0, len(self))

    def state(self, index: int) -> tuple[int, ...]:
        """The state at this index, without listing the others."""
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no index {index} among {len(self)} states")
        return tuple(self._list(operator.index(index) % len(self), 1)[0].tolist())

    def index(self, state: Iterable[int]) -> int:
        """The index of this state, without listing the others."""
        counts = read_counts("state", state)
        index = _native.fock_index(self._space, counts)
        if index is None:
            raise ValueError(f"{counts} is not among the states of this distribution")
        return index

    def _list(self, first: int, count: int) -> NDArray[np.intp]:
        states = np.empty((count, self._space[0]), np.intp)
        _native.list_fock_states(self._space, first, states.reshape(-1))
        return states


def _also_as_unitary(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Keeps `unitary=` working as another name of `u=`."""

    @wraps(function)
    def renaming(*args: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        if "unitary" in keywords and "u" not in keywords:
            keywords["u"] = keywords.pop("unitary")
        return function(*args, **keywords)

    return renaming


def read_heralds(heralds: Mapping[int, int] | None) -> list[tuple[int, int]]:
    """In the order of their modes."""
    if not isinstance(heralds, Mapping | None):
        raise TypeError(f"heralds must map modes to photons, not be a {type(heralds).__name__}")
    return sorted(
        (natural("a herald's mode", mode), natural("a herald's photons", count))
        for mode, count in (heralds or {}).items()
    )


def _read_network(
    u: ArrayInput, input_state: Iterable[int], settings: Settings
) -> tuple[Entries, list[int]]:
    """The matrix or the columns of it that matter, and the photons of each."""
    photons = read_counts("input_state", input_state)
    matrix: Any = u if is_sparse(u) else as_array(u, settings.memory)
    if matrix.ndim != 2 or matrix.size <= _WHOLE_ENTRIES:
        return settings.read_matrix(matrix), photons
    rows, columns = matrix.shape
    if len(photons) != columns:
        raise ValueError(
            f"the input state has {len(photons)} modes, "
            f"but the interferometer has {columns} input modes"
        )
    occupied = [mode for mode, count in enumerate(photons) if count]
    _native.check_interferometer(rows, len(occupied))
    if len(occupied) == columns:
        return settings.read_matrix(matrix), photons
    if is_sparse(matrix):
        _native.check_room(2 * matrix.size * (matrix.dtype.itemsize + 8), settings.memory)
        matrix = matrix.tocsc()
    else:
        _native.check_room(2 * rows * len(occupied) * matrix.itemsize, settings.memory)
    try:
        entries = settings.read_matrix(matrix[:, occupied])
        if entries.values.dtype != object and not np.isfinite(entries.values).all():
            raise ValueError("an entry is NaN or infinite")
    except (TypeError, ValueError) as error:
        error.args = (f"among the columns by which photons enter, {error}",)
        raise
    return entries, [photons[mode] for mode in occupied]


@_also_as_unitary
def boson_amplitude(
    u: ArrayInput,
    input_state: Iterable[int],
    output_state: Iterable[int],
    *,
    tolerance: float | None = None,
    **options: Unpack[ResultOptions],
) -> Any:
    """The amplitude for one Fock state to become another, as a float or complex.

    `u[i, j]` is the amplitude for a photon to go from mode j to mode i. Any matrix will
    do that does not amplify: some rows and columns of a unitary, or a lossy or rounded one. A state
    lists the photons in each mode. The factorials do not overflow.

    >>> splitter = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    >>> round(boson_amplitude(splitter, [1, 1], [2, 0]) ** 2, 12)
    0.5
    """
    settings = parse(options, ResultOptions, tolerance=tolerance)
    entries, before = _read_network(u, input_state, settings)
    after = read_counts("output_state", output_state)
    exported = _native.boson_amplitude(entries, before, after, settings)
    return present(exported, settings)


def boson_distribution(
    u: ArrayInput,
    input_state: Iterable[int],
    *,
    heralds: Mapping[int, int] | None = None,
    lost: bool = False,
    noise: Noise | None = None,
    threshold: bool = False,
    modes: Iterable[int] | None = None,
    **limits: Unpack[Limits],
) -> BosonDistribution:
    """The amplitudes and probabilities of all output states.

    The first arguments are those of `boson_amplitude`. `heralds` maps a mode to the photons that it
    must hold; only those states are computed. If `u` is lossy, the states are those in which every
    photon arrives, and `lost=True` adds the others.

    `noise` is an imperfect source. With `threshold=True` the detectors only click, so a state has 1
    for any number of photons. With `modes`, a state lists only those modes, in that order; a few of
    them take polynomial time. Each of the three implies `lost=True`.

    >>> splitter = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    >>> out = boson_distribution(splitter, [1, 1])
    >>> out.states.tolist(), out.probabilities.round(12).tolist()
    ([[2, 0], [1, 1], [0, 2]], [0.5, 0.0, 0.5])
    """
    settings = parse(limits, Limits)
    entries, before = _read_network(u, input_state, settings)
    pairs, lost = read_heralds(heralds), flag("lost", lost)
    setup = read_setup(noise, threshold, modes)
    amplitudes, probabilities, error, listing = _native.boson_distribution(
        entries, before, pairs, lost, setup, settings
    )
    space = (_listed(entries, setup), *listing, bool(lost or setup), bool(threshold))
    return BosonDistribution(amplitudes, probabilities, error, space, settings.memory)


def _listed(entries: Entries, setup: Setup | None) -> int:
    """The length of a state."""
    return entries.shape[0] if setup is None or setup[2] is None else len(setup[2])


def boson_probability(
    u: ArrayInput,
    input_state: Iterable[int],
    outputs: ArrayLike,
    *,
    noise: Noise | None = None,
    threshold: bool = False,
    modes: Iterable[int] | None = None,
    tolerance: float | None = None,
    **options: Unpack[ResultOptions],
) -> Any:
    """The chance of each row of `outputs`, or of one such event.

    The other arguments are those of `boson_distribution`. Unlike there, each chance has a small
    relative error however rare the event is, and `details=True` gives that error.

    >>> splitter = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    >>> half = Noise(transmittance=0.5)
    >>> chances = boson_probability(splitter, [1, 1], [[1, 0], [0, 0]], noise=half, threshold=True)
    >>> chances.round(12).tolist()
    [0.375, 0.25]
    """
    settings = parse(options, ResultOptions, tolerance=tolerance)
    entries, before = _read_network(u, input_state, settings)
    setup = read_setup(Noise() if noise is None else noise, threshold, modes)
    assert setup is not None
    events = np.asarray(outputs)
    if events.shape == (0,) and _listed(entries, setup):
        events = events.reshape(0, _listed(entries, setup))
    if events.ndim == 0:
        raise TypeError(f"outputs must list events, not be {outputs!r}")
    if events.dtype.kind not in "biu" or (events < 0).any():
        events = np.reshape(read_counts("outputs", events.ravel().tolist()), events.shape)
    rows = events.reshape(math.prod(events.shape[:-1]), events.shape[-1]).astype(np.uintp)
    exported = _native.boson_probability(entries, before, rows, setup, settings)
    return present(exported, settings, shape=events.shape[:-1])


@_also_as_unitary
def boson_sample(
    u: ArrayInput,
    input_state: Iterable[int],
    count: int,
    *,
    noise: Noise | None = None,
    threshold: bool = False,
    modes: Iterable[int] | None = None,
    **limits: Unpack[Limits],
) -> NDArray[np.intp]:
    """`count` output states, one a row, by Clifford and Clifford's exact sampler.

    The arguments are those of `boson_distribution`. A row that has lost photons sums to less than
    the input. The seed fixes the samples, so pass another `seed` for new ones. With a Gram matrix
    they are drawn from the whole distribution, which must be within the limits.

    >>> splitter = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    >>> np.unique(boson_sample(splitter, [1, 1], 100), axis=0).tolist()
    [[0, 2], [2, 0]]
    """
    settings = parse(limits, Limits)
    entries, before = _read_network(u, input_state, settings)
    count = natural("count", count)
    setup = read_setup(noise, threshold, modes)
    states = _native.boson_sample(entries, before, count, setup, settings)
    return states.reshape(count, _listed(entries, setup))
