"""Any number of made-up messages behind one syslog header: as a lex spec, as Perl patterns, as grok
definitions, and as lines. The first twenty of 500 are the set of twenty."""
import functools
import random
from collections.abc import Callable
from dataclasses import dataclass

from .formats import LogWriter
from .generators import vocabulary


@dataclass(frozen=True)
class Value:
    regex: str  # in the syntax that lex and Perl share
    grok: str
    make: Callable[[LogWriter], str]


VALUES = [
    Value("[0-9]+", "INT", LogWriter.number),
    Value("[0-9]+", "NUMBER", LogWriter.port),
    Value(r"[0-9]+\.[0-9]+\.[0-9]+\.[0-9]+", "IP", LogWriter.address),
    Value("[a-z_]+", "WORD", LogWriter.name),
    Value(r"[^ \n]+", "NOTSPACE", LogWriter.path),
    Value(r"[^ \n]+", "DATA", LogWriter.host),
]
HEADER = (r"(?<time>[A-Z][a-z]{2}[ ][ 0-9][0-9][ ][0-9]{2}:[0-9]{2}:[0-9]{2})[ ](?<host>[^ \n]+)[ ]"
          r"(?<program>[a-z]+)\[(?<pid>[0-9]+)\]:[ ]")

Message = list[tuple[str, Value]]  # some words, and the value that follows them


@functools.cache
def message(number: int) -> Message:
    """The first word is one of a few, so that messages share beginnings; the second is its own."""
    rng, words = random.Random(number), vocabulary(3000)
    phrases = [f"{rng.choice(words[:30])} {words[300 + number]} {rng.choice(words[:300])} "]
    phrases += [f" {' '.join(rng.sample(words[:300], rng.randint(1, 3)))} "
                for _ in range(rng.randint(1, 3))]
    return [(phrase, rng.choice(VALUES)) for phrase in phrases]


def body(number: int, quote: str) -> str:
    return "".join(f"{quote}{phrase}{quote}(?<value{i}>{value.regex})"
                   for i, (phrase, value) in enumerate(message(number)))


def lex_spec(count: int) -> str:
    rules = ["{HEADER}" + body(number, '"') + f" return EVENT_{number};" for number in range(count)]
    return "\n".join([f"HEADER {HEADER}", "%%", *rules, r"\n ;", ""])


def perl_patterns(count: int) -> str:
    return "".join(f"^{HEADER}{body(number, '')}$\n" for number in range(count))


def grok_definitions(count: int) -> str:
    """Every other one lacks the header, as the patterns for firewalls do."""
    return "".join(
        f"EVENT_{number} " + "%{SYSLOG_HEAD} " * (number % 2)
        + "".join(f"{phrase}%{{{value.grok}:value{i}}}"
                  for i, (phrase, value) in enumerate(message(number))) + "$\n"
        for number in range(count))


def line(count: int, writer: LogWriter) -> str:
    """Of any of the first `count` messages, all equally likely."""
    text = "".join(phrase + value.make(writer)
                   for phrase, value in message(writer.randrange(count)))
    return f"{writer.bsd_time()} {writer.host()} {writer.word()}[{writer.number()}]: {text}"
