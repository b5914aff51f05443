"""The cases of the patterns section that race the library against PCRE2-JIT."""
import statistics
from collections.abc import Callable, Sequence

from .collection import Collection
from .failure import Failure
from .grok import reference
from .inputs import Input, resize
from .processes import relex, single, within_memory
from .results import Result, at_least, at_most, speeds
from .samples import Sample
from .timing import MEMORY_ROUNDS, Entrant, race_in_memory, time_ratio
from .workspace import Workspace

PCRE2 = "PCRE2-JIT"
SLOW_ROUNDS = 3  # where one pass takes a large part of a second
LEAST_OVER_PCRE2, MEAN_OVER_PCRE2 = 2.5, 4


def engines(work: Workspace) -> list[str]:
    """The first is the one that targets judge."""
    picked = [name for name in work.engines if "-" not in name]
    if not picked:
        raise Failure("patterns run on the engines jit, table and lazy")
    return sorted(picked, key=lambda name: name != "jit")


def relex_entrants(work: Workspace) -> list[Entrant]:
    return [Entrant(name, "relex-records", name) for name in engines(work)]


def race_fields(collection: Collection, patterns: Sequence[str], source: Input, goal: float,
                rounds: int = MEMORY_ROUNDS) -> Result:
    work = collection.work
    pcre2 = Entrant(PCRE2, "pcre2-records", collection.for_pcre2(patterns))
    times = race_in_memory(work, collection.options(patterns), source.path,
                           [*relex_entrants(work), pcre2], rounds=rounds)
    judged = engines(work)[0]
    result = speeds(source, times,
                    [at_least(goal, f"{judged} over {PCRE2}", time_ratio(times, PCRE2, judged))])
    result["input"] += f"; {collection.title}"
    return result


def fields(collection: Collection, sample: Sample) -> Result:
    return race_fields(collection, [sample.pattern], sample.lines(), LEAST_OVER_PCRE2)


def geometric_mean(goal: float, measures: Sequence[Callable[[], Result]]) -> Result:
    """Sums up the first target of other cases."""
    targets = [measure()["targets"][0] for measure in measures]
    ratios = [target["measured"]["median"] for target in targets]
    mean, what = single(statistics.geometric_mean(ratios)), targets[0]["what"]
    return Result(input=f"the {len(ratios)} cases above", unit=what, variants={},
                  figures={"geometric mean": mean, "least": single(min(ratios))},
                  targets=[at_least(goal, f"{what}, geometric mean", mean)])


def one_message(collection: Collection, sample: Sample) -> Result:
    work, source = collection.work.alone(), sample.lines()
    times = race_in_memory(work, collection.options([sample.pattern]), source.path, [
        Entrant("one call", "relex-message-records", engines(work)[0]),
        Entrant(PCRE2, "pcre2-message-records", collection.for_pcre2([sample.pattern]))])
    return speeds(source, times, [at_most(0.5, f"time of one call over {PCRE2}'s",
                                          time_ratio(times, "one call", PCRE2))])


def mixed(collection: Collection, anchor: str, only_tame: bool) -> Result:
    """Patterns that run away on the lines of others can set PCRE2's time, and drag it out."""
    work, names = collection.work, collection.fifty(only_tame)
    source = collection.mixed_lines(names, work.size if only_tame else work.size // 2)
    patterns = [anchor + reference(name) for name in names]
    result = race_fields(collection, patterns, source, 10, SLOW_ROUNDS)
    result["targets"].append(within_memory(relex(
        work, "parse", *collection.options(patterns), resize(work, source, 10 * work.size).path)))
    return result
