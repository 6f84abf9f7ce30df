"""The pinned packages, fetched with pip and npm, so that the user's own settings for those hold."""

import hashlib
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

from ..book.notebooks import BookError

PINS_FILE = Path(__file__).with_name("pins.toml")
PINS = tomllib.loads(PINS_FILE.read_text("utf-8"))


def require_programs() -> None:
    """Names whatever is missing, before any work starts."""
    if missing := [name for name in ("node", "npm") if shutil.which(name) is None]:
        raise BookError(
            f"the browser's runtime is built with Node.js 18 or later, but {' and '.join(missing)} "
            "cannot be found. On Debian: apt-get install nodejs npm. `make book` needs neither."
        )


def run(task: str, program: str, *arguments: str | Path, folder: Path) -> None:
    """Runs a program quietly, unless it fails."""
    done = subprocess.run(
        [shutil.which(program) or program, *arguments],
        cwd=folder,
        capture_output=True,
        text=True,
        errors="replace",
    )
    if done.returncode:
        raise BookError(f"could not {task}.\n{done.stderr.strip()[-2000:]}")


def fetch(client: str, package: str, cache: Path) -> Path:
    """A package's archive. It is kept under its checksum, and checked at every use."""
    pinned = PINS[client][package]
    kept = cache / pinned
    if kept.exists() and checksum(kept.read_bytes()) == pinned:
        return kept
    cache.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=cache) as folder:
        run(f"download {package}", *_command(client), package, folder=Path(folder))
        (archive,) = Path(folder).iterdir()
        if (found := checksum(archive.read_bytes())) != pinned:
            raise BookError(f"{package} has the SHA-256 {found}, but {PINS_FILE} pins {pinned}")
        return archive.replace(kept)


def checksum(data: bytes) -> str:
    """The SHA-256, in hexadecimal."""
    return hashlib.sha256(data).hexdigest()


def _command(client: str) -> list[str]:
    if client == "npm":
        return ["npm", "pack", "--ignore-scripts", "--pack-destination=."]
    target = [f"--python-version={PINS['python']}", f"--platform={PINS['platform']}"]
    return [sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary=:all:", *target]
