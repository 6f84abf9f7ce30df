"""What a notebook's outputs keep of a result and its steps."""

from dataclasses import asdict, dataclass, field
from string import ascii_lowercase
from typing import Any, Literal

from .markup import display, escape

MIME_TYPE = "application/vnd.lsp.record+json"
# Left out when empty, so a result without claims is stored as it is in format version 1.
_OPTIONAL = {"claims", "is_refuted_by_claims", "number", "folded", "closes"}
_MOST_RANGES_IN_A_SENTENCE = 2

Kind = Literal["proved", "checked", "argued", "refuted"]
Role = Literal["support", "cross-check", "fault"]


@dataclass(frozen=True)
class Formal:
    """A formal claim, as a page prints it. The texts may hold $mathematics$."""

    fingerprint: str
    given: list[str]
    where: str
    conclusion: str  # LaTeX
    example: str
    chapters: list[str]  # those that define the names in it

    def markdown(self, part: str) -> str:
        """The hypotheses, the conclusion, and what their names mean."""
        given = list(map(escape, self.given))
        lead = f"Given {'; '.join(given)}:" if given else ""
        if sum(r"\text{for" in line for line in given) > _MOST_RANGES_IN_A_SENTENCE:
            lead = "Given:\n\n" + "".join(f"- {line}\n" for line in given) + "\nThen"
        where = f"where {escape(self.where)}." if self.where else ""
        return f"**{part}** {lead}".strip() + f"\n\n$${self.conclusion}$$\n\n{where}".rstrip()


@dataclass(frozen=True)
class Closing:
    """The kernel's word that a claim follows, and all that it took on trust."""

    fingerprint: str
    cites: list[str]  # the fingerprints of other claims
    rests_on_prose: bool


@dataclass(frozen=True)
class Statement:
    """A result's name and wording."""

    name: str
    title: str
    text: str
    uses: list[str]
    printed: str | None
    claims: list[Formal] = field(default_factory=list)
    is_refuted_by_claims: bool = False

    def formal_markdown(self) -> str:
        """The formal claims, lettered if there are several."""
        lead = "Refutation" if self.is_refuted_by_claims else "Formally"
        if len(self.claims) == 1:
            return self.claims[0].markdown(f"{lead}.")
        return "\n\n".join(
            claim.markdown(f"{lead}, (a)." if letter == "a" else f"({letter})")
            for letter, claim in zip(ascii_lowercase, self.claims, strict=False)
        )

    def markdown(self) -> str:
        """The statement as a block quotation."""
        title = self.title + " (false)" * self.is_refuted_by_claims
        body = f"**{escape(title)}.** {escape(self.text)}\n\n{self.formal_markdown()}"
        return "\n".join(f"> {line}" for line in body.strip().splitlines())

    def __str__(self) -> str:
        return f"{self.title}. {' '.join(self.text.split())}"


@dataclass(frozen=True)
class Step:
    """One step. Only those in the role of support bear on their result's status."""

    result: str
    kind: Kind
    role: Role
    sentence: str
    formula: str = ""  # LaTeX
    note: str = ""  # the hypotheses, the counterexample or the number of cases
    number: int = 0  # in a chained proof
    folded: bool = False  # it is bookkeeping in a chained proof
    closes: Closing | None = None

    @property
    def is_chained(self) -> bool:
        """Whether it bears on a status only through the fact that closes a claim."""
        return bool(self.number or self.folded or self.closes)

    @property
    def label(self) -> str:
        """What a reader is told about the step."""
        if self.role == "fault":
            return f"Fault in the printed proof ({self.kind})"
        if self.number:
            return f"({self.number})" + " Argued" * (self.kind == "argued")
        if self.is_chained:
            return "Bookkeeping" if self.folded else "Conclusion"
        return "Cross-check" if self.role == "cross-check" else self.kind.capitalize()

    def markdown(self) -> str:
        """The step as a line of a proof."""
        lead, note = f"**{self._heading}** {escape(self.sentence)}".strip(), escape(self.note)
        if not self.formula:
            return f"{lead} {note}".strip()
        if self.is_chained:
            return f"{lead} {note}".strip() + f"\n\n$${self.formula}$$"
        return f"{lead}\n\n$${self.formula}$$\n\n{note}".strip()

    @property
    def _heading(self) -> str:
        return self.label if self.label == f"({self.number})" else f"{self.label}."

    def __str__(self) -> str:
        return f"{self._heading} {self.sentence}".strip()


def text(value: str, name: str) -> str:
    """A user's text, which must not be empty."""
    if not isinstance(value, str):
        raise TypeError(f"{name} must be text, not {value!r}")
    if not value.strip():
        raise ValueError(f"{name} must not be empty")
    return value


def publish(record: Statement | Step) -> None:
    """Shows a record in the running notebook, if any. Its data travel in the same output."""
    data = {key: value for key, value in asdict(record).items() if value or key not in _OPTIONAL}
    display({"text/plain": str(record), "text/markdown": record.markdown(), MIME_TYPE: data})


def load(data: dict[str, Any]) -> Statement | Step:
    """The record that `publish` stored."""
    data = dict(data)
    if data.get("closes"):
        data["closes"] = Closing(**data["closes"])
    if "claims" in data:
        data["claims"] = [Formal(**claim) for claim in data["claims"]]
    return Step(**data) if "kind" in data else Statement(**data)
