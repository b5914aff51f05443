"""Writes one spec for flex, re2c, ragel and PCRE2, so that all run the same rules."""
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from .pattern import Bytes, Capture, Choice, Concat, Node, Ranges, Repeat, invert
from .spec import Rule, Spec

FRAMES = Path(__file__).resolve().parents[1] / "peers"


def bracket(ranges: Ranges) -> str:
    return "[" + "".join(f"\\x{low:02x}" + (f"-\\x{high:02x}" if high > low else "")
                         for low, high in ranges) + "]"


def bracket_or_letter(ranges: Ranges) -> str:
    (low, high), *others = ranges
    return chr(low) if low == high and not others and bytes([low]).isalnum() else bracket(ranges)


def pcre_set(ranges: Ranges) -> str:
    """PCRE2 has a faster loop for all bytes but one, if it is written so."""
    for form, members in (("\\x{:02x}", ranges), ("[^\\x{:02x}]", invert(ranges, 0xFF))):
        if len(members) == 1 and members[0][0] == members[0][1]:
            return form.format(members[0][0])
    return bracket(ranges)


@dataclass(frozen=True)
class Dialect:
    byte_set: Callable[[Ranges], str]
    glue: str = ""
    empty: str = '""'
    group: str = "({body})"
    capture: str = "{body}"

    def write(self, node: Node) -> str:
        """The result needs no parentheses around it."""
        match node:
            case Bytes(ranges):
                return self.byte_set(ranges)
            case Capture(name, body):
                return self.capture.format(name=name, body=self.write(body))
            case Repeat(body, least, most):
                return self.group.format(body=self.write(body) + suffix(least, most))
            case Concat(parts) | Choice(parts):
                if len(parts) < 2:
                    return self.write(parts[0]) if parts else self.empty
                glue = self.glue if isinstance(node, Concat) else "|"
                return self.group.format(body=glue.join(map(self.write, parts)))


def suffix(least: int, most: int | None) -> str:
    if least == most:
        return f"{{{least}}}"
    short = {(0, None): "*", (1, None): "+", (0, 1): "?"}
    return short.get((least, most), f"{{{least},{most or ''}}}")


FLEX = Dialect(bracket_or_letter)
RE2C = Dialect(bracket, glue=" ")
RE2C_WITHOUT_NUL = replace(RE2C, byte_set=lambda ranges: bracket(
    tuple((max(low, 1), high) for low, high in ranges if high > 0)))
RAGEL = Dialect(lambda ranges: "(" + "|".join(f"{low}..{high}" for low, high in ranges) + ")",
                glue=" . ", empty="zlen")
PCRE = Dialect(pcre_set, empty="(?:)", group="(?:{body})", capture="(?<{name}>{body})")


def in_frame(frame: str, spec: Spec, lines: list[str]) -> str:
    kinds = ["unmatched", *(rule.kind or "" for rule in spec.rules)]
    return ((FRAMES / frame).read_text()
            .replace("@KINDS@", ", ".join(f'"{kind}"' for kind in kinds))
            .replace("@SCANNER@", "\n".join(lines)))


def with_context(dialect: Dialect, rule: Rule) -> str:
    return dialect.write(rule.pattern) + (f"/{dialect.write(rule.context)}" if rule.context else "")


def for_flex(spec: Spec, frame: str) -> str:
    lines = [f"%x {condition}" for condition in spec.conditions[1:]]
    if any(rule.move == "yy_push_state" for rule in spec.rules):
        lines.append("%option stack noyy_top_state")
    lines.append("%%")
    for rule in spec.rules:
        move = f"{rule.move}({rule.destination}); " if rule.move else ""
        outcome = f"DELIVER({rule.number})" if rule.kind else "yymore()" if rule.joins else "SKIP"
        lines.append(f"<{','.join(rule.conditions)}>{with_context(FLEX, rule)} "
                     f"{{ {move}{outcome}; }}")
    return in_frame(frame, spec, [*lines, r"<*>.|\n { DELIVER(0); }"])


def re2c_action(spec: Spec, rule: Rule, condition: str) -> str:
    emit = f"EMIT({rule.number}, token, YYCURSOR); " if rule.kind else ""
    if rule.move == "yy_pop_state":
        return emit + "goto pop;"
    if rule.move == "yy_push_state":
        emit += f"stack[depth++ % sizeof stack] = {spec.conditions.index(condition)}; "
    return f"{emit}goto {'on' if rule.joins else 'in'}_{rule.destination or condition};"


def for_re2c(spec: Spec, frame: str, input_has_nul: bool) -> str:
    """A NUL is the sentinel. Bounds are checked as well only if the input itself holds one."""
    dialect = RE2C if input_has_nul else RE2C_WITHOUT_NUL
    lines = ["const unsigned char *YYCURSOR = first, *YYLIMIT = first + size, *YYMARKER = first;",
             "const unsigned char *YYCTXMARKER = first, *token;",
             '/*!re2c re2c:define:YYCTYPE = "unsigned char"; re2c:yyfill:enable = 0;',
             "re2c:eof = 0; */" if input_has_nul else "*/"]
    for condition in spec.conditions:
        lines.append(f"in_{condition}: token = YYCURSOR; on_{condition}: {{ /*!re2c")
        lines += [f"{with_context(dialect, rule)} {{ {re2c_action(spec, rule, condition)} }}"
                  for rule in spec.rules if condition in rule.conditions]
        lines += [("$" if input_has_nul else r"[\x00]") + " { goto done; }",
                  f"* {{ EMIT(0, token, YYCURSOR); goto in_{condition}; }}", "*/ }"]
    if any(rule.move == "yy_pop_state" for rule in spec.rules):
        lines.insert(0, "static unsigned char stack[1 << 20]; size_t depth = 0;")
        cases = [f"case {i}: goto in_{name};" for i, name in enumerate(spec.conditions)]
        lines += ["pop: switch (stack[--depth % sizeof stack]) {", *cases, "}"]
    return in_frame(frame, spec, [*lines, "done:;"])


def for_ragel(spec: Spec) -> str:
    """For plain specs."""
    rules = [RAGEL.write(rule.pattern) + (f" => {{ EMIT({rule.number}, ts, te); }};" if rule.kind
                                          else ";") for rule in spec.rules]
    return in_frame("ring.c.in", spec, [
        "const unsigned char *p = first, *pe = first + size, *eof = pe, *ts, *te;", "int cs, act;",
        "%%{ machine peer; alphtype unsigned char; main := |*", *rules,
        "any => { EMIT(0, ts, te); };", "*|; write data; write init; write exec; }%%"])


def for_pcre_fields(spec: Spec) -> str:
    """One pattern for each rule, to be tried in turn."""
    return "\n\n".join(PCRE.write(rule.pattern) for rule in spec.rules)
