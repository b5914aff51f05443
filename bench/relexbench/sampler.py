"""Makes up lines for any grok pattern by walking it. The usual base names get realistic text.

The walk ignores assertions, so a line need not match: the caller keeps those that do.
"""
import functools
import re
import string
from collections.abc import Callable

from .formats import DAYS, LogWriter
from .generators import LEVELS, MONTHS
from .grok import PIECE, Definitions, for_pcre, opens_group
from .pcre2 import Regex

Maker = Callable[[LogWriter], str]
MOST_EXTRA_ROUNDS = 6


def words(writer: LogWriter) -> str:
    return writer.words(1, 3)


def quoted(writer: LogWriter) -> str:
    return f'"{writer.words(1, 6)}"'


FILLERS: dict[str, Maker] = {
    **dict.fromkeys(["WORD", "USER", "USERNAME", "PROG", "DATA"], LogWriter.word),
    **dict.fromkeys(["INT", "POSINT", "NONNEGINT", "NUMBER", "BASE10NUM"], LogWriter.number),
    **dict.fromkeys(["QS", "QUOTEDSTRING"], quoted),
    **dict.fromkeys(["PATH", "UNIXPATH", "URIPATH"], LogWriter.path),
    "NOTSPACE": LogWriter.name, "GREEDYDATA": words, "SPACE": lambda writer: " ",
    "IP": LogWriter.ip, "IPV4": LogWriter.address, "HOSTNAME": LogWriter.host,
    "URI": LogWriter.url, "URIPATHPARAM": LogWriter.target, "UUID": LogWriter.uuid,
    "URIPROTO": lambda writer: writer.choice(["http", "https"]),
    "EMAILADDRESS": lambda writer: f"{writer.word()}@{writer.domain()}",
    "LOGLEVEL": lambda writer: writer.choice(LEVELS),
    "TIME": LogWriter.clock, "TIMESTAMP_ISO8601": LogWriter.iso_time,
    "SYSLOGTIMESTAMP": LogWriter.bsd_time, "HTTPDATE": LogWriter.http_time,
    "YEAR": lambda writer: str(writer.randint(2010, 2029)),
    "MONTH": lambda writer: writer.choice(MONTHS), "DAY": lambda writer: writer.choice(DAYS),
}
# What DATA and its like stand for is told by the name of the field.
VAGUE_NAMES = ("DATA", "GREEDYDATA", "NOTSPACE")
HINTS: dict[str, Maker] = {
    r"(\b|_)(ip|addr)": LogWriter.address, r"port\b": LogWriter.port,
    r"message|msg": LogWriter.message, r"ur[il]|referr?er": LogWriter.url,
    r"bytes|size|count|duration|time": LogWriter.number,
}


def filler_for(name: str, field: str | None) -> Maker | None:
    hints = HINTS if field and name in VAGUE_NAMES else {}
    return next((maker for hint, maker in hints.items() if re.search(hint, field or "")),
                FILLERS.get(name))


@functools.cache
def one_character(atom: str) -> Maker:
    """Letters and digits where the atom takes any, since most text is those."""
    regex = Regex(atom)
    members = next(filter(None, (
        [letter for letter in alphabet if regex.matches(letter)]
        for alphabet in (string.ascii_lowercase + string.digits, string.ascii_uppercase, " ",
                         string.punctuation, "\t"))), [""])
    return lambda writer: writer.choice(members)


def repeated(body: Maker, repeat: str) -> Maker:
    bounds = {"*": "0,", "+": "1,", "?": "0,1"}.get(repeat[0], repeat.strip("{}?+")).split(",")
    least = int(bounds[0] or 0)
    most = min(int(bounds[-1] or least + MOST_EXTRA_ROUNDS), least + MOST_EXTRA_ROUNDS)
    return lambda writer: writer.some(lambda: body(writer), least, most, "")


def literal(text: str) -> Maker:
    return lambda writer: text


class Sampler:
    def __init__(self, definitions: Definitions) -> None:
        self.definitions = definitions
        self.makers: dict[str, Maker] = {}

    def maker_of(self, name: str) -> Maker:
        if name not in self.makers:
            pieces = list(PIECE.finditer(self.definitions.text_of(name)))
            self.makers[name] = self.choices(pieces[::-1])
        return self.makers[name]

    def choices(self, pieces: list[re.Match[str]]) -> Maker:
        """Takes pieces from the end of the list, up to the parenthesis that closes their group."""
        branches: list[list[Maker]] = [[]]
        while pieces and (piece := pieces.pop())[0] != ")":
            if piece[0] == "|":
                branches.append([])
            elif piece["repeat"] and branches[-1]:
                branches[-1].append(repeated(branches[-1].pop(), piece[0]))
            else:
                branches[-1].append(self.atom(piece, pieces))
        return lambda writer: "".join([make(writer) for make in writer.choice(branches)])

    def atom(self, piece: re.Match[str], rest: list[re.Match[str]]) -> Maker:
        text = piece[0]
        if piece["name"]:
            return filler_for(piece["name"], piece["field"]) or self.maker_of(piece["name"])
        if opens_group(piece):
            inside = self.choices(rest)
            return literal("") if text[-1] in "=!" else inside
        if piece["flags"] or text in ("^", "$", r"\b", r"\B", r"\A", r"\z", r"\Z"):
            return literal("")
        if piece["set"] or text == "." or (text[0] == "\\" and text[1].isalnum()):
            return one_character(for_pcre(piece))
        return literal(text[-1])
