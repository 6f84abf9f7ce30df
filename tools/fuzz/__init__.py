"""Two fuzzers, each judged by an evaluator that shares no code with what it judges.

For `lsp.prove`, `claims` draws a nested tuple, such as ``("<", ("abs", "x"), 2)``. `evaluator`
reads that tuple, and `judge` hands sympy's form of it to `prove`, so the evaluator also sees what
sympy simplified away.

For the core, `trees` draws terms, and `valuation` evaluates them. `rules`, `values` and `reading`
are the `trials`, and `guards` breaks the core to show that they can fail.
"""
