"""The cases of the patterns section, in their order."""
from collections.abc import Callable
from functools import partial

from . import pattern_growth as growth
from . import pattern_speed as speed
from .collection import MIXED_PATTERNS, Collection
from .formats import FORMATS
from .results import Result
from .workspace import Workspace


def cases(work: Workspace) -> dict[str, Callable[[Workspace], Result]]:
    """They share one collection, so that it is read and sampled once."""
    collection = Collection(work)
    formats = speed.Formats(collection)
    measures: dict[str, Callable[[], Result]] = {
        **{f"fields, {name}": partial(formats.one, name) for name in FORMATS},
        "fields of all formats": formats.together,
        **{f"JSON, {name}": partial(speed.to_json, collection, name)
           for name in ("COMBINEDAPACHELOG", "SYSLOGLINE")},
        **{f"{MIXED_PATTERNS} {sort}, {place}": partial(speed.mixed, collection, anchor, only_tame)
           for sort, only_tame in (("patterns", False), ("tame patterns", True))
           for place, anchor in (("unanchored", ""), ("anchored", "^"))},
        **{f"{growth.MANY} rules, {syntax}": partial(growth.many_rules, syntax, work)
           for syntax in ("lex", "pcre")},
        f"{growth.MANY} rules, start to exit": partial(growth.many_rules_compiled, work),
        **{f"runaway, {name}": partial(growth.runaway, case, work)
           for name, case in growth.RUNAWAYS.items()},
        "first record": partial(growth.first_record, collection),
        "memory": partial(growth.memory, collection),
    }

    def as_case(measure: Callable[[], Result]) -> Callable[[Workspace], Result]:
        return lambda work: measure()

    return {name: as_case(measure) for name, measure in measures.items()}
