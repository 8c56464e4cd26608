"""Whatever users call an array, as entries for the extension, with no digit lost."""

import math
import sys
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from numbers import Number as AnyNumber
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from permatrix import _native
from permatrix._numbers import FloatType, Number, is_double, is_long, natural, to_exact, to_number

# A NumPy array or anything that converts to one, nested sequences, or a SciPy sparse matrix.
ArrayInput: TypeAlias = Any

_MOST_AXES = 32
_WIDEST: dict[str, type] = {"b": np.int64, "i": np.int64, "u": np.int64, "f": float, "c": complex}
_EPSILON = sys.float_info.epsilon
# What reading takes at its peak, for an item of a list and for an entry with its position.
_BYTES_PER_ITEM = 80
_BYTES_PER_STORED = 96
# A matrix that is mostly zero is read by its nonzeros if it has more cells than the first, or more
# than the second and a copy would take a notable share of the memory limit.
_MANY_CELLS = 1 << 22
_FEW_CELLS = 1 << 16


@dataclass(frozen=True)
class Entries:
    """An array in the form that the extension reads."""

    shape: tuple[int, ...]
    # Flat and contiguous: int64, float64, complex128, or objects that are each a `Number`.
    values: NDArray[Any]
    # The indices of each value, one after another. Without them the values are row-major.
    positions: NDArray[np.uintp] | None = None
    exact: bool = False
    pattern: bool = False
    # For floats that doubles cannot hold: the work is exact, and its result is rounded to this.
    rounding: FloatType | None = None
    # The relative spacing of the floats that the values came from.
    epsilon: float = _EPSILON
    # The call's limit, which the extension's copies must fit.
    memory: int | None = None
    # Whether the caller's array was sparse. A large dense one may have positions too.
    is_sparse: bool = False

    def dense(self) -> NDArray[Any]:
        """The values of a dense array, in its shape."""
        return self.values.reshape(self.shape)

    def with_dense(self, array: NDArray[Any]) -> "Entries":
        """The same reading of another array of such values."""
        return replace(self, shape=array.shape, values=array.ravel())


def read(
    a: ArrayInput, exact: bool = False, pattern: bool = False, memory: int | None = None
) -> Entries:
    """Reads an array with any number of axes, unless that would take more than `memory`."""
    layers = a if isinstance(a, list | tuple) and len(a) > 0 else [a]
    if was_sparse := all(map(is_sparse, layers)):
        _native.check_room(sum(layer.nnz for layer in layers) * _BYTES_PER_STORED, memory)
        shape, positions, array = _coordinates(a)
    else:
        shape, positions, array = _cells(as_array(a, memory), memory)
    try:
        values, rounding, epsilon = _widened(array.ravel(), exact or pattern)
    except _BadEntry as fault:
        index, cause = fault.args
        place = np.unravel_index(index, shape) if positions is None else positions[index]
        raise type(cause)(f"the entry at index {[*map(int, place)]} {cause}") from None
    flat = None if positions is None else positions.astype(np.uintp).ravel()
    return Entries(shape, values, flat, exact, pattern, rounding, epsilon, memory, was_sparse)


def _cells(array: NDArray[Any], memory: int | None) -> tuple[tuple[int, ...], Any, NDArray[Any]]:
    """As `_coordinates` for a dense array, which has positions only if they save much room."""
    if array.size <= _FEW_CELLS:
        return array.shape, None, array
    widest = _WIDEST.get(array.dtype.kind)
    if widest is None or is_long(array.dtype):
        check_items(array.size, memory)
        return array.shape, None, array
    copy = array.size * np.dtype(widest).itemsize
    if array.ndim == 2 and (array.size > _MANY_CELLS or (memory and 50 * copy > memory)):
        count = 0
        if all(8 * (count := count + len(found)) <= array.size for found in _nonzeros(array)):
            _native.check_room(count * _BYTES_PER_STORED, memory)
            axes = np.unravel_index(np.concatenate([*_nonzeros(array)]), array.shape)
            return array.shape, np.column_stack(axes), array[axes]
    copies = (array.dtype != widest or not array.flags.aligned) + (not array.flags.c_contiguous)
    _native.check_room(copies * copy, memory)
    return array.shape, None, array


