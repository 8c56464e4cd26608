"""The permanent and its signed relatives."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from permatrix import _native, _shards
from permatrix._arrays import ArrayInput, Entries, as_stack, read_counts
from permatrix._results import present
from permatrix._settings import Options, Settings, SumOptions, parse

Repeats = tuple[list[int], list[int]]


def general_perm(a: ArrayInput, rows: Any, cols: Any, **options: Unpack[SumOptions]) -> Any:
    """`perm`, for all that the extension does not answer at once."""
    settings = parse(options, SumOptions)
    entries = settings.read(a)
    if entries.shape == (0,):
        entries = replace(entries, shape=(0, 0))
    if len(entries.shape) < 2:
        raise ValueError(f"a matrix has 2 axes, but this array has {len(entries.shape)}")
    entries, repeats = _with_repeats(entries, rows, cols)
    if len(entries.shape) > 2:
        if options.keys() <= {"threads", "progress"} and not repeats and _is_small_stack(entries):
            return _small_stack(as_stack(entries), settings).reshape(entries.shape[:-2])
        return _stack(entries, repeats, settings)
    if settings.shard or settings.checkpoint or (settings.executor and not _is_small(entries)):
        if repeats:
            raise ValueError(
                "rows= and cols= do not go with executor=, shard= or checkpoint=; "
                "pass the matrix from numpy.repeat, whose equal lines will be noticed"
            )
        return _shards.one_sum(entries, [], settings)
    return present(_native.permanents(entries, repeats, settings), settings, entries.rounding)


def _is_small(entries: Entries) -> bool:
    """Such a matrix is computed without a plan, and so cannot be cut into shards."""
    return entries.positions is None and max(entries.shape) <= _native.LARGEST_SMALL


def read_repeats(entries: Entries, rows: Any, cols: Any) -> Repeats | None:
    """None if neither is given."""
    if rows is None and cols is None:
        return None
    height, width = entries.shape[-2:]
    return (
        [1] * height if rows is None else read_counts("rows", rows),
        [1] * width if cols is None else read_counts("cols", cols),
    )


def _with_repeats(entries: Entries, rows: Any, cols: Any) -> tuple[Entries, Repeats | None]:
    """Few repeats are written out, as the extension does, so that both give the same bits."""
    if (repeats := read_repeats(entries, rows, cols)) is None:
        return entries, None
    (rows, cols), (height, width) = repeats, entries.shape[-2:]
    fits = (len(rows), len(cols)) == (height, width) and entries.positions is None
    if fits and sum(rows) == sum(cols) <= _native.LARGEST_EXPANDED:
        expanded = entries.dense().repeat(rows, axis=-2).repeat(cols, axis=-1)
        # A NaN is to be reported at its place in the caller's matrix.
        if expanded.size and (expanded.dtype == object or np.isfinite(expanded).all()):
            return entries.with_dense(expanded), None
    return entries, (rows, cols)


def _is_small_stack(entries: Entries) -> bool:
    rows, columns = entries.shape[-2:]
    is_plain = entries.positions is None and entries.values.dtype != object
    fits = 0 < rows == columns <= _native.LARGEST_SMALL
    return is_plain and fits and bool(np.isfinite(entries.values).all())


def _small_stack(stack: Entries, settings: Settings) -> NDArray[Any]:
    values, declined = _native.small_stack(stack, settings)
    if declined:
        values[declined] = _stack(stack.with_dense(stack.dense()[declined]), None, settings)
    return values


def _stack(entries: Entries, repeats: Repeats | None, settings: Settings) -> Any:
    if settings.shard or settings.checkpoint:
        raise ValueError("shard= and checkpoint= take one matrix, not a stack")
    is_local = settings.plan_only or not settings.executor
    compute = _native.permanents if is_local else _shards.distribute_stack
    exported = compute(as_stack(entries), repeats, settings)
    return present(exported, settings, entries.rounding, entries.shape[:-2])


def det(a: ArrayInput, **options: Unpack[SumOptions]) -> Any:
    """The determinant of a square matrix, with the inputs and result types of `perm`.

    >>> det([[1, 2], [3, 4]])
    -2
    """
    settings = parse(options, SumOptions)
    return _shards.one_sum(settings.read_matrix(a), [1], settings)


def mixed_discriminant(matrices: ArrayInput, **options: Unpack[SumOptions]) -> Any:
    """The mixed discriminant of n matrices of size n. Equal matrices give n! det A.

    >>> mixed_discriminant([[[1, 2], [3, 4]], [[1, 2], [3, 4]]])
    -4
    """
    settings = parse(options, SumOptions)
    entries = settings.read(matrices)
    if len(entries.shape) != 3:
        raise ValueError(f"a mixed discriminant needs 3 axes, not {len(entries.shape)}")
    return _shards.one_sum(entries, [1, 2], settings)


def hyperdet(
    tensor: ArrayInput, signed_axes: Iterable[int] | None = None, **options: Unpack[SumOptions]
) -> Any:
    """The sum over one permutation for each axis but the first, with the signs of some.

    By default all of them are signed, which gives Cayley's first hyperdeterminant.

    >>> tensor = np.arange(8).reshape(2, 2, 2)
    >>> hyperdet(tensor), hyperdet(tensor, signed_axes=[2])
    (-4, -8)
    """
    settings = parse(options, SumOptions)
    entries = settings.read(tensor)
    axes = range(1, len(entries.shape)) if signed_axes is None else signed_axes
    return _shards.one_sum(entries, read_counts("signed_axes", axes), settings)


def tensor_perm(tensor: ArrayInput, **options: Unpack[SumOptions]) -> Any:
    """The permanent of a cubic tensor, which `perm` would take for a stack of matrices.

    >>> tensor_perm(np.ones((3, 3, 3), int))
    36
    """
    return hyperdet(tensor, [], **options)


def perm_from_factors(
    left: ArrayInput,
    right: ArrayInput,
    *,
    plus: ArrayInput | None = None,
    **options: Unpack[Options],
) -> Any:
    """The permanent of `left @ right`, in time polynomial in n for a fixed inner dimension.

    `plus` is a sparse matrix to add, such as a diagonal or a narrow band.

    >>> perm_from_factors([[1], [2]], [[3, 4]])
    48
    >>> perm_from_factors(np.ones((4, 1), int), np.ones((1, 4), int), plus=-np.eye(4, dtype=int))
    9
    """
    settings, (first, second, *added) = _read_factors([left, right], plus, options)
    exported = _native.from_factors(first, second, next(iter(added), None), settings)
    return present(exported, settings, first.rounding)


def hafnian_from_factor(
    factor: ArrayInput, *, plus: ArrayInput | None = None, **options: Unpack[Options]
) -> Any:
    """The hafnian of `factor @ factor.T`, in time polynomial in n for a fixed number of columns.

    `plus` is a sparse symmetric matrix to add. Its diagonal alone holds the weights of loops, so
    the result is a loop hafnian unless that diagonal is zero.

    >>> hafnian_from_factor(np.ones((6, 1), int))
    15
    >>> hafnian_from_factor(np.ones((3, 1), int), plus=np.eye(3, dtype=int))
    4
    """
    settings, (first, *added) = _read_factors([factor], plus, options)
    exported = _native.from_factors(first, None, next(iter(added), None), settings)
    return present(exported, settings, first.rounding)


def _read_factors(
    factors: list[ArrayInput], plus: ArrayInput | None, options: Options
) -> tuple[Settings, list[Entries]]:
    settings = parse(options, Options)
    if settings.pattern:
        raise ValueError("pattern= does not apply to factors")
    arrays = factors if plus is None else [*factors, plus]
    return settings, settings.of_one_kind(*((a, settings.read_matrix(a)) for a in arrays))
