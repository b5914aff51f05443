"""Every case, by section, in the order in which they run and are reported."""
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from . import (daemon, following, in_memory, json_lines, messages, patterns, processes, released,
               scan_io, templates)
from .in_memory import MAIN_PAIRS
from .inputs import PAIRS, log_files
from .results import Result, show_size
from .workspace import Workspace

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
    "patterns": "Grok and Perl patterns, one thread",
    "templates": "relex templates --merge, one thread",
    "released": "redact and the record specs against release 0.1.0, one thread",
}
AUTO_SIZES = (10**3, 10**6, 10**7, 3 * 10**7, 10**8, 3 * 10**8)


@dataclass(frozen=True)
class Case:
    section: str
    name: str
    pair: str | None
    measure: Callable[[Workspace], Result]


def all_cases(work: Workspace) -> list[Case]:
    def each(section: str, pairs: list[str],
             measure: Callable[[str, Workspace], Result]) -> list[Case]:
        return [Case(section, pair, pair, partial(measure, pair)) for pair in pairs]

    sizes = [*(size for size in AUTO_SIZES if size < work.large_size), work.large_size]
    return [
        *each("throughput", [pair for pair in PAIRS if pair not in ("syslog", "mixed")],
              in_memory.throughput),
        *(Case("logs", path.stem, "log", partial(in_memory.one_log, path))
          for path in log_files(work)),
        *each("avx2", ["log", "json"], in_memory.held_to_avx2),
        *each("yylex", list(MAIN_PAIRS), in_memory.through_yylex),
        Case("fields", "syslog", "syslog", in_memory.syslog_fields),
        Case("fields", "syslog-short", "syslog", in_memory.short_syslog_fields),
        Case("fields", "mixed", "mixed", in_memory.mixed_fields),
        Case("messages", "fields", "syslog", messages.fields),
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
        *(Case("patterns", name, None, measure) for name, measure in patterns.cases(work).items()),
        *(Case("templates", name, None, measure)
          for name, measure in templates.cases(work).items()),
        *(Case("released", name, None, measure) for name, measure in released.CASES.items()),
    ]
