"""A folder of grok definitions, the benchmark's own or the user's, and the inputs made for it."""
import contextlib
import random
import shutil
import subprocess
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path

from . import rule_sets
from .failure import Failure
from .formats import LogWriter
from .grok import Definitions, reference
from .inputs import Input
from .pcre2 import GaveUp, Regex
from .sampler import Maker, Sampler
from .workspace import BENCH, Command, Workspace, show_progress

GENERATED_DEFINITIONS = 64  # with the ten formats, as many top-level patterns as Logstash has
MIXED_PATTERNS = 50
UNMATCHED_SHARE = 0.1
TAME_STEPS = 20_000
TRIAL_LINES = 10
ATTEMPTS = 200
GENERATORS = ("generators", "formats", "sampler", "rule_sets", "collection", "grok")


def generate_lines(work: Workspace, name: str, make: Maker, size: int, *key: object) -> Input:
    def write(path: Path) -> None:
        show_progress(f"generating {name}")
        writer, written = LogWriter(work.seed), 0
        with path.open("wb") as file:
            while written < size:
                written += file.write(f"{make(writer)}\n".encode())

    code = [(BENCH / f"relexbench/{module}.py").read_bytes() for module in GENERATORS]
    return Input(work.cached(f"{name}.log", [*code, size, work.seed, *key], write),
                 f"generated, seed {work.seed}")


def own_folder(work: Workspace) -> Path:
    files = sorted((BENCH / "patterns").iterdir())
    events = rule_sets.grok_definitions(GENERATED_DEFINITIONS)

    def fill(folder: Path) -> None:
        shutil.copytree(BENCH / "patterns", folder)
        (folder / "events").write_text(events)

    return work.cached("patterns", [events, *map(Path.read_bytes, files)], fill)


def first_that(make: Callable[[], str], fits: Callable[[str], bool]) -> str | None:
    """Lines are ASCII, on which Onigmo and both modes of PCRE2 agree."""
    for _ in range(ATTEMPTS):
        line = make()
        with contextlib.suppress(GaveUp):
            if line.isascii() and fits(line):
                return line
    return None


class Collection:
    def __init__(self, work: Workspace) -> None:
        self.work = work
        self.regexes: dict[str, Regex] = {}

    @cached_property
    def folder(self) -> Path:
        return self.work.grok_patterns or own_folder(self.work)

    @cached_property
    def definitions(self) -> Definitions:
        return Definitions(sorted(path for path in self.folder.iterdir()
                                  if path.is_file() and not path.name.startswith(".")))

    @cached_property
    def sampler(self) -> Sampler:
        return Sampler(self.definitions)

    @property
    def title(self) -> str:
        return f"the patterns of {self.folder.name}" if self.work.grok_patterns else "own patterns"

    def compiled(self, pattern: str) -> Regex:
        if pattern not in self.regexes:
            self.regexes[pattern] = Regex(self.definitions.expand(pattern).pattern)
        return self.regexes[pattern]

    def regex(self, name: str) -> Regex:
        return self.compiled(reference(name))

    def options(self, patterns: Sequence[str]) -> list[str | Path]:
        """For relex and for the harness."""
        listing = self.work.store("patterns.grok", "".join(f"{text}\n" for text in patterns))
        return ["--patterns", self.folder, "--grok-file", listing]

    def for_pcre2(self, patterns: Sequence[str]) -> Path:
        return self.work.store("patterns.pcre", "".join(
            f"{self.definitions.expand(text).pattern}\n" for text in patterns))

    # ---- Which patterns ----

    def refused(self, names: Sequence[str]) -> list[str]:
        """Those that relex does not take, found by bisection."""
        options = self.options(list(map(reference, names)))
        command: Command = [self.work.program("relex"), "parse", *options]
        if subprocess.run(command, input=b"", capture_output=True).returncode == 0:
            return []
        half = len(names) // 2
        return self.refused(names[:half]) + self.refused(names[half:]) if half else list(names)

    @cached_property
    def left_out(self) -> list[str]:
        return self.refused(self.definitions.top_level())

    @cached_property
    def top_level(self) -> list[str]:
        return [name for name in self.definitions.top_level() if name not in self.left_out]

    @cached_property
    def examples(self) -> dict[str, list[str]]:
        """A few lines for each top-level pattern that the sampler can serve."""
        writer = LogWriter(0)
        lines = {name: [self.sample(name, writer) for _ in range(TRIAL_LINES)]
                 for name in self.top_level}
        return {name: list(filter(None, found)) for name, found in lines.items() if all(found)}

    def in_useful_order(self, names: Sequence[str]) -> list[str]:
        """As a user would list them: a pattern that takes the lines of others comes after those."""
        lines = [line for name in names for line in self.examples.get(name, [])]
        return sorted(names, key=lambda name: sum(map(self.regex(name).matches, lines)))

    def is_tame(self, name: str) -> bool:
        """Whether PCRE2 is done with every pattern's lines after a little backtracking."""
        pattern = self.definitions.expand(reference(name)).pattern
        regex = Regex(f"(*LIMIT_MATCH={TAME_STEPS}){pattern}")
        try:
            for lines in self.examples.values():
                for line in lines:
                    regex.matches(line)
        except GaveUp:
            return False
        return True

    def fifty(self, only_tame: bool) -> list[str]:
        names = [name for name in self.examples if not only_tame or self.is_tame(name)]
        if len(names) < MIXED_PATTERNS:
            raise Failure(f"{self.folder} has {len(names)} suitable top-level patterns, "
                          f"and {MIXED_PATTERNS} are needed")
        return self.in_useful_order(random.Random(0).sample(names, MIXED_PATTERNS))

    # ---- Lines ----

    def sample(self, name: str, writer: LogWriter) -> str | None:
        """The sampler starts where the pattern does, so its lines also fit an anchored one."""
        make = self.sampler.maker_of(name)
        return first_that(lambda: make(writer), self.regex(name).matches)

    def mixed_line(self, names: Sequence[str], writer: LogWriter) -> str:
        """One that matches none is a good line cut short, or a line of some other program."""
        def good() -> str:
            return self.sample(writer.choice(names), writer) or good()

        def cut_short() -> str:
            line = good()
            return line[:writer.randint(len(line) // 2, len(line))]

        if writer.random() >= UNMATCHED_SHARE:
            return good()
        stray = first_that(writer.choice([cut_short, lambda: writer.log_line()[:-1]]),
                           lambda line: not any(self.regex(name).matches(line) for name in names))
        if stray is None:
            raise Failure("found no line that none of the patterns matches")
        return stray

    def mixed_lines(self, names: Sequence[str], size: int) -> Input:
        return generate_lines(self.work, "mixed", lambda writer: self.mixed_line(names, writer),
                              size, names, self.definitions.texts)
