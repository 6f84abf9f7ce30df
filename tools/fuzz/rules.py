"""Applies the kernel's rules at random, and looks for a point at which a fact is false."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

from lsp.proof.core import kernel
from lsp.proof.core.kernel import Fact
from lsp.proof.core.terms import Name, Term, Undecided, compare, index, substitute
from lsp.proof.search.hints import hints

from .evaluator import Node
from .trees import HALF, NAMES, RELATIONS, Trial, admits, core
from .valuation import Between, Unsure, Valuation, Value, differ, value

FACTS = "all facts"


class Refused(Exception):
    """A rule made no fact, which ends the move."""


class Rules(Trial):
    """A few moves, each of which may use the facts of those before it."""

    #: How often each is made. The first few ask z3, which is costly.
    MOVES = {"pinned": 3, "law": 2, "inference": 3, "induction": 2, "bezout": 1, "unfold": 2}
    MOVES |= {"discharge": 2, "cut": 3, "instantiate": 4, "specialise": 2, "generalise": 5}
    MOVES |= {"definition": 6, "choice": 3, "citation": 2, "closes": 2}

    def run(self) -> None:
        """A move ends at its first refusal."""
        self.facts: list[Fact] = []
        self.true: set[str] = set()  # the fingerprints of cited claims that were proved
        self.claims: dict[str, tuple[Term, Term]] = {}
        self.truth = cache(lambda formula, at: value(formula, self.points[at]))
        for move in self.rng.choices([*self.MOVES], [*self.MOVES.values()], k=12):
            with suppress(Refused):
                getattr(self, move)()

    def apply(self, rule: str, *arguments: Any) -> Any:
        """The fact that a rule makes, once it has been judged."""
        if rule == "assume" and self.rng.random() < 0.3:  # the same fact, but it rests on something
            rule, arguments = "cite", arguments * 2
            self.true.add(kernel.fingerprint(*arguments))
        try:
            fact = getattr(kernel, rule)(*arguments)
        except (Undecided, ValueError, TypeError) as error:
            if isinstance(error, TypeError) and not re.search("is no |does not speak", str(error)):
                raise  # Python's own, or a malformed term
            self.record(rule, "refused")
            raise Refused from None
        parents = arguments[1] if rule == "decide" else arguments[: 1 + (rule == "cut")]
        is_judged = fact.rests_on <= self.true
        verdict = self.verdict(fact.hypotheses, fact.formula) if is_judged else "on trust"
        if any(not x.rests_on <= fact.rests_on for x in parents if isinstance(x, Fact)):
            verdict = "wrong"
        self.record(rule, verdict, fact, "from", arguments)
        self.counts[FACTS, verdict] += 1
        self.facts += [fact] * (len(str(fact)) < 1500)
        return fact

    def verdict(self, hypotheses: Sequence[Term], formula: Term) -> str:
        """A sequent "held" if its hypotheses and its formula were true at some point."""
        found = set()
        for at in range(len(self.points)):
            if False not in (truths := [self.truth(part, at) for part in hypotheses]):
                found.add(None if None in truths else self.truth(formula, at))
        verdicts = {False: "wrong", True: "held", None: "unknown"}
        return next((word for truth, word in verdicts.items() if truth in found), "vacuous")

    def fact(self) -> Fact:
        """One of the latest."""
        return self.pick(self.facts[-4:]) if self.facts else self.assume(self.claim())

    def assume(self, claim: Node) -> Fact:
        """The claim or its opposite, so that all such hypotheses hold at the first point."""
        is_false = self.truth(core(claim), 0) is False
        return self.apply("assume", core(("not", claim) if is_false else claim))

    def decide(self, goal: Term, *facts: Fact) -> Fact:
        """Hints need no trust, so some are nonsense."""
        values = [core(self.pick([self.whole(), self.whole(), self.tree(0)])) for _ in range(3)]

        def anything(formulas: Sequence[Term]) -> dict[Term, list[Term]]:
            return dict.fromkeys(hints(formulas), values)

        return self.apply("decide", goal, facts, self.pick([hints, hints, anything]))

    def value_for(self, name: Name) -> Node:
        """Now and then, one that is not whole."""
        return self.whole() if name.is_whole and self.rng.random() < 0.7 else self.tree(1)

    def index(self) -> Name:
        """Now and then, a name that is no index."""
        return NAMES[self.pick([*"jkkccccn", self.wholes[-1], self.reals[0]])]

    def declared(self, name: Name) -> Fact:
        """What may hold of a name by its declaration alone."""
        x = name(*[core(self.whole(0))] * name.arity)
        claims = [compare(x, relation, 0) for relation in RELATIONS]
        truths = [claim for claim in claims if self.verdict([], claim) == "held"]
        return self.decide(self.pick([*truths, compare(x, "=", Term("floor", x))]))

    def pinned(self) -> None:
        """With most values given, anything false that z3 is told is a contradiction."""
        choices = [("if", self.claim(), self.tree(0), self.tree(0)) for _ in range(2)]
        product = ("*", self.pick([self.tree(0), self.whole()]), self.tree(0))
        extra = self.pick([("+", *choices), product, ("remainder", product, self.pick([2, 3]))])
        trees = self.rng.sample([extra, self.tree(1), self.tree(self.pick([1, 2]))], 3)
        known = [(x, value(core(x), self.points[0])) for x in [*trees, *self.reals, *self.wholes]]
        first, *others = [("=", x, at) for x, at in known if not isinstance(at, Between | None)]
        goal = (self.pick(["=", "=", *RELATIONS]), *first[1:])
        self.decide(core(goal), self.apply("assume", core(("and", *others))))

    def law(self) -> None:
        """What holds of most numbers, but not of all."""
        a, b, c, d = self.tree(self.pick([0, 1])), self.tree(0), self.whole(), self.whole(0)
        sides = [
            (("/", ("+", a, b), ("+", a, b)), 1),
            (("+", ("/", 1, a), ("/", 1, b)), ("/", ("+", a, b), ("*", a, b))),
            (("^", ("^", a, HALF), 2), a),
            (("^", ("*", a, b), HALF), ("*", ("^", a, HALF), ("^", b, HALF))),
            (("^", a, ("+", c, (e := self.pick([d, b])))), ("*", ("^", a, c), ("^", a, e))),
            (("floor", ("+", a, b)), ("+", ("floor", a), b)),
            (("remainder", ("*", c, ("+", c, d)), self.pick([2, 3])), 0),
            (("sum", "k", d, c, a), ("sum", self.pick("jk"), d, self.whole(), a)),
        ]
        given = [self.assume((self.pick(RELATIONS), x, 0)) for x in (a, b)[: self.pick([0, 1, 2])]]
        self.decide(core((self.pick(["=", "=", "<=", ">="]), *self.pick(sides))), *given)

    def inference(self) -> None:
        """A formula, with one term for another, or a quantifier over another range."""
        claim, (_, label, low, high, body) = self.claim(), self.every(0)
        if self.rng.random() < 0.3:
            equation = (self.pick(["=", "=", "<="]), label, other := self.whole())
            given = self.assume(claim), self.apply("assume", core(equation))
            self.decide(substitute(given[0].formula, {NAMES[label]: core(other)}), *given)
        else:
            premise = (self.pick(["all", "exists"]), label, low, high, body)
            limits = (self.pick([x, x, self.whole(0)]) for x in (low, high))
            weaker = self.pick([body, ("or", body, claim)])
            other = (self.pick(["all", "exists"]), label, *limits, weaker)
            goal = self.pick([other, other, body, ("implies", ("<=", self.whole(0), label), body)])
            self.decide(core(goal), self.apply("assume", core(premise)))

    def discharge(self) -> None:
        fact = self.fact()
        self.apply("discharge", fact, self.pick([*fact.hypotheses, core(self.claim())]))

    def cut(self) -> None:
        proof = self.fact()
        self.apply("cut", self.pick([self.apply("assume", proof.formula), self.fact()]), proof)

    def instantiate(self, fact: Fact | None = None) -> None:
        labels = self.rng.sample([*self.reals, *self.wholes, self.function], 3)
        if not fact and self.rng.random() < 0.4:
            fact = self.declared(NAMES[labels[0]])
        scopes = {NAMES[label]: ("k", "j")[: NAMES[label].arity] for label in labels}
        values = {name: core(self.value_for(name), scope) for name, scope in scopes.items()}
        self.apply("instantiate", fact or self.fact(), values)

    def specialise(self) -> None:
        fact = self.apply("assume", core(self.every())) if self.rng.random() < 0.8 else self.fact()
        self.apply("specialise", fact, core(self.value_for(NAMES["k"])))

    def generalise(self) -> None:
        """Out of a quantifier and back, perhaps to another range."""
        name, claim = self.index(), core(self.every())
        fact = self.apply("specialise", self.apply("assume", claim), name())
        limits = (self.pick([x, x, x, core(self.whole())]) for x in claim.parts[:2])
        fact = self.one_of(*[lambda: fact] * 3, self.fact, lambda: self.declared(name))
        self.apply("generalise", fact, name, *limits)

    def unfold(self) -> None:
        total = ("sum", self.pick("jk"), self.whole(), self.whole(), self.tree())
        self.apply("unfold", core(self.pick([total, total, total, self.tree(1)])))

    def induction(self) -> None:
        """Of a sum that telescopes, or of any formula, from the hypothesis that each step holds."""
        k, low, high = NAMES["k"], self.pick([0, 1, self.wholes[-1]]), self.pick([3, "j", "m"])
        low, high, claim = core(low), core(high), core(self.every(0)[-1])
        if is_sum := self.rng.random() < 0.3:
            f, j = NAMES["f"], index(0)
            total = Term("sum", low, k(), f(j) - f(j - 1))
            claim = compare(total, "=", f(k()) - f(low - self.pick([1, 1, 1, 0])))
        before = self.apply("assume", kernel.earlier(claim, k, low))
        if is_sum:
            pieces = [Term("sum", low, end, f(j - d)) for d in (0, 1) for end in (k(), k() - 1)]
            steps = [self.apply("unfold", piece) for piece in pieces]
            steps.append(self.apply("assume", compare(low, "<=", k())))
        else:
            step = Term("not", Term("and", before.formula, Term("not", claim)))
            steps = self.apply("assume", Term("all", low, high, kernel.abstract(step, [k])))
            if steps.formula.kind == "all":  # a short range is written out
                steps = self.apply("specialise", steps, k())
            steps = [steps, self.apply("assume", kernel.within(k(), low, high))]
        fact = self.decide(claim, before, *steps)
        self.apply("induct", fact, k, self.pick([low, low, low, low + 1, low - 1]), high)

    def definition(self) -> None:
        """Some are circular, and some cannot keep to their declarations."""
        name = NAMES[self.pick([*self.reals, self.wholes[-1], self.function, self.pick("feg")])]
        tree, first = self.value_for(name), None
        if name.arity == 1 and self.rng.random() < 0.7:
            use = (name.label, ("+", "k", self.pick([-1, -1, -1, 0, 1])))
            use = self.pick([use, use, ("sum", self.pick("jk"), 0, 1, use)])
            tree = (self.pick("+*"), use, self.pick([tree, 2]))
            first = core(self.pick([self.value_for(name), 1, 1, ("+", (name.label, 0), 1)]))
        term = core(tree, ("k", "j")[: name.arity])
        self.use(self.apply("define", name, term, first), term, first)

    def choice(self) -> None:
        claim = core(self.pick([self.every(), self.every(), self.every(0), self.claim()]))
        self.use(self.apply("choose", self.index(), claim), Term("witness", claim))

    def use(self, definition: kernel.Definition, term: Term, first: Term | None = None) -> None:
        """Solves a definition at some points, where it must then hold, and tries to forget it."""
        for point in self.points[:2]:
            with suppress(Unsure):
                solution = _solution(point, definition.name, term, first)
                self.points.append(point | {definition.name.label: solution})
                holds = Valuation(self.points[-1]).of(definition.formula)
                self.record("satisfiable", "agreed" if holds else "wrong", definition)
        x = definition.name(*[core(1)] * definition.name.arity)
        other = self.assume(self.claim(0))
        if not x.parts and self.rng.random() < 0.3:  # then it says something of the value
            other = self.apply("assume", compare(x, "=", 1))
        goal = self.pick([other.formula, other.formula, definition.formula, compare(term, "=", 1)])
        goal = other.formula if goal.loose else goal
        self.apply("forget", self.decide(goal, definition, other), definition)

    def bezout(self) -> None:
        unit, P = self.pick([*self.reals, "t", HALF]), self.pick([2, "n", self.whole(0)])
        D = self.pick([1, 2, "n", self.value_for(NAMES["n"])])
        p, d = (self.pick([("*", unit, x), ("*", unit, x), self.tree(0)]) for x in (P, D))
        self.apply("bezout", *map(core, (p, d, unit, P, D)))

    def citation(self) -> None:
        """A proved claim is judged like any fact. What rests on another must say so."""
        fact = self.fact()
        given, other = Term("and", *fact.hypotheses), core(self.claim())
        for claim in [(given, fact.formula), (given, other), (Term("and"), fact.formula)]:
            self.compare_fingerprints(*claim)
        if fact.rests_on <= self.true:
            self.true.add(kernel.fingerprint(given, fact.formula))
        choices = [("cite", given, fact.formula), ("cite", given, other), ("argue", other)]
        self.instantiate(self.apply(*self.pick(choices[:1] + choices)))

    def compare_fingerprints(self, given: Term, conclusion: Term) -> None:
        """Claims with one fingerprint say the same, of names that are declared alike."""
        name = NAMES[self.reals[0]]
        twin = self.pick([replace(name, is_whole=True), replace(name, signs=frozenset([-1]))])
        claim = Term("and", given, Term("not", conclusion))
        mark = kernel.fingerprint(given, conclusion)
        parts = (given, conclusion)
        renamed = tuple(substitute(part, {name: twin()}) for part in parts)
        same = self.claims.setdefault(mark, claim)
        is_wrong = any(differ(self.truth(claim, at), self.truth(same, at)) for at in range(6))
        is_wrong |= renamed != parts and kernel.fingerprint(*renamed) == mark
        self.record("fingerprint", "wrong" if is_wrong else "agreed", claim, same)

    def closes(self) -> None:
        fact = self.fact()
        given = [part for part in fact.hypotheses if self.rng.random() < 0.7]
        conclusion = self.pick([fact.formula, fact.formula, core(self.claim())])
        if fact.rests_on <= self.true and kernel.closes(fact, Term("and", *given), conclusion):
            is_wrong = self.verdict(given, conclusion) == "wrong"
            self.record("closes", "wrong" if is_wrong else "agreed", fact, given, conclusion)


def _solution(point: dict[str, Value], name: Name, term: Term, first: Term | None) -> Value:
    """The term's value, where the declaration admits it. A sequence is built from 0 upwards."""
    old: Callable[..., Value] = point[name.label] if name.arity else lambda: point[name.label]

    @cache
    def new(*at: Value) -> Value:
        if any(x % 1 for x in at) or first and at[0] < 0:
            return old(*at)
        if first and at[0] > 20:
            raise Unsure
        so_far = {name.label: lambda k: (new if k < at[0] else old)(k)} if first else {}
        found = Valuation(point | so_far).of(first if first and at == (0,) else term, at)
        return found if admits(name, found) else old(*at)

    return new if name.arity else new()
