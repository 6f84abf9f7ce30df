"""What the browser relies on: most of `lsp` works without numpy, scipy and matplotlib."""

import subprocess
import sys

from tools.book.notebooks import ROOT

CLOSED_FORMS = """
import sys

import sympy as sp
from IPython.core.formatters import DisplayFormatter

import lsp
from lsp import *

one, two = Instance([2], [5], [1]), Instance([1, 1], [3, 3], [2, 3], [[0, 1], [1, 0]])
solved = [(one, solve(one, variant)) for variant in ("continuous", "discrete", "fixed")]
solved += [(two, solve(two, "continuous")), (two, three_phase_cycle(two))]
for instance, best in solved:
    assert evaluate(instance, best.schedule, best.variant) == best.cost
    for shown in (instance, best, best.schedule, table(["cost"], [[best.cost]])):
        assert "|" in DisplayFormatter().format(shown)[0]["text/markdown"]
x = sp.Symbol("x", positive=True)
prove(x + 1 / x >= 2)

loaded = {"numpy", "scipy", "matplotlib"} & set(sys.modules)
assert not loaded, loaded
"""


def test_the_model_the_closed_forms_and_proofs_load_no_numerical_library():
    run = subprocess.run(
        [sys.executable, "-c", CLOSED_FORMS], cwd=ROOT, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
