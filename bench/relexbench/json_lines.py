"""Picking fields from JSON Lines, against jq."""
import json
from pathlib import Path

from .generators import LEVELS, Writer, generate
from .inputs import Input, resize
from .processes import LONG_ROUNDS, check_same, check_sample, records, relex
from .results import Result, at_least, speeds
from .timing import race_processes, time_ratio
from .workspace import Command, Workspace

FIELDS = "time,level,msg"
SHARE = 10  # jq takes seconds for this fraction of the large file


def event(writer: Writer) -> str:
    """As a structured logger writes one: flat but for an object now and then, and some escapes."""
    members: dict[str, object] = {
        "time": writer.iso_time(), "level": writer.choice(LEVELS).lower(),
        "caller": f"{writer.word()}/{writer.name()}.go:{writer.number()}", "msg": writer.message(),
        "request_id": writer.uuid(), "took": round(writer.random() * 100, 3)}
    members |= {"_".join([writer.word(), str(i)]): writer.json_value(0)
                for i in range(writer.randint(0, 4))}
    if writer.random() < 0.3:
        members["http"] = {"client": writer.address(), "path": writer.path(), "status": 200}
    return json.dumps(members, separators=(",", ":")) + "\n"


def three_fields(work: Workspace) -> Result:
    lines = Input(work.store("events", generate(event, work.size, work.seed)),
                  f"generated, seed {work.seed}")
    source = resize(work, lines, work.large_size // SHARE)

    def runners(path: Path) -> dict[str, Command]:
        return {"relex": relex(work, "parse", "jsonl", "--fields", FIELDS, path),
                "jq": ["jq", "-c", f"{{{FIELDS}}}", path]}

    ours, theirs = map(records, runners(check_sample(work, source)).values())
    check_same(ours, theirs, "jq")
    times = race_processes(work, runners(source.path), LONG_ROUNDS)
    return speeds(source, times, [at_least(15, "relex over jq", time_ratio(times, "jq", "relex"))])
