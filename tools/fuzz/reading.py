"""Writes a tree in sympy, and checks that the reader keeps its value and where it has one."""

from functools import partial

import sympy as sp
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.logic.boolalg import BooleanFunction

import lsp
from lsp.proof.core.meaning import defined
from lsp.proof.core.terms import Name, Undecided
from lsp.proof.reader.reading import read, read_term

from .evaluator import Node
from .trees import NAMES, RELATIONS, core
from .valuation import Usual
from .values import Values, has_meaning, of


def _declared(name: Name) -> sp.Basic:
    words = {-1: "nonnegative", 0: "nonzero", 1: "nonpositive"}
    facts = {word: True for sign, word in words.items() if sign not in name.signs}
    facts["integer" if name.is_whole else "real"] = True
    return (sp.Function if name.arity else sp.Symbol)(name.label, **facts)


_UNKNOWNS = {label: _declared(name) for label, name in NAMES.items()}
_UNEVALUATED = {
    **dict(zip(RELATIONS, [sp.Eq, sp.Ne, sp.Lt, sp.Le, sp.Gt, sp.Ge], strict=True)),
    **{"+": sp.Add, "*": sp.Mul, "^": sp.Pow, "abs": sp.Abs, "min": sp.Min, "max": sp.Max},
    **{kind: getattr(lsp, kind) for kind in ("floor", "ceiling", "remainder", "gcd")},
}
_CONNECTIVES = {"and": sp.And, "or": sp.Or, "not": sp.Not, "implies": sp.Implies, "xor": sp.Xor}


def _raw(form: type, *parts: sp.Basic) -> sp.Basic:
    """Some of sympy's constructors tidy their arguments, even when told not to."""
    node = sp.Basic.__new__(form, *parts)
    if issubclass(form, BooleanFunction):
        node._argset = parts
    return node


def _sum(index: sp.Symbol, low: sp.Expr, high: sp.Expr, body: sp.Expr) -> sp.Basic:
    """A sum of a sum is one node, with the inner limits first."""
    inner = body.args if isinstance(body, sp.Sum) else [body]
    total = _raw(sp.Sum, *inner, sp.Tuple(index, low, high))
    total.is_commutative = True
    return total


_case = partial(_raw, ExprCondPair)
_FORMS = {
    **{kind: partial(form, evaluate=False) for kind, form in _UNEVALUATED.items()},
    **{kind: partial(_raw, form) for kind, form in (_CONNECTIVES | {"iff": sp.Equivalent}).items()},
    **{"if": lsp.when, "all": lsp.for_all, "exists": lsp.exists, **_UNKNOWNS},
    "named": partial(lsp.named, "N"),
    "sum": _sum,
    "piecewise": lambda test, a, b: _raw(sp.Piecewise, _case(a, test), _case(b, sp.true)),
}


def written(tree: Node) -> sp.Basic:
    """The tree in sympy, as it was drawn."""
    if not isinstance(tree, tuple):
        return _UNKNOWNS[tree] if isinstance(tree, str) else sp.Rational(tree)
    ends = {2: -sp.oo, 3: sp.oo}
    parts = [ends[at] if part is None else written(part) for at, part in enumerate(tree) if at]
    return _FORMS[tree[0]](*parts)


class Reading(Values):
    """A term and a formula."""

    is_written = True

    def run(self) -> None:
        """sympy itself rejects a few trees, and the reader refuses a few."""
        tree, claim = self.tree(self.pick([2, 3])), self.claim(2)
        try:
            term, formula = written(tree), written(claim)
        except (TypeError, ValueError):
            return self.record("read", "not built")
        try:
            term, formula = read_term(term), read(formula)
        except Undecided:
            return self.record("read", "refused")
        meant, claimed = core(tree), core(claim)
        self.same("read_term", meant, term)
        self.check("read_term", lambda at: of(defined(term), at) == has_meaning(meant, at), tree)
        self.check("read", lambda at: of(formula, at) == Usual(at).claimed(claimed), claim)
