"""Prints each mutant's fate. With the names of chapters, only their statements are corrupted."""

import argparse
import random
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from ..book import notebooks
from ..book.ledger import record_in
from . import claims, forms, rules
from .running import Fate

Job = tuple[Callable[[Any], list[Fate]], Path | str]


def jobs(names: Sequence[str] = (), sample: int | None = None, seed: str = "0") -> list[Job]:
    """Each corrupts one chapter, closed form or rule. A sample has that many of each kind."""
    chapters = [path for path in notebooks.listed() if not names or path.stem in names]
    if unknown := set(names) - {path.stem for path in chapters}:
        raise notebooks.BookError(f"There is no chapter {min(unknown)!r} in _toc.yml.")
    kinds = {claims.fates: list(filter(_has_claims, chapters)) if sample else chapters}
    if not names:
        kinds |= {forms.fates: forms.closed_forms(), rules.fates: list(rules.formulas())}
    if sample:
        draw = random.Random(seed).sample
        kinds = {kind: draw(every, min(sample, len(every))) for kind, every in kinds.items()}
    return [(kind, subject) for kind, subjects in kinds.items() for subject in subjects]


def _has_claims(path: Path) -> bool:
    records = map(record_in, notebooks.outputs(notebooks.read(path)))
    return any(getattr(record, "closes", None) for record in records)


def report(chosen: list[Job]) -> int:
    """Returns the exit status."""
    outcomes: Counter[str] = Counter()
    pool = ProcessPoolExecutor()
    try:
        for job in [pool.submit(*job) for job in chosen]:
            for fate in job.result():
                print(fate, flush=True)
                outcomes.update([fate.outcome] + ["false"] * fate.is_false)
    finally:
        pool.shutdown(cancel_futures=True)
    killed, survived, equivalent = map(outcomes.__getitem__, ["killed", "survived", "equivalent"])
    print(f"{outcomes['false']} of the statements are false on their own examples")
    print(f"mutants: {killed} passed, {survived} failed, {equivalent} equivalent")
    return int(survived > 0)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.mutants", description=__doc__)
    parser.add_argument("name", nargs="*", help="a chapter; all by default")
    parser.add_argument("--sample", type=int, help="how many chapters, closed forms and rules")
    parser.add_argument("--seed", default="0", help="any text, which decides the sample")
    options = parser.parse_args()
    if options.sample is not None and options.sample < 1:
        parser.error("a sample needs at least one of each kind")
    try:
        return report(jobs(options.name, options.sample, options.seed))
    except notebooks.BookError as error:
        print(error)
        return 1


if __name__ == "__main__":
    sys.exit(main())
