"""One message a call, as from a socket or a queue, and what a stream keeps between messages."""
from . import peers, translate
from .inputs import PAIRS
from .processes import single
from .results import Result, at_least, at_most, describe, speeds
from .spec import read_spec
from .timing import Entrant, fastest, race_in_memory, time_ratio
from .workspace import BENCH, Workspace, run

FLEX = "flex -CF"


def engine(work: Workspace) -> str:
    return "jit" if "jit" in work.engines else "table"


def fields(work: Workspace) -> Result:
    pair = PAIRS["syslog"]
    source = pair.input(work)
    goals = {"reset, feed and finish": 1.5, "one call": 0.5}
    times = race_in_memory(work, pair.spec(work), source.path, [
        Entrant("reset, feed and finish", "relex-message-fields", engine(work)),
        Entrant("one call", "relex-one-call", engine(work)),
        Entrant("PCRE2-JIT", "pcre2-message-fields", BENCH / "peers/syslog.pcre")])
    return speeds(source, times, [
        at_most(goal, f"time of {name} over PCRE2-JIT's", time_ratio(times, name, "PCRE2-JIT"))
        for name, goal in goals.items()])


def tokens(work: Workspace) -> Result:
    pair = PAIRS["log"]
    source, spec = pair.input(work), pair.spec(work)
    scanner = translate.for_flex(read_spec(spec), "messages.l.in")
    flags = [f"-march={peers.NATIVE}", *peers.SHARED]
    rivals = [Entrant(peer.name, "peer", peers.build(work, peer, scanner, flags))
              for peer in peers.members(work, FLEX)]
    every = race_in_memory(work, spec, source.path,
                           [Entrant("relex", "relex-message-tokens", engine(work)), *rivals])
    times = {"relex": every["relex"], FLEX: every[fastest(every, (peer.name for peer in rivals))]}
    return speeds(source, times,
                  [at_least(2, f"relex over {FLEX}", time_ratio(times, FLEX, "relex"))])


def idle_heap(work: Workspace) -> Result:
    pair = PAIRS["log"]
    source = pair.input(work)
    kept = single(int(run([work.program("relex-idle"), pair.spec(work), source.path])) / 1024)
    return Result(input=describe(source), unit="KiB", figures={"relex": kept}, variants={},
                  targets=[at_most(16, "heap of an idle stream", kept, "KiB")])
