"""Reads the part of lex that the benchmark's specs use: a rule a line, with simple actions."""
import re
from dataclasses import dataclass, field
from pathlib import Path

from .failure import Failure
from .pattern import Bytes, Node, Parser

BUNDLED = Path(__file__).resolve().parents[2] / "tools/specs"
COMMENT = re.compile(r"^[ \t]*/\*.*?\*/", re.MULTILINE | re.DOTALL)
ACTION = re.compile(r"""\s* \{? \s*
    (?: (?P<move>BEGIN|yy_push_state|yy_pop_state) \( (?P<condition>\w*) \); \s* )?
    (?P<more> yymore\(\); \s* )?
    (?: return \s+ (?P<kind>\w+|'.') )? ;? \s* \}? \s* (?: /\*.*\*/ )?""", re.VERBOSE)


@dataclass(frozen=True)
class Rule:
    number: int
    conditions: tuple[str, ...]
    pattern: Node
    context: Node | None
    kind: str | None
    move: str | None
    destination: str | None
    joins: bool


@dataclass
class Spec:
    conditions: list[str] = field(default_factory=lambda: ["INITIAL"])
    definitions: dict[str, str] = field(default_factory=dict)
    unicode: bool = False
    rules: list[Rule] = field(default_factory=list)

    def is_plain(self) -> bool:
        """Has neither start conditions nor trailing context."""
        return len(self.conditions) == 1 and not any(rule.context for rule in self.rules)


def read_sections(path: Path) -> list[list[str]]:
    text = COMMENT.sub("", path.read_text(encoding="utf-8"))
    return [[line.rstrip() for line in section.splitlines() if line.strip()]
            for section in re.split(r"^%%$", text, flags=re.MULTILINE)]


def declare(spec: Spec, line: str) -> None:
    name, rest = line.split(None, 1)
    if name == "%include":
        for included in read_sections(BUNDLED / f"{rest.strip('<>')}.l")[0]:
            declare(spec, included)
    elif name == "%x":
        spec.conditions += rest.split()
    elif name == "%option":
        spec.unicode |= "unicode" in rest.split()
    elif name.startswith("%"):
        raise Failure(f"cannot translate: {line}")
    else:
        spec.definitions[name] = rest


def read_rule(spec: Spec, line: str) -> Rule:
    parser = Parser(line, spec.definitions, spec.unicode)
    prefix = parser.take(r"<([\w,]+)>")
    parser.expect(r"(?![<^])")
    pattern = parser.choice()
    context = parser.choice() if parser.take("/") else None
    if parser.take(r"\$"):
        context = Bytes(((10, 10),))
    action = ACTION.fullmatch(line, parser.place)
    if not action:
        raise Failure(f"cannot translate the action of: {line}")
    return Rule(len(spec.rules) + 1, tuple(prefix[1].split(",")) if prefix else ("INITIAL",),
                pattern, context, action["kind"], action["move"], action["condition"],
                bool(action["more"]))


def read_spec(path: Path) -> Spec:
    spec = Spec()
    declarations, rules = read_sections(path)[:2]
    for line in declarations:
        declare(spec, line)
    for line in rules:
        spec.rules.append(read_rule(spec, line))
    return spec
