"""The cases of the patterns section that look for cliffs: in many rules, long lines, the time to
start, and memory."""
import random
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from . import rule_sets
from .collection import Collection, generate_lines
from .failure import Failure
from .formats import FORMATS, LogWriter
from .grok import reference
from .inputs import Input, resize
from .pattern_speed import PCRE2, SLOW_ROUNDS, engines
from .pcre2 import GaveUp, Regex
from .processes import (PATTERNS_MEBIBYTES, peak_mebibytes, race_builds, relex, single,
                        within_memory)
from .results import Result, at_least, at_most, describe, durations, show_size
from .timing import Entrant, Spread, Times, fastest, race_in_memory, race_processes, spread_of
from .timing import time_ratio
from .workspace import Command, Workspace, check_status, run, show_progress

FEW, MANY = 20, 500
CHECKED_BYTES = 50_000  # PCRE2 needs a second or so for each megabyte, on 500 patterns
SHORT_LINE = 100
FEEDING_SECONDS = 3


def race_by_turns(work: Workspace, races: Mapping[str, tuple[Command, Path]]) -> Times:
    """For rules or inputs that differ, and so cannot share a race: all go once forwards and once
    backwards. Times are for a megabyte."""
    times: Times = {name: [] for name in races}
    for name in list(races) if work.smoke else [*races, *reversed(list(races))]:
        rules, text = races[name]
        rounds = race_in_memory(work.alone() if times[name] else work, rules, text,
                                [Entrant(name, "relex-records", engines(work)[0])], rounds=5)[name]
        times[name] += [seconds * 1e6 / text.stat().st_size for seconds in rounds]
    return times


def rates(times: Times) -> dict[str, Spread]:
    return {name: spread_of(1 / seconds for seconds in rounds) for name, rounds in times.items()}


# ---- Many rules ----


def scaled(work: Workspace, count: int) -> int:
    return min(count, 2 * FEW) if work.smoke else count


def rule_options(work: Workspace, syntax: str, count: int) -> Command:
    if syntax == "lex":
        return [work.store(f"rules{count}.l", rule_sets.lex_spec(scaled(work, count)))]
    patterns = rule_sets.perl_patterns(scaled(work, count))
    return ["--pcre-file", work.store(f"rules{count}.pcre", patterns)]


def rule_lines(work: Workspace, count: int) -> Input:
    count = scaled(work, count)
    return generate_lines(work, f"rules{count}", partial(rule_sets.line, count), 2 * work.size)


