"""Interleaved rounds, in the harness or as whole processes, and the statistics of their times."""
import json
import os
import statistics
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypedDict

from .failure import Failure
from .workspace import Command, Workspace, check_status, run, show_progress

MEMORY_ROUNDS = 9
MEMORY_TURN_MS = 15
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


def race_in_memory(work: Workspace, rules: Path | Command, text: Path, entrants: Sequence[Entrant],
                   cpu: str = "", rounds: int = MEMORY_ROUNDS) -> Times:
    """Fails unless all give the same tokens. The rules are a spec, or options for patterns."""
    show_progress(f"timing {len(entrants)} engines")
    command: list[str | Path] = [work.program("relex-race")]
    command += [rules, text, cpu] if isinstance(rules, Path) else [*rules, text, cpu]
    command += [str(work.rounds or rounds), str(0 if work.smoke else MEMORY_TURN_MS)]
    for entrant in entrants:
        command += [entrant.name, entrant.type, entrant.argument]
    answer = json.loads(run(command))
    for entrant in entrants:
        if entrant.name in answer["left_out"] and not entrant.optional:
            raise Failure(f"{entrant.name}: {answer['left_out'][entrant.name]}")
    times: Times = answer["seconds"]
    return times


def run_silently(command: Command) -> None:
    """Spawns with less overhead than `subprocess`, which matters to runs of a millisecond."""
    child = os.posix_spawnp(command[0], tuple(command), os.environ,
                            file_actions=[(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)])
    check_status(command, os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))


def race_processes(work: Workspace, runners: Mapping[str, Command], rounds: int) -> Times:
    """Wall time from start to exit, with output discarded. Callers check the output first."""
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
    return times
