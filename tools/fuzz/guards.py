"""Breaks each guard of the core in turn, in memory, and prints which check notices."""

import argparse
import multiprocessing
import os
import resource
import signal
import sys
import tomllib
from collections import Counter
from contextlib import redirect_stdout
from pathlib import Path

import pytest

from lsp.proof.core import calculus, ground, kernel, meaning, normal, smt

from . import trials
from .breakages import Breakage, derived, written
from .rules import Rules
from .values import Values

_TESTS = Path(__file__).parents[2] / "tests" / "test_core_guards.py"
_QUICK, _PATIENT = 15, 150  # seeds before the direct tests are asked, and in all
_SECONDS = 10  # of CPU time, for one seed


class _Decisions(Rules):
    MOVES = {"pinned": 3, "law": 2, "inference": 3}


#: Only the trials that can reach a module are worth their time.
_TRIALS = {kernel: [Rules], ground: [_Decisions], smt: [Values, _Decisions]}
_TRIALS |= dict.fromkeys([meaning, normal, calculus], [Values])
_SURVIVED = "SURVIVED"
_OUTCOMES = {0: _SURVIVED, 10: "the fuzzer", 11: "the fuzzer, as a crash", 12: "a direct test"}


def breakages() -> list[Breakage]:
    """All that must be noticed. An entry of `guards.toml` that no longer applies is an error."""
    listed = tomllib.loads(Path(__file__).with_suffix(".toml").read_text())
    found, harmless = list(derived()), tuple(sum(listed["harmless"].values(), []))
    if stale := [x for x in harmless if not any(str(one).startswith(x) for one in found)]:
        raise LookupError(f"the core no longer has {stale}")
    found = [one for one in found if not str(one).startswith(harmless)]
    return found + [written(*entry) for entry in listed["written"]]


def _fuzz(breakage: Breakage | None, seeds: range) -> None:
    kinds = _TRIALS.get(breakage and breakage.module, [Values, Rules])
    for seed in seeds:
        limit = int(sum(os.times()[:2])) + _SECONDS
        resource.setrlimit(resource.RLIMIT_CPU, (limit, resource.RLIM_INFINITY))
        counts, faults = trials.run(seed, kinds)
        if faults:
            sys.exit(10 if any(verdict == "wrong" for _, verdict in counts) else 11)


def _check(breakage: Breakage | None, seeds: int, has_tests: bool) -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if breakage:
        breakage.apply()
    _fuzz(breakage, range(min(seeds, _QUICK)))
    options = ["-x", "--noconftest", "--assert=plain", "-oaddopts=", "-pno:cacheprovider"]
    os.environ.update(PYTEST_DISABLE_PLUGIN_AUTOLOAD="1", PYTEST_ADDOPTS="")
    with open(os.devnull, "w") as nowhere, redirect_stdout(nowhere):
        if has_tests and pytest.main([str(_TESTS), *options]):
            sys.exit(12)
    _fuzz(breakage, range(_QUICK, seeds))


def noticed_by(breakage: Breakage | None, seeds: int = _PATIENT, has_tests: bool = True) -> str:
    """The first check that fails, in a process of its own."""
    fork = multiprocessing.get_context("fork")
    process = fork.Process(target=_check, args=(breakage, seeds, has_tests))
    process.start()
    process.join()
    if process.exitcode == -signal.SIGXCPU:
        return "a check that never ends"
    return _OUTCOMES[process.exitcode]


def main() -> int:
    """Fails if a breakage survives."""
    parser = argparse.ArgumentParser(prog="python -m tools.fuzz.guards", description=__doc__)
    parser.add_argument("words", nargs="*", help="break only what has one of these in its line")
    parser.add_argument("--seeds", type=int, default=_PATIENT, help="the most for one breakage")
    parser.add_argument("--fuzzer-alone", action="store_true", help="ask no direct test")
    options = parser.parse_args()
    chosen = [x for x in breakages() if any(word in str(x) for word in options.words or [""])]
    if not chosen:
        parser.error("no breakage has any of those words")
    if (check := noticed_by(None, options.seeds)) != _SURVIVED:
        sys.exit(f"the core fails before it is broken, as {check} shows")
    counts: Counter[str] = Counter()
    for breakage in chosen:
        counts[check := noticed_by(breakage, options.seeds, not options.fuzzer_alone)] += 1
        print(f"{check:<24}{breakage}", flush=True)
    for check, count in counts.most_common():
        print(f"{count:>5}  {check}")
    return int(_SURVIVED in counts)


if __name__ == "__main__":
    sys.exit(main())
