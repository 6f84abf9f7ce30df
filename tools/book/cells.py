"""A cell's code as Python, without running it."""

import ast
from collections.abc import Iterator

from IPython.core.inputtransformer2 import TransformerManager

# These magics run the code that they are given, in the notebook's namespace.
_WRAPPERS = {"capture", "time"}


def statements(source: str) -> Iterator[ast.stmt]:
    """The top-level statements, with those that a magic wraps. Any other magic is a call."""
    for node in ast.parse(TransformerManager().transform_cell(source)).body:
        match node:
            case ast.Expr(ast.Call(run, [ast.Constant(magic), *_, ast.Constant(str(code))])) if (
                ast.unparse(run).startswith("get_ipython().run_") and magic in _WRAPPERS
            ):
                yield from statements(code)
            case _:
                yield node
