"""Every case, by section, in the order in which they run and are reported."""
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

from . import (daemon, following, in_memory, json_lines, messages, parsing, processes,
               record_specs, samples, scan_io, searching, stages, templates)
from . import pattern_growth as growth
from . import pattern_speed as speed
from .collection import MIXED_PATTERNS, Collection
from .in_memory import MAIN_PAIRS
from .inputs import PAIRS, log_files
from .results import Result, show_size
from .workspace import Workspace, has_avx512

SECTIONS = {
    "throughput": "Tokens in memory, one thread",
    "logs": "Each log by itself, with log.l",
    "avx2": "Both sides held to AVX2",
    "yylex": "Generated C, through yylex()",
    "fields": "Fields in memory, one thread",
    "messages": "One message a call",
    "count": "relex scan --format count on one large file",
    "auto": "The back ends from start to exit, with log.l",
    "print": "Printing JSON, one thread",
    "scan": "relex scan log: printing, and reading gzip",
    "compile": "From spec to scanner, as whole processes",
    "swap": "Hot swap",
    "memory": "relex parse syslog on a long pipe",
    "daemon": "Inside a daemon",
    "follow": "relex parse syslog --follow on many files",
    "templates": "relex templates, one thread",
    "patterns": "Grok and Perl patterns in the library, one thread",
    "parse": "relex parse with a grok pattern, one thread",
    "search": "Patterns that few lines match, one thread",
    "specs": "The bundled specs, one thread",
    "earlier": "Tokens in memory, against the earlier build",
}
AUTO_SIZES = (10**3, 10**6, 10**7, 3 * 10**7, 10**8, 3 * 10**8)


@dataclass(frozen=True)
class Case:
    section: str
    name: str
    pair: str | None
    measure: Callable[[Workspace], Result]
    is_main: bool = False  # so that --short takes it


def bound(section: str, name: str, measure: Callable[[], Result], is_main: bool = True) -> Case:
    """For a measure that has the workspace already."""
    return Case(section, name, None, lambda work: measure(), is_main)


def with_mean(section: str, title: str, goal: float,
              measures: dict[str, Callable[[], Result]]) -> list[Case]:
    kept: dict[str, Callable[[], Result]] = {name: cache(each) for name, each in measures.items()}
    return [*(bound(section, f"{title}, {name}", measure) for name, measure in kept.items()),
            bound(section, f"{title}, mean",
                  partial(speed.geometric_mean, goal, list(kept.values())))] if kept else []


def grok_cases(work: Workspace) -> list[Case]:
    """They share one collection, so that it is read and sampled once."""
    collection = Collection(work)
    formats = samples.of_formats(collection)
    common = samples.commonest(formats)
    best = list({sample.pattern: sample for sample in common}.values())  # real lines, if any

    def each(section: str, title: str, measure: Callable[[Collection, samples.Sample], Result],
             chosen: list[samples.Sample]) -> list[Case]:
        return [bound(section, f"{title}, {sample.name}", partial(measure, collection, sample))
                for sample in chosen]

    return [
        *with_mean("patterns", "fields", speed.MEAN_OVER_PCRE2, {
            sample.name: partial(speed.fields, collection, sample) for sample in formats}),
        *each("patterns", "one message", speed.one_message, best),
        *(bound("patterns", f"{MIXED_PATTERNS} {sort}, {place}",
                partial(speed.mixed, collection, anchor, only_tame), is_main=only_tame)
          for sort, only_tame in (("patterns", False), ("tame patterns", True))
          for place, anchor in (("unanchored", ""), ("anchored", "^"))),
        *(Case("patterns", f"{growth.MANY} rules, {syntax}", None,
               partial(growth.many_rules, syntax), is_main=True) for syntax in ("lex", "pcre")),
        Case("patterns", f"{growth.MANY} rules, start to exit", None, growth.many_rules_compiled),
        *(Case("patterns", f"runaway, {name}", None, partial(growth.runaway, case))
          for name, case in growth.RUNAWAYS.items()),
        bound("patterns", "first record", partial(growth.first_record, collection), is_main=False),
        bound("patterns", "memory", partial(growth.memory, collection), is_main=False),
        *each("parse", "JSON", parsing.common_format, common),
        *with_mean("parse", "Loghub", 2, {
            sample.name: partial(parsing.users_pattern, collection, sample)
            for sample in samples.of_loghub(collection)}),
        *each("parse", "a small file", parsing.small_file, best[:1]),
        *each("parse", "AVX2", parsing.held_to_avx2, best if has_avx512() else []),
        *each("parse", "the library", parsing.through_library, best[:1]),
        bound("parse", "CSV and times", partial(parsing.other_outputs, work, best[0])),
        bound("parse", "one client", partial(stages.one_client, work.alone(), best[0])),
        bound("parse", "failed requests", partial(stages.failed_requests, work.alone(), best[0])),
        bound("parse", "a second parse", partial(stages.second_parse, work.alone())),
    ]


