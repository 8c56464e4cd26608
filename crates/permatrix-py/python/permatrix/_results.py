"""Results from the extension, shaped for the caller."""

import inspect
import warnings
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from permatrix._numbers import FloatType, rounded
from permatrix._settings import Settings

# Flat arrays of the values and of any errors, then any warning, and the plan.
Exported: TypeAlias = tuple[NDArray[Any], NDArray[Any] | None, str | None, str]


class AccuracyWarning(RuntimeWarning):
    """A result is less sure than usual.

    A float's estimated relative error is above 1e-8 and more precision would take long, a random
    estimate has not converged, or a result for JAX or PyTorch is too small for single precision.
    """


@dataclass(frozen=True)
class Answer:
    """What `details=True` returns.

    value: what the call returns otherwise.
    error: an estimate of the absolute error that errs on the high side, in the form of the value.
        It is None for exact results.
    plan: how the value was computed, for people to read.
    """

    value: Any
    error: Any
    plan: str


def present(
    exported: Exported,
    settings: Settings,
    rounding: FloatType | None = None,
    shape: tuple[int, ...] = (),
) -> Any:
    """One number, or an array of this shape."""
    values, errors, warning, plan = exported
    if warning:
        warn(warning)
    if rounding and values.dtype == object and not settings.scaled:
        values = np.array([rounded(value, rounding) for value in values])
        errors = abs(values) * np.finfo(rounding).eps
    value = _shaped(values, shape)
    if not settings.details:
        return value
    return Answer(value, None if errors is None else _shaped(errors, shape), plan)


def warn(message: str) -> None:
    """An `AccuracyWarning`, at the line of the user's call."""
    warnings.warn(message, AccuracyWarning, stacklevel=_depth_in_package())


def _shaped(flat: NDArray[Any], shape: tuple[int, ...]) -> Any:
    return flat.reshape(shape) if shape else flat.item()


def _depth_in_package() -> int:
    """The stack level, as seen from our caller, of the first frame that is the user's."""
    frame, depth = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, depth = frame.f_back, depth + 1
    return depth
