"""The cases of the search section: patterns that few lines match, or that are hard to keep as
states. relex writes the JSON of the lines that match, and its peers merely find them."""
import importlib
from dataclasses import replace
from pathlib import Path

from . import peers
from .collection import generate_lines
from .failure import Failure, LeftOut
from .formats import LogWriter
from .grok import PIECE
from .inputs import Input, real_logs, resize
from .pattern_speed import PCRE2, SLOW_ROUNDS, engines
from .processes import check_counts, relex, single, within_memory
from .results import Result, at_least, describe, speeds
from .samples import with_plain_line_ends
from .timing import Entrant, Spread, command_entrant, race_in_memory, race_processes, time_ratio
from .workspace import Command, Workspace, run, show_progress

RELEX, RIPGREP, VECTORSCAN = "relex parse", "rg -c", "Vectorscan with PCRE2-JIT"
RARE_LITERAL = r"Failed password for (?P<user>\S+) from (?P<client>\S+)"
GAPS = {"after a number": r"(?<n>\d+).{0,100}failed",
        "between words": r"(?<what>session|request).{5,60}(?<how>closed|failed)",
        "two in a row": r"(?<ip>\d+\.\d+\.\d+\.\d+).{0,40}(?<key>\w+)=.{0,40}failed"}
LONGEST_PASS_SECONDS = 3
WORST_SHOWN = 5
CLOSE_CALL = 1.3  # a public pattern that is no faster than this in one round gets more


def busy_line(writer: LogWriter) -> str:
    """Full of numbers. A tenth of the lines say `failed`, and a sixtieth are logins."""
    def word() -> str:
        return writer.choices([
            writer.word(), writer.choice(["session", "request", "opened", "closed"]),
            writer.number(), writer.address(), f"{writer.word()}={writer.hexadecimal(8)}",
            "failed"], [48, 12, 20, 10, 9, 1])[0]

    message = writer.maybe(1 / 60, f"Failed password for {writer.word()} from {writer.address()}",
                           writer.some(word, 4, 17))
    return f"{writer.bsd_time()} {writer.host()} app[{writer.number()}]: {message}"


def busy_log(work: Workspace) -> Input:
    return generate_lines(work, "busy", busy_line, 2 * work.size, Path(__file__).read_bytes())


def usual_log(work: Workspace) -> Input:
    real = real_logs(work)
    return with_plain_line_ends(work, real) if real else busy_log(work)


def listing_of(work: Workspace, *patterns: str) -> Path:
    return work.store("patterns.pcre", "".join(f"{pattern}\n" for pattern in patterns))


def matches_to_json(work: Workspace, listing: Path) -> Command:
    return relex(work, "parse", "--pcre-file", listing, "--drop", "unmatched")


def check_captures(work: Workspace, listing: Path, lines: Input) -> None:
    race_in_memory(replace(work, smoke=True, rounds=1), ["--pcre-file", listing],
                   resize(work, lines, min(lines.size, 100_000)).path,
                   [Entrant("table", "relex-records", "table"),
                    Entrant(PCRE2, "pcre2-records", listing)])


def one_pattern(pattern: str, lines: Input, probe: Input, goals: dict[str, float],
                work: Workspace) -> Result:
    """If relex is slow on the probe, it gets a shorter file, on which its start weighs more."""
    listing = listing_of(work, pattern)
    check_captures(work, listing, lines)
    command = matches_to_json(work, listing)
    if not (found := run([*command, probe.path]).count(b"\n")):
        raise Failure(f"no line of {probe.origin} matches {pattern}")
    seconds = min(race_processes(work, {RELEX: [*command, probe.path]}, 1)[RELEX])
    size = work.large_size // 5
    while size > probe.size and size / probe.size * seconds > LONGEST_PASS_SECONDS:
        size //= 10
    source = resize(work, lines, max(size, probe.size))
    entrants = [command_entrant(RELEX, [*command, source.path]),
                Entrant(PCRE2, "pcre2-matches", listing)]
    if RIPGREP in goals:
        ripgrep = ["rg", "--no-config", "--no-unicode", "--threads", "1", "--count", pattern]
        if int(run([*ripgrep, probe.path])) != found:
            raise Failure(f"ripgrep does not find the {found} lines that relex does")
        entrants.append(command_entrant(RIPGREP, [*ripgrep, source.path]))
    times = race_in_memory(work, ["--pcre-file", listing], source.path, entrants,
                           rounds=SLOW_ROUNDS)
    return speeds(source, times, [
        *(at_least(goal, f"{RELEX} over {peer}", time_ratio(times, peer, RELEX))
          for peer, goal in goals.items()), within_memory([*command, source.path])])


def rare_literal(work: Workspace) -> Result:
    lines = usual_log(work)
    return one_pattern(RARE_LITERAL, lines, lines, {PCRE2: 1.5, RIPGREP: 0.7}, work)


