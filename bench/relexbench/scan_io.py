"""What surrounds the scanner in `relex scan`: printing, and gzip input."""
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
    command = relex(work, "scan", "log", "--format", form)
    if not run([*command, check_sample(work, source)]):
        raise Failure("relex prints nothing")
    times = race_processes(work, {"relex": [*command, source.path]}, SHORT_ROUNDS)
    return speeds(source, times, [])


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
