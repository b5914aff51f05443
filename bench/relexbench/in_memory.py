"""The cases that run in the harness: tokens, and fields."""
from dataclasses import dataclass
from pathlib import Path

from . import peers, translate
from .inputs import PAIRS, Input
from .peers import Peer
from .results import Result, at_least, speeds
from .spec import read_spec
from .timing import Entrant, Times, fastest, race_in_memory, time_ratio
from .workspace import BENCH, Workspace

MAIN_PAIRS = ("log", "json", "c")
JSON_RECORDS = ("json-records", "json-one-line")
FLOOR = 1.1
OVER_RE2C = {"log": 3.2, "json": 2, "c": 4.5, "bundled-log": 2.5, "access-log": 2.5,
             "json-records": 2.5, "json-one-line": 2.5, "stack": 2, "trailing": 2}
OVER_RE2C_WITH_AVX2 = {"log": 2.2, "json": 1.8}


@dataclass
class Heat:
    """One race, with each family of peers stood for by its fastest member."""

    source: Input
    all_times: Times
    times: Times
    winners: dict[str, Peer]

    def result(self, *goals: tuple[float, str, str]) -> Result:
        """A goal is a least ratio of speeds. It is not judged if its engine was not picked."""
        result = speeds(self.source, self.times, [
            at_least(goal, f"{ours} over {theirs}", time_ratio(self.times, theirs, ours))
            for goal, ours, theirs in goals if ours in self.times])
        result["variants"] = speeds(self.source, self.all_times, [])["figures"]
        return result


def relex_entrants(work: Workspace) -> list[Entrant]:
    return [Entrant(name, "relex", name, optional=name.endswith("lanes")) for name in work.engines]


def run_heat(work: Workspace, spec: Path, source: Input, families: list[str],
             others: list[Entrant], avx2: bool = False) -> Heat:
    built = peers.build_families(work, families, read_spec(spec), source.has_nul(),
                                 peers.AVX2 if avx2 else peers.NATIVE)
    entrants = [*others, *(Entrant(peer.name, "peer", path) for peer, path in built.items())]
    all_times = race_in_memory(work, spec, source.path, entrants, "avx2" if avx2 else "")
    by_name = {peer.name: peer for peer in built}
    winners = {family: by_name[fastest(all_times, (p.name for p in built if p.family == family))]
               for family in families}
    times = {name: rounds for name, rounds in all_times.items() if name not in by_name}
    times |= {family: all_times[peer.name] for family, peer in winners.items()}
    return Heat(source, all_times, times, winners)


def throughput(name: str, work: Workspace) -> Result:
    pair = PAIRS[name]
    families, others = ["re2c", "flex -CFa"], relex_entrants(work)
    goals = [(OVER_RE2C.get(name, FLOOR), "jit", "re2c")]
    if name in MAIN_PAIRS:
        families += ["flex", "ragel"]
        others += [Entrant("PCRE2-JIT", "pcre2", BENCH / f"peers/{name}.pcre"),
                   Entrant("memcpy", "memcpy")]
        goals += [(0.9, "table", "flex -CFa"), (1.2, "jit-direct", "re2c")]
    if name in JSON_RECORDS:
        others += [Entrant(title, "yardstick", path)
                   for title, path in peers.build_simdjson(work).items()]
    if name == "yymore":
        goals = [(2, "jit", "flex -CFa")]
    heat = run_heat(work.alone(), pair.spec(work), pair.input(work), families, others)
    return heat.result(*goals)


def against_earlier(name: str, work: Workspace) -> Result:
    """The same without its peers, which take most of the time."""
    pair = PAIRS[name]
    source = pair.input(work)
    entrants = [entrant for entrant in relex_entrants(work) if "-" not in entrant.name]
    times = race_in_memory(work, pair.spec(work), source.path, entrants, rounds=3)
    return speeds(source, times, [])


def one_log(path: Path, work: Workspace) -> Result:
    heat = run_heat(work, PAIRS["log"].spec(work), Input(path, path.name), ["re2c"],
                    relex_entrants(work))
    return heat.result((FLOOR, "jit", "re2c"))


def held_to_avx2(name: str, work: Workspace) -> Result:
    pair = PAIRS[name]
    heat = run_heat(work, pair.spec(work), pair.input(work), ["re2c"], relex_entrants(work), True)
    return heat.result((OVER_RE2C_WITH_AVX2[name], "jit", "re2c"))


def through_yylex(name: str, work: Workspace) -> Result:
    pair = PAIRS[name]
    families = ["flex", "flex -CFa", "relex gen"]
    goals: list[tuple[float, str, str]] = [(3, "relex gen", "flex"),
                                           (1.5, "relex gen", "flex -CFa")]
    if work.earlier:
        families.append(peers.EARLIER_GEN)
        goals.append((0.95, "relex gen", peers.EARLIER_GEN))
    return run_heat(work, pair.spec(work), pair.input(work), families, []).result(*goals)


def race_fields(work: Workspace, name: str, source: Input, patterns: Path, goal: float) -> Result:
    entrants = [Entrant(engine, "relex-fields", engine) for engine in work.engines
                if "-" not in engine]
    entrants.append(Entrant("PCRE2-JIT", "pcre2-fields", patterns))
    times = race_in_memory(work, PAIRS[name].spec(work), source.path, entrants)
    return Heat(source, times, times, {}).result((goal, "jit", "PCRE2-JIT"))


def syslog_fields(work: Workspace) -> Result:
    return race_fields(work, "syslog", PAIRS["syslog"].input(work),
                       BENCH / "peers/syslog.pcre", 1.2)


def short_syslog_fields(work: Workspace) -> Result:
    """On generated lines alone, since the short pattern fits no others."""
    return race_fields(work, "syslog", PAIRS["syslog"].generated(work),
                       BENCH / "peers/syslog-short.pcre", 1.2)


def mixed_fields(work: Workspace) -> Result:
    pair = PAIRS["mixed"]
    patterns = work.store("mixed.pcre", translate.for_pcre_fields(read_spec(pair.spec(work))))
    return race_fields(work, "mixed", pair.input(work), patterns, 3)
