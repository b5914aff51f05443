"""The command line of bench/run."""
import argparse
import contextlib
import datetime
import os
import platform
import re
import shlex
import sys
from pathlib import Path

from . import chart, peers, report, results
from .catalogue import SECTIONS, Case, all_cases
from .failure import Failure
from .inputs import PAIRS
from .results import Conditions, Record
from .timing import spread_of
from .workspace import BENCH, Workspace, processor, show_progress, version_of

ENGINES = ["jit", "jit-direct", "jit-lanes", "table", "table-direct", "table-lanes",
           "table-lines", "lazy"]
LEAST_GAIN = 0.95
SIZES = {"size": 2 * 10**6, "large_size": 10**9, "pipe_size": 10**10, "swaps": 5000}
SMOKE_SIZES = {"size": 10**5, "large_size": 10**6, "pipe_size": 10**6, "swaps": 10, "rounds": 1}


def amount(text: str) -> int:
    match = re.fullmatch(r"([1-9]\d*)([KMG]?)", text)
    if not match:
        raise argparse.ArgumentTypeError("expected a positive number, such as 9, 64K, 4M or 2G")
    return int(match[1]) * {"": 1, "K": 10**3, "M": 10**6, "G": 10**9}[match[2]]


def directory(text: str) -> Path:
    if not os.path.isdir(text):
        raise argparse.ArgumentTypeError(f"{text} is not a directory")
    return Path(text).resolve()


def file(text: str) -> Path:
    if not os.path.isfile(text):
        raise argparse.ArgumentTypeError(f"{text} is not a file")
    return Path(text).resolve()


def pair_and_file(text: str) -> tuple[str, Path]:
    pair, _, path = text.partition("=")
    if pair not in PAIRS or not os.path.isfile(path) or not os.path.getsize(path):
        raise argparse.ArgumentTypeError("expected a pair's name, =, and a file that is not empty")
    return pair, Path(path).resolve()


def names(text: str) -> list[str]:
    return text.split(",")


def make_parser() -> argparse.ArgumentParser:
    sections = "".join(f"\n  {name:12}{title}" for name, title in SECTIONS.items())
    parser = argparse.ArgumentParser(
        prog="bench/run", formatter_class=argparse.RawDescriptionHelpFormatter,
        description="Run relex beside its peers, and hold it against its targets.",
        epilog=f"sections:{sections}\n\npairs:\n  " + "\n  ".join(PAIRS) + "\n\nExit status: 0 "
        "measured, whether targets were met or not; 1 a case failed; 2 bad usage.")
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help="default: all")
    add("--short", action="store_true", help="only the cases of the main targets: some six minutes")
    add("--pair", type=names, metavar="A,B", help="only the cases on these pairs")
    add("--case", type=names, metavar="A,B", help="only the cases whose names hold one of these")
    add("--engines", type=names, default=ENGINES[:4], metavar="A,B",
        help="relex's engines in memory, as in relex-jit (jit, jit-direct, jit-lanes, table)")
    add("--rounds", type=amount, metavar="N", help="9 in memory, 3 or 5 for processes")
    add("--logs", type=directory, metavar="DIR", help="use the *.log files in DIR")
    add("--json", type=directory, metavar="DIR", help="gather *.json files below DIR")
    add("--headers", type=directory, metavar="DIR", help="gather *.h files below DIR")
    add("--grok-patterns", type=directory, metavar="DIR", help="use the grok definitions in DIR")
    add("--access-log", type=file, metavar="FILE", help="a real log in the combined format")
    add("--user-agents", type=directory, metavar="DIR",
        help="ua-parser's regexes.yaml in DIR, on the test strings of the *.yaml files below it")
    add("--collections", type=directory, metavar="DIR",
        help="race each line of the *.pcre files in DIR against PCRE2-JIT")
    add("--labels", type=directory, metavar="DIR",
        help="judge templates by the *.tsv files in DIR: a label, a tab and a message")
    add("--input", type=pair_and_file, action="append", default=[], metavar="PAIR=FILE",
        help="use this file for the pair")
    add("--seed", type=int, default=1, metavar="N", help="of generated and gathered inputs (1)")
    add("--size", type=amount, metavar="BYTES", help="of each generated input (2M)")
    add("--large-size", type=amount, metavar="BYTES", help="of each large file (1G)")
    add("--pipe-size", type=amount, metavar="BYTES", help="of the memory section's input (10G)")
    add("--swaps", type=amount, metavar="N", help="in the swap section (5000)")
    add("--build", type=directory, default=BENCH.parent / "build", metavar="DIR",
        help="where relex was built (build)")
    add("--earlier", type=directory, metavar="DIR",
        help="where an earlier relex was built, to compare every case with it")
    add("--out", type=Path, metavar="DIR", help="for results and the cache (BUILD/benchmark)")
    add("--report", action="store_true", help="measure nothing: report the results so far")
    add("--smoke", action="store_true",
        help="only check that all engines agree: small inputs, unoptimised peers, no report")
    return parser


