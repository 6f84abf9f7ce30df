"""Checks what the core says of a term against the term's values."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

from lsp.proof.core import calculus, meaning, smt
from lsp.proof.core.normal import normal, polynomial, vanishes_if
from lsp.proof.core.terms import Name, Term, Undecided, abstract, is_whole, kinds, names, substitute

from .evaluator import Meaningless, Node, Point
from .trees import HALF, NAMES, Trial, core
from .valuation import Between, Unsure, Usual, Valuation, Value, differ, ends, exactly, sign

_STEP = Fraction(1, 10**30)


def of(term: Term, point: Point) -> Value:
    """The value, if it is known."""
    return Valuation(point).of(term)


def has_meaning(term: Term, point: Point) -> bool:
    """Whether an author would say that it has a value."""
    try:
        Usual(point).of(term)
    except Meaningless:
        return False
    return True


class Values(Trial):
    """A few terms and formulas, and all that the core can say of them without z3."""

    def run(self) -> None:
        """A term that is past one of the core's limits is skipped."""
        a, b = self.tree(1), self.tree(1)
        nested = ("^", ("*", ("^", a, self.pick([-1, HALF, 2])), b), self.pick([-1, HALF, -HALF]))
        linear = ("+", self.whole(0), ("*", self.pick([-1, 1, 2, HALF]), self.whole(0)))
        exponents = [-1, 2, HALF, linear, linear, ("+", "x", "y"), ("/", 2, "j")]
        power = ("^", self.whole(), self.pick(exponents))
        body = self.pick([a, power, ("^", self.pick(["k", ("e", "k")]), 2)])
        total = ("sum", "k", self.whole(), self.whole(), body)
        choice = self.pick([("if", self.claim(0), self.tree(0), b), ("only", self.claim(0), b)])
        trees = self.tree(self.pick([2, 3])), nested, power, total, choice, self.nest(), a, b
        terms = [core(tree) for tree in trees]
        checks = [(check, x) for x in terms for check in (self.form, self.guards, self.atoms)]
        checks += [(self.guards, core(x)) for x in (self.claim(), self.claim(2), self.every(0))]
        checks += [(check, core(x)) for x in (a, b) for check in (self.zero, self.slope, self.area)]
        self.points = self.points[:3]  # more terms find more than more points do
        for check, term in [*checks, (self.binding, self.nest())]:
            with suppress(Undecided):
                check(term)

    def nest(self) -> Node:
        """Two sums, whose indices may shadow each other."""
        tree = self.whole(0)
        for _ in range(2):
            body = (self.pick("+*"), tree, self.pick([("e", self.pick("jk")), self.whole(0)]))
            tree = ("sum", self.pick("jk"), self.pick([0, 1, "j"]), self.whole(0), body)
        return tree

    def check(self, what: str, is_right: Callable[[Point], bool], *details: object) -> None:
        """Judges a statement at each point."""
        verdict = "unknown"
        for point in self.points:
            with suppress(Unsure):
                if not is_right(point):
                    numbers = {x: at for x, at in point.items() if not callable(at)}
                    return self.record(what, "wrong", *details, numbers)
                verdict = "agreed"
        self.record(what, verdict)

    def same(self, what: str, a: Term, b: Term) -> None:
        """Two terms have one value."""
        self.check(what, lambda at: not differ(of(a, at), of(b, at)), a, b)

    def form(self, term: Term) -> None:
        for x in (term, normal(term)):
            self.check("signs", lambda at, x=x: sign(of(x, at)) in meaning.signs(x), x)
            if is_whole(x):
                self.check("is_whole", lambda at, x=x: exactly(of(x, at)) % 1 == 0, x)

    def guards(self, term: Term) -> None:
        self.same("normal", term, once := normal(term))
        self.record("idempotent", "agreed" if normal(once) is once else "incomplete")
        guard = meaning.defined(term)
        self.check("defined", lambda at: of(guard, at) == has_meaning(term, at), term)
        if term.sort == "f":
            guarded = meaning.guarded(term)
            self.check("guarded", lambda at: of(guarded, at) == Usual(at).claimed(term), term)

    def binding(self, tree: Node) -> None:
        """No variable is captured: a substitution is as good as another point."""
        term, body = core(tree), core(self.nest(), ("k",))
        is_same = abstract(term, [NAMES["k"]]) is core(tree, ("k",))
        self.record("abstract", "agreed" if is_same else "wrong", tree)
        put = substitute(term, {NAMES["e"]: body})

        def is_right(at: Point) -> bool:
            return of(put, at) == of(term, at | {"e": lambda k: Valuation(at).of(body, (k,))})

        self.check("substitute", is_right, term, body)

    def atoms(self, term: Term) -> None:
        for atom in sorted({x for m in polynomial(term) for x, _ in m}, key=lambda x: x.key)[:3]:
            name = Name("value", is_whole=is_whole(atom))
            axioms = substitute(Term("and", *smt.axioms(atom, name())), {name: atom})
            self.check("axioms", lambda at, axioms=axioms: of(axioms, at), atom)

    def zero(self, a: Term) -> None:
        """Of a difference that vanishes wherever it is defined, or nearly so."""
        b = core(self.tree(0))
        forms = [(a**HALF) ** 2 - a, (a + b) * (a + b) ** -1 - 1, a**HALF * a**-HALF - 1]
        term = self.pick([*forms, a * (a + b) ** -1 + b * (a + b) ** self.pick([-1, -2]) - 1])
        condition = vanishes_if(term)
        self.check("vanishes_if", lambda at: not (of(condition, at) and sign(of(term, at))), term)

    def slope(self, term: Term) -> None:
        x = NAMES[self.pick([self.reals[0], self.reals[0], "k"])]
        term = self.pick([term * x(), (term + x()) ** self.pick([0, HALF, -2, x()])])
        slope = calculus.derivative(term, [x])

        def is_right(at: Point) -> bool:
            if not has_meaning(slope, at):
                return _may_lack_meaning(term, at)
            is_real = not x.is_whole or x not in names(term)
            return is_real and has_meaning(term, at) and _is_slope(slope, term, x.label, at)

        self.check("derivative", is_right, term, x)

    def area(self, term: Term) -> None:
        """It is 0 between equal limits, and its slope at the last one is the integrand."""
        x, low, end = NAMES["x"], core(self.pick([0, 1, "j", ("/", 1, "j")])), Name("end")
        term = term * self.pick([x(), x() ** 2, x() ** -1, core(self.tree(0))])
        area = calculus.integral(term, x, low, end())

        def is_right(at: Point) -> bool:
            at = at | {"end": at["x"]}
            if x in names(area) or not has_meaning(area, at):
                return x not in names(area) and _may_lack_meaning(term * low, at)
            is_empty = not differ(of(area, at | {"end": of(low, at)}), 0)
            return is_empty and has_meaning(term * low, at) and _is_slope(term, area, "end", at)

        self.check("integral", is_right, term)


def _may_lack_meaning(term: Term, at: Point) -> bool:
    """Calculus takes a factor out of a sum, which then has to be defined even if that is empty."""
    return "sum" in kinds(term) or not has_meaning(term, at)


def _is_slope(slope: Term, term: Term, label: str, at: Point) -> bool:
    """On both sides, up to the error of a tiny step."""
    expected = of(slope, at)
    margin = (1 + abs(ends(expected)[0]) + abs(ends(of(term, at))[0])) / Fraction(10**9)
    for step in (_STEP, -_STEP):
        quotient = (of(term, at | {label: at[label] + step}) + of(term, at) * -1) * (1 / step)
        if differ(quotient, expected + Between(-margin, margin)):
            return False
    return True
