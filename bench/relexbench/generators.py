"""Seeded inputs. Each generator returns one piece, such as a line; pieces are joined as needed."""
import functools
import itertools
import json
import random
import string
import uuid
from collections.abc import Callable, Sequence

MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()
LEVELS = "INFO INFO INFO INFO DEBUG DEBUG WARN ERROR".split()
C_TYPES = ["int", "char *", "const char *", "void *", "unsigned long", "double", "size_t"]
ALPHABETS = [(0x61, 0x7A), (0xE0, 0xF6), (0x3B1, 0x3C9), (0x430, 0x44F), (0x627, 0x63A),
             (0x915, 0x939), (0x3041, 0x3093), (0x4E00, 0x9FA5), (0xAC00, 0xD7A3)]
ENDINGS: list[str] = [""] * 12 + [*",.\u3002\u0301\u20ac\U0001f600", " 42", " \u0663"]


@functools.cache
def vocabulary(count: int) -> list[str]:
    """Made-up words, the same on every run, so that keyword specs do not depend on the seed."""
    rng = random.Random(0)
    syllables = [onset + vowel + coda for onset in [*"bcdfghklmnprstvw", "st", "pr", "ch", ""]
                 for vowel in "aeiou" for coda in ["", "", "n", "r", "s", "t"]]
    words: dict[str, None] = {}
    while len(words) < count:
        words["".join(rng.choices(syllables, k=rng.choice([1, 2, 2, 3, 3])))] = None
    return list(words)


def keyword_spec(count: int) -> str:
    rules = [f"{word} return KEYWORD_{i};" for i, word in enumerate(vocabulary(count))]
    return "\n".join(["%option noyywrap 8bit", "%%", *rules, "[a-z_][a-z0-9_]* return NAME;",
                      "[0-9]+ return NUMBER;", r"[ \t\r\n]+ ;", ". return PUNCT;", ""])


