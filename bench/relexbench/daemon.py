"""The cases of a long-running host: swaps, compiles, its memory, and the calls that end them."""
import dataclasses
import json
from collections.abc import Callable
from functools import partial
from pathlib import Path

from . import processes
from .failure import Failure
from .inputs import PAIRS
from .processes import single
from .results import Result, at_least, at_most, describe, durations
from .timing import EARLIER, Times, spread_of, without_earlier
from .workspace import BENCH, Workspace, run, show_progress

ROUNDS = 9
COMPILES_IN_A_PROCESS = 4
MOMENTS_IN_A_COMPILE = 30
MOST_PIPED = 10**9
LEAST_NATIVE_PERCENT = {1000: 90, 200: 60}  # for each period of swaps, in ms


def host_for(work: Workspace, build: Path) -> Path:
    """harness/daemon.c, on the shared library of that build."""
    source, libraries = BENCH / "harness/daemon.c", (build / "lib").resolve()
    if not (libraries / "librelex.so").exists():
        raise Failure(f"{libraries} holds no librelex.so")
    return work.cached("daemon", [source.read_bytes(), libraries], lambda path: run(
        ["cc", "-O1", f"-I{BENCH.parent / 'include'}", source, "-o", path,
         f"-L{libraries}", "-lrelex", f"-Wl,-rpath,{libraries}"]))


def timed(host: Path, call: str, spec: Path, count: int) -> list[float]:
    show_progress(f"{call}, {spec.name}")
    return [float(line) for line in run([host, call, spec, str(count)]).split()]


def native_share(name: str, work: Workspace) -> Result:
    source = PAIRS[name].input(work)
    show_progress("swapping")
    report = json.loads(run([
        work.program("relex-jit"), "--swap", "--json", PAIRS[name].spec(work), source.path,
        "--rounds", str(work.rounds or ROUNDS), "--swaps", "5"]))
    shares = {period: single(100 * report[f"native_share_every_{period}_ms"])
              for period in LEAST_NATIVE_PERCENT}
    targets = [at_least(least, f"bytes scanned natively, with a swap every {period} ms",
                        shares[period], "%") for period, least in LEAST_NATIVE_PERCENT.items()]
    return Result(input=describe(source), unit="%", variants={}, targets=targets,
                  figures={f"every {period} ms": share for period, share in shares.items()})


def compile_time(name: str, work: Workspace) -> Result:
    spec = PAIRS[name].spec(work)
    builds = {"": work.build} | ({EARLIER: work.earlier} if work.earlier else {})
    times: Times = {which + suffix: [] for suffix in builds for which in ("first", "later")}
    for index in range(work.rounds or ROUNDS):
        for suffix in list(builds)[::-1 if index % 2 else 1]:
            first, *later = timed(host_for(work, builds[suffix]), "compile", spec,
                                  COMPILES_IN_A_PROCESS)
            times["first" + suffix].append(first)
            times["later" + suffix].append(spread_of(later)["median"])
    twins = [name for name in times if name.endswith(EARLIER)]
    return durations(spec.name, without_earlier(work, times, twins), [])


def interruptions(work: Workspace) -> Result:
    spec, host = PAIRS["log"].spec(work), host_for(work, work.build)
    count = 2 if work.smoke else MOMENTS_IN_A_COMPILE
    times = {call: timed(host, call, spec, count) for call in ("exit", "fork", "release")}
    return durations(spec.name, times, [
        at_most(10, f"the slowest {call} during a compile", single(1e3 * max(seconds)), " ms")
        for call, seconds in times.items()])


def host_memory(work: Workspace) -> Result:
    result = processes.memory(dataclasses.replace(work, pipe_size=min(work.pipe_size, MOST_PIPED)))
    peak = result["figures"]["peak at the end"]
    result["figures"] = {"peak of the host": peak}
    result["targets"] = [at_most(25, "peak resident memory of the host itself", peak, " MiB")]
    return result


CASES: dict[str, Callable[[Workspace], Result]] = {
    **{f"swaps, {name}": partial(native_share, name) for name in ("bundled-log", "syslog")},
    **{f"compile, {name}": partial(compile_time, name) for name in ("log", "json", "c")},
    "exit, fork and release": interruptions,
    "memory": host_memory,
}
