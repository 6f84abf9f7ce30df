"""Puts results on the page of benchmarks, between the comments that mark their places."""

from pathlib import Path

PAGE = Path(__file__).resolve().parents[2] / "book" / "benchmarks.md"


def with_section(page: str, name: str, results: str) -> str:
    """The page, with new results for one section."""
    before, start, rest = page.partition(f"<!-- make bench: {name} -->")
    _, end, after = rest.partition(f"<!-- end of {name} -->")
    if not end:
        raise ValueError(f"{PAGE.name} does not mark where the section {name!r} starts and ends")
    return f"{before}{start}\n\n{results}\n\n{end}{after}"
