"""`make fuzz`: prints each wrong verdict or fact with its seed, and then the counts.

Both fuzzers run in full, unless --claims or --facts says how much to run.
"""

import argparse
import sys
import time
from collections import Counter

from . import trials
from .claims import draw
from .judge import FAULTS, judge
from .rules import FACTS

_FULL = 100_000


def _claims(wanted: int, first: int) -> bool:
    counts, seed = Counter(dict.fromkeys(FAULTS, 0)), first
    while counts.total() - counts["not built"] < wanted:
        outcome, detail = judge(draw(seed))
        counts[outcome] += 1
        if detail:
            print(f"seed {seed}, {outcome}: {detail}", flush=True)
        seed += 1
        if seed % 5000 == 0:
            print(f"{seed - first:,} drawn: {dict(+counts)}", flush=True)
    for outcome, count in counts.most_common() if wanted else []:
        print(f"{count:>9,}  {outcome}")
    return any(counts[fault] for fault in FAULTS)


def _facts(wanted: int, seed: int) -> bool:
    counts, made, wrong = Counter(), 0, 0
    while made < wanted and wrong < wanted:  # a kernel that only crashes makes no facts
        found, faults = trials.run(seed)
        counts += found
        made += sum(count for (check, _), count in found.items() if check == FACTS)
        wrong += len(faults)
        for fault in faults:
            print(f"seed {seed}, {fault}", flush=True)
        seed += 1
        if seed % 500 == 0:
            print(f"{made:,} facts, {wrong} faults", flush=True)
    for check in sorted({check for check, _ in counts}, key=lambda check: (check == FACTS, check)):
        own = [f"{n:,} {verdict}" for (x, verdict), n in counts.most_common() if x == check]
        print(f"{check:>12}  {', '.join(own)}")
    return wrong > 0


def main() -> int:
    """Fails if a verdict or a fact is wrong, or if something crashes."""
    parser = argparse.ArgumentParser(prog="python -m tools.fuzz", description=__doc__)
    parser.add_argument("--claims", type=int, help="how many for lsp.prove to decide")
    parser.add_argument("--facts", type=int, help="how many for the kernel's rules to make")
    parser.add_argument("--seed", type=int, default=0, help="the first one")
    options = parser.parse_args()
    asked = (options.claims, options.facts)
    claims, facts = (_FULL, _FULL) if asked == (None, None) else (n or 0 for n in asked)
    if min(claims, facts) < 0 or claims == facts == 0:
        parser.error("--claims or --facts must be at least 1, and neither may be negative")
    has_failed = _claims(claims, options.seed) | _facts(facts, options.seed)
    print(f"{time.process_time():.0f} s of CPU time")
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
