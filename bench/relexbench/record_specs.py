"""The bundled specs as whole programs: `parse`, `redact`, and the choice of kernel."""
from collections.abc import Callable
from pathlib import Path

from . import json_lines
from .collection import generate_lines
from .failure import Failure
from .formats import LogWriter
from .generators import Writer
from .inputs import PAIRS, Input
from .parsing import medium_file
from .processes import LONG_ROUNDS, SHORT_ROUNDS, check_counts, check_sample, records, relex
from .results import Result, at_least, speeds
from .timing import fastest, race_processes, time_ratio
from .workspace import Command, Workspace, run

ADDRESSES = "IPV4,IPV6,MAC,EMAIL,UUID"


def java_event(writer: LogWriter) -> str:
    logger = f"org.example.{writer.word()}.{writer.word().capitalize()}"
    level = writer.choice(["INFO", "INFO", "INFO", "DEBUG", "WARN", "ERROR"])
    trace = "\njava.io.IOException: closed" + f"\n\tat {logger}.run(Job.java:{writer.small()})" * 8
    return (f"{writer.date()} {writer.clock()},{writer.randrange(1000):03} {level} "
            f"[pool-{writer.small()}] {logger}: {writer.message()}{writer.maybe(0.02, trace)}")


def logfmt_line(writer: LogWriter) -> str:
    return (f'ts={writer.iso_time()} level=info msg="{writer.words(2, 8)}" '
            f"client={writer.address()} took={writer.small()}ms")


def cri_line(writer: LogWriter) -> str:
    time = f"{writer.date()}T{writer.clock()}.{writer.randrange(10**9):09}Z"
    return f"{time} stdout F {writer.message()}"


def glog_line(writer: LogWriter) -> str:
    return (f"{writer.choice('IIIWE')}03{writer.randint(1, 28):02} {writer.clock()}."
            f"{writer.randrange(10**6):06} {writer.randrange(10**5):7} {writer.word()}.go:"
            f"{writer.small()}] {writer.message()}")


def nginx_error(writer: LogWriter) -> str:
    return (f"{writer.date().replace('-', '/')} {writer.clock()} [error] {writer.port()}#0: "
            f"*{writer.number()} {writer.words(3, 8)}, client: {writer.address()}, "
            f'server: {writer.domain()}, request: "{writer.request()}", host: "{writer.domain()}"')


def postgresql_event(writer: LogWriter) -> str:
    query = f"SELECT {writer.words(1, 5, ', ')}" + writer.maybe(0.1, f"\n\tFROM {writer.word()}")
    return (f"{writer.date()} {writer.clock()}.{writer.randrange(1000):03} UTC [{writer.port()}] "
            f"LOG:  {writer.maybe(0.5, f'statement: {query}', writer.message())}")


def python_event(writer: LogWriter) -> str:
    trace = (f'\nTraceback (most recent call last):\n  File "{writer.path()}.py", line 7, in run'
             f"\n    {writer.word()}()\nValueError: {writer.words(2, 5)}")
    return (f"{writer.date()} {writer.clock()},{writer.randrange(1000):03} - {writer.word()} - "
            f"{writer.choice(['INFO', 'ERROR'])} - {writer.message()}{writer.maybe(0.02, trace)}")


def w3c_line(writer: LogWriter) -> str:
    return (f"{writer.date()} {writer.clock()} {writer.address()} GET {writer.path()} 443 "
            f"{writer.agent().replace(' ', '+')} 200 {writer.small()}")


W3C_HEADER = (b"#Fields: date time c-ip cs-method cs-uri-stem s-port cs(User-Agent) sc-status "
              b"time-taken\n")
LINES: dict[str, Callable[[LogWriter], str]] = {
    "access": lambda writer: Writer.combined_line(writer).rstrip("\n"),
    "apache-error": LogWriter.apache_error, "cri": cri_line, "glog": glog_line,
    "haproxy": LogWriter.haproxy, "java": java_event,
    "jsonl": lambda writer: json_lines.event(writer).rstrip("\n"), "logfmt": logfmt_line,
    "nginx-error": nginx_error, "postgresql": postgresql_event, "python": python_event,
    "syslog": lambda writer: Writer.syslog_line(writer).rstrip("\n"), "w3c": w3c_line}
TOKEN_PAIRS = {"log": "bundled-log", "json": "json-records", "syslog": "syslog"}


def lines_for(spec: str, work: Workspace) -> Input:
    if spec in TOKEN_PAIRS:
        return PAIRS[TOKEN_PAIRS[spec]].input(work)
    lines = generate_lines(work, spec, LINES[spec], work.size, Path(__file__).read_bytes())
    header = W3C_HEADER if spec == "w3c" else b""
    return Input(work.store(spec, header + lines.path.read_bytes()), lines.origin)


def against_earlier(work: Workspace, source: Input, ours: Command, theirs: Command,
                    goal: float) -> Result:
    runners = {"relex": [*ours, source.path]}
    if work.earlier:
        runners["earlier"] = [work.earlier / "bin/relex", *theirs[1:], source.path]
    times = race_processes(work.alone(), runners, LONG_ROUNDS)
    return speeds(source, times, [at_least(goal, "relex over the earlier build",
                                           time_ratio(times, "earlier", "relex"))]
                  if work.earlier else [])


def redact(kinds: str | None, work: Workspace) -> Result:
    """With all its kinds, it is held to half the earlier build's rate for addresses."""
    sample, command = lines_for("log", work), relex(work, "redact", "log")
    ours = [*command, "--kinds", kinds] if kinds else command
    if b"[IPV4]" not in run([*ours, sample.path]):
        raise Failure("relex replaced no address")
    return against_earlier(work, medium_file(work, sample), ours,
                           [*command, "--kinds", kinds or ADDRESSES], 0.95 if kinds else 0.5)


def parse(spec: str, work: Workspace) -> Result:
    sample, command = lines_for(spec, work), relex(work, "parse", spec)
    kinds = [record.get("_kind") for record in records([*command, check_sample(work, sample)])]
    if not kinds or kinds.count("unmatched") > len(kinds) // 100:
        raise Failure(f"{spec} leaves {kinds.count('unmatched')} of {len(kinds)} records unmatched")
    return against_earlier(work, medium_file(work, sample), command, command, 0.9)


def kernels(spec: str, work: Workspace) -> Result:
    source = medium_file(work, lines_for(spec, work))
    runners = {kernel: relex(work, "scan", spec, source.path, "--format", "count",
                             "--kernel", kernel)
               for kernel in ("auto", "direct", "lanes", "lines")}
    check_counts(runners)
    times = race_processes(work.alone(), runners, SHORT_ROUNDS)
    return speeds(source, times, [at_least(0.9, "the policy's kernel over the best", time_ratio(
        times, fastest(times, list(runners)[1:]), "auto"))])
