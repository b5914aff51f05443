"""The cases of the patterns section that race relex against PCRE2-JIT."""
import json
import shlex
import statistics
from collections.abc import Sequence
from pathlib import Path

from .collection import Collection
from .failure import Failure
from .formats import FORMATS
from .grok import Field, reference
from .inputs import Input, resize
from .processes import check_sample, relex, single
from .results import Result, at_least, speeds
from .timing import MEMORY_ROUNDS, Entrant, Times, fastest, race_in_memory, time_ratio
from .workspace import Command, Workspace, run

PCRE2 = "PCRE2-JIT"
PCRE2_MODES = {"PCRE2-JIT, bytes": "pcre2", "PCRE2-JIT, UTF": "pcre2-utf"}
SLOW_ROUNDS = 3  # where one pass takes seconds
PRINTED_SHARE = 3  # printing JSON takes this fraction of the large file
CHECKED_LINES = 300


def engines(work: Workspace) -> list[str]:
    """The first is the one that targets judge."""
    picked = [name for name in work.engines if "-" not in name]
    if not picked:
        raise Failure("patterns run on the engines jit, table and lazy")
    return sorted(picked, key=lambda name: name != "jit")


def relex_entrants(work: Workspace) -> list[Entrant]:
    return [Entrant(name, "relex-records", name) for name in engines(work)]


def pcre2_entrants(patterns: Path, job: str = "records") -> list[Entrant]:
    return [Entrant(name, f"{mode}-{job}", patterns) for name, mode in PCRE2_MODES.items()]


def faster_pcre2(collection: Collection, patterns: Sequence[str], sample: Input,
                 job: str = "records") -> Entrant:
    """Chosen in a race of its own, which on a sample spares the slower mode a long one."""
    entrants = pcre2_entrants(collection.for_pcre2(patterns), job)
    times = race_in_memory(collection.work, collection.options(patterns), sample.path, entrants,
                           rounds=SLOW_ROUNDS)
    winner = fastest(times, PCRE2_MODES)
    return next(entrant for entrant in entrants if entrant.name == winner)


def over_pcre2(collection: Collection, source: Input, all_times: Times, goal: float,
               judged: Sequence[str]) -> Result:
    times = {name: rounds for name, rounds in all_times.items() if name not in PCRE2_MODES}
    times[PCRE2] = all_times[fastest(all_times, PCRE2_MODES.keys() & all_times)]
    result = speeds(source, times, [at_least(goal, f"{name} over {PCRE2}",
                                             time_ratio(times, PCRE2, name)) for name in judged])
    result["variants"] = speeds(source, all_times, [])["figures"]
    result["input"] += f"; {collection.title}"
    return result


def race_fields(collection: Collection, patterns: Sequence[str], source: Input, goal: float,
                rounds: int, sample: Input) -> Result:
    work = collection.work
    entrants = [*relex_entrants(work), faster_pcre2(collection, patterns, sample)]
    times = race_in_memory(work, collection.options(patterns), source.path, entrants, rounds=rounds)
    return over_pcre2(collection, source, times, goal, engines(work)[:1])


def lines_of(collection: Collection, name: str) -> Input:
    """Twice the usual size, for some tens of thousands of lines."""
    return collection.format_lines(name, 2 * collection.work.size)


class Formats:
    """Each format alone. The results are kept for the case that sums them up."""

    def __init__(self, collection: Collection) -> None:
        self.collection = collection
        self.results: dict[str, Result] = {}

    def one(self, name: str) -> Result:
        if name not in self.results:
            lines = lines_of(self.collection, name)
            self.results[name] = race_fields(self.collection, [reference(name)], lines, 1,
                                             MEMORY_ROUNDS, sample=lines)
        return self.results[name]

    def together(self) -> Result:
        targets = [self.one(name)["targets"][0] for name in FORMATS]
        ratios = [target["measured"]["median"] for target in targets]
        mean, least = single(statistics.geometric_mean(ratios)), single(min(ratios))
        what = targets[0]["what"]
        return Result(input=f"{len(ratios)} formats; {self.collection.title}", unit=what,
                      figures={"geometric mean": mean, "least": least}, variants={},
                      targets=[at_least(2, f"{what}, geometric mean", mean),
                               at_least(1, f"{what}, least", least)])


def mixed(collection: Collection, anchor: str, only_tame: bool) -> Result:
    """Patterns that run away on the lines of others can set PCRE2's time, and drag it out."""
    names, size = collection.fifty(only_tame), collection.work.size
    source = collection.mixed_lines(names, size if only_tame else size // 2)
    return race_fields(collection, [anchor + reference(name) for name in names], source, 10,
                       SLOW_ROUNDS, sample=resize(collection.work, source, source.size // 10))


# ---- JSON ----


def values_by_name(record: dict[str, object]) -> dict[str, object]:
    """Without the objects around them."""
    values: dict[str, object] = {}
    for name, value in record.items():
        values |= values_by_name(value) if isinstance(value, dict) else {name: value}
    return values


def expected_values(name: str, fields: list[Field], groups: dict[int, str]) -> dict[str, object]:
    found: dict[str, list[object]] = {"_kind": [name]}
    for group, text in groups.items():
        field = fields[group - 1]
        value = int(text) if field.type == "int" else float(text) if field.type else text
        found.setdefault(field.name, []).append(value)
    record: dict[str, object] = {}
    for field_name, values in found.items():
        record[field_name.rstrip("]").rpartition("[")[2]] = values if values[1:] else values[0]
    return record


def check_json(collection: Collection, name: str, command: Command, sample: Path) -> None:
    fields = collection.definitions.expand(reference(name)).fields
    lines = sample.read_text().splitlines()
    printed = run([*command, sample]).splitlines()
    if len(printed) != len(lines):
        raise Failure(f"relex printed {len(printed)} records for {len(lines)} lines")
    for line, record in zip(lines[:CHECKED_LINES], printed):
        expected = expected_values(name, fields, collection.regex(name).groups(line))
        if values_by_name(json.loads(record)) != expected:
            raise Failure(f"relex printed {record!r}, where PCRE2 finds {expected}")


def to_json(collection: Collection, name: str) -> Result:
    """relex is a whole process that reads a file. PCRE2 is ready, with the lines in memory."""
    work, lines = collection.work, lines_of(collection, name)
    source = resize(work, lines, work.large_size // PRINTED_SHARE)
    nested = work.store("nested", collection.definitions.with_nested_fields())
    commands = {title: relex(work, "parse", "--patterns", definitions, "--grok", reference(name))
                for title, definitions in (("relex parse", collection.folder),
                                           ("relex parse, nested fields", nested))}
    entrants = [faster_pcre2(collection, [reference(name)], lines, "matches")]
    for title, command in commands.items():
        check_json(collection, name, command, check_sample(work, lines))
        words = shlex.join(map(str, [*command, source.path]))
        entrants.append(Entrant(title, "command", f"exec {words} >/dev/null"))
    times = race_in_memory(work, collection.options([reference(name)]), source.path, entrants,
                           rounds=SLOW_ROUNDS)
    return over_pcre2(collection, source, times, 1.5, list(commands))