def _nonzeros(matrix: NDArray[Any]) -> Iterator[NDArray[np.intp]]:
    """The row-major indices of the nonzeros, for a few rows at a time."""
    columns = matrix.shape[1]
    rows = 1 + _FEW_CELLS // columns
    for first in range(0, len(matrix), rows):
        yield np.flatnonzero(matrix[first : first + rows] != 0) + first * columns


def check_items(count: int, memory: int | None) -> None:
    """Raises `MemoryError` unless so many entries can be read one by one, as Python objects."""
    _native.check_room(count * _BYTES_PER_ITEM, memory)


def as_matrix(entries: Entries) -> Entries:
    """Fails unless there are two axes, or none of the entries that would show the second."""
    if entries.shape == (0,):
        return replace(entries, shape=(0, 0))
    if len(entries.shape) != 2:
        raise ValueError(f"a matrix has 2 axes, but this array has {len(entries.shape)}")
    return entries


def read_counts(name: str, counts: Any) -> list[int]:
    """Reads a list of multiplicities, photon numbers or indices."""
    if isinstance(counts, np.ndarray):
        counts = counts.tolist()
    if isinstance(counts, Mapping | Set | str) or not hasattr(counts, "__iter__"):
        raise TypeError(f"{name} must be a list of integers, not a {type(counts).__name__}")
    return [natural(f"each of {name}", count) for count in counts]


def is_sparse(a: object) -> bool:
    """Whoever has a sparse matrix has imported SciPy, so we need not."""
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(a))


def as_array(a: ArrayInput, memory: int | None = None) -> NDArray[Any]:
    """As `numpy.asarray`, which would drop masks and turn `[2**63, -1]` into floats.

    Lists are refused if reading them would take more than `memory`.
    """
    if not _is_nested(a):
        hint = "; graphs go to hafnian, or with graph=True" if hasattr(a, "adj") else ""
        raise TypeError(f"expected an array or nested lists, not a {type(a).__name__}{hint}")
    if not isinstance(a, Sequence) and not hasattr(a, "__array__"):
        # The matrices of FLINT and mpmath, whose iterators run through all rows as one.
        a = a.tolist()
    if not isinstance(a, Sequence):
        if hasattr(a, "columns") and len(set(getattr(a, "dtypes", []))) > 1:
            # A data frame would round its columns of integers to go with those of floats.
            a = a.astype(object)
        if isinstance(a, np.ndarray) and type(a) is not np.ndarray and np.ma.is_masked(a):
            raise ValueError("the array has masked entries; choose their value with its `filled`")
        return np.asarray(a)
    shape: list[int] = []
    level: list[Any] = [a]
    while level and any(map(_is_nested, _one_of_each_type(level))):
        if all(type(item) is np.ndarray for item in level) and _are_alike(level):
            _native.check_room(len(level) * level[0].nbytes, memory)
            return np.stack(level).reshape(*shape, *level[0].shape)
        level = _descend(level, shape, memory)
    return np.fromiter(level, object, len(level)).reshape(shape)


def _is_nested(item: object) -> bool:
    if isinstance(item, str | bytes | np.generic):
        return False
    if isinstance(item, Sequence):
        return True
    # An integer of gmpy2 has `__array__`.
    is_array = hasattr(item, "__array__") or hasattr(item, "tolist")
    return is_array and not isinstance(item, AnyNumber)


def as_rows(a: ArrayInput) -> list[Any]:
    """The items along the first axis, of an array or of any iterable."""
    return list(as_array(a) if _is_nested(a) and not isinstance(a, Sequence) else a)


def _one_of_each_type(items: Sequence[Any]) -> list[Any]:
    return list(dict(zip(map(type, items), items, strict=True)).values())


def _are_alike(arrays: list[NDArray[Any]]) -> bool:
    return len({(array.dtype, array.shape) for array in arrays}) == 1


def _descend(level: list[Any], shape: list[int], memory: int | None) -> list[Any]:
    """The items one level further down. Their axis is appended to `shape`."""
    items = [item if isinstance(item, Sequence) else _unwrapped(item) for item in level]
    lengths = [len(item) if _is_nested(item) else None for item in items]
    for index, length in enumerate(lengths):
        if length != lengths[0]:
            place = [*map(int, np.unravel_index(index, shape))]
            sizes = ["no length" if n is None else f"length {n}" for n in (length, lengths[0])]
            raise ValueError(
                f"the input is ragged: the item at index {place} has {sizes[0]}, "
                f"but the first has {sizes[1]}"
            )
    if lengths[0] is None:
        return items
    if len(shape) == _MOST_AXES:
        raise ValueError(f"the input is nested more than {_MOST_AXES} deep")
    check_items(len(items) * lengths[0], memory)
    shape.append(lengths[0])
    return [child for item in items for child in item]