class Writer(random.Random):
    """Words follow Zipf's law, and the other values are spread as in real text."""

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self.vocabulary = vocabulary(3000)
        self.weights = list(itertools.accumulate(1 / rank for rank in range(2, 3002)))

    def one_of(self, *makers: Callable[[], str]) -> str:
        return self.choice(makers)()

    def some(self, make: Callable[[], str], least: int, most: int, glue: str = " ") -> str:
        return glue.join(make() for _ in range(self.randint(least, most)))

    def words(self, least: int, most: int, glue: str = " ") -> str:
        count = self.randint(least, most)
        return glue.join(self.choices(self.vocabulary, cum_weights=self.weights, k=count))

    def word(self) -> str:
        return self.choices(self.vocabulary, cum_weights=self.weights)[0]

    def name(self) -> str:
        return self.words(1, 3, "_")

    def number(self) -> str:
        return str(int(10 ** (self.random() * 5)))

    def letters(self, alphabet: Sequence[str], least: int, most: int) -> str:
        return "".join(self.choices(alphabet, k=self.randint(least, most)))

    def address(self) -> str:
        return ".".join(map(str, self.randbytes(4)))

    def path(self) -> str:
        return "/" + self.words(1, 5, "/")

    def uuid(self) -> str:
        return str(uuid.UUID(int=self.getrandbits(128)))

    def clock(self) -> str:
        return f"{self.randrange(24):02}:{self.randrange(60):02}:{self.randrange(60):02}"

    def date(self) -> str:
        return f"20{self.randint(10, 29)}-{self.randint(1, 12):02}-{self.randint(1, 28):02}"

    def iso_time(self) -> str:
        return f"{self.date()}T{self.clock()}.{self.randrange(10**6):06}Z"

    def bsd_head(self) -> str:
        return f"{self.choice(MONTHS)} {self.randint(1, 28):2} {self.clock()} {self.word()}"

    def value(self) -> str:
        return self.one_of(
            self.number, self.number, self.address, self.path, self.uuid, self.name,
            lambda: hex(self.getrandbits(32)), lambda: f"{self.random() * 100:.2f}",
            lambda: f'"{self.words(1, 5)}"', lambda: f"https://{self.word()}.example{self.path()}")

    def message(self) -> str:
        return self.some(lambda: self.words(1, 4) + self.choice(" =: ") + self.value(), 1, 4, ", ")

    def syslog_line(self) -> str:
        pid = f"[{self.number()}]" if self.random() < 0.8 else ""
        return f"{self.bsd_head()} {self.word()}{pid}: {self.message()}\n"

    def access_line(self) -> str:
        return (f"{self.address()} - {self.word()} [{self.randint(10, 28)}/{self.choice(MONTHS)}/"
                f'2024:{self.clock()} +0000] "{self.choice(["GET", "GET", "POST"])} {self.path()} '
                f'HTTP/1.1" {self.choice([200, 200, 304, 404])} {self.number()}')

    def combined_line(self) -> str:
        system = self.choice(["X11; Linux x86_64", "Windows NT 10.0; Win64; x64", "Macintosh"])
        referrer = self.choice(["-", f"https://{self.word()}.example{self.path()}"])
        return (f'{self.access_line()} "{referrer}" "Mozilla/5.0 ({system}) '
                f'{self.word().title()}/{self.randint(1, 120)}.0"\n')

    def log_line(self) -> str:
        """One of the ten formats of mixed.l, all equally likely."""
        level, pid = self.choice(LEVELS), self.number()
        return self.one_of(
            lambda: f"{self.bsd_head()} sshd[{pid}]: Failed password for {self.word()} "
                    f"from {self.address()} port {self.number()}",
            lambda: f"{self.bsd_head()} kernel: [{pid}.{self.number()}] {self.message()}",
            lambda: f"{self.bsd_head()} {self.word()}[{pid}]: {self.message()}",
            lambda: f'{self.access_line()} "https://{self.word()}.example/" "{self.words(2, 9)}"',
            self.access_line,
            lambda: f"{self.iso_time()} {self.choice(['stdout', 'stderr'])} F {self.message()}",
            lambda: f"{self.date()} {self.clock()},{self.randrange(1000):03} {level} "
                    f"[{self.word()}-{pid}] {self.words(2, 5, '.')}: {self.message()}",
            lambda: f"{self.date()} {self.clock()}.{self.randrange(1000):03} UTC [{pid}] "
                    f"{level}:  {self.message()}",
            lambda: f"{self.choice('IIWE')}{self.date()[5:].replace('-', '')} {self.clock()}."
                    f"{self.number()} {pid} {self.name()}.go:{self.number()}] {self.message()}",
            lambda: f"ts={self.iso_time()} level={level.lower()} took={pid}ms "
                    f'msg="{self.words(2, 9)}"') + "\n"

    def json_value(self, depth: int) -> object:
        roll = self.random()
        if depth > 0 and roll < 0.25:
            return {self.name(): self.json_value(depth - 1) for _ in range(self.randint(1, 8))}
        if depth > 0 and roll < 0.35:
            return [self.json_value(depth - 1) for _ in range(self.randint(0, 6))]
        if roll < 0.75:
            return self.one_of(self.name, self.value, lambda: self.words(1, 12))
        return self.choice([True, False, None, int(self.number()), round(roll * 1e3, 3)])

    def json_document(self) -> str:
        document = {self.name(): self.json_value(4) for _ in range(6)}
        return json.dumps(document, indent=self.choice([2, 2, 4])) + "\n"

    def json_record(self) -> str:
        """A line of a structured log."""
        record: dict[str, object] = {
            "time": self.iso_time(), "level": self.choice(LEVELS).lower(),
            "logger": self.words(2, 4, "."), "message": self.message(), "trace": self.uuid()}
        record |= {self.word(): self.json_value(1) for _ in range(self.randint(0, 4))}
        return json.dumps(record, separators=(",", ":")) + "\n"

    def c_expression(self) -> str:
        operator = self.choice([" + ", " - ", " << ", " | ", " == ", " && ", "->", ", "])
        return self.some(lambda: self.one_of(
            self.name, self.name, self.number, lambda: f"0x{self.getrandbits(16):x}UL",
            lambda: f'{self.name()}("{self.words(1, 4)}\\n")', lambda: f"{self.random():.3f}f",
            lambda: f"sizeof({self.name()}[{self.word()}])", lambda: f"'{self.word()[0]}'"),
            1, 3, operator)

    def c_declaration(self) -> str:
        def variable() -> str:
            return f"{self.choice(C_TYPES)} {self.name()}"

        def statement() -> str:
            form = self.choice(["\t{} = {};", "\tif ({})\n\t\treturn {};", "\twhile ({}--) {};"])
            return form.format(self.name(), self.c_expression())

        return self.one_of(
            lambda: "/* " + self.some(lambda: self.words(4, 11), 1, 4, "\n * ") + " */",
            lambda: f"#define {self.name().upper()}\t({self.c_expression()})",
            lambda: f"extern {variable()}({self.some(variable, 1, 4, ', ')});",
            lambda: f"struct {self.name()} {{\n" + self.some(
                lambda: f"\t{variable()};\t// {self.words(1, 5)}\n", 1, 6, "") + "};",
            lambda: f"static {variable()}(void)\n{{\n" + self.some(statement, 1, 5, "\n") + "\n}",
        ) + "\n"

    def nested_code(self, depth: int = 4) -> str:
        if depth == 0:
            return self.name()
        return self.some(lambda: self.one_of(
            self.name, self.number, lambda: self.choice("=+,;.") + "\n",
            lambda: f"{{ {self.nested_code(depth - 1)} }}",
            lambda: f'"{self.words(0, 4)}${{{self.nested_code(depth - 1)}}}\\n{self.words(0, 2)}"',
            lambda: f"(* {self.words(1, 4)} (* {self.word()} *) *)"), 1, 4) + " "

    def context_line(self) -> str:
        return self.one_of(
            lambda: f"DO{self.number()}I=1{self.choice(',.')}{self.number()}",
            lambda: f"if ({self.name()}=={self.number()}) {self.name()}({self.word()});",
            lambda: f"{self.name()}={self.name()}({self.number()}..{self.number()}); {self.word()}",
            lambda: f"{self.name()}: {self.word()}={self.number()}.{self.number()};") + "\n"

    def keyword_line(self) -> str:
        """Keywords, and names that begin as they do."""
        return self.some(lambda: self.one_of(
            self.word, self.word, self.name, self.number, lambda: self.word() + self.choice(",;s"),
            lambda: self.choice(self.vocabulary[:400])), 3, 12) + "\n"

    def unicode_line(self) -> str:
        low, high = self.choice(ALPHABETS)

        def word() -> str:
            return self.some(lambda: chr(self.randint(low, high)), 1, 9, "") + self.choice(ENDINGS)

        return self.some(word, 3, 14) + "\n"

    def long_token(self) -> str:
        """A comment, a string or a name of up to about 60 KB."""
        return self.one_of(
            lambda: "/* " + self.some(lambda: self.words(6, 12), 50, 1000, "\n") + " */\n",
            lambda: '"' + self.letters(string.ascii_letters + string.digits, 4000, 60000) + '";\n',
            lambda: self.words(500, 5000, "_") + "\n")

    def one_byte_tokens(self) -> str:
        return self.letters("!#$%&'()*+,-.:;<=>?@[]^{|}~", 20, 120) + "\n"

    def random_bytes(self) -> bytes:
        """Without NUL, which would deny re2c its fastest forms."""
        return self.randbytes(4096).replace(b"\0", b"")

    def near_misses(self) -> str:
        """Each token of log.l here is cut short, so that the scanner must go back."""
        return self.some(lambda: self.one_of(
            lambda: self.uuid()[:self.randint(10, 35)], lambda: self.date()[:self.randint(6, 9)],
            lambda: f"{self.date()}T{self.clock()[:self.randint(2, 7)]}",
            lambda: self.address().rsplit(".", 1)[0] + ".", lambda: self.word() + ":/",
            lambda: self.clock()[:7]), 3, 9) + f' "{self.words(1, 6)}\n'


def generate(piece: Callable[[Writer], str | bytes], size: int, seed: int) -> bytes:
    """At least `size` bytes, in whole pieces."""
    writer, text = Writer(seed), bytearray()
    while len(text) < size:
        part = piece(writer)
        text += part.encode() if isinstance(part, str) else part
    return bytes(text)