def search_cases(work: Workspace) -> list[Case]:
    """The earlier build is left out, since it may be hundreds of times slower here."""
    measures: dict[str, Callable[[Workspace], Result]] = {
        "rare literal": searching.rare_literal,
        "rare literal, one message": searching.rare_literal_in_messages,
        **{f"counted gap, {name}": partial(searching.counted_gap, pattern)
           for name, pattern in searching.GAPS.items()}}
    if work.user_agents:
        measures["user agents"] = partial(searching.user_agents, work.user_agents)
    if work.collections:
        measures["public patterns"] = partial(searching.distribution, work.collections)
    return [bound("search", name, partial(measure, work.alone()))
            for name, measure in measures.items()]


def spec_cases(work: Workspace) -> list[Case]:
    measures = {
        **{f"redact {name}": partial(record_specs.redact, kinds) for name, kinds in (
            ("IPV4,EMAIL", "IPV4,EMAIL"), ("addresses", record_specs.ADDRESSES), ("all", None))},
        **{f"parse {spec}": partial(record_specs.parse, spec) for spec in record_specs.LINES},
        **{f"kernel, {spec}": partial(record_specs.kernels, spec)
           for spec in ("syslog", "access", "log", "json")}}
    return [Case("specs", name, None, measure, is_main=True) for name, measure in measures.items()]


def all_cases(work: Workspace) -> list[Case]:
    def each(section: str, pairs: list[str],
             measure: Callable[[str, Workspace], Result]) -> list[Case]:
        return [Case(section, pair, pair, partial(measure, pair)) for pair in pairs]

    sizes = [*(size for size in AUTO_SIZES if size < work.large_size), work.large_size]
    token_pairs = [pair for pair in PAIRS if pair not in ("syslog", "mixed")]
    return [
        *each("throughput", token_pairs, in_memory.throughput),
        *(Case("logs", path.stem, "log", partial(in_memory.one_log, path))
          for path in log_files(work)),
        *each("avx2", ["log", "json"], in_memory.held_to_avx2),
        *each("yylex", list(MAIN_PAIRS), in_memory.through_yylex),
        Case("fields", "syslog", "syslog", in_memory.syslog_fields, is_main=True),
        Case("fields", "syslog-short", "syslog", in_memory.short_syslog_fields),
        Case("fields", "mixed", "mixed", in_memory.mixed_fields),
        Case("messages", "fields", "syslog", messages.fields, is_main=True),
        Case("messages", "tokens", "log", messages.tokens),
        Case("messages", "idle stream", "log", messages.idle_heap),
        *each("count", list(processes.COUNT_OVER_RE2C), processes.count),
        *(Case("auto", show_size(size), "log", partial(processes.tiers, size)) for size in sizes),
        Case("print", "scan", "log", processes.jsonl),
        *(Case("print", f"parse, {show_size(size)}", "syslog",
               partial(processes.syslog_to_json, size))
          for size in (work.large_size // 10, work.large_size)),
        Case("print", "jsonl, three fields", None, json_lines.three_fields),
        *(Case("scan", name, "log", measure) for name, measure in scan_io.CASES.items()),
        *each("compile", list(MAIN_PAIRS), processes.compile_time),
        Case("compile", "large-spec", "keywords", processes.compile_time_of_large_spec),
        Case("swap", "log", "log", processes.swap),
        Case("memory", "syslog", "syslog", processes.memory),
        Case("follow", "idle", None, following.many_files),
        *(Case("daemon", name, None, measure) for name, measure in daemon.CASES.items()),
        *(Case("templates", name, None, measure)
          for name, measure in templates.cases(work).items()),
        *grok_cases(work),
        *search_cases(work),
        *spec_cases(work),
        *(Case("earlier", pair, pair, partial(in_memory.against_earlier, pair), is_main=True)
          for pair in token_pairs if work.earlier),
    ]