def counted_gap(pattern: str, work: Workspace) -> Result:
    lines = busy_log(work)
    return one_pattern(pattern, lines, resize(work, lines, work.size // 2), {PCRE2: 1}, work)


def rare_literal_in_messages(work: Workspace) -> Result:
    source, listing = usual_log(work), listing_of(work, RARE_LITERAL)
    times = race_in_memory(work, ["--pcre-file", listing], source.path, [
        Entrant("one call", "relex-message-records", engines(work)[0]),
        Entrant(PCRE2, "pcre2-message-records", listing)])
    return speeds(source, times,
                  [at_least(1, f"one call over {PCRE2}", time_ratio(times, PCRE2, "one call"))])


# ---- ua-parser ----


def with_named_groups(pattern: str) -> str:
    """In relex, only named groups capture."""
    return PIECE.sub(lambda piece: f"(?<g{piece.start()}>" if piece[0] == "("
                     and pattern[piece.end():][:1] != "?" else piece[0], pattern)


def read_user_agents(work: Workspace, folder: Path) -> tuple[Path, Input]:
    """The patterns for browsers, and every distinct test string."""
    yaml = importlib.import_module("yaml")  # no other case needs it
    rules = yaml.load((folder / "regexes.yaml").read_bytes(), yaml.CSafeLoader)
    files = sorted(set(folder.rglob("*.yaml")) - {folder / "regexes.yaml"})

    def write(path: Path) -> None:
        strings = dict.fromkeys(
            str(case["user_agent_string"]) for file in files
            for case in yaml.load(file.read_bytes(), yaml.CSafeLoader).get("test_cases", []))
        path.write_text("".join(f"{text}\n" for text in strings
                                if text.isascii() and text.isprintable()))

    listing = listing_of(work, *(
        ("(?i)" if rule.get("regex_flag") == "i" else "") + with_named_groups(rule["regex"])
        for rule in rules["user_agent_parsers"]))
    strings = Input(work.cached("agents", list(map(Path.read_bytes, files)), write),
                    f"distinct strings of {folder.name}")
    return listing, resize(work, strings, min(work.size, strings.size)) if work.smoke else strings


def user_agents(folder: Path, work: Workspace) -> Result:
    """Against PCRE2, neither side's compile counts, so relex's time on no input is taken off."""
    listing, source = read_user_agents(work, folder)
    check_captures(work, listing, source)
    command = matches_to_json(work, listing)
    vectorscan: Command = [peers.build_vectorscan(work), listing, source.path]
    check_counts({RELEX: relex(work, "scan", "--pcre-file", listing, "--format", "count",
                               source.path), VECTORSCAN: vectorscan})
    times = race_in_memory(work, ["--pcre-file", listing], source.path, [
        command_entrant(RELEX, [*command, source.path]),
        command_entrant("start", [*command, work.store("empty", "")]),
        command_entrant(VECTORSCAN, vectorscan), Entrant(PCRE2, "pcre2-matches", listing)],
        rounds=SLOW_ROUNDS)
    start, running = min(times.pop("start")), f"{RELEX}, after its start"
    times[running] = [seconds - start for seconds in times[RELEX]]
    return speeds(source, times, [
        at_least(20, f"{running}, over {PCRE2}", time_ratio(times, PCRE2, running)),
        at_least(2, f"{RELEX} over {VECTORSCAN}", time_ratio(times, VECTORSCAN, RELEX)),
        within_memory([*command, source.path])])


# ---- Public collections ----


def over_pcre2(work: Workspace, pattern: str, source: Input, rounds: int) -> Spread:
    listing = listing_of(work, pattern)
    times = race_in_memory(work, ["--pcre-file", listing], source.path, [
        Entrant(PCRE2, "pcre2-matches", listing), Entrant(RELEX, "relex-matches-json", "auto")],
        rounds=rounds, turn_ms=0)
    return time_ratio(times, PCRE2, RELEX)


def distribution(folder: Path, work: Workspace) -> Result:
    """Each pattern by itself, through the library, since a process would mostly be starting."""
    source = usual_log(work)
    patterns = {f"{file.stem}:{number}": pattern for file in sorted(folder.glob("*.pcre"))
                for number, pattern in enumerate(file.read_text().split("\n"), 1) if pattern}
    ratios: dict[str, Spread] = {}
    left_out = {RELEX: 0, PCRE2: 0}
    for name, pattern in patterns.items():
        show_progress(f"{name}, {len(ratios)} of {len(patterns)}")
        try:
            ratios[name] = over_pcre2(work, pattern, source, 1)
            if ratios[name]["median"] < CLOSE_CALL:
                ratios[name] = over_pcre2(work, pattern, source, SLOW_ROUNDS)
        except LeftOut as refusal:
            left_out[refusal.entrant] += 1
        except Failure as failure:
            raise Failure(f"{name}: {failure}") from failure
    if not ratios:
        raise Failure(f"{folder} has no *.pcre file with a pattern that both sides take")
    names = sorted(ratios, key=lambda name: ratios[name]["median"])
    values = [ratios[name]["median"] for name in names]
    figures = {name: ratios[name] for name in names[:WORST_SHOWN]} | {
        f"percentile {share}": single(values[len(values) * share // 100])
        for share in (5, 25, 50, 75, 95)}
    return Result(
        input=f"{describe(source)}; {len(names)} patterns of {folder.name}, without "
              f"{left_out[RELEX]} that relex refuses and {left_out[PCRE2]} that PCRE2 does",
        unit=f"speed over {PCRE2}", figures=figures,
        variants={name: ratios[name] for name in names}, targets=[
            at_least(95, f"patterns as fast as with {PCRE2}",
                     single(100 * sum(value >= 1 for value in values) / len(values)), "%"),
            at_least(0.3, f"the worst, {names[0]}, over {PCRE2}", ratios[names[0]]),
            within_memory(*([*matches_to_json(work, listing_of(work, patterns[name])), source.path]
                            for name in names[:WORST_SHOWN]))])
