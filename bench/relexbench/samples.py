"""Grok patterns, each with lines that it matches: generated ones, and real ones where given."""
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from .collection import Collection, generate_lines
from .failure import Failure
from .formats import FORMATS
from .grok import reference
from .inputs import Input, log_files, real_syslog
from .workspace import BENCH, Workspace

ACCESS, SYSLOG = "COMBINEDAPACHELOG", "SYSLOGLINE"
LEAST_MATCHED_SHARE = 0.9  # of real lines; every generated one must match


@dataclass(frozen=True)
class Sample:
    name: str
    pattern: str
    lines: Callable[[], Input]


def with_plain_line_ends(work: Workspace, source: Input) -> Input:
    """To PCRE2 a CR is text, and to relex it is part of the line's end."""
    lines = source.path.read_bytes().splitlines()
    return Input(work.store("lines", b"".join(line + b"\n" for line in lines)), source.origin)


def checked(collection: Collection, name: str, pattern: str, make: Callable[[], Input],
            least_share: float) -> Sample:
    """It fails unless the pattern matches, since a race on lines that it refuses says little."""
    @cache
    def lines() -> Input:
        source = with_plain_line_ends(collection.work, make())
        texts = source.path.read_bytes().splitlines()
        refused = [text for text in texts if not collection.compiled(pattern).search(text)]
        if len(refused) > (1 - least_share) * len(texts):
            raise Failure(f"{name} does not match {len(refused)} lines, such as {refused[0]!r}")
        return source

    return Sample(name, pattern, lines)


def of_formats(collection: Collection) -> list[Sample]:
    """Generated inputs have twice the usual size, for some tens of thousands of lines."""
    work = collection.work
    samples = [checked(collection, name, reference(name),
                       partial(generate_lines, work, name, make, 2 * work.size), 1)
               for name, make in FORMATS.items()]
    access = Input(work.access_log, work.access_log.name) if work.access_log else None
    for name, real in ((ACCESS, access), (SYSLOG, real_syslog(work))):
        if real:
            samples.append(checked(collection, f"{name}, real", reference(name),
                                   partial(Input, real.path, real.origin), LEAST_MATCHED_SHARE))
    return samples


def commonest(samples: list[Sample]) -> list[Sample]:
    return [sample for sample in samples if sample.pattern in map(reference, (ACCESS, SYSLOG))]


def of_loghub(collection: Collection) -> list[Sample]:
    """For each file of --logs that is called as in Loghub, such as HDFS_2k.log or HDFS.log."""
    def name_of(path: Path) -> str:
        return path.stem.removesuffix("_2k")

    patterns = dict(line.split(" ", 1) for line in (BENCH / "loghub.grok").read_text().splitlines())
    return [checked(collection, name_of(path), patterns[name_of(path)],
                    partial(Input, path, path.name), LEAST_MATCHED_SHARE)
            for path in log_files(collection.work) if name_of(path) in patterns]
