"""Estimates of what is beyond exact reach."""

import math
import sys
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Unpack

from permatrix import _native
from permatrix._adjacency import has_loops, read_adjacency
from permatrix._arrays import ArrayInput
from permatrix._derived import placed
from permatrix._numbers import natural
from permatrix._results import present, warn
from permatrix._scaled import Scaled
from permatrix._settings import Limits, amount, flag, parse


@dataclass(frozen=True)
class BoundedEstimate:
    """What `approximate` returns. Logarithms are natural.

    value: the estimate, as a float or, beyond the range of floats, as a `Scaled`.
    log: its logarithm.
    log_error: one standard error of `log`, and so the relative error of `value` while it is small.
    log_bounds: a lower and an upper bound on the true logarithm, whatever the random numbers were.
    converged: whether the errors can be trusted. If not, only the bounds can.
    exact: whether nothing had to be thinned, so that the only error is that of rounding.
    marginals: if asked for, each entry's share of the sum, laid out as by `permatrix.marginals`.
    marginal_errors: their standard errors, laid out alike.
    plan: how the value was found, for people to read.
    """

    value: float | Scaled
    log: float
    log_error: float
    log_bounds: tuple[float, float]
    converged: bool
    exact: bool
    marginals: Any = field(repr=False)
    marginal_errors: Any = field(repr=False)
    plan: str = field(repr=False)


class Request(NamedTuple):
    """The checked arguments of `approximate`, for the extension."""

    graph: bool
    has_loops: bool
    error: float | None
    time: float | None
    marginals: bool


def approximate(
    a: ArrayInput,
    *,
    graph: bool = False,
    loop: bool = False,
    error: float | None = None,
    time: float | None = None,
    marginals: bool = False,
    pattern: bool = False,
    method: str = "auto",
    **limits: Unpack[Limits],
) -> BoundedEstimate:
    """An estimate of a non-negative permanent or hafnian, with its error and proven bounds.

    It stops at the relative standard `error`, or after `time` seconds, whichever comes first. With
    neither, the error is 0.01. Without a time, the seed fixes the result. An estimate that has not
    converged comes with an `AccuracyWarning`.

    With `graph=True`, `a` and `loop` are as for `hafnian`. `pattern` treats each nonzero as 1.
    Blocks that are quick to compute exactly are, unless the method is "sparse-trellis".

    >>> found = approximate(np.random.default_rng(0).random((50, 50)))
    >>> found.converged, found.log_error <= 0.01, round(found.log)
    (True, True, 113)
    """
    request = Request(
        flag("graph", graph),
        has_loops(graph, loop),
        None if error is None else amount("error", error),
        None if time is None else amount("time", time),
        flag("marginals", marginals),
    )
    fixed = {"pattern": pattern, "method": method, "scaled": True}
    if request.graph:
        entries, vertices, settings = read_adjacency(a, limits, Limits, **fixed)
    else:
        settings = parse(limits, Limits, **fixed)
        entries, vertices = settings.read_matrix(a), None
    exported, summary, lists = _native.approximate(entries, request, settings)
    value = present(exported, settings)
    if sys.float_info.min_exp - 1 <= value.exponent < sys.float_info.max_exp:
        value = math.ldexp(value.mantissa, value.exponent)
    shares = errors = None
    if lists:
        shares, errors = (placed(values, lists[2], entries, vertices) for values in lists[:2])
    found = BoundedEstimate(value, *summary, shares, errors, exported[3])
    if not found.converged:
        warn(
            "the estimate has not converged, so only its log_bounds can be trusted; "
            "a longer time= or more memory= may let it converge"
        )
    return found


class Approximation(NamedTuple):
    """A random estimate, and its standard error."""

    value: Any
    standard_error: Any


def approximate_perm(
    a: ArrayInput, samples: int, *, scaled: bool = False, **limits: Unpack[Limits]
) -> Approximation:
    """A random estimate of any permanent, for matrices beyond exact reach.

    A matrix without negative entries goes to `approximate`, which aims for a relative error of
    `samples ** -0.5`. Any other gets Gurvits's estimator, whose error is additive and whose samples
    have heavy tails. Where that error swamps the value, there is an `AccuracyWarning`.

    >>> value, standard_error = approximate_perm(-np.ones((4, 4)), 10_000)
    >>> abs(value - 24) < 4 * standard_error
    True
    """
    settings = parse(limits, Limits, scaled=scaled, details=True)
    entries, samples = settings.read_matrix(a), natural("samples", samples)
    exported, converged = _native.approximate_permanent(entries, samples, settings)
    answer = present(exported, settings)
    if not converged:
        warn(
            f"the estimate {answer.value} cannot be trusted, with a standard error of "
            f"{answer.error}; more samples may do better"
        )
    return Approximation(answer.value, answer.error)
