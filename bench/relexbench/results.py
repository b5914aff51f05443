"""What a case measured, and the file in which the cases of several runs come together."""
import json
from pathlib import Path
from typing import TypedDict

from .failure import Failure
from .inputs import Input
from .timing import Spread, Times, spread_of


class Target(TypedDict):
    what: str
    measured: Spread
    unit: str
    bound: str  # "at least" or "at most"
    goal: float
    met: bool


class Result(TypedDict):
    input: str
    unit: str
    figures: dict[str, Spread]  # one for each column of the section's table
    variants: dict[str, Spread]  # every runner, with the slower members of each family
    targets: list[Target]


class Conditions(TypedDict):
    command: str
    date: str
    machine: str
    tools: str


class Record(TypedDict):
    section: str
    case: str
    conditions: Conditions
    result: Result | None
    failure: str | None


def at_least(goal: float, what: str, measured: Spread, unit: str = "x") -> Target:
    return Target(what=what, measured=measured, unit=unit, bound="at least", goal=goal,
                  met=measured["median"] >= goal)


def at_most(goal: float, what: str, measured: Spread, unit: str = "x") -> Target:
    return Target(what=what, measured=measured, unit=unit, bound="at most", goal=goal,
                  met=measured["median"] <= goal)


def show_size(size: float) -> str:
    for unit, scale in (("GB", 1e9), ("MB", 1e6), ("KB", 1e3)):
        if size >= 0.9995 * scale:
            return f"{size / scale:.3g} {unit}"
    return f"{size:.0f} bytes"


def describe(source: Input) -> str:
    return f"{show_size(source.size)}: {source.origin}"


def speeds(source: Input, times: Times, targets: list[Target]) -> Result:
    figures = {name: spread_of(source.size / 1e6 / seconds for seconds in rounds)
               for name, rounds in times.items()}
    return Result(input=describe(source), unit="MB/s", figures=figures, variants={},
                  targets=targets)


def durations(subject: str, times: Times, targets: list[Target]) -> Result:
    figures = {name: spread_of(seconds * 1e3 for seconds in rounds)
               for name, rounds in times.items()}
    return Result(input=subject, unit="ms", figures=figures, variants={}, targets=targets)


def load(path: Path) -> dict[str, Record]:
    try:
        records: dict[str, Record] = json.loads(path.read_bytes()) if path.exists() else {}
    except ValueError as error:
        raise Failure(f"{path} is not a file of results: {error}") from error
    return records


def save(path: Path, records: dict[str, Record]) -> None:
    partial = path.with_suffix(".partial")
    partial.write_text(json.dumps(records, indent=1) + "\n")
    partial.replace(path)
