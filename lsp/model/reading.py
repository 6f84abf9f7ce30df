"""Turns what a caller typed into exact numbers, or says what is wrong with it."""

import numbers
import reprlib
import sys
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy as sp

from .display import text
from .exact import sign, tidy


def real(value: Any, name: str) -> sp.Expr:
    """A finite real number. A float is read as it prints, so 0.1 is one tenth."""
    if isinstance(value, sp.Rational):
        return value
    if type(value) is int:
        return sp.Integer(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal | sp.Expr):
        raise TypeError(f"{name} must be a real number, not {_brief(value)}")
    if isinstance(value, numbers.Rational):
        return sp.Rational(int(value.numerator), int(value.denominator))
    if not isinstance(value, sp.Expr):
        return _decimal(value, name)
    value = value.xreplace({part: _decimal(part, name) for part in value.atoms(sp.Float)})
    if not (value.is_number and value.is_real):
        raise ValueError(f"{name} must be a finite real number, not {value}")
    return tidy(value)


def _decimal(value: Any, name: str) -> sp.Rational:
    # sympy prints a double with 15 digits, which may be fewer than were typed.
    if isinstance(value, sp.Float) and sp.Float(float(value)) == value:
        value = float(value)
    try:
        return sp.Rational(Fraction(str(value)))
    except ValueError:
        raise ValueError(f"{name} must be a finite number, not {value}") from None


def rational(value: Any, name: str) -> sp.Rational:
    """A real number that is a fraction."""
    number = real(value, name)
    if not number.is_Rational:
        raise ValueError(f"{name} must be rational, not {text(number)}")
    return number


def non_negative(value: Any, name: str) -> sp.Expr:
    """A real number that is zero or more."""
    number = real(value, name)
    if sign(number) < 0:
        raise ValueError(f"{name} must not be negative, but is {text(number)}")
    return number


def whole(value: Any, name: str, least: int = 0) -> int:
    """An integer that is `least` or more."""
    if type(value) is not int:
        if isinstance(value, bool) or not isinstance(value, numbers.Integral):
            raise TypeError(f"{name} must be an integer, not {_brief(value)}")
        value = int(value)
    if value < least:
        raise ValueError(f"{name} must be at least {least}, not {text(value)}")
    return value


def entries(values: Any, name: str) -> list[Any]:
    """The entries of an ordered collection."""
    if isinstance(values, sp.MatrixBase):
        return list(values) if 1 in values.shape else values.tolist()
    if is_pandas(values, "DataFrame"):
        raise TypeError(
            f"{name} is a DataFrame, which could be read by rows or by columns: pass one column"
        )
    np = sys.modules.get("numpy")  # whoever holds an array has loaded it
    if np and hasattr(values, "__array__"):
        array = np.asarray(values)
        # pandas widens its floats as it hands them out, and then they print differently. But
        # numpy would turn integers with blanks among them into floats.
        is_whole = getattr(getattr(values, "dtype", None), "kind", None) in ("i", "u")
        if isinstance(values, np.ndarray) or (array.dtype.kind == "f" and not is_whole):
            values = array[()]  # unwraps a matrix, and an array with no axis
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list or an array, not {_brief(values)}")
    return list(values)


def is_pandas(value: Any, kind: str) -> bool:
    """Whether this is an object of a pandas class. Whoever holds one has imported pandas."""
    return isinstance(value, getattr(sys.modules.get("pandas"), kind, ()))


def is_blank(value: Any) -> bool:
    """Whether this is how a table marks an empty cell: None, NaN or pandas' NA."""
    is_nan = isinstance(value, numbers.Real) and value != value
    return value is None or is_nan or value is getattr(sys.modules.get("pandas"), "NA", None)


def require(value: Any, kind: type, name: str) -> None:
    """Refuses an argument of the wrong class."""
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be an lsp.{kind.__name__}, not a {type(value).__name__}")


def _brief(value: Any) -> str:
    try:
        return reprlib.repr(value)
    except ValueError:  # Python will not print a very long integer
        return f"a very long {type(value).__name__}"
