"""The cases of the parse section. relex is a whole process that reads a file and writes its output.
PCRE2 is ready, has the lines in memory, and merely matches them."""
import json
from pathlib import Path

from .collection import Collection
from .failure import Failure
from .grok import Field
from .inputs import Input, resize
from .pattern_speed import PCRE2, SLOW_ROUNDS, engines
from .processes import SHORT_ROUNDS, check_sample, records, relex
from .results import Result, at_least, speeds
from .samples import ACCESS, LEAST_MATCHED_SHARE, Sample
from .timing import (MEMORY_ROUNDS, Entrant, Times, command_entrant, race_in_memory,
                     race_processes, time_ratio)
from .workspace import Command, Workspace, run

CHECKED_LINES = 300
GROK = "relex parse"


def medium_file(work: Workspace, lines: Input) -> Input:
    return resize(work, lines, work.large_size // 5)


# ---- Checks ----


def values_by_name(record: dict[str, object]) -> dict[str, object]:
    """Without the objects around them."""
    values: dict[str, object] = {}
    for name, value in record.items():
        values |= values_by_name(value) if isinstance(value, dict) else {name: value}
    return values


def expected_values(fields: list[Field], groups: dict[int, str]) -> dict[str, object]:
    found: dict[str, list[object]] = {}
    for group, text in groups.items():
        field = fields[group - 1]
        value = int(text) if field.type == "int" else float(text) if field.type else text
        found.setdefault(field.name, []).append(value)
    return {name.rstrip("]").rpartition("[")[2]: values if values[1:] else values[0]
            for name, values in found.items()}


def check_json(collection: Collection, sample: Sample, command: Command) -> None:
    fields = collection.definitions.expand(sample.pattern).fields
    regex = collection.compiled(sample.pattern)
    path = check_sample(collection.work, sample.lines())
    lines, printed = path.read_text().splitlines(), run([*command, path]).splitlines()
    if len(printed) != len(lines):
        raise Failure(f"relex printed {len(printed)} records for {len(lines)} lines")
    for line, record in zip(lines[:CHECKED_LINES], printed):
        values = values_by_name(json.loads(record))
        expected = expected_values(fields, regex.groups(line)) or {"text": line}
        if {name: value for name, value in values.items() if name != "_kind"} != expected:
            raise Failure(f"relex printed {record!r}, where PCRE2 finds {expected}")


def grok_command(collection: Collection, sample: Sample,
                 definitions: Path | None = None) -> Command:
    command = relex(collection.work, "parse", "--patterns", definitions or collection.folder,
                    "--grok", sample.pattern)
    check_json(collection, sample, command)
    return command


def spec_command(work: Workspace, sample: Sample) -> tuple[str, Command]:
    """The bundled spec for the sample's lines, and its name."""
    spec = "access" if ACCESS in sample.pattern else "syslog"
    command = relex(work, "parse", spec)
    kinds = [record["_kind"] for record in records([*command, check_sample(work, sample.lines())])]
    if kinds.count("unmatched") > (1 - LEAST_MATCHED_SHARE) * len(kinds):
        raise Failure(f"{spec} leaves {kinds.count('unmatched')} of {len(kinds)} lines unmatched")
    return f"relex parse {spec}", command


# ---- Cases ----


def race_pcre2(work: Workspace, collection: Collection, sample: Sample, source: Input,
               commands: dict[str, Command], rounds: int = SLOW_ROUNDS) -> Times:
    entrants = [command_entrant(name, [*command, source.path])
                for name, command in commands.items()]
    entrants.append(Entrant(PCRE2, "pcre2-matches", collection.for_pcre2([sample.pattern])))
    return race_in_memory(work, collection.options([sample.pattern]), source.path, entrants,
                          rounds=rounds)


def common_format(collection: Collection, sample: Sample) -> Result:
    work = collection.work
    source = medium_file(work, sample.lines())
    nested = work.store("nested", collection.definitions.with_nested_fields())
    spec, spec_words = spec_command(work, sample)
    times = race_pcre2(work, collection, sample, source, {
        GROK: grok_command(collection, sample),
        "nested fields": grok_command(collection, sample, nested), spec: spec_words})
    return speeds(source, times, [
        at_least(2.5, f"{GROK} over {PCRE2}", time_ratio(times, PCRE2, GROK)),
        at_least(1.5, f"nested fields over {PCRE2}", time_ratio(times, PCRE2, "nested fields")),
        at_least(0.9, f"{spec} over its grok pattern", time_ratio(times, GROK, spec))])


def users_pattern(collection: Collection, sample: Sample) -> Result:
    """Only the mean of these has a target of its own."""
    work = collection.work.alone()
    source = medium_file(work, sample.lines())
    times = race_pcre2(work, collection, sample, source, {GROK: grok_command(collection, sample)})
    return speeds(source, times,
                  [at_least(1, f"{GROK} over {PCRE2}", time_ratio(times, PCRE2, GROK))])


def small_file(collection: Collection, sample: Sample) -> Result:
    work = collection.work
    source = resize(work, sample.lines(), work.large_size // 50)
    commands = dict([(GROK, grok_command(collection, sample)), spec_command(work, sample)])
    times = race_pcre2(work, collection, sample, source, commands, MEMORY_ROUNDS)
    return speeds(source, times, [
        at_least(1, f"{name} over {PCRE2}", time_ratio(times, PCRE2, name)) for name in commands])


def held_to_avx2(collection: Collection, sample: Sample) -> Result:
    work, engine = collection.work.alone(), engines(collection.work)[0]
    source, command = medium_file(work, sample.lines()), grok_command(collection, sample)
    levels = ("avx512", "avx2")
    times = race_processes(work, {f"JSON, {cpu}": [*command, "--cpu", cpu, source.path]
                                  for cpu in levels}, SHORT_ROUNDS)
    in_memory = race_in_memory(work, collection.options([sample.pattern]), sample.lines().path, [
        Entrant(f"fields, {cpu}", "relex-records", f"{engine}@{cpu}") for cpu in levels])
    times |= {name: [seconds * source.size / sample.lines().size for seconds in rounds]
              for name, rounds in in_memory.items()}
    return speeds(source, times, [
        at_least(0.85, f"{job} with AVX2 over AVX-512",
                 time_ratio(times, f"{job}, avx512", f"{job}, avx2"))
        for job in ("fields", "JSON")])


def other_outputs(work: Workspace, sample: Sample) -> Result:
    source, command = medium_file(work, sample.lines()), spec_command(work, sample)[1]
    commands: dict[str, Command] = {"JSON": command, "CSV": [*command, "--format", "csv"],
                                    "--time": [*command, "--time", "rfc3339"]}
    plain, table, timed = (run([*words, check_sample(work, source)]) for words in commands.values())
    if not plain.count(b"\n") == table.count(b"\n") - 1 == timed.count(b"\n") or plain == timed:
        raise Failure("the outputs differ in their number of records, or --time converts nothing")
    times = race_processes(work, {name: [*words, source.path] for name, words in commands.items()},
                           SHORT_ROUNDS)
    return speeds(source, times, [
        at_least(0.75, f"{name} over JSON", time_ratio(times, "JSON", name))
        for name in ("CSV", "--time")])


def through_library(collection: Collection, sample: Sample) -> Result:
    work = collection.work.alone()
    source = medium_file(work, sample.lines())
    times = race_in_memory(work, collection.options([sample.pattern]), source.path, [
        Entrant("librelex-logs", "relex-json", "auto"),
        command_entrant(GROK, [*grok_command(collection, sample), source.path])],
        rounds=SHORT_ROUNDS, turn_ms=0)
    return speeds(source, times, [at_least(1, "the library over the command",
                                           time_ratio(times, GROK, "librelex-logs"))])
