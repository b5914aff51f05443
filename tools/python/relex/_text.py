"""Redaction and templates."""

from typing import Any, AnyStr, NamedTuple, Optional, Union

from . import _relex
from ._rules import Names, define, names_of, warn
from ._tables import Source, Spec, find_inputs


class Redactor:
    """Replaces parts of texts, as `relex redact` does. Threads may share it.

    With no option it replaces every built-in kind: addresses, e-mail, UUIDs, secrets and cards.
    `fields` need rules. Patterns without `fields` have their matches replaced. With a `key`, equal
    values get equal hashes.
    """

    def __init__(self, spec: Spec = None, *, kinds: Names = (), fields: Names = (),
                 key: Union[str, bytes, None] = None, marker: Optional[str] = None,
                 keep_unmatched: bool = False, allow_binary: bool = False, **rules: Any) -> None:
        if key is not None and (marker is not None or not key):
            raise _relex.Error("a key must not be empty, and does not go with a marker")
        kinds, fields = names_of(kinds), names_of(fields)
        # The built-in searches find all that the tokens of a bundled spec would, and more.
        if (spec in dict(_relex.list_specs()) and not fields and not rules
                and {*kinds} <= {*_relex.list_builtin_kinds()}):
            spec = None
        definition = define(spec, **rules) if spec is not None or rules else None
        scanner = definition.scanner(("keep_skipped", True), ("keep_line_ends", True),
                                     ("search_conditions", True)) if definition else None
        replaces_matches = bool(definition and definition.has_patterns and not fields)
        self._arguments = (scanner, replaces_matches, kinds, fields, key, marker, keep_unmatched,
                           allow_binary)
        self._idle = [_relex.new_redactor(*self._arguments)]

    def __call__(self, text: AnyStr) -> AnyStr:
        if isinstance(text, str):
            return self(text.encode(errors="surrogateescape")).decode(errors="surrogateescape")
        try:
            redactor = self._idle.pop()
        except IndexError:  # Other threads are using all that have been made.
            redactor = _relex.new_redactor(*self._arguments)
        copy, withheld = _relex.redact_text(redactor, text)
        self._idle.append(redactor)
        if withheld:
            warn("text was left out, as no rule matches it or it looks binary; keep_unmatched= and "
                 "allow_binary= copy such text")
        return copy


def redact(text: AnyStr, spec: Spec = None, **options: Any) -> AnyStr:
    """Redacts one text. For many, keep a `Redactor`."""
    return Redactor(spec, **options)(text)


class Template(NamedTuple):
    lines: int
    template: str
    example: str


def templates(source: Source, spec: Spec = None, *, field: Optional[str] = None,
              top: Optional[int] = None, merge: bool = True, kinds: Names = (), keep: Names = (),
              encoding: Optional[str] = None, threads: Optional[int] = None, max_memory: int = 0,
              **rules: Any) -> list[Template]:
    """The templates of paths, globs or bytes, the most frequent first, as `relex templates` finds.

    With `field`, the rules give records and that field is grouped. Otherwise whole lines are.
    """
    definition = define("log" if spec is None and field is None and not rules else spec, **rules)
    if definition.has_patterns and field is None:
        raise TypeError("with patterns, templates needs field=: the field to group")
    kinds, keep = names_of(kinds), names_of(keep)
    named = [("kinds", kind) for kind in (*kinds, *keep)]  # A kind that is unknown fails a compile.
    if field and named:
        define("log").scanner(*named)
    found, lacking, forgotten = _relex.count_templates(
        find_inputs(source, encoding), definition.scanner_of_files(*([] if field else named)),
        definition.has_patterns, field, kinds, keep, merge, threads or _relex.count_cores(),
        max_memory)
    if lacking:
        warn(f"lines without the field {field!r} were taken whole: {lacking}")
    if forgotten:
        warn(f"max_memory was reached, so {forgotten} lines of rare templates were forgotten")
    return [Template(count, text.decode(errors="replace"), example.decode(errors="replace"))
            for count, text, example in found[:top]]
