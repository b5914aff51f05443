"""The pairs of spec and input, from generators or from the user's real files."""
import os
import random
import re
import shutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from . import generators
from .failure import Failure
from .generators import Writer
from .spec import BUNDLED
from .workspace import BENCH, Workspace

GATHERED_BYTES = 8_000_000
LARGEST_GATHERED_FILE = GATHERED_BYTES // 16
KEYWORDS = 300
SYSLOG_START = re.compile(rb"[A-Z][a-z]{2} [ \d]\d \d\d:\d\d:\d\d ")
JSON_STRING_OR_BLANKS = re.compile(rb'("(?:[^"\\]|\\.)*")|[ \t\r\n]+')


@dataclass(frozen=True)
class Input:
    path: Path
    origin: str

    @property
    def size(self) -> int:
        return self.path.stat().st_size

    def has_nul(self) -> bool:
        return b"\0" in self.path.read_bytes()


def join_files(work: Workspace, paths: Iterable[Path], origin: str) -> Input:
    texts = [text if text.endswith(b"\n") else text + b"\n" for text in map(Path.read_bytes, paths)]
    if not texts:
        raise Failure(f"found no {origin}")
    return Input(work.store("joined", b"".join(texts)), f"{len(texts)} {origin}")


def gather(work: Workspace, directory: Path, suffix: str) -> Input:
    """A seeded sample of the files below the directory, none so large that it sets the result."""
    paths = sorted(Path(folder, name) for folder, _, names in os.walk(directory)
                   for name in names if name.endswith(suffix))
    random.Random(work.seed).shuffle(paths)
    chosen, total = [], 0
    for path in paths:
        size = path.stat().st_size if path.is_file() and os.access(path, os.R_OK) else 0
        if total < GATHERED_BYTES and 0 < size <= LARGEST_GATHERED_FILE:
            chosen.append(path)
            total += size
    return join_files(work, chosen, f"*{suffix} files under {directory.name}")


def log_files(work: Workspace) -> list[Path]:
    return sorted(work.logs.glob("*.log")) if work.logs else []


def real_logs(work: Workspace) -> Input | None:
    if not work.logs:
        return None
    return join_files(work, log_files(work), f"*.log files of {work.logs.name}")


def real_syslog(work: Workspace) -> Input | None:
    paths = [path for path in log_files(work) if SYSLOG_START.match(path.read_bytes())]
    return join_files(work, paths, f"syslog files of {paths[0].parent.name}") if paths else None


def real_json(work: Workspace) -> Input | None:
    return gather(work, work.json, ".json") if work.json else None


def real_headers(work: Workspace) -> Input | None:
    return gather(work, work.headers, ".h") if work.headers else None


def minified_json(work: Workspace) -> Input:
    source = PAIRS["json"].input(work)
    text = JSON_STRING_OR_BLANKS.sub(rb"\1", source.path.read_bytes())
    return Input(work.store("minified", text), f"{source.origin}, minified")


def records_in_one_line(work: Workspace) -> Input:
    source = PAIRS["json-records"].input(work)
    text = b"[" + b",".join(source.path.read_bytes().splitlines()) + b"]"
    return Input(work.store("one-line", text), f"{source.origin}, as one array")


@dataclass(frozen=True)
class Pair:
    name: str
    spec_file: Path | None  # None for the generated spec of keywords
    piece: Callable[[Writer], str | bytes]
    real: Callable[[Workspace], Input | None] = lambda work: None

    def spec(self, work: Workspace) -> Path:
        return self.spec_file or work.store("keywords.l", generators.keyword_spec(KEYWORDS))

    def generated(self, work: Workspace) -> Input:
        key = [Path(generators.__file__).read_bytes(), work.size, work.seed]
        path = work.cached(self.piece.__name__, key, lambda path: path.write_bytes(
            generators.generate(self.piece, work.size, work.seed)))
        return Input(path, f"generated, seed {work.seed}")

    def input(self, work: Workspace) -> Input:
        if self.name in work.inputs:
            return Input(work.inputs[self.name], work.inputs[self.name].name)
        return self.real(work) or self.generated(work)


SPECS = BENCH / "specs"
PAIRS = {pair.name: pair for pair in [
    Pair("log", SPECS / "log.l", Writer.log_line, real_logs),
    Pair("json", SPECS / "json.l", Writer.json_document, real_json),
    Pair("c", SPECS / "c.l", Writer.c_declaration, real_headers),
    Pair("bundled-log", BUNDLED / "log.l", Writer.log_line, real_logs),
    Pair("access-log", BUNDLED / "log.l", Writer.combined_line),
    Pair("json-records", BUNDLED / "json.l", Writer.json_record),
    Pair("json-one-line", BUNDLED / "json.l", Writer.json_record, records_in_one_line),
    Pair("minified-json", SPECS / "json.l", Writer.json_document, minified_json),
    Pair("stack", SPECS / "stack.l", Writer.nested_code),
    Pair("trailing", SPECS / "trailing.l", Writer.context_line),
    Pair("yymore", SPECS / "more.l", Writer.c_declaration, real_headers),
    Pair("keywords", None, Writer.keyword_line),
    Pair("unicode", SPECS / "unicode.l", Writer.unicode_line),
    Pair("long-tokens", SPECS / "c.l", Writer.long_token),
    Pair("one-byte", SPECS / "log.l", Writer.one_byte_tokens),
    Pair("random-bytes", SPECS / "log.l", Writer.random_bytes),
    Pair("backing-up", SPECS / "log.l", Writer.near_misses),
    Pair("syslog", BUNDLED / "syslog.l", Writer.syslog_line, real_syslog),
    Pair("mixed", SPECS / "mixed.l", Writer.log_line),
]}


def resize(work: Workspace, source: Input, size: int) -> Input:
    """The source repeated or cut to about `size` bytes. It ends with a whole line if it can."""
    text = source.path.read_bytes()
    if not text:
        raise Failure(f"{source.path} is empty")

    def write(path: Path) -> None:
        if shutil.disk_usage(path.parent).free < size:
            raise Failure(f"no room for {size} bytes in {path.parent}")
        copies, rest = divmod(size, len(text))
        with path.open("wb") as file:
            file.writelines([text] * copies)
            file.write(text[:text.rfind(b"\n", 0, rest) + 1 or rest])
            file.flush()
            # Otherwise the kernel would write it out while it is being timed.
            os.fsync(file.fileno())

    return Input(work.cached("resized", [text, size], write),
                 source.origin + (", repeated" if size > len(text) else ""))
