"""Single numbers: exact complex ones, and lossless conversions."""

import math
import numbers
import operator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

# Writing out a decimal with a larger exponent would take minutes.
_LARGEST_DECIMAL_EXPONENT = 1_000_000
_LARGEST_BINARY_EXPONENT = int(_LARGEST_DECIMAL_EXPONENT * math.log2(10))


@dataclass(frozen=True)
class ExactComplex:
    """A complex number with exact parts, as an entry or a result. `complex(z)` rounds it.

    >>> perm([[1, 0.5j], [-0.5j, 1]], exact=True)
    ExactComplex(real=Fraction(5, 4), imag=Fraction(0, 1))
    """

    real: Fraction | int
    imag: Fraction | int

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)


Exact: TypeAlias = int | Fraction | ExactComplex
Number: TypeAlias = Exact | float | complex
FloatType: TypeAlias = type[np.floating[Any]]


def is_long(dtype: np.dtype[Any]) -> bool:
    """Whether this is a float type with more digits than a double."""
    return dtype.kind in "fc" and np.finfo(dtype).nmant > np.finfo(np.float64).nmant


def to_number(entry: Any) -> Number:
    """The same value in a type that the extension takes. Long floats become fractions."""
    if isinstance(entry, np.timedelta64):
        raise TypeError("is a timedelta64, not a number")
    if isinstance(entry, numbers.Integral | np.bool_):
        return int(entry)
    if isinstance(entry, np.inexact) and is_long(entry.dtype):
        return to_exact(entry)
    if isinstance(entry, float | np.floating):
        return float(entry)
    if isinstance(entry, complex | np.complexfloating):
        return complex(entry)
    return operator.index(entry) if hasattr(entry, "__index__") else to_exact(entry)


def to_exact(entry: Any) -> Exact:
    """The same value as an exact number. A float becomes the binary fraction that it is."""
    if isinstance(entry, int):
        return entry
    if (real := _as_fraction(entry)) is not None:
        return real
    # Neither `complex()` nor `float()` is asked, since they round.
    if hasattr(entry, "as_real_imag") and entry.is_number:
        real, imag = map(_fraction, entry.as_real_imag())
        return ExactComplex(real, imag) if imag else real
    if hasattr(entry, "real") and hasattr(entry, "imag"):
        return ExactComplex(_fraction(entry.real), _fraction(entry.imag))
    return _fraction(entry)


def as_rational(entry: Any) -> Fraction | None:
    """The value of an integer or fraction of any library, which need not be a `Rational`."""
    if isinstance(entry, np.timedelta64):
        return None
    try:
        return Fraction(operator.index(entry.numerator), operator.index(entry.denominator))
    except (AttributeError, TypeError):
        return None


def _fraction(entry: Any) -> Fraction:
    if (value := _as_fraction(entry)) is not None:
        return value
    if getattr(entry, "is_number", None) is not True:
        raise TypeError(f"is a {type(entry).__name__}, not a number that can be read exactly")
    if not entry.is_finite:
        raise ValueError("is NaN or infinite")
    raise TypeError(f"holds {entry}, which is no fraction; choose its digits with `evalf`")


def _as_fraction(entry: Any) -> Fraction | None:
    """`None` unless the entry is real and tells its exact value."""
    if (rational := as_rational(entry)) is not None:
        return rational
    if hasattr(entry, "_mpf_") or hasattr(entry, "man_exp"):
        return _from_binary(entry)
    if not hasattr(entry, "as_integer_ratio"):
        return None
    if isinstance(entry, Decimal) and abs(entry.adjusted()) > _LARGEST_DECIMAL_EXPONENT:
        raise ValueError(f"has an exponent beyond {_LARGEST_DECIMAL_EXPONENT}")
    try:
        return Fraction(*map(int, entry.as_integer_ratio()))
    except (OverflowError, ValueError):
        raise ValueError("is NaN or infinite") from None


def _from_binary(entry: Any) -> Fraction:
    """By mpmath's protocol, which SymPy and gmpy2 follow too, or by FLINT's `man_exp`."""
    if hasattr(entry, "rad") and not entry.is_exact():
        raise TypeError("is an interval, whose radius would be lost; pass its `mid()`")
    parts = entry._mpf_[:3] if hasattr(entry, "_mpf_") else (0, *entry.man_exp())
    is_negative, mantissa, exponent = map(int, parts)
    if not mantissa:
        if float(entry) != 0:
            raise ValueError("is NaN or infinite")
        return Fraction(0)
    if abs(exponent + mantissa.bit_length()) > _LARGEST_BINARY_EXPONENT:
        raise ValueError(f"has an exponent beyond {_LARGEST_DECIMAL_EXPONENT}")
    return (-mantissa if is_negative else mantissa) * Fraction(2) ** exponent


def is_double(number: Number) -> bool:
    """Whether doubles hold this number exactly."""
    if isinstance(number, ExactComplex):
        return is_double(number.real) and is_double(number.imag)
    try:
        return isinstance(number, float | complex) or float(number) == number
    except OverflowError:
        return False


def rounded(value: Exact, dtype: FloatType) -> np.inexact[Any]:
    """The nearest float of this type, or complex of such floats."""
    if not isinstance(value, ExactComplex):
        return _nearest(Fraction(value), dtype, Fraction(value))
    real, imag = Fraction(value.real), Fraction(value.imag)
    larger = max(abs(real), abs(imag))
    return _nearest(real, dtype, larger) + _nearest(imag, dtype, larger) * 1j


def _nearest(part: Fraction, dtype: FloatType, whole: Fraction) -> np.floating[Any]:
    """`part` may underflow as long as `whole`, which it is a part of, does not."""
    info = np.finfo(dtype)
    if whole and not _fraction(info.smallest_normal) <= abs(whole) <= _fraction(info.max):
        raise OverflowError(
            f"about 2**{_exponent(whole)} is outside the range of {dtype.__name__}; "
            "pass scaled=True to get it as a mantissa and an exponent"
        )
    shift = _exponent(part) - info.nmant
    nearest: np.floating[Any] = np.ldexp(dtype(round(part / Fraction(2) ** shift)), shift)
    return nearest


def _exponent(value: Fraction) -> int:
    """The floor of the magnitude's binary logarithm."""
    guess = value.numerator.bit_length() - value.denominator.bit_length()
    return guess - (abs(value) < Fraction(2) ** guess)


def natural(name: str, value: Any, least: int = 0, bits: int = 63) -> int:
    """An argument that has to be a whole number in a range."""
    try:
        whole = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if not least <= whole < 1 << bits:
        raise ValueError(f"{name} must be at least {least} and below 2**{bits}, not {whole}")
    return whole
