"""Holds the Python package against its targets, with one thread for all.

Run it in the environment that tests/python/run makes:

    build-test/python/env/bin/python -B bench/dataframes.py

Each peer is tried in several ways, and its fastest counts. All must give the same values. In a
frame the status and the size are numbers; relex also converts the times, which its peers skip.
"""
import argparse
import functools
import importlib
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from relexbench.generators import Writer, generate

os.environ["POLARS_MAX_THREADS"] = "1"
duckdb, polars, relex = map(importlib.import_module, ("duckdb", "polars", "relex"))

FIELDS = "client user timestamp method path protocol status size referer agent".split()
# One pattern, with classes of Unicode, of all but a few characters, and of ASCII alone.
PATTERNS = [
    r'^(?P<client>{word}) {word} (?P<user>{word}) \[(?P<timestamp>{upto}\]]+)\] '
    r'"(?P<method>{word}) (?P<path>{word}) (?P<protocol>{upto}"]+)" (?P<status>{digit}+) '
    r'(?P<size>{digit}+) "(?P<referer>{upto}"]*)" "(?P<agent>{upto}"]*)"'.format(**parts)
    for parts in ({"word": r"\S+", "digit": r"\d", "upto": "[^"},
                  {"word": "[^ ]+", "digit": "[0-9]", "upto": "[^"},
                  {"word": "[!-~]+", "digit": "[0-9]", "upto": r"[^\x{80}-\x{10FFFF}"})]
PORTABLE = PATTERNS[:2]  # Python's re cannot read the last
Ways = list[Callable[[], Any]]


def best_times(sides: list[Ways], rounds: int,
               summary: Callable[[Any], object]) -> list[tuple[float, object]]:
    """A first round picks each side's fastest way, and warms it up. Then the sides take turns."""
    def timed(way: Callable[[], Any]) -> tuple[float, object]:
        began = time.perf_counter()
        result = way()
        return time.perf_counter() - began, summary(result)

    fastest = [min(ways, key=lambda way: timed(way)[0]) for ways in sides]
    turns = [[timed(way) for way in fastest] for _ in range(rounds)]
    return [(min(turn[side][0] for turn in turns), turns[0][side][1]) for side in range(len(sides))]


def summary_of_frame(frame: Any) -> object:
    return (frame.height, frame["size"].cast(int).sum(), frame["status"].cast(int).sum(),
            *(frame[name].hash().sum() for name in ("client", "path", "agent")))


def read_lines(path: Path) -> Any:
    return polars.read_csv(path, has_header=False, separator="\x01", quote_char=None,
                           schema={"line": polars.String})["line"]


def extract_groups(column: Any, pattern: str) -> Any:
    return column.str.extract_groups(pattern).struct.unnest()


def by_polars(path: Path, pattern: str) -> Any:
    return extract_groups(read_lines(path), pattern).cast(
        {"status": polars.Int64, "size": polars.Int64})


def by_duckdb(path: Path) -> Ways:
    connection = duckdb.connect(config={"threads": 1})
    lines = (f"read_csv('{path}', header=false, delim='\x01', quote='', escape='', "
             "auto_detect=false, columns={'line': 'VARCHAR'})")
    queries = [f"select f.* replace (status::bigint as status, size::bigint as size) from "
               f"(select unnest(regexp_extract(line, '{pattern}', {FIELDS})) from {lines}) f"
               for pattern in PATTERNS]
    names = "client ident user day zone request status size referer agent".split()
    types = {name: "BIGINT" if name in ("status", "size") else "VARCHAR" for name in names}
    rows = (f"read_csv('{path}', header=false, delim=' ', quote='\"', auto_detect=false, "
            f"columns={types})")
    queries += [f"select client, \"user\", day[2:] || ' ' || zone[:-2] as timestamp, {parts}, "
                f"status, size, referer, agent from (select *, {more} from {rows})"
                for parts, more in (
                    ("p[1] as method, p[2] as path, p[3] as protocol",
                     "string_split(request, ' ') as p"),
                    (", ".join(f"split_part(request, ' ', {i}) as {name}"
                               for i, name in enumerate(FIELDS[3:6], 1)), "0"))]

    def run(query: str) -> Any:
        return connection.sql(query).pl()

    return [functools.partial(run, query) for query in queries]


