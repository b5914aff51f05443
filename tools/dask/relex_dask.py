#!/usr/bin/python3
"""Runs relex over large files on a Dask cluster, with the output of a single run.

Files are cut into byte ranges. Each range is a task that writes one part file. Workers must see
the inputs and the parts directory at the same paths as this program, and have relex installed.
Options after -- go to relex.

example: relex-dask parse syslog /logs/*.log --parts /scratch/records
         relex-dask templates log /logs/*.log --parts /scratch/shapes
         relex-dask parse --grok '%{COMBINEDAPACHELOG}' access.log --parts records
"""

# This is one file, run as a script, so that Dask sends its functions to workers by value and
# nothing needs to be installed there. The Python package imports it too, to split files alike.

import argparse
import contextlib
import dataclasses
import functools
import hashlib
import importlib
import logging
import os
import re
import shutil
import stat
import subprocess
import sys
import tempfile
import time
import uuid
from collections import Counter
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any, BinaryIO, Iterator, Optional, Sequence

LOOPBACK = "127.0.0.1"
RETRIES = 3
READ_BYTES = 1 << 20
PART_NAME = re.compile(r"part-\d{8}-[0-9a-f]{16}|\.part-\d{8}-[0-9a-f]{16}\.[0-9a-f]{32}")
# The options that give rules, with the name of each one's value. Their order matters.
PATTERN_OPTIONS = {"--grok": "RE", "--pcre": "RE", "--grok-file": "FILE", "--pcre-file": "FILE",
                   "--patterns": "PATH", "--name": "NAME", "--then": "FIELD[=SPEC]"}
# relex options that the driver sets, or that make no sense for a part.
RESERVED = {"--range", "--first-line", "--record-start", "--format", "--follow", "--watch",
            "--shapes", *PATTERN_OPTIONS}
# relex options whose value is a file or a folder that the output depends on.
PATH_OPTIONS = {"--grok-file", "--pcre-file", "--patterns", "--key-file", "--shapes"}


class Refusal(Exception):
    """The job cannot start, and the message says why."""


