"""relex templates --merge: its accuracy on labelled messages, its speed, and how its time grows."""
import json
import random
import string
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import mean

from .failure import Failure
from .inputs import PAIRS, Input, log_files, resize
from .processes import LONG_ROUNDS, SHORT_ROUNDS, relex, single
from .results import Result, at_least, at_most, durations, speeds
from .timing import race_processes, time_ratio
from .workspace import Command, Workspace, run

FEWER_SHAPES, SMOKE_SHAPES = 20_000, 200


def grouping_accuracy(truth: Sequence[object], found: Sequence[object]) -> float:
    """The share of lines whose group is exactly the true one."""
    if len(truth) != len(found) or not truth:
        raise Failure(f"there are {len(truth)} labels for {len(found)} lines")
    true_sizes, found_sizes = Counter(truth), Counter(found)
    return sum(size for (label, group), size in Counter(zip(truth, found)).items()
               if size == true_sizes[label] == found_sizes[group]) / len(truth)


def accuracies_of(labelled: Path, work: Workspace) -> dict[str, float]:
    """Each line of the file is a label, a tab and a message."""
    rows = [line.partition(b"\t") for line in labelled.read_bytes().splitlines()]
    truth = [label for label, _, _ in rows]
    messages = work.store("messages", b"".join(message + b"\n" for _, _, message in rows))

    def accuracy(log: Path, *options: str) -> float:
        output = run(relex(work, "templates", "log", log, "--per-line", "--format=jsonl", *options))
        return grouping_accuracy(truth, [json.loads(row)["id"] for row in output.splitlines()])

    found = {"exact shapes": accuracy(messages, "--no-merge"),
             "merged": accuracy(messages, "--merge")}
    for log in log_files(work):
        if log.stem in (labelled.stem, f"{labelled.stem}_2k"):
            found["merged, whole lines"] = accuracy(log, "--merge")
    return found


def accuracy(files: Sequence[Path], targets: bool, work: Workspace) -> Result:
    each = [accuracies_of(path, work) for path in files]
    figures = {name: single(mean(found[name] for found in each)) for name in each[0]
               if all(name in found for found in each)}
    goal = at_least(0.92, "mean grouping accuracy", figures["merged"], "")
    return Result(input=", ".join(path.name for path in files), unit="grouping accuracy",
                  figures=figures, variants={}, targets=[goal] if targets else [])


def counts_of(command: Command) -> list[int]:
    return [json.loads(row)["count"] for row in run(command).splitlines()]


def speed(work: Workspace) -> Result:
    source = resize(work, PAIRS["bundled-log"].input(work), work.large_size)
    words: Command = ["templates", "log", source.path, "--format", "jsonl", "--threads", "1"]
    runners: dict[str, Command] = {"merged": [work.program("relex"), *words, "--merge"],
                                   "exact shapes": [work.program("relex"), *words,
                                                    "--no-merge"]}
    lines = {name: sum(counts_of(command)) for name, command in runners.items()}
    if len(set(lines.values())) > 1 or not lines["merged"]:
        raise Failure(f"the counts of lines are {lines}")
    return speeds(source, race_processes(work, runners, SHORT_ROUNDS), [])


def distinct_shapes(work: Workspace, count: int) -> Input:
    """Each of count / 10 messages comes ten times, with a name that no rule can mask."""
    choose = random.Random(work.seed)

    def word() -> str:
        return "".join(choose.choices(string.ascii_lowercase[6:], k=7))

    lines = []
    for _ in range(count // 10):
        before, after = (" ".join(word() for _ in range(size)) for size in (4, 3))
        lines += [f"{before} {word()} {after} {choose.randrange(999)}\n" for _ in range(10)]
    choose.shuffle(lines)
    return Input(work.store("shapes", "".join(lines)), f"{count} distinct shapes")


def growth(work: Workspace) -> Result:
    fewer = SMOKE_SHAPES if work.smoke else FEWER_SHAPES
    runners = {}
    for count in (fewer, 10 * fewer):
        source = distinct_shapes(work, count)
        runners[source.origin] = relex(work, "templates", "log", source.path, "--merge",
                                       "--format", "jsonl")
        if counts_of(runners[source.origin]) != [10] * (count // 10):
            raise Failure(f"{source.origin} did not become {count // 10} templates")
    times = race_processes(work, runners, LONG_ROUNDS)
    small, large = runners
    return durations("generated", times, [at_most(12, "time for ten times the shapes",
                                                  time_ratio(times, large, small))])


def cases(work: Workspace) -> dict[str, Callable[[Workspace], Result]]:
    labelled = sorted(work.labels.glob("*.tsv")) if work.labels else []
    return {"speed": speed, "growth": growth,
            **{path.stem: partial(accuracy, [path], False) for path in labelled},
            **({"mean": partial(accuracy, labelled, True)} if labelled else {})}