def parse_arguments() -> argparse.Namespace:
    parser = make_parser()
    options = parser.parse_intermixed_args()
    for kind, given, known in (("section", options.sections, list(SECTIONS)),
                               ("pair", options.pair or [], list(PAIRS)),
                               ("engine", options.engines, ENGINES)):
        for name in given:
            if name not in known:
                parser.error(f"no {kind} is called {name!r}; there are {', '.join(known)}")
    for name, value in (SMOKE_SIZES if options.smoke else SIZES).items():
        setattr(options, name, getattr(options, name) or value)
    options.out = (options.out or options.build / "benchmark").resolve()
    return options


def current_conditions(work: Workspace) -> Conditions:
    """Paths are cut to their last part, since the command is meant to be published."""
    words = [re.sub(r"(^|=)[^=]*/(?=[^/])", r"\1", word) if not word.startswith("/usr") else word
             for word in sys.argv[1:]]
    tools = []
    for tool in (work.build / "bin/relex", "flex", "re2c", "ragel", *peers.compilers(work)):
        with contextlib.suppress(OSError, Failure):
            tools.append(version_of(tool))
    return Conditions(
        command=shlex.join(["bench/run", *words]), date=datetime.date.today().isoformat(),
        machine=f"{processor()}, {len(os.sched_getaffinity(0))} cores, {platform.system()}",
        tools="; ".join(tools))


def measure(case: Case, work: Workspace, conditions: Conditions) -> Record:
    record = Record(section=case.section, case=case.name, conditions=conditions, result=None,
                    failure=None)
    try:
        work.gains.clear()
        record["result"] = result = case.measure(work)
        result["targets"] = result["targets"] + [
            results.at_least(LEAST_GAIN, f"{name} over the earlier build", spread_of(gains))
            for name, gains in work.gains.items()]
    except (Failure, OSError) as failure:
        record["failure"] = str(failure)
    show_progress("")
    agreed = work.smoke and record["result"]
    print(f"{case.section}: {case.name} ok" if agreed else report.summary(record), flush=True)
    return record


def write_reports(out: Path, stored: dict[str, Record]) -> list[Record]:
    order = list(SECTIONS)
    records = sorted(stored.values(), key=lambda record: order.index(record["section"]))
    drawn = {record["case"]: record["result"] for record in records
             if record["section"] == "throughput" and record["result"]}
    if drawn:
        picture = chart.draw(drawn, records[0]["conditions"]["machine"])
        (out / "throughput.svg").write_text(picture, encoding="utf-8")
    page = report.markdown(records, "throughput.svg" if drawn else None)
    (out / "results.md").write_text(page, encoding="utf-8")
    return records


def run_cases(options: argparse.Namespace, work: Workspace) -> list[Record]:
    cases = [case for case in all_cases(work) if case.section in (options.sections or SECTIONS)
             and (case.is_main or not options.short)
             and (not options.pair or case.pair in options.pair)
             and any(part in case.name for part in options.case or [""])]
    if not cases:
        raise Failure("no case has such a section, pair and name; the logs section needs --logs")
    work.program("relex-race")
    if work.earlier and not (work.earlier / "bin/relex-race").exists():
        print(f"bench/run: {work.earlier} has no bin/relex-race, so only whole programs are "
              "compared with it", file=sys.stderr)
    conditions = current_conditions(work)
    path = options.out / "results.json"
    results.load(path)
    records = []
    for case in cases:
        records.append(measure(case, work, conditions))
        if not work.smoke:
            # Saved case by case, so that an interrupted run keeps what it has measured.
            options.out.mkdir(parents=True, exist_ok=True)
            results.save(path, results.load(path) | {f"{case.section}/{case.name}": records[-1]})
    return records


def benchmark(options: argparse.Namespace) -> int:
    work = Workspace(
        build=options.build, cache=options.out / "cache", engines=options.engines,
        rounds=options.rounds, smoke=options.smoke, seed=options.seed, size=options.size,
        large_size=options.large_size, pipe_size=options.pipe_size, swaps=options.swaps,
        logs=options.logs, json=options.json, headers=options.headers,
        labels=options.labels, earlier=options.earlier, access_log=options.access_log,
        user_agents=options.user_agents, collections=options.collections,
        grok_patterns=options.grok_patterns, inputs=dict(options.input))
    fresh = [] if options.report else run_cases(options, work)
    if not options.smoke:
        stored = results.load(options.out / "results.json")
        if not stored:
            raise Failure(f"there are no results in {options.out} yet")
        everything = write_reports(options.out, stored)
        print(f"\n{report.target_table(fresh or everything)}\n\n"
              f"All results so far: {options.out}/results.md, results.json and throughput.svg")
    return int(any(record["failure"] for record in fresh))


def main() -> int:
    try:
        return benchmark(parse_arguments())
    except (Failure, OSError) as failure:
        print(f"bench/run: {report.printable(str(failure))}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        show_progress("")
        return 130