def dask(module: str = "distributed") -> Any:
    """Dask is imported late, so that --help works without it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise Refusal(f"{error}; on Debian, install python3-{module.split('.')[0]}") from error


@dataclasses.dataclass(frozen=True)
class Input:
    name: str
    size: int
    modified_ns: int

    @staticmethod
    def examine(directory: Path, name: str) -> "Input":
        status = (directory / name).stat()
        if not stat.S_ISREG(status.st_mode):
            raise Refusal(f"{name}: not a regular file")
        return Input(name, status.st_size, status.st_mtime_ns)

    def split(self, part_size: int, can_be_split: bool) -> list[Optional[tuple[int, int]]]:
        """The byte range of each task; None is the whole file."""
        if self.size <= part_size or not can_be_split:
            return [None]
        return [(start, min(start + part_size, self.size))
                for start in range(0, self.size, part_size)]


@dataclasses.dataclass(frozen=True)
class Part:
    path: Path
    source: Input
    span: Optional[tuple[int, int]]  # None for a file taken whole
    is_first: bool


@dataclasses.dataclass(frozen=True)
class Outcome:
    status: int
    messages: str
    output: bytes = b""


@dataclasses.dataclass(frozen=True)
class Job:
    """What all tasks share."""

    directory: Path  # relex runs here, so that file names stay as they were given
    relex: str
    command: str
    spec: Optional[str]
    patterns: tuple[str, ...]  # in place of the spec, or for --then: each as --option=value
    format: Optional[str]
    options: tuple[str, ...]
    record_start: Optional[str]
    key: str  # the driver's $RELEX_KEY, so that all workers hash alike

    @property
    def has_header(self) -> bool:
        return self.format in ("tsv", "csv") or "--per-line" in self.options

    @property
    def prints_lines(self) -> bool:
        return "--per-line" in self.options or (self.command == "scan"
                                                and self.format not in ("count", "spans"))

    def with_options(self, *more: str) -> "Job":
        return dataclasses.replace(self, options=(*self.options, *more))

    @property
    def start_option(self) -> list[str]:
        """Patterns always need it. With a spec it only says where a range may be cut."""
        return [f"--record-start={self.record_start}"] if self.record_start else []

    def arguments(self, name: Optional[str], *extra: str) -> list[str]:
        # Dask fills the cores with tasks. The user's options come later, and so win.
        rules = [*self.patterns, *(["--", self.spec] if self.spec else [*self.start_option, "--"])]
        return [self.relex, self.command, "--threads=1", *self.options,
                *([f"--format={self.format}"] if self.format else []), *extra, *rules,
                *([] if name is None else [name])]

    def range_options(self, span: tuple[int, int]) -> list[str]:
        return [f"--range={span[0]}:{span[1]}", *(self.start_option if self.spec else [])]


# ---- Tasks, which run on the workers ------------------------------------------------------------


def run_relex(job: Job, arguments: list[str], output: Any = subprocess.PIPE) -> Outcome:
    """What relex refuses is an outcome. Only its death raises, so that Dask retries."""
    done = subprocess.run(arguments, cwd=job.directory, stdin=subprocess.DEVNULL, stdout=output,
                          stderr=subprocess.PIPE, env={**os.environ, "RELEX_KEY": job.key},
                          check=False)
    if done.returncode < 0:
        raise RuntimeError(f"relex was killed by signal {-done.returncode}")
    return Outcome(done.returncode, done.stderr.decode(errors="replace"), done.stdout or b"")


def can_be_split(job: Job, source: Input) -> bool:
    """relex knows best: it refuses even an empty range of a compressed or UTF-16 file, and any
    range if records depend on earlier ones."""
    outcome = run_relex(job, job.arguments(source.name, *job.range_options((0, 0))))
    return not re.search("cannot be split|does not go with --range", outcome.messages)


def count_newlines(job: Job, part: Part) -> int:
    start, end = part.span or (0, 0)
    with open(job.directory / part.source.name, "rb", buffering=0) as file:
        return sum(os.pread(file.fileno(), min(READ_BYTES, end - at), at).count(b"\n")
                   for at in range(start, end, READ_BYTES))


def write_part(job: Job, part: Part, first_line: Optional[int]) -> Outcome:
    extra = job.range_options(part.span) if part.span else []
    if first_line:
        extra.append(f"--first-line={first_line}")
    if job.has_header and not part.is_first:
        extra.append("--no-header")
    # A lost worker's relex may still be writing, so each attempt has a file of its own.
    draft = part.path.with_name(f".{part.path.name}.{uuid.uuid4().hex}")
    try:
        with open(draft, "xb") as output:
            outcome = run_relex(job, job.arguments(part.source.name, *extra), output)
            os.fsync(output.fileno())
        if Input.examine(job.directory, part.source.name) != part.source:
            return Outcome(2, f"relex-dask: {part.source.name!r} changed during the job\n")
        if outcome.status == 0:
            draft.replace(part.path)
        return outcome
    finally:
        draft.unlink(missing_ok=True)


# ---- Planning -----------------------------------------------------------------------------------


def digest(*values: object) -> str:
    return hashlib.sha256(ascii(values).encode()).hexdigest()[:16]


def files_named_by(job: Job, bundled: list[str]) -> Iterator[Path]:
    specs = [job.spec, *(word.split("=", 2)[2] for word in job.patterns
                         if re.match("--then=.*=", word))]
    yield from (job.directory / spec for spec in specs if spec and spec not in bundled)
    words = [*job.options, *job.patterns]
    for word, following in zip(words, [*words[1:], ""]):
        option, has_value, value = word.partition("=")
        if option in PATH_OPTIONS:
            path = job.directory / (value if has_value else following)
            yield from sorted(path.glob("[!.]*")) if path.is_dir() else [path]


def fingerprint(job: Job, version: bytes, bundled: list[str]) -> str:
    """All but the input that a part depends on: with the rules and any key file, by content."""
    return digest(job, version, [hashlib.sha256(file.read_bytes()).digest()
                                 for file in files_named_by(job, bundled) if file.is_file()])


def submit(client: Any, function: Any, *arguments: object) -> Any:
    # Through a closure, since Dask would look inside the arguments for keys and futures.
    return client.submit(lambda: function(*arguments), pure=False, retries=RETRIES,
                         key=f"{function.__name__}-{uuid.uuid4().hex}")


def ask(client: Any, job: Job, arguments: list[str]) -> Outcome:
    """Runs relex on a worker. If it fails, so does the driver."""
    outcome: Outcome = submit(client, run_relex, job, arguments).result()
    if outcome.status != 0:
        print(outcome.messages, end="", file=sys.stderr)
        sys.exit(outcome.status)
    return outcome


def settle_spec(client: Any, job: Job, first: Input) -> Job:
    """One run would pick `auto` by its first file, and so must every part."""
    if "auto" not in (job.spec, *(word.rpartition("=")[2] for word in job.patterns)):
        return job
    # These two would refuse the empty range, and have no say in which spec fits.
    options = tuple(word for word in job.options if not re.match("--join-partial|--year=", word))
    trial = dataclasses.replace(job, options=options).arguments(first.name, "--range=0:0")
    said = submit(client, run_relex, job, trial).result().messages
    picked = iter(re.findall(r"auto: .*?(?:using|falling back to) the spec ([\w-]+)", said))
    spec = next(picked, job.spec) if job.spec == "auto" else job.spec
    return dataclasses.replace(job, spec=spec, patterns=tuple(
        word.removesuffix("auto") + next(picked, "auto") if re.fullmatch("--then=.*=auto", word)
        else word for word in job.patterns))


def plan(client: Any, job: Job, sources: list[Input], parts: Path, part_size: int) -> list[Part]:
    version = ask(client, job, [job.relex, "--version"]).output.partition(b"\n")[0]
    listing = ask(client, job, [job.relex, "specs"]).output.decode()
    identity = fingerprint(job, version, re.findall(r"(?m)^\S+", listing))
    splittable = client.gather({source: submit(client, can_be_split, job, source)
                                for source in sources if source.size > part_size})
    planned: list[Part] = []
    for source in sources:
        for span in source.split(part_size, splittable.get(source, False)):
            name = f"part-{len(planned):08}-{digest(identity, source, span)}"
            planned.append(Part(parts / name, source, span, is_first=not planned))
    return planned


def remove_strays(directory: Path, parts: list[Part]) -> None:
    """Drafts, and the parts of another job, would spoil `cat part-*`."""
    wanted = {part.path for part in parts}
    for path in directory.iterdir():
        if PART_NAME.fullmatch(path.name) and path not in wanted:
            path.unlink(missing_ok=True)


# ---- Running ------------------------------------------------------------------------------------


def say(text: str) -> None:
    print(f"relex-dask: {text}", file=sys.stderr, flush=True)


def erase_progress() -> None:
    if sys.stderr.isatty():
        print("\r\033[K", end="", file=sys.stderr, flush=True)


def with_progress(what: str, futures: list[Any]) -> Iterator[Any]:
    """Yields futures as they finish. A terminal gets one line, and a log a line each tenth."""
    for done, future in enumerate(dask().as_completed(futures), 1):
        erase_progress()
        yield future
        text = f"{what}: {done} of {len(futures)}"
        if sys.stderr.isatty():
            print(f"relex-dask: {text}", end="", file=sys.stderr, flush=True)
        elif done * 10 // len(futures) > (done - 1) * 10 // len(futures):
            say(text)
    erase_progress()


def find_first_lines(client: Any, job: Job, parts: list[Part],
                     pending: list[Part]) -> dict[Part, int]:
    """Counts each range's lines once, where relex alone would count all that lie before it."""
    last_start = {part.source: part.span[0] for part in pending if part.span}
    counts = {part: submit(client, count_newlines, job, part) for part in parts
              if part.span and part.span[0] < last_start.get(part.source, 0)}
    for future in with_progress("counting lines", list(counts.values())):
        future.result()
    newlines = client.gather(counts)
    first_lines = {}
    line = 1
    for part in parts:
        if part.span:
            first_lines[part] = line = line if part.span[0] > 0 else 1
            line += newlines.get(part, 0)
    return first_lines