def many_rules(syntax: str, work: Workspace) -> Result:
    races, commands, sizes = {}, {}, {}
    for count in (FEW, MANY):
        rules, lines = rule_options(work, syntax, count), rule_lines(work, count)
        race_in_memory(work.alone(), rules, resize(work, lines, CHECKED_BYTES).path, [
            Entrant("table", "relex-records", "table"),
            Entrant(PCRE2, "pcre2-records", rule_options(work, "pcre", count)[-1])], rounds=1)
        races[f"library, {count}"] = rules, lines.path
        large = resize(work, lines, work.large_size // 5)
        commands[f"relex parse, {count}"] = relex(work, "parse", *rules, large.path)
        sizes[f"relex parse, {count}"] = large.size
    times = race_by_turns(work, races)
    times |= {name: [seconds * 1e6 / sizes[name] for seconds in rounds]
              for name, rounds in race_processes(work, commands, SLOW_ROUNDS).items()}
    return Result(
        input=f"{describe(lines)}; {show_size(large.size)} for relex parse", unit="MB/s",
        figures=rates(times), variants={}, targets=[
            at_least(0.5, f"{MANY} rules over {FEW}, {way}",
                     time_ratio(times, f"{way}, {FEW}", f"{way}, {MANY}"))
            for way in ("library", "relex parse")] + [within_memory(*commands.values())])


def many_rules_compiled(work: Workspace) -> Result:
    """On enough lines to visit every rule, so that whatever is compiled on demand counts too."""
    lines, backend = rule_lines(work, MANY), engines(work)[0]
    runners = {f"{syntax}, --backend {backend}": relex(
        work, "parse", *rule_options(work, syntax, MANY), lines.path, "--backend", backend)
        for syntax in ("lex", "pcre")}
    return durations(describe(lines), race_processes(work, runners, SLOW_ROUNDS), [])


# ---- Runaway patterns ----


@dataclass(frozen=True)
class Runaway:
    pattern: str
    line: Callable[[LogWriter, int], str]  # of about the given length
    matches: bool = False


def words_up_to(glue: str, writer: LogWriter, size: int) -> str:
    return writer.words(size // 2, size // 2, glue)[:size]


RUNAWAYS = {
    "nested repeats": Runaway(r"^(?<run>(?:a+)+)$", lambda writer, size: "a" * size + "!"),
    "words": Runaway(r"^(?<text>(?:\w+\s?)*)$",
                     lambda writer, size: words_up_to(" ", writer, size) + "!"),
    "lazy columns": Runaway(r"^(?:.*?,){11}(?<last>P\d)",
                            lambda writer, size: words_up_to(",", writer, size) + ",P"),
    "dot stars": Runaway(r"(?<key>.*).*=(?<value>.*)[;:]",
                         lambda writer, size: words_up_to("=", writer, size)),
    "late match": Runaway(r"^(?:(?<first>(?:\w|\w\w)+)[;:]|(?<second>\w+)!)",
                          lambda writer, size: words_up_to("_", writer, size) + "!", matches=True),
}


def pcre2_on_one_line(case: Runaway, line: str) -> str:
    regex, start = Regex(case.pattern), time.perf_counter()
    try:
        if regex.matches(line) != case.matches:
            raise Failure(f"PCRE2 does not answer as expected on {line!r}")
        return f"takes {(time.perf_counter() - start) * 1e3:.2g} ms"
    except GaveUp:
        return f"gives up after {(time.perf_counter() - start) * 1e3:.0f} ms"


def runaway(case: Runaway, work: Workspace) -> Result:
    rules: Command = ["--pcre-file", work.store("runaway.pcre", case.pattern + "\n")]
    races, line_bytes = {}, {}
    for size in (SHORT_LINE, 10 * SHORT_LINE):
        writer = LogWriter(work.seed)
        lines = [case.line(writer, writer.randint(size * 3 // 4, size * 5 // 4))
                 for _ in range(max(work.size // 2000, 1))]
        text = work.store("runaway.log", "\n".join(lines) + "\n")
        counts = run(relex(work, "scan", *rules, text, "--format", "count")).decode().split()
        if counts != ["rule_1" if case.matches else "unmatched", str(len(lines))]:
            raise Failure(f"relex counted {counts} on {len(lines)} lines")
        races[f"lines of {size} bytes"] = rules, text
        line_bytes[f"lines of {size} bytes"] = text.stat().st_size / len(lines)
    times = {name: [seconds * line_bytes[name] * 1e3 for seconds in rounds]
             for name, rounds in race_by_turns(work, races).items()}
    short, long = times
    return Result(
        input=f"{case.pattern}; on one long line PCRE2-JIT {pcre2_on_one_line(case, lines[0])}",
        unit="ns a line", figures={name: spread_of(rounds) for name, rounds in times.items()},
        variants={}, targets=[at_most(12, "time for lines ten times as long",
                                      time_ratio(times, long, short))])


# ---- All top-level patterns ----


def all_options(collection: Collection) -> Command:
    names = collection.in_useful_order(collection.top_level)
    return collection.options(list(map(reference, names)))


def describe_all(collection: Collection) -> str:
    refused = f", without {', '.join(collection.left_out)}" if collection.left_out else ""
    return f"{len(collection.top_level)} of {collection.title}{refused}"


def first_record(collection: Collection) -> Result:
    """From start to exit, on one line. One pattern is the slowest of the formats."""
    work = collection.work
    lines = {name: work.store("line", make(LogWriter(work.seed)) + "\n")
             for name, make in FORMATS.items()}
    runners = {name: relex(work, "parse", *collection.options([reference(name)]), line)
               for name, line in lines.items()}
    line = next(iter(collection.examples.values()))[0]
    runners["all"] = relex(work, "parse", *all_options(collection), work.store("line", line + "\n"))
    times = race_builds(work, runners)
    slowest = max(FORMATS, key=lambda name: spread_of(times[name])["median"])
    result = durations(describe_all(collection), {
        f"one: {name}": times[name] for name in (fastest(times, FORMATS), slowest)
    } | {"all": times["all"]}, [])
    result["variants"] = durations("", times, [])["figures"]
    result["targets"] = [
        at_most(50, "the slowest single pattern", result["figures"][f"one: {slowest}"], " ms"),
        at_most(1000, "all patterns", result["figures"]["all"], " ms")]
    return result


def repeated_lines(text: bytes, rng: random.Random) -> Iterator[bytes]:
    while True:
        yield from (text[at:at + 65536] for at in range(0, len(text), 65536))


def random_bytes(text: bytes, rng: random.Random) -> Iterator[bytes]:
    while True:
        yield rng.randbytes(65536)


def shuffled_fragments(text: bytes, rng: random.Random) -> Iterator[bytes]:
    """Never the same twice, so that the input keeps asking for new states."""
    while True:
        starts = rng.choices(range(len(text)), k=2000)
        yield b"".join(text[at:at + rng.randint(4, 60)] for at in starts)


MEMORY_INPUTS = {"mixed lines": repeated_lines, "random bytes": random_bytes,
                 "shuffled fragments": shuffled_fragments}


def peak_while_fed(command: Command, chunks: Iterator[bytes], most: int) -> tuple[float, int]:
    """The peak in MiB, and the bytes that it took. Only /proc has a peak free of this process's."""
    fed, end = 0, time.monotonic() + FEEDING_SECONDS
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                          stderr=subprocess.DEVNULL) as process:
        assert process.stdin
        while fed < most and time.monotonic() < end:
            fed += process.stdin.write(next(chunks))
        peak = peak_mebibytes(process.pid)
        process.stdin.close()
        while process.poll() is None:
            peak = max(peak, peak_mebibytes(process.pid))
            time.sleep(0.002)
    check_status(command, process.returncode)
    return peak, fed


def memory(collection: Collection) -> Result:
    """With the default threads, on the default back end and on native code from the start."""
    work = collection.work
    text = collection.mixed_lines(list(collection.examples), work.size).path.read_bytes()
    command: Command = [work.program("relex"), "parse", "--no-decode", *all_options(collection)]
    figures, sizes = {}, []
    for name, chunks in MEMORY_INPUTS.items():
        for backend in ("auto", engines(work)[0]):
            show_progress(f"piping {name} to {backend}")
            peak, fed = peak_while_fed([*command, "--backend", backend],
                                       chunks(text, random.Random(work.seed)),
                                       1 if work.smoke else work.large_size // 5)
            figures[f"{name}, {backend}"] = single(peak)
            sizes.append(show_size(fed))
    highest = single(max(figure["median"] for figure in figures.values()))
    return Result(input=f"{describe_all(collection)}; pipes of {', '.join(sizes)}", unit="MiB",
                  figures=figures, variants={},
                  targets=[at_most(PATTERNS_MEBIBYTES, "peak resident memory", highest, " MiB")])
