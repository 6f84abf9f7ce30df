"""Sentences and formulas as Markdown. A sentence stays text, apart from its $mathematics$."""

import re
from collections.abc import Iterable
from typing import Any, TypeAlias

import sympy as sp
from sympy.core.facts import InconsistentAssumptions
from sympy.core.function import AppliedUndef, UndefinedFunction

from ..reader.declarations import Declaration
from ..reader.logic import Bound, ForAll, Total, equal
from ..reader.notation import NamedFormula, NamedTerm
from .printer.formulas import Printer
from .printer.names import MATHEMATICS, name

_SPECIAL = re.compile(r"[\\`*_\[\]<>#|&$~!{}:@%+^-]")
_ROOM = 30  # ems. A line of the PDF has room for this and for what stands before a bracket
_DECLARED = {  # each before those that it implies
    "zero": "$%s = 0$",
    "prime": "$%s$ prime",
    "composite": "$%s$ composite",
    "positive": "$%s > 0$",
    "negative": "$%s < 0$",
    "nonnegative": r"$%s \ge 0$",
    "nonpositive": r"$%s \le 0$",
    "even": "$%s$ even",
    "odd": "$%s$ odd",
    "integer": r"$%s \in \mathbb{Z}$",
    "rational": r"$%s \in \mathbb{Q}$",
    "transcendental": "$%s$ transcendental",
    "irrational": "$%s$ irrational",
    "noninteger": r"$%s \notin \mathbb{Z}$",
    "nonzero": r"$%s \ne 0$",
    "imaginary": "$%s$ imaginary",
    "algebraic": "$%s$ algebraic",
    "complex": r"$%s \in \mathbb{C}$",
}

Name: TypeAlias = sp.Symbol | UndefinedFunction


def escape(sentence: str) -> str:
    """Markdown that shows the sentence as it is, with its mathematics typeset."""
    pieces = MATHEMATICS.split(" ".join(sentence.split()))
    for index, piece in enumerate(pieces):
        if index % 2 == 0:
            pieces[index] = _SPECIAL.sub(r"\\\g<0>", piece)
        elif piece.startswith("$$"):
            pieces[index] = f"\n\n{piece}\n\n"
    return "".join(pieces).strip()


def latex(expression: sp.Basic) -> str:
    """A term or a formula as LaTeX, on one line."""
    expression = sp.sympify(expression, strict=True)
    return str(Printer(expression).term(expression))


def displayed(claim: sp.Basic) -> str:
    """A term or a formula as LaTeX, on several lines if it is long."""
    return str(Printer(claim, room=_ROOM).displayed(claim))


def show(*expressions: Any, called: str | None = None) -> None:
    """Displays expressions or formulas as the book prints them, side by side if they are short.

    `called` gives one expression a left-hand side, in LaTeX. Outside a notebook it prints text.

    >>> p, d = sp.symbols("p d")
    >>> show(p / d, p > d)
    p/d, p > d
    >>> show(d / p, called="load")
    load = d/p
    """
    if not expressions:
        raise TypeError("show needs at least one expression")
    parts = [_expression(expression) for expression in expressions]
    plain = ", ".join(map(str, parts))
    if called is not None:
        if not isinstance(called, str) or len(parts) > 1 or not isinstance(parts[0], sp.Expr):
            raise TypeError('called= names one term, as in show(x**2, called="f(x)")')
        plain = f"{called} = {plain}"
        parts = [equal(NamedTerm(called, *parts), *parts)]
    typeset = displayed(*parts) if len(parts) == 1 else Printer(*parts, room=_ROOM).listed(parts)
    if not display({"text/plain": plain, "text/latex": rf"$\displaystyle {typeset}$"}):
        print(plain)


def _expression(value: Any) -> sp.Basic:
    try:
        if not isinstance(value, bool):
            return sp.sympify(value, strict=True)
    except sp.SympifyError:
        pass
    advice = ": for an equation, write lsp.equal(a, b)" * isinstance(value, bool | str)
    raise TypeError(f"show takes sympy expressions and numbers, not {value!r}{advice}")


def display(bundle: dict[str, Any]) -> bool:
    """Adds an output to the running notebook, and tells whether there is one."""
    try:
        import IPython.display
    except ImportError:
        return False
    if IPython.get_ipython() is None:
        return False
    IPython.display.display(bundle, raw=True)
    return True


def hypotheses(claim: sp.Basic, given: list[sp.Basic]) -> str:
    """A sentence with all that a step assumes, its declarations included."""
    printer = Printer(claim, *given)
    shown = [f"${printer.term(part)}$" for part in given if part is not sp.true]
    shown += _declarations(_free_names(sp.Tuple(claim, *given)), printer)
    return f"Given {'; '.join(shown)}." if shown else ""


def declarations(names: Iterable[Name]) -> list[str]:
    r"""All that the symbols and unknown functions are declared to be, apart from real.

    >>> declarations([*sp.symbols("p d", positive=True), sp.Function("q", nonnegative=True)])
    ['$d, p > 0$', '$q \\ge 0$ everywhere']
    """
    names = set(names)
    return _declarations(names, Printer(*(one for one in names if isinstance(one, sp.Symbol))))


def _declarations(names: set[Name], printer: Printer) -> list[str]:
    groups: dict[str, list[str]] = {}
    entries = [
        (False, str(printer.term(one)), _patterns(one.assumptions0))
        if isinstance(one, sp.Symbol)
        else (True, name(one.name), _patterns(one.default_assumptions))
        for one in names
    ]
    for is_function, printed, patterns in sorted(entries):
        for pattern in patterns:
            groups.setdefault(pattern + " everywhere" * is_function, []).append(printed)
    return [pattern % ", ".join(members) for pattern, members in groups.items()]


def _patterns(declared: dict[str, bool | None]) -> list[str]:
    """A few phrases from which the whole declaration follows."""
    facts = {word: value for word, value in declared.items() if value is not None}
    said = {"real": True} if Declaration(frozenset(facts.items())).is_real else {}
    try:
        facts = sp.Dummy(**facts | said).assumptions0
    except InconsistentAssumptions:
        said = {}
    patterns = []
    known = [word for word in _DECLARED if facts.get(word)]
    for word in known + sorted(facts, key=lambda word: (not facts[word], -len(word), word)):
        if sp.Dummy(**said).assumptions0.get(word) != facts[word]:
            said[word] = facts[word]
            plain = "$%s$ " + "not " * (not facts[word]) + word.replace("_", " ")
            patterns.append(_DECLARED[word] if word in known else plain)
    return patterns


def _free_names(node: sp.Basic) -> set[Name]:
    match node:
        case sp.Symbol():
            return set() if isinstance(node, Bound) else {node}
        case NamedTerm() | NamedFormula():
            return _free_names(node.body)
        case ForAll() | Total():
            index, low, high, body = map(_free_names, node.args)
            return low | high | (body - index)
    names = set().union(*map(_free_names, node.args))
    if hasattr(node, "bound_symbols"):
        names -= set(node.bound_symbols) - node.free_symbols
    return names | {node.func} if isinstance(node, AppliedUndef) else names
