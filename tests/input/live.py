"""A running relex, and ways to wait for what it does. Nothing here waits for a fixed time."""

import fcntl
import os
import struct
import subprocess
import tempfile
import termios
import threading
import time
import unittest
from pathlib import Path

RELEX = os.environ["RELEX"]
SPECS = Path(__file__).resolve().parent
DEADLINE = 120


def wait_until(condition, describe):
    deadline = time.monotonic() + DEADLINE
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting: {describe()}")
        time.sleep(0.005)


class Tap:
    """Collects all that comes out of a descriptor."""

    def __init__(self, descriptor):
        self.data = bytearray()
        self.thread = threading.Thread(target=self.collect, args=[descriptor], daemon=True)
        self.thread.start()

    def collect(self, descriptor):
        try:
            while chunk := os.read(descriptor, 1 << 16):
                self.data += chunk
        except OSError:  # how a terminal says that it was closed
            pass

    def wait_for(self, text, times=1):
        wait_until(lambda: self.data.count(text) >= times, lambda: f"{text} in {self.data[-500:]}")

    def rest(self):
        self.thread.join(DEADLINE)
        return bytes(self.data)


class Live:
    def __init__(self, arguments, directory, tap_output=True, **streams):
        streams = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        self.process = subprocess.Popen([RELEX, *map(str, arguments)], cwd=directory, bufsize=0,
                                        stdout=subprocess.PIPE, **streams)
        self.out = Tap(self.process.stdout.fileno()) if tap_output else None
        self.err = Tap(self.process.stderr.fileno()) if self.process.stderr else None

    def send(self, data):
        """Returns once relex has read the bytes."""
        self.process.stdin.write(data)
        wait_until(lambda: unread_bytes(self.process.stdin) == 0, lambda: "a read")

    def wait_until_read(self, path):
        """Returns once relex has the file open at its end."""
        def is_at_end(entry):
            try:
                info = (entry.parent.parent / "fdinfo" / entry.name).read_text()
                return entry.samefile(path) and int(info.split()[1]) == path.stat().st_size
            except OSError:
                return False
        descriptors = Path(f"/proc/{self.process.pid}/fd")
        wait_until(lambda: any(map(is_at_end, descriptors.iterdir())), lambda: f"a read of {path}")

    def tokens(self):
        """Kind and text of each TSV row so far."""
        rows = [line.split("\t") for line in self.out.data.decode().split("\n")[:-1]]
        return [dict(zip(rows[0], row)) for row in rows[1:]]

    def places(self):
        return [(token["text"], token["offset"], token["line"]) for token in self.tokens()]

    def texts(self):
        return [token["text"] for token in self.tokens() if token["kind"] != "NEWLINE"]

    def expect(self, *texts):
        wait_until(lambda: len(self.texts()) >= len(texts), lambda: f"{texts}: {self.texts()}")
        if self.texts() != list(texts):
            raise AssertionError(f"{self.texts()} is not {texts}")

    def end(self, signal=None):
        if signal:
            self.process.send_signal(signal)
        elif self.process.stdin:
            self.process.stdin.close()
        return self.wait()

    def wait(self):
        status = self.process.wait(DEADLINE)
        for tap in filter(None, [self.out, self.err]):
            tap.rest()
        return status

    def close(self):
        with self.process:
            self.process.kill()
            self.wait()


def unread_bytes(pipe):
    return struct.unpack("i", fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)))[0]


def append(path, data):
    with open(path, "ab") as file:
        file.write(data)


class LiveTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.directory = Path(scratch.name)

    def scan(self, *options, spec=SPECS / "words.l", **more):
        live = Live(["scan", spec, "--format", "tsv", *options], self.directory, **more)
        self.addCleanup(live.close)
        return live
