"""Serves the built site to this computer alone: ``python -m tools.live.serve [PORT]``."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from .runtime import SITE

DEFAULT_PORT = 8000


class _Handler(SimpleHTTPRequestHandler):
    # On Windows the registry decides this type, often wrongly.
    extensions_map = {".js": "text/javascript"}

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # the book may have been built again
        super().end_headers()

    def copyfile(self, source: Any, destination: Any) -> None:
        with suppress(ConnectionError):  # the reader left during a download
            super().copyfile(source, destination)

    def log_message(self, *_: Any) -> None:
        """Keeps the terminal quiet."""


@contextmanager
def serving(folder: Path, port: int = 0) -> Iterator[str]:
    """The address of a plain static server for a folder. Port 0 is any that is free."""
    with ThreadingHTTPServer(("127.0.0.1", port), partial(_Handler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def main(port: str = str(DEFAULT_PORT)) -> None:
    """Serves until interrupted."""
    if not (port.isdecimal() and int(port) < 2**16):
        sys.exit(f"error: a port is a number up to 65535, not {port!r}")
    try:
        with serving(SITE, int(port)) as address, suppress(KeyboardInterrupt):
            print(f"Open {address}/ and press Ctrl+C here when you are done.", flush=True)
            threading.Event().wait()
    except OSError as error:
        sys.exit(f"error: cannot serve on port {port}: {error.strerror}. Try make serve PORT=8123")


if __name__ == "__main__":
    main(*sys.argv[1:])
