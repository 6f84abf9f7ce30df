"""`make fuzz`: prints each wrong verdict with its seed, and then the count of each outcome."""

import argparse
import sys
import time
from collections import Counter

from .claims import draw
from .judge import FAULTS, judge


def main() -> int:
    """Fails if a verdict is wrong, or if `prove` crashes."""
    parser = argparse.ArgumentParser(prog="python -m tools.fuzz", description=__doc__)
    parser.add_argument("--claims", type=int, default=100_000, help="how many to decide")
    parser.add_argument("--seed", type=int, default=0, help="of the first claim")
    options = parser.parse_args()
    if options.claims < 1:
        parser.error("--claims must be at least 1")
    counts = Counter(dict.fromkeys(FAULTS, 0))
    seed = options.seed
    while counts.total() - counts["not built"] < options.claims:
        outcome, detail = judge(draw(seed))
        counts[outcome] += 1
        if detail:
            print(f"seed {seed}, {outcome}: {detail}", flush=True)
        seed += 1
        if seed % 5000 == 0:
            print(f"{seed - options.seed:,} drawn: {dict(+counts)}", flush=True)
    for outcome, count in counts.most_common():
        print(f"{count:>9,}  {outcome}")
    print(f"{time.process_time():.0f} s of CPU time")
    return int(any(counts[fault] for fault in FAULTS))


if __name__ == "__main__":
    sys.exit(main())