def write_parts(client: Any, job: Job, parts: list[Part]) -> int:
    pending = [part for part in parts if not part.path.exists()]
    first_lines = find_first_lines(client, job, parts, pending) if job.prints_lines else {}
    began = time.monotonic()
    futures = [submit(client, write_part, job, part, first_lines.get(part)) for part in pending]
    statuses: Counter[int] = Counter()
    said = set()
    for future in with_progress("parts", futures):
        if future.status == "error":
            outcome = Outcome(2, f"relex-dask: a task failed: {future.exception()!r}\n")
        else:
            outcome = future.result()
        statuses[outcome.status] += 1
        if outcome.messages not in said:
            said.add(outcome.messages)
            print(outcome.messages, end="", file=sys.stderr)
    say(f"{len(parts)} part{'s' * (len(parts) != 1)} in {time.monotonic() - began:.1f} s: "
        f"{statuses[0]} written, "
        f"{len(parts) - len(pending)} already done, {len(pending) - statuses[0]} failed")
    return max(statuses, default=0)


# ---- Merging ------------------------------------------------------------------------------------


def merge_counts(parts: list[Part], output: BinaryIO) -> None:
    totals: Counter[bytes] = Counter()
    for kind, count in (row.split(b"\t") for part in parts
                        for row in part.path.read_bytes().splitlines()):
        totals[kind] += int(count)
    output.writelines(b"%s\t%d\n" % (kind, totals[kind]) for kind in sorted(totals))


