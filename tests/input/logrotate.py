"""Follows a log under the real logrotate, in the product of its modes.

test_logrotate.py takes a sample. To run every case, which takes some minutes:

    RELEX=build/bin/relex python3 tests/input/logrotate.py
"""

import itertools
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from live import append, wait_until
from rotating import NUMBERED, Follower, lines, numbers

MODES = ["create", "nocreate", "copytruncate", "copy", "renamecopy;create"]
FOLDERS = ["", "olddir old", "olddir {top}/archive", "olddir linked"]
COMPRESSORS = [""] + [
    f"compress;compresscmd /usr/bin/{program};compressext {suffix};compressoptions -1{delay}"
    for program, suffix in [("gzip", ".gz"), ("xz", ".xz"), ("bzip2", ".bz2"), ("zstd", ".zst"),
                            ("lz4", ".lz4")]
    for delay in ["", ";delaycompress"]]
NAMES = ["", "start 0", "extension .log", "addextension .old", "dateext",
         "dateext;dateformat .%Y-%m-%d;extension .log"]
WAYS = ["running", "paused", "resumed"]
STARTS = ["filled", "empty", "just rotated"]

# Neighbours that are written while the log is, and must never be read.
STRANGERS = ["app.log.bak", "app-2.log", "app2.log", "app-error.log.1"]
NAMESAKES = ["worker/app.log", "worker/app.log.1", "../other/app.log", "../other/old/app.log.1"]


class Case(NamedTuple):
    mode: str
    folder: str
    compressor: str
    names: str
    way: str
    start: str

    def bears_namesakes(self):
        """If nothing shows that the log was rotated, the files in a folder beside its own could be
        a namesake's. test_state.py has that case."""
        return "archive" not in self.folder or (self.mode, self.start) not in [
            ("copytruncate", "empty"), ("nocreate", "just rotated")]


def all_cases():
    return list(itertools.starmap(
        Case, itertools.product(MODES, FOLDERS, COMPRESSORS, NAMES, WAYS, STARTS)))


class Trial:
    def __init__(self, case, top):
        self.case, self.top, self.home = case, top, top / "logs"
        self.log = self.home / "app.log"
        self.written = self.rotations = 0
        self.runs = []
        for folder in ["logs/old", "logs/worker", "archive", "other/old", "far/away/old"]:
            (top / folder).mkdir(0o755, parents=True)
        self.home.chmod(0o755)
        (self.home / "linked").symlink_to(top / "far/away/old")

    def write(self):
        append(self.log, lines(self.written + 1, self.written + 20))
        self.written += 20
        for name in STRANGERS + NAMESAKES * self.case.bears_namesakes():
            append(self.home / name, lines(9000 + self.written, 9005 + self.written))

    def rotate(self):
        """A date in the format stands in for the passing of days."""
        self.rotations += 1
        names = self.case.names
        if names == "dateext":
            names += ";dateformat -%Y%m%d"
        names = names.replace("%d", f"{self.rotations:02}")
        directives = ";".join(["rotate 9", *self.case[:3], names]).format(top=self.top)
        conf = self.top / "conf"
        conf.write_text(f"{self.log} {{\n" + directives.replace(";", "\n") + "\n}\n")
        conf.chmod(0o644)
        subprocess.run(["/usr/sbin/logrotate", "-f", "-s", self.top / "status", conf], check=True)

    def rotate_thrice(self):
        """The second time is followed by one with nothing written."""
        for count in [1, 2, 1]:
            self.write()
            for _ in range(count if self.case.mode != "nocreate" else 1):
                self.rotate()
        self.write()

    def follow(self):
        """Returns once relex has saved a state, and so has looked at the log."""
        state = self.top / "state"
        with open(state if state.exists() else os.devnull, "rb") as old:  # keeps its inode in use
            relex = Follower(["parse", *NUMBERED, "--follow", "--threads", 1, "--backend", "table",
                              "--state", state, "app.log"], self.home)
            self.runs.append(relex)
            inode = os.fstat(old.fileno()).st_ino
            wait_until(lambda: state.exists() and state.stat().st_ino != inode,
                       lambda: f"a state: {relex.err.data}")
        return relex

    def run(self):
        """Returns the lines that came, those that should have, and the messages."""
        self.log.touch()
        if self.case.start == "just rotated":
            append(self.log, lines(800, 820))
            self.rotate()
        expected = numbers(800, 820) if self.log.exists() and self.log.stat().st_size else []
        if self.case.start == "filled":
            self.write()
        relex = self.follow()
        relex.wait_for_records(len(expected) + self.written)
        got = []
        if self.case.way == "running":
            for _ in range(3):
                self.write()
                relex.wait_for_records(len(expected) + self.written)
                self.write()
                self.rotate()
            self.write()
        elif self.case.way == "paused":
            with relex.frozen():
                self.rotate_thrice()
                time.sleep(0.5)
        else:
            got = relex.stop()
            self.rotate_thrice()
            relex = self.follow()
        got += relex.stop()
        got += self.follow().stop()
        messages = b"".join(run.err.data for run in self.runs).decode()
        return got, expected + numbers(1, self.written), messages


def find_fault(case):
    """Returns what is wrong in the case, or None."""
    with tempfile.TemporaryDirectory() as top:
        trial = Trial(case, Path(top))
        try:
            got, expected, messages = trial.run()
        except AssertionError as error:
            return f"{case}: {error}"
        finally:
            for relex in trial.runs:
                relex.close()
    if got == expected and "lost" not in messages and "missing" not in messages:
        return None
    return f"{case}: {len(got)} lines for {len(expected)}: {messages}"


def find_faults(cases):
    with ThreadPoolExecutor(12) as pool:
        yield from filter(None, pool.map(find_fault, cases))


if __name__ == "__main__":
    faults = sum(print(fault, flush=True) is None for fault in find_faults(all_cases()))
    print(f"{faults} faults in {len(all_cases())} cases")
    sys.exit(faults > 0)
