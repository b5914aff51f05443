"""Rules: a spec or patterns, and the scanners that are compiled from them."""

import difflib
import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from types import FrameType
from typing import Any, AnyStr, Literal, Optional, Union

from . import _relex

Path = Union[str, "os.PathLike[str]"]
Names = Union[str, Iterable[str]]
Patterns = Union[Names, Mapping[str, str]]
Setting = tuple[str, object]

BACKENDS = ("auto", "jit", "table", "lazy")


class DataWarning(UserWarning):
    """What the command would say on standard error, such as the number of unmatched records."""


def warn(text: str) -> None:
    """Blames the first caller outside the package."""
    level = 1
    frame: Optional[FrameType] = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, DataWarning, level)


def listed(items: Any) -> tuple[Any, ...]:
    """Lets one item stand for a list of it."""
    is_one = isinstance(items, (str, bytes, bytearray, memoryview, os.PathLike))
    return (items,) if is_one else tuple(items)


def names_of(names: Names) -> tuple[str, ...]:
    """As for the command, one string may hold several names with commas between them."""
    return tuple(names.split(",") if isinstance(names, str) else names)


class Definition:
    """What `compile` was given. Each use of rules needs a scanner with settings of its own."""

    def __init__(self, settings: list[Setting], has_patterns: bool) -> None:
        self.settings, self.has_patterns = settings, has_patterns
        self.scanners: dict[tuple[Setting, ...], _relex.Scanner] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Definition, (self.settings, self.has_patterns)

    def scanner(self, *more: Setting) -> _relex.Scanner:
        if more not in self.scanners:
            scanner, messages = _relex.compile_scanner(*self.settings, *more)
            for _, text in messages if self.has_patterns and not self.scanners else ():
                warn(text)
            self.scanners[more] = scanner
        return self.scanners[more]

    def scanner_of_files(self, *more: Setting) -> _relex.Scanner:
        return self.scanner(*more, *([] if self.has_patterns else [("keep_skipped", True)]))


def check_spec(spec: Path) -> bytes:
    bundled = dict(_relex.list_specs())
    if spec in bundled:
        return os.fsencode(spec)
    if not os.path.exists(spec):
        meant = difflib.get_close_matches(os.fspath(spec), bundled, 1)
        raise _relex.Error(f"{os.fspath(spec)!r} is neither a bundled spec nor a file; " +
                           (f"did you mean {meant[0]!r}?" if meant else "see relex.specs()"))
    return os.fsencode(os.path.abspath(spec))


def define(spec: Union[Path, "Rules", None] = None, *, grok: Patterns = (), pcre: Patterns = (),
           grok_file: Any = (), pcre_file: Any = (), patterns: Any = (), definitions: str = "",
           record_start: Optional[str] = None, option: Names = (), backend: str = "auto",
           **others: Union[int, str]) -> Definition:
    settings: list[Setting] = []
    for dialect, given in ("grok", grok), ("pcre", pcre):
        if isinstance(given, Mapping):
            for name, pattern in given.items():
                settings += [("name", name), (dialect, pattern)]
        else:
            settings += [(dialect, pattern) for pattern in listed(given)]
    for name, paths in ("grok_file", grok_file), ("pcre_file", pcre_file):
        settings += [(name, os.fsencode(os.path.abspath(path))) for path in listed(paths)]
    has_patterns = bool(settings)
    if has_patterns == (spec is not None):
        raise TypeError("give either a spec, or patterns by grok= or pcre=")
    if record_start is not None and not has_patterns:
        raise TypeError("record_start= is for patterns; a spec finds its own records")
    if backend not in BACKENDS:
        raise _relex.Error(f"backend is one of {', '.join(BACKENDS)}, not {backend!r}")
    settings += [("patterns", os.fsencode(os.path.abspath(path))) for path in listed(patterns)]
    optional = {"definitions": definitions, "record_start": record_start,
                "option": " ".join(listed(option)), "backend": BACKENDS.index(backend)}
    settings += [*((name, value) for name, value in optional.items() if value), *others.items()]
    if isinstance(spec, Rules):
        if settings:
            raise TypeError(f"{settings[0][0]}= is no option here, as the rules are compiled")
        return spec._definition
    return Definition([*settings, *([] if spec is None else [("spec", check_spec(spec))])],
                      has_patterns)


class Rules(_relex.Slot):
    """Compiled rules, which `compile` makes. Threads may share them."""

    def __init__(self, definition: Definition) -> None:
        self._scanner = definition.scanner()
        self._definition = definition

    def __reduce__(self) -> tuple[Any, ...]:
        return Rules, (self._definition,)

    def tokens(self, text: AnyStr) -> list[tuple[str, AnyStr, int]]:
        """The kind, the text and the offset in bytes of each token."""
        return self._scanner.tokens(text)

    def swap(self, spec: Union[Path, "Rules", None] = None, **rules: Any) -> None:
        """Takes other rules, given as for `compile`. If they have an error, the old ones stay."""
        definition = define(spec, **rules)
        self._scanner, self._definition = definition.scanner(), definition

    @property
    def backend(self) -> str:
        """What runs the rules now: "jit", "table" or "lazy"."""
        return BACKENDS[self._scanner.backend()]


def compile(spec: Optional[Path] = None, *, grok: Patterns = (), pcre: Patterns = (),
            grok_file: Union[Path, Iterable[Path]] = (),
            pcre_file: Union[Path, Iterable[Path]] = (),
            patterns: Union[Path, Iterable[Path]] = (), definitions: str = "",
            record_start: Optional[str] = None, option: Names = (),
            backend: Literal["auto", "jit", "table", "lazy"] = "auto",
            **others: Union[int, str]) -> Rules:
    """Compiles a bundled spec, the file of a spec, or patterns.

    The first pattern that matches wins; the keys of a dict of patterns name their kinds. `patterns`
    are files or folders of grok definitions, and `definitions` is the text of such a file. Among
    the others are `ignore_case`, `cpu`, `jit_threshold` and the limits, such as `max_dfa_states`.
    """
    return Rules(define(spec, grok=grok, pcre=pcre, grok_file=grok_file, pcre_file=pcre_file,
                        patterns=patterns, definitions=definitions, record_start=record_start,
                        option=option, backend=backend, **others))
