"""Random claims for `lsp.prove`, with each verdict judged by an evaluator that shares no code.

A claim is a nested tuple, such as ``("<", ("abs", "x"), 2)``. The evaluator reads that tuple, and
`prove` reads sympy's form of it, so the evaluator also sees what sympy simplified away.
"""
