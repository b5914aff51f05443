"""A log of numbered lines, the ways to rotate it, and a relex that follows it."""

import contextlib
import gzip
import json
import os
import shutil
import signal
from pathlib import Path

from live import Live, LiveTest, Tap, append, wait_until

NUMBERED = ["--grok", r"^line %{INT:n} of a log that is rotated$"]


def lines(first, last):
    return b"".join(b"line %d of a log that is rotated\n" % n for n in range(first, last + 1))


def numbers(first, last):
    return [str(n) for n in range(first, last + 1)]


def compress(path):
    Path(f"{path}.gz").write_bytes(gzip.compress(path.read_bytes(), 1))
    path.unlink()


class Follower(Live):
    def records(self):
        return [json.loads(line) for line in bytes(self.out.data).split(b"\n")[:-1]]

    def values(self):
        """The number of each line, or all of any other record."""
        return [record.get("n") or record.get("all") or record for record in self.records()]

    def wait_for_records(self, count):
        wait_until(lambda: self.out.data.count(b"\n") >= count,
                   lambda: f"{count} records: {self.out.data[-300:]} {self.err.data}")

    def stop(self, count=0):
        """Waits for so many records, and returns all that there are after SIGTERM."""
        self.wait_for_records(count)
        status = self.end(signal.SIGTERM)
        if status != -signal.SIGTERM:
            raise AssertionError(f"status {status}: {self.err.data}")
        return self.values()

    @contextlib.contextmanager
    def frozen(self):
        """So that relex sees only the outcome of what is done meanwhile."""
        self.process.send_signal(signal.SIGSTOP)
        os.waitid(os.P_PID, self.process.pid, os.WSTOPPED)
        yield
        self.process.send_signal(signal.SIGCONT)

    def unblock(self):
        self.out = Tap(self.process.stdout.fileno())

    def wait_until_open(self, path):
        def is_it(entry):
            with contextlib.suppress(OSError):
                return entry.samefile(path)
        descriptors = Path(f"/proc/{self.process.pid}/fd")
        wait_until(lambda: any(map(is_it, descriptors.iterdir())), lambda: f"{path} to be open")


class RotatingTest(LiveTest):
    def setUp(self):
        super().setUp()
        self.log = self.directory / "app.log"

    def start(self, *arguments, **more):
        relex = Follower(arguments, self.directory, **more)
        self.addCleanup(relex.close)
        return relex

    def follow(self, *arguments, command="parse", rules=NUMBERED, **more):
        return self.start(command, *rules, "--follow", "--threads", 1, "--backend", "table",
                          *(arguments or ["app.log"]), **more)

    def write(self, first, last, name="app.log"):
        append(self.directory / name, lines(first, last))

    def rotated(self, count):
        return self.directory / f"app.log.{count}"

    def make_room(self):
        for count in range(9, 0, -1):
            for ending in ["", ".gz"]:
                with contextlib.suppress(FileNotFoundError):
                    self.rotated(f"{count}{ending}").rename(self.rotated(f"{count + 1}{ending}"))

    def rename(self):
        self.make_room()
        self.log.rename(self.rotated(1))

    def copy_and_truncate(self):
        self.make_room()
        shutil.copy(self.log, self.rotated(1))
        os.truncate(self.log, 0)

    def rename_and_compress(self):
        self.rename()
        compress(self.rotated(1))

    def rename_and_compress_later(self):
        self.rename()
        if self.rotated(2).exists():
            compress(self.rotated(2))

    def copy_and_compress(self):
        self.copy_and_truncate()
        compress(self.rotated(1))

    def rename_to_date(self):
        day = len(list(self.directory.iterdir())) + 1
        self.log.rename(self.directory / f"app.log-202403{day:02}")

    def each_rotation(self):
        """Yields each way to rotate, in a fresh folder."""
        for rotate in [self.rename, self.copy_and_truncate, self.rename_and_compress,
                       self.rename_and_compress_later, self.copy_and_compress, self.rename_to_date]:
            self.setUp()
            yield rotate
