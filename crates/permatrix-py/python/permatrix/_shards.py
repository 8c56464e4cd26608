"""One computation on many machines. Whatever executor the caller has does the scheduling."""

import os
import uuid
from collections.abc import Callable, Iterable
from concurrent.futures import Future, as_completed
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, Unpack

import numpy as np

from permatrix import _native
from permatrix._arrays import Entries
from permatrix._progress import Progress
from permatrix._results import Exported, present
from permatrix._settings import ResultOptions, Settings, parse

_Result = TypeVar("_Result")

# A lost worker then costs little, while the scheduler's share of the time stays small.
_SECONDS_PER_SHARD = 20
_FEWEST_SHARDS = 16
_MOST_SHARDS = 1024


@dataclass(frozen=True)
class Matchings:
    """The arguments of a hafnian, for the extension."""

    repeats: list[int] | None
    has_loops: bool
    # One row of weights for the loops, in place of the matrix's diagonal.
    diagonal: Entries | None = None
    # So many hafnians, each with one more copy of the last vertex.
    batch: int | None = None


# What a sum runs over: a graph's matchings, or permutations with the signs of these axes.
Terms: TypeAlias = Matchings | list[int]


def combine(
    shards: Iterable[bytes | str | os.PathLike[str]], **options: Unpack[ResultOptions]
) -> Any:
    """The result of all shards of one computation, with the same bits as a single run.

    The exception is a float whose tree sweep is long: it is cut into slices, which round otherwise.

    Each is the bytes that `shard=` returned, or the path of a file that holds them, such as one
    from the command line. A missing, repeated, truncated or foreign shard raises `ValueError`.

    >>> ones = np.ones((20, 20), int)
    >>> combine([perm(ones, shard=(index, 3)) for index in range(3)])
    2432902008176640000
    """
    if isinstance(shards, bytes | str):
        raise TypeError("combine takes a list of shards")
    settings = parse(options, ResultOptions)
    contents = [shard if isinstance(shard, bytes) else Path(shard).read_bytes() for shard in shards]
    return present(_native.combine(contents, settings), settings)


def one_sum(entries: Entries, terms: Terms, settings: Settings) -> Any:
    """The sum, from this process or the executor's, or one finished share of it."""
    if settings.plan_only or not (settings.shard or settings.executor):
        exported = _native.one_sum(entries, terms, settings)
    elif settings.shard:
        return _run_shard(_native.Plan(entries, terms, settings).shard(*settings.shard), settings)
    else:
        exported = _distribute_sum(entries, terms, settings)
    return present(exported, settings, entries.rounding)


def _distribute_sum(entries: Entries, terms: Terms, settings: Settings) -> Exported:
    """Plans here, runs the shards on the executor, and combines them here."""
    # The memory limit shapes the plan, so workers must not each take their own default.
    if settings.memory is None:
        settings = replace(settings, memory=_native.default_memory_limit())
    here = replace(settings, executor=None, checkpoint=None)
    plan = _native.Plan(entries, terms, here)
    suited = min(max(plan.seconds() / _SECONDS_PER_SHARD, _FEWEST_SHARDS), _MOST_SHARDS)
    count = settings.shards or int(suited)

    def task(index: int) -> tuple[bytes, Settings]:
        checkpoint = settings.checkpoint and f"{settings.checkpoint}.{index + 1}-of-{count}"
        there = replace(here, checkpoint=checkpoint, decomposition=None, progress=False)
        return plan.shard(index, count), there

    return _native.combine(_gather(_run_shard, map(task, range(count)), settings), here)


def distribute_stack(
    stack: Entries, repeats: tuple[list[int], list[int]] | None, settings: Settings
) -> Exported:
    """Runs a slice of the matrices in each task."""
    if stack.positions is not None:
        raise ValueError("executor= takes a dense stack, or sparse matrices one at a time")
    count = max(1, min(settings.shards or 4 * _FEWEST_SHARDS, stack.shape[0]))
    here = replace(settings, executor=None, progress=False)
    tasks = (
        (stack.with_dense(part), repeats, here) for part in np.array_split(stack.dense(), count)
    )
    values, errors, warnings, plans = zip(*_gather(_run_stack, tasks, settings), strict=True)
    joined_errors = None if errors[0] is None else np.concatenate(errors)
    warning = next((f"in one slice of the stack, {text}" for text in warnings if text), None)
    return np.concatenate(values), joined_errors, warning, plans[0]


def _run_shard(shard: bytes, settings: Settings) -> bytes:
    return _native.run_shard(shard, settings)


def _run_stack(
    stack: Entries, repeats: tuple[list[int], list[int]] | None, settings: Settings
) -> Exported:
    return _native.permanents(stack, repeats, settings)


def _afresh(_unique: str, function: Callable[..., _Result], *arguments: Any) -> _Result:
    """Dask answers a call that equals an earlier one with its outcome, even a passing failure."""
    return function(*arguments)


def _gather(
    function: Callable[..., _Result], tasks: Iterable[tuple[Any, ...]], settings: Settings
) -> list[_Result]:
    """The results in order. The first failure, or Ctrl-C, cancels the other tasks."""
    assert settings.executor
    futures: list[Future[_Result]] = []
    try:
        for arguments in tasks:
            futures.append(
                settings.executor.submit(_afresh, uuid.uuid4().hex, function, *arguments)
            )
        with closing(Progress(settings.progress)) as progress:
            for done, future in enumerate(as_completed(futures), 1):
                future.result()
                progress.show(done / len(futures))
    except BaseException:
        for future in futures:
            future.cancel()
        settings.control.cancel()
        raise
    return [future.result() for future in futures]
