"""sympy to z3. Whatever is not listed here is refused."""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from itertools import zip_longest
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from .errors import Undecided
from .reader.declarations import Declaration
from .reader.functions import gcd, remainder
from .trees import Number, Tree, add, every, multiply, power, some
from .unknowns import Unknowns

MAX_EXPONENT = 100
MAX_TERMS = 1000  # written out, over all the sums of one claim

#: Each side condition, with the words for it and the expression that belongs in their braces.
Conditions = dict[Tree, tuple[str, sp.Basic]]
#: The value of each summation variable, in a sum that is being written out.
Bound = tuple[tuple[sp.Symbol, int], ...]

COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_Z3_NAMES = {"==": "=", "!=": "distinct"}


class Translation:
    """Translates formulas, and collects the side conditions under which they have a meaning.

    Nothing is ever substituted into a sympy expression, since sympy would simplify the result.
    """

    def __init__(self) -> None:
        self.unknowns = Unknowns()
        self.conditions: Conditions = {}
        self._known: dict[tuple[sp.Basic, bool, Bound], tuple[Tree, Conditions]] = {}
        self._bound: Bound = ()
        self._terms_left = MAX_TERMS

    def formula(self, claim: sp.Basic, unless: Tree = None) -> Tree:
        """A claim. It needs no meaning where `unless` holds."""
        return self._keep(*self._read(claim, is_claim=True), unless)

    def term(self, expression: sp.Expr, unless: Tree = None) -> Tree:
        """A real number. It needs no meaning where `unless` holds."""
        return self._keep(*self._read(expression, is_claim=False), unless)

    def _read(self, node: sp.Basic, is_claim: bool) -> tuple[Tree, Conditions]:
        key = (node, is_claim, self._bound)
        if key not in self._known:
            outer, self.conditions = self.conditions, {}
            tree = self._new_formula(node) if is_claim else self._new_term(node)
            self._known[key], self.conditions = (tree, self.conditions), outer
        return self._known[key]

    def _keep(self, tree: Tree, conditions: Conditions, unless: Tree) -> Tree:
        for condition, words in conditions.items():
            self._require(condition if unless is None else some(unless, condition), *words)
        return tree

    def _require(self, condition: Tree, words: str, subject: sp.Basic) -> None:
        self.conditions.setdefault(condition, (words, subject))

    def _new_formula(self, claim: sp.Basic) -> Tree:
        match claim:
            case sp.Rel():
                comparison = _Z3_NAMES.get(claim.rel_op, claim.rel_op)
                return (comparison, self.term(claim.lhs), self.term(claim.rhs))
            case sp.And():
                return every(*self._until([False] * len(claim.args), claim.args))
            case sp.Or():
                return some(*self._until([True] * len(claim.args), claim.args))
            case sp.Implies():
                return ("=>", *self._until([False, True], claim.args))
            case sp.Not():
                return ("not", self.formula(claim.args[0]))
            case sp.Xor():
                return reduce(lambda a, b: ("xor", a, b), map(self.formula, claim.args))
            case sp.Equivalent():
                first, *rest = map(self.formula, claim.args)
                return every(*(("not", ("xor", first, other)) for other in rest))
            case sp.ITE():
                test = self.formula(claim.args[0])
                chosen = self.formula(claim.args[1], unless=("not", test))
                return ("ite", test, chosen, self.formula(claim.args[2], unless=test))
            case sp.Symbol() if claim not in dict(self._bound):
                return self.unknowns.symbol(claim, is_boolean=True)
        if claim is sp.true or claim is sp.false:
            return "true" if claim else "false"
        raise Undecided(f"cannot translate {claim}: it is not a relation")

    def _until(self, decisive: list[bool], parts: tuple[sp.Basic, ...]) -> list[Tree]:
        """A part that has a meaning and its decisive value excuses the others from having one."""
        read = [self._read(part, is_claim=True) for part in parts]
        settled = [
            every(*conditions, tree if value else ("not", tree))
            for value, (tree, conditions) in zip(decisive, read, strict=True)
        ]
        return [
            self._keep(*part, unless=some(*settled[:index], *settled[index + 1 :]))
            for index, part in enumerate(read)
        ]

    def _new_term(self, expression: sp.Expr) -> Tree:
        unknowns, parts = self.unknowns, map(self.term, expression.args)
        match expression:
            case sp.Symbol():
                bound = dict(self._bound)
                return bound[expression] if expression in bound else unknowns.symbol(expression)
            case sp.Rational():
                return expression.p if expression.q == 1 else Fraction(expression.p, expression.q)
            case sp.Add():
                return add(*parts)
            case sp.Mul():
                return multiply(*parts)
            case sp.Pow():
                base, exponent = parts
                if isinstance(exponent, Number):
                    return self._power(base, exponent, expression.base)
                return self._exponential(base, exponent, expression)
            case sp.Min():
                return reduce(lambda a, b: unknowns.choice(("<=", a, b), a, b), parts)
            case sp.Max():
                return reduce(lambda a, b: unknowns.choice((">=", a, b), a, b), parts)
            case sp.Abs():
                (value,) = parts
                return unknowns.choice((">=", value, 0), value, multiply(-1, value))
            case sp.floor():
                return unknowns.floor(*parts)
            case sp.ceiling():
                return multiply(-1, unknowns.floor(multiply(-1, *parts)))
            case sp.Mod() if expression.args[0].has(sp.Mod):
                raise Undecided(  # sympy 1.14 turns Mod(2*Mod(n, 3), 5) into something else
                    f"cannot translate {expression}: sympy may rewrite a Mod inside a Mod "
                    "wrongly, so use lsp.remainder"
                )
            case sp.Mod() | remainder():
                value, modulus = parts
                quotient = multiply(value, self._power(modulus, -1, expression.args[1]))
                return add(value, multiply(-1, modulus, unknowns.floor(quotient)))
            case gcd() | AppliedUndef():
                return unknowns.application(expression, expression.func, tuple(parts))
            case sp.Indexed():
                indices = tuple(map(self.term, expression.indices))
                sequence = (expression.base, Declaration.of(expression))
                return unknowns.application(expression, sequence, indices)
            case sp.Piecewise():
                return self._cases(expression)
            case sp.Derivative():
                self.term(expression.expr)  # differentiating may hide a denominator
                return self.term(_differentiated(expression))
            case sp.Sum() | sp.Integral() if len(expression.limits[-1]) == 3:
                return self._accumulation(expression)
        raise Undecided(f"cannot translate {expression}")

    def _power(self, base: Tree, exponent: Number, written: sp.Expr) -> Tree:
        if max(abs(exponent.numerator), exponent.denominator) > MAX_EXPONENT:
            raise Undecided(f"the exponent {exponent} is past the limit of {MAX_EXPONENT}")
        if exponent < 0 and not self.unknowns.is_positive(base):
            self._require(("distinct", base, 0), "the denominator {} is not zero", written)
        if exponent.denominator > 1:
            if not self.unknowns.is_positive(base):
                self._require((">=", base, 0), "the radicand {} is not negative", written)
            base = self.unknowns.root(base, exponent.denominator)
        return power(base, exponent.numerator)

    def _exponential(self, base: Tree, exponent: Tree, written: sp.Pow) -> Tree:
        """An unknown that obeys the law b**(2*k + j + 1) = (b**k)**2 * b**j * b."""
        allowed = "distinct" if self.unknowns.is_whole(exponent) else ">"
        zero_base = every(("=", base, 0), (">=", exponent, 0))
        self._require(some((allowed, base, 0), zero_base), "the power {} is real", written)
        value = self._unknown_power(base, exponent, written)
        terms = [term.as_coeff_Mul() for term in sp.Add.make_args(written.exp)]
        is_plain = terms == [(1, written.exp)]
        if is_plain or not all(c.is_Integer and abs(c) <= MAX_EXPONENT for c, _ in terms):
            return value
        factors, is_whole = [], True
        repeats: list[Tree] = []  # whether the power is a plain product, whatever its base
        for count, term in terms:
            part, shown = self.term(term), sp.Pow(written.base, term, evaluate=False)
            is_whole &= self.unknowns.is_whole(part)
            repeats.append((">=", part, 0) if count > 0 and is_whole else "false")
            factor = base if part == 1 else self._unknown_power(base, part, shown)
            factors.append(power(factor, count.p))
        is_lawful = some(("distinct" if is_whole else ">", base, 0), every(*repeats))
        self.unknowns.facts.append(("=>", is_lawful, ("=", value, multiply(*factors))))
        return value

    def _unknown_power(self, base: Tree, exponent: Tree, written: sp.Pow) -> Tree:
        value = self.unknowns.application(written, sp.Pow, (base, exponent))
        self.unknowns.facts.append(("=>", (">", base, 0), (">", value, 0)))
        return value

    def _cases(self, piecewise: sp.Piecewise) -> Tree:
        tests: list[Tree] = []
        values = []
        for value, condition in piecewise.args:
            test = self.formula(condition, unless=some(*tests))
            values.append(self.term(value, unless=some(*tests, ("not", test))))
            tests.append(test)
        if tests[-1] != "true":
            self._require(some(*tests), "{} covers every case", piecewise)
        result = values[-1]
        for test, value in reversed(list(zip(tests, values, strict=True))[:-1]):
            result = self.unknowns.choice(test, value, result)
        return result

    def _accumulation(self, whole: sp.Sum | sp.Integral) -> Tree:
        *inner, (variable, start, end) = whole.limits
        if not variable.is_Symbol:
            raise Undecided(f"cannot translate {whole}: {variable} is not a symbol")
        body = whole.func(whole.function, *inner) if inner else whole.function
        low, high = self.term(start), self.term(end)  # the variable is not bound in its limits
        is_sum = isinstance(whole, sp.Sum)
        if is_sum:
            for limit in (low, high):
                if not self.unknowns.is_whole(limit):
                    is_whole = ("=", self.unknowns.floor(limit), limit)
                    self._require(is_whole, "the limits of {} are integers", whole)
            self._require((">=", add(high, 1), low), "the limits of {} are in order", whole)
            is_numeric = isinstance(low, Number) and isinstance(high, Number)
            if is_numeric and high - low < self._terms_left:
                return self._written_out(whole, body, variable, range(int(low), int(high) + 1))
        obeyed = _range_obeys(Declaration.of(variable), low, high, is_sum)
        self._require(obeyed, _STAYS_DECLARED, whole)
        terms = []
        for degree, coefficient in enumerate(self._coefficients(body, variable)):
            upper = _antiderivative(degree, add(high, 1) if is_sum else high, is_sum)
            lower = _antiderivative(degree, low, is_sum)
            terms.append(multiply(coefficient, add(upper, multiply(-1, lower))))
        return add(*terms)

    def _written_out(
        self, whole: sp.Sum, body: sp.Expr, variable: sp.Symbol, values: range
    ) -> Tree:
        self._terms_left -= len(values)
        outer, terms = self._bound, []
        for value in values:
            if not Declaration.of(variable).admits(sp.Integer(value)):
                self._require("false", _STAYS_DECLARED, whole)
            self._bound = (*outer, (variable, value))
            terms.append(self.term(body))
        self._bound = outer
        return add(*terms)

    def _coefficients(self, body: sp.Expr, variable: sp.Symbol) -> list[Tree]:
        """A polynomial's coefficients, from the constant up."""
        if variable not in body.free_symbols:
            return [self.term(body)]
        if body == variable:
            return [0, 1]
        if body.is_Add or body.is_Mul:
            parts = [self._coefficients(part, variable) for part in body.args]
            if body.is_Mul:
                return reduce(_convolved, parts)
            return [add(*column) for column in zip_longest(*parts, fillvalue=0)]
        if body.is_Pow and body.exp.is_Integer and 0 <= body.exp <= MAX_EXPONENT:
            return reduce(_convolved, [self._coefficients(body.base, variable)] * body.exp.p, [1])
        raise Undecided(
            f"cannot translate {body}: it must be a polynomial in {variable}, "
            f"or be summed between numbers, over at most {MAX_TERMS:,} terms"
        )


