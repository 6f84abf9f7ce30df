"""Functions that sympy leaves alone until their arguments are rational numbers."""

import math
from typing import Any

import sympy as sp
from sympy.printing.precedence import PRECEDENCE

from ..errors import Undecided
from .exact import floor_of


class floor(sp.Function):
    """The greatest integer that is at most a number.

    `sympy.floor` rounds and drops itself as it is built, at times wrongly. This one waits.

    >>> m, n = sp.symbols("m n", integer=True)
    >>> floor(m * (2 * n + 2) / 6), floor(sp.sqrt(2)), floor(sp.Rational(-1, 2))
    (floor(m*(2*n + 2)/6), floor(sqrt(2)), -1)
    """

    is_integer = True

    @classmethod
    def eval(cls, x: sp.Expr) -> sp.Integer | None:
        return sp.Integer(x.p // x.q) if x.is_Rational else None

    def _eval_evalf(self, precision: int) -> sp.Expr | None:
        try:
            return floor_of(self.args[0])._eval_evalf(precision) if self.is_number else None
        except Undecided:
            return None


class ceiling(sp.Function):
    """The least integer that is at least a number. It waits, as `floor` does."""

    is_integer = True

    @classmethod
    def eval(cls, x: sp.Expr) -> sp.Integer | None:
        return -floor(-x) if x.is_Rational else None

    def _eval_evalf(self, precision: int) -> sp.Expr | None:
        return (-floor(-self.args[0]))._eval_evalf(precision)


class gcd(sp.Function):
    """The greatest number of which two rationals are both whole multiples.

    `sympy.gcd` reads symbols as polynomials, so it turns gcd(n, n + 2) into 1. This one waits
    for numbers. Until then `lsp.prove` knows nothing about its value, not even its sign.

    >>> n = sp.Symbol("n", integer=True)
    >>> gcd(n, n + 2), gcd(n, n + 2).subs(n, 4), gcd(sp.Rational(3, 2), sp.Rational(1, 2))
    (gcd(n, n + 2), 2, 1/2)
    """

    @classmethod
    def eval(cls, a: sp.Expr, b: sp.Expr) -> sp.Rational | None:
        if a.is_Rational and b.is_Rational:
            return sp.Rational(math.gcd(a.p, b.p), math.lcm(a.q, b.q))
        return None

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        arguments = ", ".join(map(printer._print, self.args))
        brackets = r"\left(%s\right)" if r"\frac" in arguments else "(%s)"
        return printer._do_exponent(r"\gcd" + brackets % arguments, exp)


class remainder(sp.Function):
    """The remainder a - b⌊a/b⌋, which has the sign of b.

    `sympy.Mod` simplifies as it is built, and not always correctly. This one waits for numbers.

    >>> k = sp.Symbol("k", integer=True)
    >>> remainder(-k, 3 * k), remainder(-k, 3 * k).subs(k, 5)
    (remainder(-k, 3*k), 10)
    """

    @classmethod
    def eval(cls, a: sp.Expr, b: sp.Expr) -> sp.Rational | None:
        return a % b if a.is_Rational and b.is_Rational and b != 0 else None

    def _eval_is_integer(self) -> bool | None:
        return all(part.is_integer for part in self.args) or None

    def _eval_evalf(self, precision: int) -> sp.Expr | None:
        a, b = self.args
        return (a - b * floor(a / b))._eval_evalf(precision) if self.is_number else None

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        a, b = (printer.parenthesize(part, PRECEDENCE["Mul"]) for part in self.args)
        if printer._print_level == 1:  # it stands alone
            return rf"{a} \bmod {b}"
        return rf"\left({a} \bmod {b}\right)" + (f"^{{{exp}}}" if exp else "")
