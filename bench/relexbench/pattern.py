"""Lex patterns as trees over bytes. This shares no code with relex, whose tokens it checks."""
import functools
import itertools
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from .failure import Failure

Ranges = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Bytes:
    ranges: Ranges


@dataclass(frozen=True)
class Concat:
    parts: tuple["Node", ...]


@dataclass(frozen=True)
class Choice:
    parts: tuple["Node", ...]


@dataclass(frozen=True)
class Repeat:
    body: "Node"
    least: int
    most: int | None


@dataclass(frozen=True)
class Capture:
    name: str
    body: "Node"


Node = Bytes | Concat | Choice | Repeat | Capture

SURROGATES = (0xD800, 0xDFFF)
ESCAPES = {"a": 7, "b": 8, "t": 9, "n": 10, "v": 11, "f": 12, "r": 13}
SUFFIXES = {"*": (0, None), "+": (1, None), "?": (0, 1)}


def merge(ranges: Iterable[tuple[int, int]]) -> Ranges:
    merged: list[tuple[int, int]] = []
    for low, high in sorted(ranges):
        if merged and low <= merged[-1][1] + 1:
            merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
        else:
            merged.append((low, high))
    return tuple(merged)


def invert(ranges: Ranges, top: int) -> Ranges:
    fences = ((-1, -1), *merge(ranges), (top + 1, top + 1))
    return tuple((before[1] + 1, after[0] - 1) for before, after in itertools.pairwise(fences)
                 if before[1] + 1 < after[0])


def ignore_case(node: Node) -> Node:
    """Of ASCII letters, in classes that are not inverted."""
    if isinstance(node, Bytes):
        members = bytes(code for low, high in node.ranges for code in range(low, high + 1))
        return Bytes(merge((code, code) for code in members + members.swapcase()))
    if isinstance(node, (Concat, Choice)):
        return type(node)(tuple(map(ignore_case, node.parts)))
    return replace(node, body=ignore_case(node.body))


@functools.cache
def category_runs() -> list[tuple[str, int, int]]:
    runs, low = [], 0
    categories = map(unicodedata.category, map(chr, range(sys.maxunicode + 1)))
    for name, run in itertools.groupby(categories):
        size = len(list(run))
        runs.append((name, low, low + size - 1))
        low += size
    return runs


def utf8_sequences(low: int, high: int) -> Iterator[Ranges]:
    """Splits a range of characters until each part is one range of bytes at each position."""
    cuts = [0x7F, 0x7FF, 0xFFFF]
    for tail in (0x3F, 0xFFF, 0x3FFFF):
        if low > 0x7F and low | tail != high | tail:
            cuts += [low | tail] if low & tail else []
            cuts += [(high & ~tail) - 1] if high & tail != tail else []
    for cut in cuts:
        if low <= cut < high:
            yield from utf8_sequences(low, cut)
            yield from utf8_sequences(cut + 1, high)
            return
    yield tuple(zip(chr(low).encode(), chr(high).encode()))


def share_prefixes(sequences: Iterable[Ranges]) -> Node:
    parts: list[Node] = []
    last_bytes = []
    for head, group in itertools.groupby(sequences, lambda sequence: sequence[0]):
        tails = [sequence[1:] for sequence in group]
        if tails[0]:
            parts.append(Concat((Bytes((head,)), share_prefixes(tails))))
        else:
            last_bytes.append(head)
    return Choice((*parts, Bytes(merge(last_bytes))) if last_bytes else tuple(parts))


class Parser:
    """Reads one pattern from the start of `text`, up to a blank, a `/` or a final `$`."""

    def __init__(self, text: str, definitions: Mapping[str, str], unicode: bool) -> None:
        self.text, self.place = text, 0
        self.definitions, self.unicode = definitions, unicode
        self.top = sys.maxunicode if unicode else 0xFF

    def take(self, pattern: str) -> re.Match[str] | None:
        match = re.compile(pattern).match(self.text, self.place)
        if match:
            self.place = match.end()
        return match

    def expect(self, pattern: str) -> re.Match[str]:
        match = self.take(pattern)
        if not match:
            raise Failure(f"cannot translate column {self.place + 1} of: {self.text}")
        return match

    def choice(self) -> Node:
        parts = [self.concat()]
        while self.take(r"\|"):
            parts.append(self.concat())
        return Choice(tuple(parts))

    def concat(self) -> Node:
        parts = []
        while not self.take(r"(?=[|)/ \t]|\$(\s|$)|$)"):
            parts.append(self.repeat())
        return Concat(tuple(parts))

    def repeat(self) -> Node:
        node = self.atom()
        while match := self.take(r"[*+?]|\{(\d+)(,(\d*))?\}"):
            if match[1]:
                most = match[3] if match[2] else match[1]
                node = Repeat(node, int(match[1]), int(most) if most else None)
            else:
                node = Repeat(node, *SUFFIXES[match[0]])
        return node

    def atom(self) -> Node:
        if match := self.take(r"\((?:\?<(\w+)(?::\w+)?>|(\?i:)|(?!\?))"):
            body = ignore_case(self.choice()) if match[2] else self.choice()
            self.expect(r"\)")
            return Capture(match[1], body) if match[1] else body
        if (match := self.take(r"\{([\w-]+)\}")) and match[1] in self.definitions:
            return Parser(self.definitions[match[1]], self.definitions, self.unicode).choice()
        if match or self.take(r"[({]"):
            raise Failure(f"cannot translate a group or a name in: {self.text}")
        if self.take('"'):
            parts = []
            while not self.take('"'):
                code = self.character()
                parts.append(self.encode(((code, code),)))
            return Concat(tuple(parts))
        if self.take(r"\."):
            return self.encode(invert(((10, 10),), self.top))
        return self.encode(self.bracket() if self.take(r"\[") else self.member(False))

    def bracket(self) -> Ranges:
        inverted = self.take(r"\^")
        ranges = self.member(True)
        while not self.take(r"\]"):
            ranges += self.member(True)
        return invert(ranges, self.top) if inverted else merge(ranges)

    def member(self, bracketed: bool) -> Ranges:
        if self.unicode and (match := self.take(r"\\p\{([A-Z][a-z]?)\}")):
            return merge(run[1:] for run in category_runs() if run[0].startswith(match[1]))
        self.expect(r"(?!\[:\^?[a-z]+:\])")
        low = self.character()
        return ((low, self.character() if bracketed and self.take(r"-(?!\])") else low),)

    def character(self) -> int:
        match = self.expect(r"\\x([0-9a-fA-F]{1,2})|\\([0-7]{1,3})|\\(.)|(.)")
        if match[1] or match[2]:
            return int(match[1], 16) if match[1] else int(match[2], 8)
        return ESCAPES.get(match[3], ord(match[3])) if match[3] else ord(match[4])

    def encode(self, ranges: Ranges) -> Node:
        if not self.unicode:
            return Bytes(ranges)
        scalars = invert((*invert(ranges, self.top), SURROGATES), self.top)
        return share_prefixes(part for span in scalars for part in utf8_sequences(*span))
