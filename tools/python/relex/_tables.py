"""Tables: the records of files, bytes or a column, as Arrow streams."""

import atexit
import errno
import glob
import os
import signal
import sys
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple, Optional, Union

from . import _relex
from ._rules import Definition, Names, Path, Rules, Setting, define, listed, names_of, warn

OneSource = Union[Path, bytes, bytearray, memoryview]
Source = Union[OneSource, Iterable[OneSource]]
Spec = Union[Path, Rules, None]
Then = Union[Names, Mapping[str, Union[Path, Rules]]]
Time = Literal["rfc3339", "epoch", "text", None]

atexit.register(_relex.prepare_for_exit)


class Inputs(NamedTuple):
    items: tuple[tuple[bytes, bytes, bytes], ...]  # each has a name, and a path or its bytes
    encoding: Optional[str] = None
    sample: Optional[bytes] = None
    start: int = 0
    end: int = 0
    record_start: Optional[_relex.Scanner] = None


def find_inputs(source: Source, encoding: Optional[str]) -> Inputs:
    if hasattr(source, "read"):
        raise TypeError("give the path of a file, or its bytes, and not the open file")
    items = []
    for item in listed(source):
        if isinstance(item, (bytes, bytearray, memoryview)):
            items.append((b"-", b"", bytes(item)))
            continue
        name = os.path.expanduser(item)
        paths = [name] if os.path.exists(name) else sorted(
            path for path in glob.glob(name, recursive=True) if not os.path.isdir(path))
        if not paths:
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), name)
        items += [(os.fsencode(path), os.fsencode(os.path.abspath(path)), b"") for path in paths]
    return Inputs(tuple(items), encoding)


class Plan(NamedTuple):
    """All that decides a table, but for its input."""

    definition: Definition
    dropped: tuple[Setting, ...]
    settings: tuple[Setting, ...]
    thens: tuple[tuple[str, Optional[Definition]], ...]


def make_plan(spec: Spec, rules: dict[str, Any], *, then: Then, drop: Names, fields: Names,
              time_fields: Names, where: Names, time: Time, threads: Optional[int],
              **plain: object) -> Plan:
    if not isinstance(then, Mapping) and not all("=" in word for word in listed(then)):
        raise TypeError('then= takes "FIELD=SPEC", or a dict from fields to specs or Rules')
    pairs = then.items() if isinstance(then, Mapping) else (w.split("=", 1) for w in listed(then))
    shared = {name: rules[name] for name in ("ignore_case", "backend", "cpu") if name in rules}
    thens = tuple((field, None if inner == "auto" else
                   define(inner, **({} if isinstance(inner, Rules) else shared)))
                  for field, inner in pairs)
    dropped = names_of(drop)
    plain.update(threads=_relex.count_cores() if threads is None else threads,
                 drop_unmatched="unmatched" in dropped, text_times=time == "text",
                 time=None if time == "text" else time)
    settings = [(name, value) for name, value in plain.items()
                if value is not None and value is not False]
    for name, items in (("fields", names_of(fields)), ("time_fields", names_of(time_fields)),
                        ("where", listed(where))):
        settings += [(name, item) for item in items]
    return Plan(define(spec, **rules), tuple(("drop", kind) for kind in dropped), tuple(settings),
                thens)