def join_parts(parts: list[Part], output: BinaryIO) -> None:
    for part in parts:
        with open(part.path, "rb") as file:
            shutil.copyfileobj(file, output)


def save_shapes(parts: list[Part]) -> str:
    """Returns the option that hands the shapes of all the parts to relex."""
    joined = parts[0].path.with_name("all")
    with open(joined, "wb") as output:
        join_parts(parts, output)
    return f"--shapes={joined}"


# ---- The command line ---------------------------------------------------------------------------


def positive_size(text: str) -> int:
    match = re.fullmatch(r"([1-9][0-9]*)([KMGT]?)", text.upper())
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 4 or 256M")
    return int(match[1]) << 10 * " KMGT".index(match[2] or " ")


def options_of(arguments: argparse.Namespace, *names: str) -> list[str]:
    return [f"--{name}" if value is True else f"--{name}={value}" for name in names
            if (value := getattr(arguments, name.replace("-", "_")))]


def replace_the_spec(patterns: list[str]) -> bool:
    """Patterns do, unless they follow a --then that has no spec."""
    are_for_a_field = False
    for option, _, value in (word.partition("=") for word in patterns):
        if option == "--then":
            are_for_a_field = "=" not in value
        elif option not in ("--patterns", "--name") and not are_for_a_field:
            return True
    return False


