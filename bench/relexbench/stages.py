"""The stages of relex parse that pick records, and that parse a field again."""
import re

from .failure import Failure
from .generators import generate
from .inputs import Input
from .json_lines import event
from .parsing import medium_file
from .processes import SHORT_ROUNDS, check_same, check_sample, records, relex
from .results import Result, at_least, speeds
from .samples import Sample
from .timing import race_processes, time_ratio
from .workspace import Command, Workspace, run

STATUS = re.compile(rb'" (\d{3}) ')
CRI_HEADER = b"2024-03-05T09:12:44.123456789Z stdout F "


def one_client(work: Workspace, sample: Sample) -> Result:
    """The client is that of the middle line."""
    source, lines = medium_file(work, sample.lines()), sample.lines().path.read_bytes().splitlines()
    client = lines[len(lines) // 2].split()[0].decode()
    ours = relex(work, "parse", "access", "--where", f"client={client}", "--format", "raw")
    expected = [line for line in lines if line.startswith(f"{client} ".encode())]
    if run([*ours, sample.lines().path]).splitlines() != expected:
        raise Failure(f"relex does not print the {len(expected)} lines of {client}")
    ripgrep: Command = ["rg", "--no-config", "--no-unicode", "--threads", "1", "--no-line-number",
                        "--fixed-strings", client]
    # Both write into a pipe, since a program may take a short cut when its output is /dev/null.
    times = race_processes(work, {
        name: ["sh", "-c", '"$@" | cat', "sh", *command, source.path]
        for name, command in (("relex", ours), ("rg", ripgrep))}, SHORT_ROUNDS)
    return speeds(source, times, [at_least(0.5, "relex over rg", time_ratio(times, "rg", "relex"))])


def failed_requests(work: Workspace, sample: Sample) -> Result:
    source, every = medium_file(work, sample.lines()), relex(work, "parse", "access")
    some = [*every, "--where", "status>=500"]
    statuses = map(STATUS.search, sample.lines().path.read_bytes().splitlines())
    expected = sum(int(status[1]) >= 500 for status in statuses if status)
    if len(records([*some, sample.lines().path])) != expected:
        raise Failure(f"relex does not print the {expected} failed requests")
    times = race_processes(work, {"--where": [*some, source.path], "all": [*every, source.path]},
                           SHORT_ROUNDS)
    return speeds(source, times, [
        at_least(1.2, "--where over printing every record", time_ratio(times, "all", "--where"))])


def second_parse(work: Workspace) -> Result:
    """Both read the same messages, and the rates count only those."""
    lines = Input(work.store("events", generate(event, work.size, work.seed)),
                  f"generated, seed {work.seed}")
    bare = medium_file(work, lines)

    def wrap(text: bytes) -> bytes:
        return b"".join(CRI_HEADER + line for line in text.splitlines(keepends=True))

    alone = relex(work, "parse", "jsonl")
    again = relex(work, "parse", "cri", "--then", "message=jsonl")
    small = check_sample(work, bare)
    inner = [record["message"] for record in
             records([*again, work.store("wrapped", wrap(small.read_bytes()))])]
    check_same([record for record in inner if isinstance(record, dict)],
               records([*alone, small]), "jsonl alone")
    wrapped = work.cached("wrapped", [bare.path.name],
                          lambda path: path.write_bytes(wrap(bare.path.read_bytes())))
    times = race_processes(work, {"--then": [*again, wrapped], "jsonl": [*alone, bare.path]},
                           SHORT_ROUNDS)
    return speeds(bare, times, [
        at_least(0.6, "cri --then over jsonl alone", time_ratio(times, "jsonl", "--then"))])
