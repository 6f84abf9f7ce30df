"""Python with the book's toolchain already imported, which is half the work of a small build."""

import gc
import multiprocessing
import os
import runpy
import sys
from pathlib import Path
from subprocess import CompletedProcess
from tempfile import TemporaryDirectory

_CAN_FORK = "forkserver" in multiprocessing.get_all_start_methods()
_CONTEXT = multiprocessing.get_context("forkserver" if _CAN_FORK else "spawn")
_CONTEXT.set_forkserver_preload(
    [
        "tools",  # first, since it keeps a slow import out
        "IPython",
        "jupyter_book.cli.main",
        "jupyter_book.sphinx",
        "matplotlib.figure",
        "myst_nb.sphinx_ext",
        "pytest",
        "scipy.optimize",
        "sphinx.builders.html",
        "sphinx.builders.latex",
        "sphinx_book_theme",
        "sphinxcontrib.bibtex",
        "sympy",
    ]
)


def warm_python(root, *arguments):
    """Runs `-m MODULE ...` or `-c CODE ...` in a new process, on a folder's own lsp and tools.

    A setting that a library reads on import comes too late here, and needs `building.python`.
    """
    with TemporaryDirectory() as folder:
        log = Path(folder, "log")
        process = _CONTEXT.Process(target=_run, args=(root, dict(os.environ), log, *arguments))
        process.start()
        process.join()
        return CompletedProcess(arguments, process.exitcode, log.read_text("utf-8"))


def _run(root, environment, log, option, target, *arguments):
    gc.freeze()  # or the collector would walk through all that was imported
    with log.open("w") as file:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(file.fileno(), stream.fileno())
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(root)
    sys.path.insert(0, str(root))
    sys.modules.pop("tools", None)
    sys.argv = [option, *arguments]
    if option == "-m":
        runpy.run_module(target, run_name="__main__", alter_sys=True)
    else:
        exec(target, {})
