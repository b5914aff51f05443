"""The cases that time whole processes, from start to exit."""
import collections
import json
import shlex
import subprocess
import time
from pathlib import Path

from . import generators, peers, translate
from .failure import Failure
from .in_memory import run_heat
from .inputs import PAIRS, Input, resize
from .results import Result, Target, at_least, at_most, describe, durations, show_size, speeds
from .spec import read_spec
from .timing import Spread, Times, fastest, race_processes, spread_of, time_ratio
from .workspace import BENCH, Command, Workspace, check_status, run, show_progress

SHORT_ROUNDS, LONG_ROUNDS = 5, 3
PRINTED_SHARE = 50  # printing tokens takes this fraction of the large file
COUNT_OVER_RE2C = {"log": 2, "json": 2, "c": 1.5, "bundled-log": 1.5}
KEYWORDS_FOR_4000_STATES = 1070
PATTERNS_MEBIBYTES = 128
SIDE_BY_SIDE = "relex, 2 processes"  # each on the whole file: what the machine's two cores give


def relex(work: Workspace, *words: str | Path, threads: int = 1) -> Command:
    return [work.program("relex"), *words, "--threads", str(threads)]


def shell(*commands: Command) -> Command:
    return ["sh", "-c", " && ".join(shlex.join(map(str, command)) for command in commands)]


def check_counts(runners: dict[str, Command]) -> None:
    """This also brings the file into the page cache."""
    show_progress("checking counts")
    counts = {}
    for name, command in runners.items():
        counts[name] = collections.Counter[str]()
        for kind, number in map(str.split, run(command).decode().splitlines()):
            counts[name][kind] += int(number)
    first, *others = runners
    for name in others:
        if counts[name] != counts[first] or not counts[name]:
            raise Failure(f"{name} counted {dict(counts[name])}, {first} {dict(counts[first])}")


def count(name: str, work: Workspace) -> Result:
    spec, sample = PAIRS[name].spec(work), PAIRS[name].input(work)
    best = run_heat(work.alone(), spec, sample, ["re2c"], []).winners["re2c"]
    source = translate.for_re2c(read_spec(spec), "count.c.in", sample.has_nul())
    large = resize(work, sample, work.large_size)
    words: Command = ["scan", spec, large.path, "--format", "count"]
    runners = {"relex": relex(work, *words),
               "relex, 2 threads": relex(work, *words, threads=2),
               "re2c": [peers.build(work, best, source, ["-march=native"]), large.path]}
    check_counts(runners)
    alone = shlex.join(map(str, runners["relex"]))
    runners[SIDE_BY_SIDE] = ["sh", "-c", f"{alone} & {alone} && wait $!"]
    times = race_processes(work, runners, SHORT_ROUNDS)
    times[SIDE_BY_SIDE] = [seconds / 2 for seconds in times[SIDE_BY_SIDE]]
    return speeds(large, times, [
        at_least(COUNT_OVER_RE2C[name], "relex over re2c", time_ratio(times, "re2c", "relex")),
        at_least(1.7, "two threads over one", time_ratio(times, "relex", "relex, 2 threads"))])


def tiers(size: int, work: Workspace) -> Result:
    pair = PAIRS["log"]
    source = resize(work, pair.input(work), size)
    runners = {backend: relex(work, "scan", pair.spec(work), source.path, "--format", "count",
                              "--backend", backend) for backend in ("auto", "table", "jit")}
    check_counts(runners)
    times = race_processes(work, runners, LONG_ROUNDS if size > 1e8 else SHORT_ROUNDS)
    ratio = time_ratio(times, "auto", fastest(times, ["table", "jit"]))
    return durations(describe(source), times,
                     [at_most(1.2, "time of auto over the better of table and jit", ratio)])


def records(command: Command) -> list[dict[str, object]]:
    return [json.loads(line) for line in run(command).decode(errors="replace").split("\n") if line]


def check_sample(work: Workspace, source: Input) -> Path:
    return resize(work, source, min(source.size, 300_000)).path


