"""Grok definitions, and their expansion to patterns for PCRE2. It shares no code with relex."""
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from .failure import Failure

# The base names of Logstash's collection, such as URI, are parts even where nothing uses them.
FILES_OF_PARTS = ("grok-patterns", "base")
PIECE = re.compile(r"""
    %\{(?P<name>\w+)(?::(?P<field>[^:}]+)(?::(?P<type>\w+))?)?\}
  | \(\?<(?P<group>[^=!>][^>]*)>
  | (?P<flags>\(\?[imx-]+[:)])
  | (?P<open>\((?:\?(?:[:>=!]|<[=!]))?)
  | (?P<set>\[\^?\]?(?:\\.|\[:\w+:\]|\[(?:\\.|\[:\w+:\]|[^\]])*\]|[^\]])*\])
  | (?P<repeat>(?:[*+?]|\{(?:\d+,?\d*|,\d+)\})[?+]?)
  | \\x[0-9A-Fa-f]{2} | \\. | .""", re.VERBOSE | re.DOTALL)
SET_MEMBER = re.compile(r"\\[dswDSWh]-|\\.|\[:\w+:\]|.", re.DOTALL)
HEX_DIGITS = "0-9A-Fa-f"


@dataclass(frozen=True)
class Field:
    name: str
    type: str | None


@dataclass(frozen=True)
class Expansion:
    """Group n of the pattern, from 1, is fields[n - 1]. No other group captures."""

    pattern: str
    fields: list[Field]


def flatten_set(text: str) -> str:
    """Onigmo lets a set hold sets, has \\h for a hex digit, and takes the - of \\w- literally."""
    def respell(member: str) -> str:
        if len(member) == 3 and member.endswith("-"):
            return respell(member[:2]) + r"\-"
        return {"[": "", "]": "", r"\h": HEX_DIGITS}.get(member, member)

    opening = re.match(r"\[\^?\]?", text)
    assert opening
    return opening[0] + "".join(map(respell, SET_MEMBER.findall(text[opening.end():-1]))) + "]"


def opens_group(piece: re.Match[str]) -> bool:
    return piece[0].startswith("(") and not piece[0].endswith(")")


def for_pcre(piece: re.Match[str]) -> str:
    """One piece that is neither a reference nor a named group."""
    if piece["set"]:
        return flatten_set(piece[0])
    if piece["flags"]:
        return piece[0].replace("m", "s")
    if piece["repeat"]:
        return piece[0].replace("{,", "{0,")
    return {"(": "(?:", r"\h": f"[{HEX_DIGITS}]"}.get(piece[0], piece[0])


class Definitions:
    def __init__(self, files: Iterable[Path]) -> None:
        self.texts: dict[str, str] = {}
        self.parts: set[str] = set()
        for file in files:
            lines = re.findall(r"^[ \t]*(\w+)[ \t]+(.*?)\r?$", file.read_text(encoding="utf-8"),
                               re.MULTILINE)
            self.texts.update(lines)
            self.parts.update(name for name, _ in lines if file.name in FILES_OF_PARTS)

    def text_of(self, name: str) -> str:
        if name not in self.texts:
            raise Failure(f"the grok patterns do not define {name}")
        return self.texts[name]

    def expand(self, pattern: str) -> Expansion:
        fields: list[Field] = []

        def open_group(name: str, type: str | None) -> str:
            fields.append(Field(name, type))
            return f"(?<g{len(fields)}>"

        def spell(text: str, within: tuple[str, ...]) -> str:
            groups: list[list[str]] = [[]]  # the items so far of each open group
            repeated = False
            for piece in PIECE.finditer(text):
                items, name = groups[-1], piece["name"]
                if name in within:
                    raise Failure(f"the grok pattern {name} refers to itself")
                if name:
                    opening = open_group(piece["field"], piece["type"]) if piece["field"] else "(?:"
                    items.append(f"{opening}{spell(self.text_of(name), (*within, name))})")
                elif opens_group(piece):
                    groups.append([open_group(piece["group"], None) if piece["group"]
                                   else for_pcre(piece)])
                elif piece[0] == ")" and groups[1:]:
                    groups[-2].append("".join(items) + ")")
                    groups.pop()
                elif piece["repeat"] and items:
                    # Onigmo repeats a repeat, as in .?*
                    items[-1] = (f"(?:{items[-1]})" if repeated else items[-1]) + for_pcre(piece)
                else:
                    items.append(for_pcre(piece))
                repeated = bool(piece["repeat"])
            return "".join(map("".join, groups))

        return Expansion(spell(pattern, ()), fields)

    def top_level(self) -> list[str]:
        """The names that have captures, and are no part of another."""
        used = self.parts | {piece["name"] for text in self.texts.values()
                             for piece in PIECE.finditer(text)}
        return [name for name in self.texts
                if name not in used and self.expand(reference(name)).fields]

    def with_nested_fields(self) -> str:
        """The same as the text of a file, with each field inside objects as in Elastic's schema."""
        homes = ["[http][request]", "[source]", "[http][response]", "", "[process]"]

        def nest(piece: re.Match[str]) -> str:
            field = piece["field"]
            if not field or "[" in field:
                return piece[0]
            home = homes[sum(field.encode()) % len(homes)]
            return piece[0].replace(f":{field}", f":{home}[{field}]", 1)

        return "".join(f"{name} {PIECE.sub(nest, text)}\n" for name, text in self.texts.items())


def reference(name: str) -> str:
    return f"%{{{name}}}"