def _unwrapped(item: Any) -> Any:
    """A plain array, or a scalar for one without axes."""
    return as_array(item)[()] if _is_nested(item) else item


def _coordinates(a: Any) -> tuple[tuple[int, ...], NDArray[Any], NDArray[Any]]:
    """The shape, positions and values of a sparse array, or of a list of them."""
    if is_sparse(a):
        coo = a.tocoo(copy=True)
        # Repeats add up in the extension, where nothing wraps; but true and true is true.
        if coo.dtype == bool:
            coo.sum_duplicates()
        axes = coo.coords if hasattr(coo, "coords") else (coo.row, coo.col)
        return coo.shape, np.column_stack(axes), coo.data
    shapes, positions, values = zip(*map(_coordinates, a), strict=True)
    if len(set(shapes)) > 1:
        raise ValueError(f"the input is ragged: it has the shapes {sorted(set(shapes))}")
    layers = np.repeat(np.arange(len(a)), [len(layer) for layer in values])
    common = None if len({layer.dtype for layer in values}) == 1 else object
    stacked = np.column_stack([layers, np.concatenate(positions)])
    return (len(a), *shapes[0]), stacked, np.concatenate(values, dtype=common)


class _BadEntry(Exception):
    """Holds the flat index of an entry, and what is wrong with it."""


def _widened(flat: NDArray[Any], exact: bool) -> tuple[NDArray[Any], FloatType | None, float]:
    """The values, the rounding and the epsilon for `Entries`."""
    dtype = flat.dtype
    if dtype.kind == "O" or is_long(dtype) or (dtype.kind == "u" and flat.max(initial=0) >= 2**63):
        items = list(flat)
        samples = _one_of_each_type(items)
        spacings = [_spacing(item.dtype) for item in samples if isinstance(item, np.inexact)]
        return *_from_objects(items, samples, exact), max(spacings, default=_EPSILON)
    if dtype.kind not in _WIDEST:
        raise TypeError(f"the entries must be numbers, not {dtype}")
    return flat.astype(_WIDEST[dtype.kind], copy=not flat.flags.aligned), None, _spacing(dtype)


def _spacing(dtype: np.dtype[Any]) -> float:
    return float(np.finfo(dtype).eps) if dtype.char in "efF" else _EPSILON


def _from_objects(
    items: list[Any], samples: list[Any], exact: bool
) -> tuple[NDArray[Any], FloatType | None]:
    floats = [item for item in samples if isinstance(item, float | complex | np.inexact)]
    long = any(isinstance(item, np.inexact) and is_long(item.dtype) for item in floats)
    is_plain = all(type(item) in (int, float, complex) for item in samples)
    numbers = items if is_plain else _converted(items, to_number)
    if not floats:
        return _packed(numbers), None
    if long or not all(map(is_double, numbers)):
        rounding = None if exact else np.longdouble if long else np.float64
        return np.array(_converted(numbers, to_exact), object), rounding
    is_complex = not all(hasattr(item, "as_integer_ratio") for item in _one_of_each_type(numbers))
    return np.array(numbers, complex if is_complex else float), None


def _converted(items: list[Any], convert: Any) -> list[Number]:
    numbers: list[Number] = []
    try:
        for item in items:
            numbers.append(convert(item))
    except (TypeError, ValueError) as cause:
        raise _BadEntry(len(numbers), cause) from None
    return numbers


def _packed(numbers: list[Any]) -> NDArray[Any]:
    """Exact numbers, as machine words if they all are."""
    are_words = all(type(number) is int and abs(number) < 2**63 for number in numbers)
    return np.array(numbers, np.int64 if are_words else object)


def as_stack(entries: Entries) -> Entries:
    """All axes but the last two, merged into one."""
    *outer, rows, columns = entries.shape
    merged = replace(entries, shape=(math.prod(outer), rows, columns))
    if entries.positions is None or len(outer) == 1:
        return merged
    *axes, row, column = entries.positions.astype(np.intp).reshape(-1, len(entries.shape)).T
    positions = np.column_stack([np.ravel_multi_index(axes, outer), row, column])
    return replace(merged, positions=positions.astype(np.uintp).ravel())