def check_same(ours: list[dict[str, object]], theirs: list[dict[str, object]], peer: str) -> None:
    for our_record, their_record in zip([*ours, None], [*theirs, None]):
        if our_record != their_record or not ours:
            raise Failure(f"relex printed {our_record}, {peer} {their_record}")


def jsonl(work: Workspace) -> Result:
    pair = PAIRS["log"]
    source = resize(work, pair.input(work), work.large_size // PRINTED_SHARE)
    scanner = translate.for_flex(read_spec(pair.spec(work)), "jsonl.l.in")
    theirs = peers.build(work, peers.members(work, "flex -CFa")[0], scanner, ["-march=native"])
    ours = relex(work, "scan", pair.spec(work), "--format", "jsonl")
    sample = check_sample(work, source)
    check_same(records([*ours, sample]), records([theirs, sample]), "flex")
    times = race_processes(work, {"relex": [*ours, source.path], "flex": [theirs, source.path]},
                           SHORT_ROUNDS)
    return speeds(source, times, [at_least(5, "relex over flex with printf",
                                           time_ratio(times, "flex", "relex"))])


def syslog_to_json(size: int, work: Workspace) -> Result:
    """On generated lines, which the two rules of the rule base cover."""
    source = resize(work, PAIRS["syslog"].generated(work), size)

    def runners(path: Path) -> dict[str, Command]:
        return {"relex": relex(work, "parse", "syslog", path),
                "lognormalizer": ["sh", "-c", 'exec lognormalizer -r "$0" -e json < "$1"',
                                  BENCH / "peers/syslog.rulebase", path]}

    ours, theirs = map(records, runners(check_sample(work, source)).values())
    check_same([{key: str(value) for key, value in record.items() if key != "_kind"}
                for record in ours], theirs, "lognormalizer")
    times = race_processes(work, runners(source.path), LONG_ROUNDS)
    return speeds(source, times, [at_least(10, "relex over lognormalizer",
                                           time_ratio(times, "lognormalizer", "relex"))])


def compile_and_scan_a_line(work: Workspace, spec: Path, backend: str) -> Command:
    return relex(work, "scan", spec, work.store("line", "one line\n"), "--format", "count",
                 "--backend", backend)


def generate_and_compile(work: Workspace, generator: Command, source: Path) -> Command:
    code = work.cache / "timed.c"
    return shell([*generator, "-o", code, source],
                 ["cc", "-O2", "-w", f"-I{BENCH / 'peers'}", "-c", code, "-o", "/dev/null"])


def rebuild_with_re2c(work: Workspace, spec: Path) -> Command:
    source = translate.for_re2c(read_spec(spec), "ring.c.in", input_has_nul=False)
    return generate_and_compile(work, peers.RE2C, work.store("scanner", source))


def race_builds(work: Workspace, runners: dict[str, Command]) -> Times:
    for command in runners.values():
        run(command)
    return race_processes(work, runners, SHORT_ROUNDS)


def with_shared_llvm(work: Workspace, command: Command) -> Command:
    """As from the .deb, which lacks the module that holds its own LLVM."""
    files = [(work.build / "lib/relex" / name).resolve()
             for name in ("relex-server", "relex-llvm.so")]

    def link(directory: Path) -> None:
        directory.mkdir()
        for file in files:
            (directory / file.name).symlink_to(file)

    return ["env", f"RELEX_JIT_DIR={work.cached('modules', files, link).resolve()}", *command]


def compile_time(name: str, work: Workspace) -> Result:
    spec = PAIRS[name].spec(work)
    native = compile_and_scan_a_line(work, spec, "jit")
    times = race_builds(work, {"table": compile_and_scan_a_line(work, spec, "table"),
                               "jit": native,
                               "jit, shared LLVM": with_shared_llvm(work, native),
                               "re2c + cc": rebuild_with_re2c(work, spec)})
    return durations(spec.name, times, [at_most(0.5, "time to native code over re2c + cc",
                                                time_ratio(times, "jit", "re2c + cc"))])


def compile_time_of_large_spec(work: Workspace) -> Result:
    spec = work.store("large.l", generators.keyword_spec(KEYWORDS_FOR_4000_STATES))
    statistics = run([work.program("relex"), "show", spec, "--stage", "min", "--format", "stats"])
    states = dict(line.split(": ", 1) for line in statistics.decode().splitlines())["states"]
    for_flex = work.store("scanner", translate.for_flex(read_spec(spec), "ring.l.in"))
    times = race_builds(work, {
        "table": compile_and_scan_a_line(work, spec, "table"),
        "jit": compile_and_scan_a_line(work, spec, "jit"),
        "flex": ["flex", "--stdout", spec],
        "flex -CFa + cc": generate_and_compile(work, ["flex", "-w", "-CFa"], for_flex)})
    return durations(f"{KEYWORDS_FOR_4000_STATES} keywords, {states} states", times, [
        at_most(1, "time to tables over flex", time_ratio(times, "table", "flex")),
        at_most(1, "time to native code over flex -CFa + cc",
                time_ratio(times, "jit", "flex -CFa + cc"))])


def single(value: float) -> Spread:
    return spread_of([value])


def swap(work: Workspace) -> Result:
    pair = PAIRS["log"]
    source = pair.input(work)
    show_progress(f"{work.swaps} swaps")
    report = json.loads(run([
        work.program("relex-jit"), "--swap", "--json", pair.spec(work), source.path,
        "--rounds", str(work.rounds or 9), "--swaps", str(work.swaps),
        "--rebuild", rebuild_with_re2c(work, pair.spec(work))[-1]]))
    warm, last = report["warm"], report["last"]
    figures = {"swap to first token": report["first_token_ms"], "re2c + cc": report["rebuild_ms"]}
    return Result(input=describe(source), unit="ms", figures=figures, variants={}, targets=[
        at_most(0.1, "time to first token over re2c + cc", report["first_token_over_rebuild"]),
        at_least(0.95, "100 swaps a second over none", report["publishing_over_undisturbed"]),
        at_most(1.02, f"resident memory after {work.swaps} swaps over warm",
                single(last["resident_bytes"] / warm["resident_bytes"])),
        at_most(8, "mappings gained", single(last["mappings"] - warm["mappings"]), ""),
        at_most(0, "bytes lost or repeated",
                single(report["bytes_lost"] + report["bytes_repeated"]), "")])


def peak_mebibytes(process: int) -> float:
    lines = Path(f"/proc/{process}/status").read_text().splitlines()
    return sum(int(line.split()[1]) for line in lines if line.startswith("VmHWM:")) / 1024


def peak_of(command: Command) -> Spread:
    """In MiB. Only /proc has a peak that is free of this process's own."""
    peak = 0.0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, peak_mebibytes(process.pid))
            time.sleep(0.0005)
    check_status(command, process.returncode)
    return single(peak)


def within_memory(*commands: Command) -> Target:
    highest = max(map(peak_of, commands), key=lambda peak: peak["median"])
    return at_most(PATTERNS_MEBIBYTES, "peak resident memory", highest, " MiB")


def memory(work: Workspace) -> Result:
    """With the default threads and back end, as a user would run it."""
    source = PAIRS["syslog"].input(work)
    text = source.path.read_bytes()
    copies = max(work.pipe_size // len(text), 4)
    command: Command = [work.program("relex"), "parse", "syslog"]
    peaks = []
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
        assert process.stdin
        for index in range(copies):
            show_progress(f"piped {show_size(index * len(text))}")
            process.stdin.write(text)
            peaks.append(peak_mebibytes(process.pid))
    check_status(command, process.returncode)
    early, last = peaks[copies // 4], peaks[-1]
    return Result(
        input=f"{show_size(copies * len(text))}: {source.origin}, repeated", unit="MiB",
        figures={"peak after a quarter": single(early), "peak at the end": single(last)},
        variants={}, targets=[
            at_most(150, "peak resident memory", single(last), " MiB"),
            at_most(1.02, "peak at the end over that after a quarter", single(last / early))])
