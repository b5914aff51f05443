"""What every case needs: the settings, the programs under test, and a cache of built files."""
import dataclasses
import functools
import hashlib
import os
import platform
import re
import shlex
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from pathlib import Path

from .failure import Failure

BENCH = Path(__file__).resolve().parents[1]
Command = Sequence[str | Path]


def run(command: Command, cwd: Path | None = None) -> bytes:
    """Returns the command's output."""
    done = subprocess.run(command, cwd=cwd, stdin=subprocess.DEVNULL, capture_output=True)
    check_status(command, done.returncode, done.stderr)
    return done.stdout


def check_status(command: Command, status: int, errors: bytes = b"") -> None:
    if status != 0:
        cause = errors.decode(errors="replace").strip()[-2000:] or shlex.join(map(str, command))
        raise Failure(f"{Path(command[0]).name} ended with status {status}: {cause}")


@functools.cache
def version_of(*command: str | Path) -> str:
    return run([*command, "--version"]).decode().splitlines()[0]


@functools.cache
def processor() -> str:
    facts = dict(re.findall(r"^(.+?)\s*: (.*)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE))
    if "cpu family" not in facts:
        return platform.machine()
    return f"{facts['model name']} (family {facts['cpu family']}, model {facts['model']})"


def has_avx512() -> bool:
    return "avx512bw" in Path("/proc/cpuinfo").read_text()


def show_progress(text: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\033[K{text[:79]}", end="", file=sys.stderr, flush=True)


@dataclasses.dataclass
class Workspace:
    build: Path
    cache: Path
    engines: list[str]
    rounds: int | None
    smoke: bool
    seed: int
    size: int
    large_size: int
    pipe_size: int
    swaps: int
    logs: Path | None
    json: Path | None
    headers: Path | None
    grok_patterns: Path | None
    labels: Path | None
    access_log: Path | None
    user_agents: Path | None
    collections: Path | None
    earlier: Path | None
    inputs: dict[str, Path]
    # For the case that is running: in each round, a runner's speed over that of the earlier build.
    gains: dict[str, list[float]] = dataclasses.field(default_factory=dict)

    def alone(self) -> "Workspace":
        """For races that are not to be repeated with the earlier build."""
        return dataclasses.replace(self, earlier=None)

    def program(self, name: str) -> Path:
        path = self.build / "bin" / name
        if not path.exists():
            raise Failure(f"{path} is missing: build the project first, or give --build")
        return path

    def cached(self, name: str, key: Sequence[object], make: Callable[[Path], object]) -> Path:
        """The file that `make` writes, made once for each key. It appears whole or not at all."""
        digest = hashlib.sha256()
        for part in key:
            digest.update(hashlib.sha256(part if isinstance(part, bytes)
                                         else repr(part).encode()).digest())
        path = self.cache / f"{digest.hexdigest()[:16]}-{name}"
        if not path.exists():
            self.cache.mkdir(parents=True, exist_ok=True)
            partial = self.cache / f"partial-{os.getpid()}-{threading.get_ident()}-{path.name}"
            try:
                make(partial)
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)
        return path

    def store(self, name: str, content: str | bytes) -> Path:
        data = content.encode() if isinstance(content, str) else content
        return self.cached(name, [data], lambda path: path.write_bytes(data))
