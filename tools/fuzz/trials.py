"""Runs the trials of the core, seed by seed."""

from collections import Counter
from collections.abc import Iterable
from unittest.mock import patch

from lsp.proof.core import solver

from .reading import Reading
from .rules import Rules
from .trees import Trial
from .values import Values

TRIALS = (Rules, Values, Reading)


def run(seed: int, kinds: Iterable[type[Trial]] = TRIALS) -> tuple[Counter, list[str]]:
    """The count of each check's verdicts, and the faults."""
    counts, faults = Counter(), []
    with patch.multiple(solver, RESOURCE_LIMIT=20_000, BACKSTOP_SECONDS=0.5):
        for trial in (kind(seed) for kind in kinds):
            try:
                trial.run()
            except Exception as error:
                trial.record(type(trial).__name__, "crashed", repr(error))
            counts += trial.counts
            faults += trial.faults
    return counts, faults
