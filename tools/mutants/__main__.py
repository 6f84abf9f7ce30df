"""``python -m tools.mutants [NAME ...]`` prints each mutant's fate.

With the names of chapters, only their formal statements are corrupted.
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from ..book import notebooks
from . import claims, forms, rules


def main(names: list[str]) -> int:
    """Returns the exit status."""
    chapters = [path for path in notebooks.listed() if not names or path.stem in names]
    if unknown := set(names) - {path.stem for path in chapters}:
        print(f"There is no chapter {min(unknown)!r} in _toc.yml.")
        return 1
    outcomes: Counter[str] = Counter()
    with ProcessPoolExecutor() as pool:
        jobs = [pool.submit(claims.fates, path) for path in chapters]
        if not names:
            jobs += [pool.submit(forms.fates, name) for name in forms.closed_forms()]
            jobs += [pool.submit(rules.fates, name) for name in rules.formulas()]
        try:
            for fate in (fate for job in jobs for fate in job.result()):
                print(fate, flush=True)
                outcomes[fate.outcome] += 1
        except notebooks.BookError as error:
            pool.shutdown(cancel_futures=True)
            print(error)
            return 1
    killed, survived, equivalent = map(outcomes.__getitem__, ["killed", "survived", "equivalent"])
    print(f"mutants: {killed} passed, {survived} failed, {equivalent} equivalent")
    return int(survived > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
