"""Interleaved rounds, in the harness or as whole processes, and the statistics of their times."""
import json
import os
import statistics
import subprocess
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypedDict

from .failure import LeftOut
from .workspace import Command, Workspace, check_status, run, show_progress

MEMORY_ROUNDS = 9
MEMORY_TURN_MS = 15
COMPARED_ROUNDS = 5
EARLIER = ", earlier"
PROCESS_TURN_SECONDS = 0.05

Times = dict[str, list[float]]  # for each runner, the seconds of one pass in each round


class Spread(TypedDict):
    """`low` and `high` are the quartiles."""

    median: float
    low: float
    high: float


def spread_of(values: Iterable[float]) -> Spread:
    data = list(values)
    low, median, high = statistics.quantiles(data, method="inclusive") if data[1:] else data * 3
    return Spread(median=median, low=low, high=high)


def time_ratio(times: Times, top: str, bottom: str) -> Spread:
    """Taken round by round, so that a slow spell of the machine cancels out."""
    return spread_of(above / below for above, below in zip(times[top], times[bottom]))


def fastest(times: Times, names: Iterable[str]) -> str:
    return min(names, key=lambda name: statistics.median(times[name]))


@dataclass(frozen=True)
class Entrant:
    name: str
    type: str
    argument: str | Path = ""
    optional: bool = False


def command_entrant(name: str, command: Command) -> Entrant:
    return Entrant(name, "command", "\n".join(map(str, command)))


def run_harness(work: Workspace, harness: Path, words: Command, entrants: Sequence[Entrant],
                rounds: int, turn_ms: int) -> Times:
    command = [harness, *words, str(work.rounds or rounds), str(0 if work.smoke else turn_ms)]
    for entrant in entrants:
        command += [entrant.name, entrant.type, entrant.argument]
    answer = json.loads(run(command))
    for entrant in entrants:
        if entrant.name in answer["left_out"] and not entrant.optional:
            raise LeftOut(entrant.name, answer["left_out"][entrant.name])
    times: Times = answer["seconds"]
    return times


def note_gains(work: Workspace, name: str, earlier: list[float], ours: list[float]) -> None:
    work.gains.setdefault(name, []).extend(before / now for before, now in zip(earlier, ours))


def run_earlier_harness(work: Workspace, words: Command, entrants: Sequence[Entrant],
                        rounds: int) -> Times:
    """Two builds cannot share a process, so the earlier one runs before a race and after it."""
    ours = [replace(entrant, optional=True) for entrant in entrants
            if entrant.type.startswith("relex")]
    if not (ours and work.earlier and (work.earlier / "bin/relex-race").exists()):
        return {}
    return run_harness(work, work.earlier / "bin/relex-race", words, ours,
                       min(rounds, COMPARED_ROUNDS), MEMORY_TURN_MS)


def race_in_memory(work: Workspace, rules: Path | Command, text: Path, entrants: Sequence[Entrant],
                   cpu: str = "", rounds: int = MEMORY_ROUNDS,
                   turn_ms: int = MEMORY_TURN_MS) -> Times:
    """Fails unless all give the same tokens. The rules are a spec, or options for patterns."""
    show_progress(f"timing {len(entrants)} engines")
    words: Command = [rules, text, cpu] if isinstance(rules, Path) else [*rules, text, cpu]
    twins = with_earlier(work, {entrant.name: str(entrant.argument).split("\n")
                                for entrant in entrants if entrant.type == "command"})
    before = run_earlier_harness(work, words, entrants, rounds)
    times = run_harness(work, work.program("relex-race"), words,
                        [*entrants, *map(command_entrant, twins, twins.values())], rounds, turn_ms)
    after = run_earlier_harness(work, words, entrants, rounds)
    for name in (name for name in times if name in before):
        note_gains(work, name, before[name], times[name])
        note_gains(work, name, after[name][::-1], times[name][::-1])
    return without_earlier(work, times, twins)


def with_earlier(work: Workspace, runners: Mapping[str, Command]) -> dict[str, Command]:
    """Each command of relex again, for the earlier build, unless that refuses its options."""
    if not work.earlier:
        return {}
    twins: dict[str, Command] = {
        name + EARLIER: [work.earlier / "bin/relex", *command[1:]]
        for name, command in runners.items() if Path(command[0]) == work.program("relex")}
    return {name: command for name, command in twins.items() if subprocess.run(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).returncode == 0}


def without_earlier(work: Workspace, times: Times, twins: Iterable[str]) -> Times:
    for twin in twins:
        name = twin.removesuffix(EARLIER)
        note_gains(work, name, times.pop(twin), times[name])
    return times


def run_silently(command: Command) -> None:
    """Spawns with less overhead than `subprocess`, which matters to runs of a millisecond."""
    child = os.posix_spawnp(command[0], tuple(command), os.environ, file_actions=[
        (os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)])
    check_status(command, os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))


def race_processes(work: Workspace, runners: Mapping[str, Command], rounds: int) -> Times:
    """Wall time from start to exit, with output discarded. Callers check the output first."""
    twins = with_earlier(work, runners)
    runners = {**runners, **twins}
    times: Times = {name: [] for name in runners}
    rounds = work.rounds or rounds
    for index in range(rounds):
        for name in list(runners)[::-1 if index % 2 else 1]:
            show_progress(f"round {index + 1} of {rounds}: {name}")
            start, passes, spent = time.perf_counter(), 0, 0.0
            while spent <= (0 if work.smoke else PROCESS_TURN_SECONDS):
                run_silently(runners[name])
                passes, spent = passes + 1, time.perf_counter() - start
            times[name].append(spent / passes)
    return without_earlier(work, times, twins)
