"""Input that arrives slowly, is interrupted, or changes while it is read."""

import gzip
import os
import pty
import re
import signal
import subprocess
import zlib
from pathlib import Path

from live import LiveTest, Tap, unread_bytes, wait_until

signal.signal(signal.SIGINT, signal.default_int_handler)  # or children might inherit it ignored

LINE = b"w" * 1023 + b"\n"
MEBIBYTE = LINE * 1024


class Promptness(LiveTest):
    def test_a_token_comes_as_soon_as_it_is_certain(self):
        relex = self.scan()
        relex.send(b"a ")
        relex.expect("a")
        relex.send(b"b")
        relex.send(b"c 1")
        relex.expect("a", "bc")
        self.assertEqual(relex.end(), 0)
        relex.expect("a", "bc", "1")

    def test_text_that_begins_like_an_archive_does_not_stall(self):
        relex = self.scan()
        relex.send(b"(")
        relex.expect("(")

    def test_a_pipe_stays_prompt_while_it_is_read_ahead(self):
        relex = self.scan("--threads", 2)
        relex.send(MEBIBYTE * 3)
        for word in (b"one", b"two"):
            relex.send(word + b" ")
            relex.out.wait_for(word)

    def test_a_terminal_ends_at_the_first_end_of_file(self):
        keyboard, terminal = pty.openpty()
        self.addCleanup(os.close, keyboard)
        relex = self.scan(stdin=terminal)
        os.close(terminal)
        os.write(keyboard, b"a\n")
        relex.expect("a")
        os.write(keyboard, b"\x04")
        self.assertEqual(relex.wait(), 0)

    def test_a_fifo_waits_for_its_writer(self):
        os.mkfifo(self.directory / "fifo")
        relex = self.scan("fifo")
        (self.directory / "fifo").write_bytes(b"a 1")
        self.assertEqual(relex.wait(), 0)
        relex.expect("a", "1")

    def test_a_flushed_archive_is_scanned_before_it_ends(self):
        packer = zlib.compressobj(wbits=31)
        relex = self.scan()
        relex.send(packer.compress(b"a\n") + packer.flush(zlib.Z_SYNC_FLUSH))
        relex.expect("a")

    def test_encoded_input_may_arrive_a_byte_at_a_time(self):
        text = "\ufeffab \U0001f600 12"
        zstd = subprocess.run("zstd", input=text.encode(), stdout=subprocess.PIPE, check=True)
        forms = [text.encode(name) for name in ("utf-8", "utf-16le", "utf-16be")]
        for data in [*forms, gzip.compress(forms[1]) + gzip.compress(b""), zstd.stdout]:
            with self.subTest(data):
                relex = self.scan()
                relex.send(data[:2] if data is zstd.stdout else data[:1])  # "(" alone may be text
                for at in range(2 if data is zstd.stdout else 1, len(data)):
                    relex.send(data[at:at + 1])
                self.assertEqual(relex.end(), 0)
                self.assertEqual([token["offset"] for token in relex.tokens()], list("034568"))

    def test_an_error_ends_the_run_though_the_pipe_stays_open(self):
        (self.directory / "strict.l").write_text("%option nodefault\n%%\nw+|\\n ;\n")
        relex = self.scan("--threads", 2, spec="strict.l")
        relex.send(MEBIBYTE * 3 + b"!")
        self.assertEqual(relex.wait(), 1)


class Signals(LiveTest):
    def test_pending_tokens_are_delivered_before_the_process_dies(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            for before in (b"", MEBIBYTE * 2):
                with self.subTest(signal=number, before=len(before)):
                    relex = self.scan("--threads", 2)
                    relex.send(before + b"a pending")
                    self.assertEqual(relex.end(number), -number)
                    self.assertEqual(relex.texts()[-2:], ["a", "pending"])


class ChangingFiles(LiveTest):
    def scan_while_cutting(self, size, *options):
        """Holds relex up on its output, and meanwhile cuts a file of 4 Mi words down to size."""
        path = self.directory / "log"
        path.write_bytes(b"abcde  " * (4 << 20))
        relex = self.scan("log", *options, tap_output=False)
        wait_until(lambda: unread_bytes(relex.process.stdout) > 0, lambda: "output")
        os.truncate(path, size)
        relex.out = Tap(relex.process.stdout.fileno())
        self.assertEqual(relex.wait(), 2)
        self.assertIn(b"log: the file shrank", relex.err.data)
        return relex.out.data

    def test_a_file_that_shrinks_yields_no_invented_bytes(self):
        for threads in (1, 2):
            for size in (0, 3_000_005, 6_000_001):
                with self.subTest(threads=threads, size=size):
                    out = self.scan_while_cutting(size, "--format", "spans", "--threads", threads)
                    words = range(out.count(b"\n"))
                    whole = b"".join(b"1\t%d\t5\n" % (7 * i) for i in words)
                    self.assertTrue(out[:-2] == whole[:-2])
                    self.assertIn(out[-2], b"12345")  # reading may have ended inside a word

    def test_what_is_left_of_it_is_delivered(self):
        out = self.scan_while_cutting(700_000, "--threads", 1)
        self.assertEqual((out.count(b"\n"), out.count(b"\tabcde\n")), (100_001, 100_000))


class LongInput(LiveTest):
    def test_memory_does_not_grow_with_the_input(self):
        relex = self.scan("--format", "count", "--backend", "table", "--threads", 2)
        status = Path(f"/proc/{relex.process.pid}/status")
        peaks = []
        for mebibytes in (32, 128):
            for _ in range(mebibytes):
                relex.process.stdin.write(MEBIBYTE)
            peaks.append(int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) >> 10)
        self.assertLess(peaks[1] - peaks[0], 32)
        self.assertEqual(relex.end(), 0)
        self.assertEqual(relex.out.data, b"NEWLINE\t163840\nWORD\t163840\n")

    def test_progress_is_drawn_on_a_terminal_and_then_erased(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        relex = self.scan("--format", "count", stderr=terminal, env={**os.environ, "TERM": "vt100"})
        os.close(terminal)
        shown = Tap(screen)
        relex.send(MEBIBYTE)
        wait_until(lambda: relex.send(LINE) or b"MB/s" in shown.data, lambda: "progress")
        self.assertEqual(relex.end(), 0)
        self.assertTrue(shown.rest().endswith(b"\r\033[K"))