def by_re(pattern: str, flags: int, messages: list[str]) -> Any:
    match: Any = re.compile(pattern, flags).match
    for message in messages:
        record = match(message).groupdict()
    return record


def by_relex(rules: Any, messages: list[str]) -> Any:
    parse = rules.parse
    for message in messages:
        record = parse(message)
    return record


def peak_while_streaming(path: Path, size: int) -> float:
    """In MiB, of a process that has pyarrow read the file over and over."""
    script = ("import pyarrow, relex, sys\n"
              "table = relex.read([sys.argv[1]] * int(sys.argv[2]), 'access', threads=1)\n"
              "assert sum(map(len, pyarrow.RecordBatchReader.from_stream(table)))\n"
              "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])")
    copies = max(1, round(size / path.stat().st_size))
    return int(subprocess.check_output([sys.executable, "-c", script, path, str(copies)])) / 1024


def compare(path: Path, rounds: int) -> bool:
    column = read_lines(path)
    messages = column[:100_000].to_list()
    access, pattern = relex.compile("access"), relex.compile(pcre=PATTERNS[1])
    reading: Ways = [lambda: polars.DataFrame(relex.read(path, access, threads=1))]
    rows: list[tuple[str, int, int, Callable[[Any], object], Ways, Ways]] = [
        ("An access log to a polars frame, over `extract_groups`", 5, len(column), summary_of_frame,
         reading, [functools.partial(by_polars, path, each) for each in PATTERNS]),
        ("The same, over DuckDB's `regexp_extract` or its CSV reader", 2, len(column),
         summary_of_frame, reading, by_duckdb(path)),
        ("`extract` on a column, over `extract_groups`", 5, len(column), summary_of_frame,
         [lambda: polars.DataFrame(relex.extract(column, pattern, threads=1, time="text"))],
         [functools.partial(extract_groups, column, each) for each in PATTERNS]),
        ("One message to a dict, over `re.match` and `groupdict`", 2, len(messages),
         lambda record: [record[name] for name in FIELDS], [lambda: by_relex(pattern, messages)],
         [functools.partial(by_re, each, flags, messages)
          for each in PORTABLE for flags in (0, re.ASCII)])]
    all_met = True
    for title, target, count, summary, ours, theirs in rows:
        (our_time, ours_gave), (their_time, theirs_gave) = best_times([ours, theirs], rounds,
                                                                      summary)
        if ours_gave != theirs_gave:
            sys.exit(f"{title}: relex gave {ours_gave}, and its peer {theirs_gave}")
        all_met &= their_time >= target * our_time
        print(f"| {title} | {our_time / count * 1e9:.0f} ns | {their_time / count * 1e9:.0f} ns | "
              f"{their_time / our_time:.1f}x | {target}x |", flush=True)
    return all_met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--log", type=Path, help="a combined access log (default: a generated one)")
    parser.add_argument("--megabytes", type=int, default=200, help="of that (default: 200)")
    parser.add_argument("--streamed", type=float, default=10, help="gigabytes (default: 10)")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    print(f"{relex.describe()}, polars {polars.__version__}, DuckDB {duckdb.__version__}, "
          f"Python {sys.version.split()[0]}\n\n| For each line | relex | Peer | Ratio | Target |\n"
          "|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = arguments.log or Path(folder, "access.log")
        if not arguments.log:
            piece = generate(Writer.combined_line, 4_000_000, 1)
            path.write_bytes(piece * (arguments.megabytes // 4))
        all_met = compare(path, arguments.rounds)
        early, late = (peak_while_streaming(path, int(arguments.streamed * size))
                       for size in (1e8, 1e9))
    print(f"| Peak memory while streaming {arguments.streamed:g} GB (and a tenth of it) | "
          f"{late:.0f} MiB ({early:.0f}) | | | flat, under 256 MiB |")
    return 0 if all_met and late < min(256, early + 16) else 1


if __name__ == "__main__":
    sys.exit(main())