class Table:
    """Records for polars, pandas, DuckDB, pyarrow and any other reader of Arrow streams.

    A table holds no records: each reader goes through the input anew. `counts` tells of the last
    one that came to the end, and `notes` of how the spec and the columns were chosen.
    """

    def __init__(self, plan: Plan, source: Any, notes: Iterable[tuple[int, str]] = ()) -> None:
        self._plan, self._source = plan, source
        self.counts: dict[str, int] = {}
        messages = [*notes, *self._open()[1]]  # Mistakes are raised here, and not in a reader.
        self.notes = [text for _, text in messages]
        for text in (text for is_warning, text in messages if is_warning):
            warn(text)

    def _open(self, *more: Setting) -> tuple[object, list[tuple[int, str]]]:
        definition, dropped, settings, thens = self._plan
        source = self._source
        is_column = not isinstance(source, Inputs)
        if hasattr(source, "__arrow_c_stream__"):
            source = source.__arrow_c_stream__()
        elif hasattr(source, "__arrow_c_array__"):
            source = source.__arrow_c_array__()
        scanner = definition.scanner() if is_column else definition.scanner_of_files(*dropped)
        seconds = tuple((field, inner.scanner() if inner else None) for field, inner in thens)
        return _relex.open_stream(scanner, settings + more, seconds, is_column, source,
                                  self._report)

    def _report(self, counts: list[tuple[str, int]], messages: list[tuple[int, str]]) -> None:
        self.counts = dict(counts)
        for is_warning, text in messages:
            if is_warning or isinstance(self._source, Inputs):  # A column may well have misses.
                warn(text)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            _relex.watch_interrupts()
        # polars keeps strings as views, and would convert any others. The protocol has no way for
        # it to say so, and other readers have functions that cannot take views.
        caller = sys._getframe().f_back
        is_polars = bool(caller and caller.f_globals.get("__name__", "").startswith("polars."))
        return self._open(*[("for_polars", True)] * is_polars)[0]

    def __arrow_c_schema__(self) -> object:
        return _relex.schema_of_stream(self._open()[0])


def read(source: Source, spec: Spec = None, *, fields: Names = (), where: Names = (),
         then: Then = (), time: Time = None, year: Optional[int] = None,
         zone: Optional[str] = None, date_order: Literal["ymd", "dmy", "mdy", None] = None,
         time_fields: Names = (), join_partial: bool = False, drop: Names = (),
         with_filename: bool = False, explain: bool = False, encoding: Optional[str] = None,
         threads: Optional[int] = None, max_token_bytes: Optional[int] = None,
         **rules: Any) -> Table:
    """The records of paths, globs or bytes, which may be compressed, as `relex parse` gives them.

    The rules are a spec, "auto", what `compile` has made, or any of its keywords, such as `grok`.
    Without rules, the bundled spec that fits the first lines is used.
    """
    inputs = find_inputs(source, encoding)
    sample, are_several = _relex.take_sample(inputs)
    inputs = inputs._replace(sample=sample)  # So every reader of the table gets the same columns.
    notes: list[tuple[int, str]] = []
    has_patterns = any(name.startswith(("grok", "pcre")) for name in rules)
    if spec == "auto" or (spec is None and not has_patterns):
        spec, notes = _relex.pick_spec(inputs)
    plan = make_plan(spec, rules, fields=fields, where=where, then=then, time=time, year=year,
                     zone=zone, date_order=date_order, time_fields=time_fields, drop=drop,
                     join_partial=join_partial, with_filename=with_filename, explain=explain,
                     threads=threads, max_token_bytes=max_token_bytes,
                     several_inputs=bool(are_several))
    return Table(plan, inputs, notes)


def extract(column: Any, spec: Spec = None, *, fields: Names = (), then: Then = (),
            time: Time = None, year: Optional[int] = None, zone: Optional[str] = None,
            date_order: Literal["ymd", "dmy", "mdy", None] = None, time_fields: Names = (),
            explain: bool = False, threads: Optional[int] = None, **rules: Any) -> Table:
    """One record for each value of a column of strings, and a row of nulls for a null.

    The column is one of polars, pandas or pyarrow, or any iterable of str, bytes and None.
    """
    if isinstance(column, (str, bytes)):
        raise TypeError("extract takes a column; for one message, use compile(...).parse")
    if not hasattr(column, "__arrow_c_stream__") and not hasattr(column, "__arrow_c_array__"):
        column = list(column)
    return Table(make_plan(spec, rules, fields=fields, where=(), then=then, time=time, year=year,
                           zone=zone, date_order=date_order, time_fields=time_fields, drop=(),
                           explain=explain, threads=threads), column)