_STAYS_DECLARED = "the variable of {} keeps to its declaration"


def _range_obeys(declared: Declaration, low: Tree, high: Tree, is_sum: bool) -> Tree:
    """sympy has simplified the body by its variable's declaration, so that has to be true."""
    is_empty = (">", low, high) if is_sum else ("=", low, high)
    if not declared.follows_from_sign_and("integer" if is_sum else "real"):
        return is_empty
    sign = declared.sign
    if not is_sum:  # single points do not change an integral
        sign = {">": ">=", "<": "<=", "distinct": None, None: None}.get(sign, sign)
    if sign == "distinct":
        return some(is_empty, (">", low, 0), ("<", high, 0))
    return some(is_empty, every((sign, low, 0), (sign, high, 0))) if sign else "true"


def _antiderivative(degree: int, at: Tree, is_sum: bool) -> Tree:
    """F(at), where F(x + 1) - F(x), or for an integral F'(x), is x to this degree."""
    x, n = sp.Symbol("x"), degree + 1
    terms = sp.Poly(sp.bernoulli(n, x) if is_sum else x**n).terms()
    return add(*(multiply(Fraction(c.p, c.q * n), power(at, k)) for (k,), c in terms))


def _convolved(left: list[Tree], right: list[Tree]) -> list[Tree]:
    columns: list[list[Tree]] = [[] for _ in range(len(left) + len(right) - 1)]
    for i, a in enumerate(left):
        for j, b in enumerate(right):
            columns[i + j].append(multiply(a, b))
    return [add(*column) for column in columns]


def _differentiated(derivative: sp.Derivative) -> sp.Expr:
    """sympy is trusted to differentiate a rational function, and no more."""
    result = derivative.expr
    for variable, count in derivative.variable_count:
        if not (variable.is_Symbol and count.is_Integer and result.is_rational_function(variable)):
            raise Undecided(f"cannot translate {derivative}: need a rational function of symbols")
        declared = Declaration.of(variable)
        if declared.sign == "=" or not declared.follows_from_sign_and("real"):
            raise Undecided(
                f"cannot translate {derivative}: as declared, {variable} does not vary freely. "
                "Declare it real, or work the derivative out with diff()"
            )
        for _ in range(count):
            result = result.diff(variable)
    return result