def parse_arguments(words: Sequence[str]) -> argparse.Namespace:
    # The driver has to know of these, on either side of --.
    known = argparse.ArgumentParser(prog="relex-dask", add_help=False, allow_abbrev=False)
    for names in (["--merge"], ["--no-merge"], ["--per-line"], ["-H", "--with-filename"]):
        known.add_argument(*names, action="store_true", help="as for relex")
    for option, value in (("--field", "NAME"), ("--fields", "A,B"), ("--top", "N"),
                          ("--year", "YEAR")):
        known.add_argument(option, metavar=value, help="as for relex")
    known.add_argument("--where", metavar="TEST", action="append", default=[], help="as for relex")
    parser = argparse.ArgumentParser(known.prog, None, __doc__, parents=[known], allow_abbrev=False,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("command", choices=["scan", "parse", "redact", "templates"])
    add("files", metavar="[SPEC] FILE", nargs="+",
        help="SPEC is a file or the name of a bundled spec, and is left out if there are patterns")
    for option, value in PATTERN_OPTIONS.items():
        add(option, metavar=value, dest="patterns", action="append", default=[],
            type=functools.partial("{}={}".format, option), help="as for relex")
    add("--parts", metavar="DIR", type=lambda name: Path(name).absolute(), required=True,
        help="where the part files go")
    add("--print", action="store_true", help="also copy the parts, in order, to standard output; "
        "merged counts and templates always go there")
    add("--format", choices=["text", "tsv", "csv", "jsonl", "spans", "count", "grok", "raw"],
        help="as for relex")
    add("--record-start", metavar="RE", help="as for relex: the first line of a record")
    add("--part-size", metavar="BYTES", type=positive_size, default="1G",
        help="the input of one task (default: 1G)")
    add("--scheduler", metavar="ADDRESS", help="default: start a cluster on this machine")
    add("--workers", metavar="N", type=positive_size, help="for that cluster (default: the cores)")
    add("--relex", metavar="PATH", default="relex", help="the program, as the workers find it")
    split = words.index("--") if "--" in words else len(words)
    arguments = parser.parse_intermixed_args(words[:split])
    _, arguments.options = known.parse_known_args(words[split + 1:], arguments)
    arguments.options += options_of(arguments, "merge", "no-merge", "field", "fields", "year")
    arguments.options += [f"--where={test}" for test in arguments.where]
    arguments.spec = None if replace_the_spec(arguments.patterns) else arguments.files.pop(0)
    if not arguments.files:
        parser.error("the following arguments are required: FILE")
    if len(arguments.files) > 1 and arguments.year:
        parser.error("--year carries over from file to file, so it takes one file a job")
    if len(arguments.files) > 1 and not arguments.fields:
        if arguments.command == "parse" and arguments.format in ("csv", "tsv"):
            parser.error("a table of several files needs --fields, so that its parts agree")
        if arguments.format not in ("count", "spans", "raw"):
            arguments.with_filename |= arguments.per_line or arguments.command in ("scan", "parse")
    arguments.last_options = options_of(arguments, "with-filename", "per-line", "top")
    if arguments.format == "grok" and arguments.no_merge:
        parser.error("--format grok does not go with --no-merge")
    for option in arguments.options:
        if option.partition("=")[0] in RESERVED:
            parser.error(f"{option} cannot be passed on to relex")
    return arguments


@contextlib.contextmanager
def connect(address: Optional[str], workers: Optional[int]) -> Iterator[Any]:
    if address:
        with dask().Client(address) as client:
            yield client
        return
    # Any user of the machine can reach loopback, and a scheduler runs whatever it is sent. So the
    # cluster takes only those who hold a key that is made for this run.
    dask("cryptography")
    security = dask().Security.temporary()
    # Each process opens an HTTP port even with no dashboard. It is left with nothing to serve.
    no_pages = {f"distributed.{role}.http.routes": () for role in ("scheduler", "worker")}
    private = {"host": LOOPBACK, "protocol": "tls", "security": security, "dashboard": False,
               "dashboard_address": f"{LOOPBACK}:0"}
    count = workers or dask("dask.system").CPU_COUNT
    with tempfile.TemporaryDirectory() as scratch, dask("dask.config").set(no_pages):
        scheduler = {"cls": dask().Scheduler, "options": dict(private, port=0)}
        worker = {"cls": dask().Nanny, "options": dict(private, nthreads=1, local_directory=scratch,
                                                       silence_logs=logging.ERROR)}
        with dask().SpecCluster(dict.fromkeys(range(count), worker), scheduler, security=security,
                                silence_logs=logging.ERROR) as cluster:
            with dask().Client(cluster, security=security) as client:
                yield client


def run(client: Any, job: Job, sources: list[Input], arguments: argparse.Namespace) -> None:
    def make_parts(step: Job, directory: Path) -> list[Part]:
        directory.mkdir(parents=True, exist_ok=True)
        parts = plan(client, step, sources, directory, arguments.part_size)
        remove_strays(directory, parts)
        status = write_parts(client, step, parts)
        remove_strays(directory, parts)
        return parts if status == 0 else sys.exit(status)

    job = settle_spec(client, job, sources[0])
    last = job.with_options(*arguments.last_options)
    # A mistake in the spec or the options must not cost the parts of the job before.
    ask(client, last, last.arguments(os.devnull))
    sums_up = job.command == "templates" and not arguments.per_line
    if sums_up or (job.command == "templates" and not arguments.no_merge):
        counting = dataclasses.replace(job, format="shapes")
        last = last.with_options(save_shapes(make_parts(counting, arguments.parts / "shapes")))
    if sums_up:
        outcome = ask(client, last, last.arguments(None))
        sys.stdout.buffer.write(outcome.output)
        print(outcome.messages, end="", file=sys.stderr)
    elif job.format == "count":
        merge_counts(make_parts(last, arguments.parts), sys.stdout.buffer)
    else:
        parts = make_parts(last, arguments.parts)
        join_parts(parts if arguments.print else [], sys.stdout.buffer)


def main() -> None:
    try:
        arguments = parse_arguments(sys.argv[1:])
        job = Job(Path.cwd(), arguments.relex, arguments.command, arguments.spec,
                  tuple(arguments.patterns), arguments.format, tuple(arguments.options),
                  arguments.record_start, os.environ.get("RELEX_KEY", ""))
        sources = [Input.examine(job.directory, name) for name in arguments.files]
        with connect(arguments.scheduler, arguments.workers) as client:
            run(client, job, sources, arguments)
        sys.stdout.flush()
    except (Refusal, OSError, RuntimeError, subprocess.SubprocessError, CancelledError) as error:
        say(str(error))
        sys.exit(2)
    except KeyboardInterrupt:
        say("interrupted; run it again to go on from the finished parts")
        sys.exit(130)


if __name__ == "__main__":
    main()
