"""Hands a case to `lsp.prove`, and looks for a point that shows its verdict to be wrong."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

import sympy as sp

import lsp

from .claims import SYMBOLS, Case
from .evaluator import Node, OutOfReach, obeys, truth

#: The outcomes that fail the test.
FAULTS = ("wrongly proved", "wrongly refuted", "wrongly contradictory", "crashed")

_SYMBOLS = {
    name: sp.Symbol(name, **dict.fromkeys(declaration.split(), True))
    for name, declaration in SYMBOLS.items()
}
_RELATIONS = {"<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge, "==": sp.Eq, "!=": sp.Ne}
_CONNECTIVES = {"and": sp.And, "or": sp.Or, "not": sp.Not, "implies": sp.Implies, "xor": sp.Xor}
_FUNCTIONS = {
    "+": sp.Add,
    "*": sp.Mul,
    "^": sp.Pow,
    "abs": sp.Abs,
    "min": sp.Min,
    "max": sp.Max,
    "floor": sp.floor,
    "ceiling": sp.ceiling,
    "unknown": sp.Function("G"),
}


def build(node: Node, simplify: bool) -> sp.Basic:
    """The node in sympy."""
    if not isinstance(node, tuple):
        return _SYMBOLS[node] if isinstance(node, str) else sp.Rational(node)
    match node:
        case ("-", left, right):
            return build(("+", left, ("*", -1, right)), simplify)
        case ("/", left, right):
            return build(("*", left, ("^", right, -1)), simplify)
    kind, parts = node[0], [build(part, simplify) for part in node[1:]]
    match kind:
        case "if":
            # sympy's Piecewise takes an unevaluated Eq(0, 0) for false, and builds another claim.
            if simplify and parts[0].is_Relational and parts[0].lhs == parts[0].rhs:
                parts[0] = parts[0].func(*parts[0].args)
            return sp.Piecewise((parts[1], parts[0]), (parts[2], True), evaluate=simplify)
        case "sum" | "integral":
            return (sp.Sum if kind == "sum" else sp.Integral)(parts[0], tuple(parts[1:]))
        case "slope":
            return sp.Derivative(*parts)
        case "remainder" | "gcd":
            return getattr(lsp, kind)(*parts, evaluate=simplify)
        case "mod":
            return sp.Mod(*parts, evaluate=False)
    if kind in _RELATIONS:
        return _RELATIONS[kind](*parts, evaluate=False)
    if kind in _CONNECTIVES:
        return _CONNECTIVES[kind](*parts)
    return _FUNCTIONS[kind](*parts, evaluate=simplify)


@contextmanager
def _briefly(seconds: float = 5) -> Iterator[None]:
    """sympy never finishes building a few claims, which `prove` would then never see."""

    def give_up(*_: object) -> None:
        raise TimeoutError

    before = signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def judge(case: Case) -> tuple[str, str]:
    """The outcome, and the details of a fault."""
    try:
        with _briefly():
            claim, *given = (build(part, case.is_simplified) for part in (case.claim, *case.given))
    except (TypeError, ValueError, ZeroDivisionError, RecursionError, AttributeError, TimeoutError):
        return "not built", ""  # sympy itself rejects Max(1/0, x), for one
    try:
        lsp.prove(claim, given)
    except lsp.Refuted as refutation:
        outcome, detail = _judge_refutation(case, refutation.counterexample), str(refutation)
    except lsp.Undecided as doubt:
        outcome, detail = "undecided", str(doubt)
        if detail.endswith("are contradictory"):
            outcome = "wrongly contradictory" if _allowed(case, case.points) else "contradictory"
    except Exception as error:
        outcome, detail = "crashed", repr(error)
    else:
        outcome, detail = _judge_proof(case)
    return outcome, f"{claim} given {given}: {detail}" if outcome in FAULTS else ""


def _allowed(case: Case, points: list[dict]) -> list[dict]:
    return [
        point
        for point in points
        if all(obeys(number, SYMBOLS[name]) for name, number in point.items())
        and all(truth(hypothesis, point) for hypothesis in case.given)
    ]


def _judge_proof(case: Case) -> tuple[str, str]:
    points = _allowed(case, case.points)
    if case.is_pinned and not points:
        return "wrongly proved", "no point satisfies the hypotheses"
    truths = [truth(case.claim, point) for point in points]
    for point, holds in zip(points, truths, strict=True):
        # Simplifying gives x/x a meaning at 0, which `prove` cannot know.
        if holds is False or holds is None and not case.is_simplified:
            return "wrongly proved", f"it is {holds} at {point}"
    return "proved" if True in truths else "proved, not judged", ""


def _judge_refutation(case: Case, counterexample: dict) -> str:
    found = {
        str(symbol): Fraction(number) if number.is_Rational else Fraction(str(number.evalf(100)))
        for symbol, number in counterexample.items()
    }
    point = case.points[0] | found  # a symbol that sympy cancelled may take any value
    try:
        holds = truth(case.claim, point)
    except OutOfReach:
        return "refuted, not judged"
    if holds is None and case.is_simplified:
        return "refuted, not judged"
    return "refuted" if holds is False and _allowed(case, [point]) else "wrongly refuted"
