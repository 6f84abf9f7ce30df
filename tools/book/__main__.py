"""``python -m tools.book`` builds the site."""

import gc

from .build import build
from .notebooks import ROOT

if __name__ == "__main__":
    gc.set_threshold(200_000)  # Sphinx keeps most of what it makes, so collecting often is in vain
    build(ROOT / "_build" / "html")
    print(f"Open {ROOT / '_build' / 'html' / 'index.html'}")
