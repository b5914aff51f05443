"""`redact` and the record specs, against release 0.1.0. They do more now, and must stay as fast."""
from collections.abc import Callable
from functools import partial

from .failure import Failure
from .formats import LogWriter
from .generators import Writer
from .inputs import PAIRS, Input, resize
from .processes import SHORT_ROUNDS, check_same, check_sample, records, relex
from .results import Result, at_least, speeds
from .timing import race_processes, time_ratio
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


LINES: dict[str, Callable[[LogWriter], str]] = {
    "syslog": lambda writer: Writer.syslog_line(writer).rstrip("\n"),
    "access": lambda writer: Writer.access_line(writer).rstrip("\n"),
    "java": java_event, "logfmt": logfmt_line, "cri": cri_line}


def runners(work: Workspace, *words: str) -> dict[str, Command]:
    ours = relex(work, *words)
    if not work.released:
        return {"relex": ours}
    return {"relex": ours, "0.1.0": [work.released / "bin/relex", *ours[1:]]}


def race(work: Workspace, commands: dict[str, Command], sample: Input, goal: float) -> Result:
    source = resize(work, sample, work.large_size)
    times = race_processes(work, {name: ["sh", "-c", 'exec "$@" 2> /dev/null', "sh", *command,
                                         source.path]
                                  for name, command in commands.items()}, SHORT_ROUNDS)
    return speeds(source, times, [at_least(goal, "relex over 0.1.0",
                                           time_ratio(times, "0.1.0", "relex"))]
                  if work.released else [])


def redact(kinds: str, work: Workspace) -> Result:
    sample = PAIRS["log"].input(work)
    commands = runners(work, "redact", "log", "--kinds", kinds)
    found = [run([*command, sample.path]).count(b"[IPV4]") for command in commands.values()]
    if not 0 < found[-1] <= found[0]:
        raise Failure(f"relex replaced {found[0]} addresses, and 0.1.0 {found[-1]}")
    return race(work, commands, sample, 1)


def parse(spec: str, work: Workspace) -> Result:
    writer, text = LogWriter(work.seed), bytearray()
    while len(text) < work.size:
        text += (LINES[spec](writer) + "\n").encode()
    sample = Input(work.store(spec, bytes(text)), f"generated, seed {work.seed}")
    commands = runners(work, "parse", spec)
    outputs = [records([*command, check_sample(work, sample)]) for command in commands.values()]
    if work.released:
        check_same(outputs[0], outputs[1], "0.1.0")
    if any(record["_kind"] == "unmatched" for record in outputs[0]):
        raise Failure(f"{spec} leaves generated lines unmatched")
    return race(work, commands, sample, 0.9)


CASES: dict[str, Callable[[Workspace], Result]] = {
    "redact IPV4,EMAIL": partial(redact, "IPV4,EMAIL"),
    "redact all addresses": partial(redact, ADDRESSES),
    **{f"parse {spec}": partial(parse, spec) for spec in LINES}}
