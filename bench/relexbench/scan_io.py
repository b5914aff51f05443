"""What surrounds the scanner in `relex scan`: printing against release 0.1.0, and gzip input."""
import gzip
from collections.abc import Callable
from functools import partial

from .failure import Failure
from .inputs import PAIRS, resize
from .processes import SHORT_ROUNDS, check_counts, check_sample, relex
from .results import Result, at_least, speeds
from .timing import race_processes, time_ratio
from .workspace import Workspace, run


def printing(form: str, work: Workspace) -> Result:
    source = resize(work, PAIRS["log"].input(work), work.large_size)
    commands = {"relex": relex(work, "scan", "log", "--format", form)}
    if work.released:
        commands["0.1.0"] = [work.released / "bin/relex", *commands["relex"][1:]]
    outputs = {run([*command, check_sample(work, source)]) for command in commands.values()}
    if len(outputs) > 1 or not all(outputs):
        raise Failure("relex prints nothing, or other bytes than 0.1.0")
    times = race_processes(work, {name: [*command, source.path]
                                  for name, command in commands.items()}, SHORT_ROUNDS)
    return speeds(source, times, [at_least(1.5, "relex over 0.1.0",
                                           time_ratio(times, "0.1.0", "relex"))]
                  if work.released else [])


def gzip_count(work: Workspace) -> Result:
    """One thread scans while another inflates. Speeds are of the unpacked bytes."""
    source = resize(work, PAIRS["log"].input(work), work.large_size)
    packed = work.cached("log.gz", [source.path], lambda path: path.write_bytes(
        gzip.compress(source.path.read_bytes(), compresslevel=6)))
    count = relex(work, "scan", "log", "--format", "count")
    check_counts({"relex": [*count, packed], "relex, unpacked": [*count, source.path]})
    times = race_processes(work, {"relex": [*count, packed],
                                  "relex, unpacked": [*count, source.path],
                                  "igzip -d": ["sh", "-c", 'exec igzip -dc < "$0"', packed]},
                           SHORT_ROUNDS)
    return speeds(source, times, [at_least(0.85, "relex over igzip -d alone",
                                           time_ratio(times, "igzip -d", "relex"))])


CASES: dict[str, Callable[[Workspace], Result]] = {
    "text": partial(printing, "text"), "jsonl": partial(printing, "jsonl"), "gzip": gzip_count}
