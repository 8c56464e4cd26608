"""Floats with an exponent of any size."""

import cmath
import math
import numbers
import operator
import sys
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from permatrix import _native

# Python hashes a number by its residue modulo 2 to this power, less 1.
_HASH_BITS = sys.hash_info.modulus.bit_length()


def _operator(
    operation: Callable[["Scaled", "Scaled"], "Scaled"],
) -> Callable[[Any, Any], "Scaled"]:
    """The same for any two numbers."""

    def apply(a: Any, b: Any) -> Any:
        if not all(isinstance(it, Scaled | numbers.Complex) for it in (a, b)):
            return NotImplemented
        return operation(_scaled(a), _scaled(b))

    return apply


def _comparison(holds: Callable[[Any, Any], bool]) -> Callable[[Any, Any], bool]:
    def compare(a: "Scaled", b: Any) -> Any:
        if not isinstance(b, Scaled | numbers.Complex):
            return NotImplemented
        if not isinstance(b, Scaled | numbers.Rational) and not cmath.isfinite(b):
            return holds(0.0, b)
        difference = (a - b).mantissa
        if difference == 0 and isinstance(b, numbers.Rational) and b != 0:
            # The other number has been rounded.
            return holds(Fraction(a.mantissa.real) * Fraction(2) ** a.exponent, b)
        return holds(difference, 0)

    return compare


def _add(a: "Scaled", b: "Scaled") -> "Scaled":
    exponent = max((it.exponent for it in (a, b) if it.mantissa), default=0)
    x, y = (_shifted(it.mantissa, it.exponent - exponent) for it in (a, b))
    return _normal(x + y, exponent)


@dataclass(frozen=True, eq=False)
class Scaled:
    """The number `mantissa * 2**exponent`, which may be far beyond the range of a float.

    The mantissa, or the larger of its two parts, is 0 or has a magnitude in [1, 2). It takes part
    in arithmetic and comparisons as a float does. `float` and `complex` raise `OverflowError` if it
    is too large or too small for them.

    >>> huge = perm([[1e300, 0], [0, 1e300]], scaled=True)
    >>> huge.exponent, round(huge.log(), 3)
    (1993, 1381.551)
    >>> huge > 1e308, round(float(huge / 10**599), 9)
    (True, 10.0)
    """

    mantissa: float | complex
    exponent: int

    def log(self) -> float:
        """The natural logarithm of the magnitude, which is `-inf` for zero."""
        if not self.mantissa:
            return -math.inf
        return math.log(abs(self.mantissa)) + self.exponent * math.log(2)

    def __str__(self) -> str:
        return format(self)

    def __format__(self, spec: str) -> str:
        """As a `Decimal` is formatted. A complex number applies `spec` to each part."""

        def written(part: float) -> str:
            text = _native.decimal(part, self.exponent)
            return format(Decimal(text), spec) if spec else text

        if not isinstance(self.mantissa, complex):
            return written(self.mantissa)
        sign = "-" if self.mantissa.imag < 0 else "+"
        return f"{written(self.mantissa.real)}{sign}{written(abs(self.mantissa.imag)).lstrip('+')}j"

    __add__ = __radd__ = _operator(_add)
    __sub__ = _operator(lambda a, b: _add(a, -b))
    __rsub__ = _operator(lambda a, b: _add(b, -a))
    __mul__ = __rmul__ = _operator(
        lambda a, b: _normal(a.mantissa * b.mantissa, a.exponent + b.exponent)
    )
    __truediv__ = _operator(lambda a, b: _normal(a.mantissa / b.mantissa, a.exponent - b.exponent))
    __rtruediv__ = _operator(lambda a, b: b / a)
    __eq__ = _comparison(operator.eq)
    __lt__ = _comparison(operator.lt)
    __le__ = _comparison(operator.le)
    __gt__ = _comparison(operator.gt)
    __ge__ = _comparison(operator.ge)

    def __hash__(self) -> int:
        return hash(_shifted(self.mantissa, self.exponent % _HASH_BITS))

    def __neg__(self) -> "Scaled":
        return Scaled(-self.mantissa, self.exponent)

    def __pos__(self) -> "Scaled":
        return self

    def __abs__(self) -> "Scaled":
        return _normal(abs(self.mantissa), self.exponent)

    def conjugate(self) -> "Scaled":
        return Scaled(self.mantissa.conjugate(), self.exponent)

    def __pow__(self, power: float) -> "Scaled":
        if not isinstance(power, numbers.Real):
            return NotImplemented
        if power < 0:
            return 1 / self**-power
        whole, rest = divmod(
            Fraction(power if isinstance(power, numbers.Rational) else float(power)), 1
        )
        exponent, share = divmod(self.exponent * rest, 1)
        result = _normal(self.mantissa ** float(rest) * 2 ** float(share), exponent)
        square = self
        for bit in reversed(f"{whole:b}"):
            result, square = result * square if bit == "1" else result, square * square
        return result

    def __bool__(self) -> bool:
        return bool(self.mantissa)

    def __float__(self) -> float:
        if isinstance(self.mantissa, complex):
            raise TypeError("a complex Scaled is no float; take its complex() or abs()")
        return complex(self).real

    def __complex__(self) -> complex:
        normal = _scaled(self)
        if not sys.float_info.min_exp <= normal.exponent + 1 <= sys.float_info.max_exp:
            raise OverflowError(f"{self} is outside the range of a 64-bit float")
        return complex(_shifted(normal.mantissa, normal.exponent))


def _shifted(x: float | complex, exponent: int) -> float | complex:
    if isinstance(x, complex):
        return complex(math.ldexp(x.real, exponent), math.ldexp(x.imag, exponent))
    return math.ldexp(x, exponent)


def _normal(mantissa: float | complex, exponent: int) -> Scaled:
    if not cmath.isfinite(mantissa):
        raise ValueError(f"a Scaled cannot hold {mantissa}")
    shift = math.frexp(max(abs(mantissa.real), abs(mantissa.imag)))[1] - 1
    return Scaled(_shifted(mantissa, -shift), exponent + shift if mantissa else 0)


def _scaled(number: Any) -> Scaled:
    if isinstance(number, Scaled):
        return _normal(number.mantissa, number.exponent)
    if isinstance(number, numbers.Rational):
        above, below = int(number.numerator), int(number.denominator)
        exponent = above.bit_length() - below.bit_length()
        return _normal(float(Fraction(above, below) / Fraction(2) ** exponent), exponent)
    return _normal(float(number) if isinstance(number, numbers.Real) else complex(number), 0)
