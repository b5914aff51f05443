"""The Dask driver against single runs of relex, on a scheduler and two workers on loopback."""

import gzip
import json
import os
import random
import shlex
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

RELEX = os.environ["RELEX"]
DRIVER = Path(__file__).resolve().parents[2] / "tools" / "dask" / "relex_dask.py"
DEADLINE = 300
PRIVATE = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

SPEC = """%%
(?<key>[a-z]+)=(?<value:int>[0-9]+)   return PAIR;
[0-9]+                                return NUMBER;
[a-z]+                                return WORD;
[ \\t]+|\\r?\\n                       ;
"""
NAMES = ["it's a \"log\" $x.txt", "packed.gz", "marked", "wide", "empty"]


def wait_until(condition):
    deadline = time.monotonic() + DEADLINE
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError("gave up waiting")
        time.sleep(0.02)


def make_log(seed):
    choose = random.Random(seed)
    words = ["up", "down", "n=7", "size=512", "42", "\t", "\\", "é", '"', "\x1b", "\x85"]
    lines = (" ".join(choose.choices(words, k=choose.randrange(4))) for _ in range(600))
    return "\n".join([*lines, "x" * 5000, "last"])


class DriverTest(unittest.TestCase):
    @classmethod
    def start(cls, module, *arguments):
        process = subprocess.Popen([sys.executable, "-m", f"distributed.cli.{module}", *PRIVATE,
                                    "--scheduler-file", "cluster.json", *arguments],
                                   cwd=cls.directory, stderr=subprocess.DEVNULL)
        cls.addClassCleanup(process.wait)
        cls.addClassCleanup(process.kill)
        return process

    @classmethod
    def start_worker(cls):
        return cls.start("dask_worker", "--no-nanny", "--nthreads", "1", "--local-directory", ".")

    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.directory = Path(scratch.name)
        contents = [b"\xff\xe2\x82 " + make_log(1).encode(), gzip.compress(make_log(2).encode(), 0),
                    make_log(3).encode("utf-8-sig"), make_log(4).encode("utf-16"), b""]
        for name, content in zip(NAMES, contents):
            (cls.directory / name).write_bytes(content)
        (cls.directory / "my spec.l").write_text(SPEC)
        cls.start("dask_scheduler", "--port", "0")
        cls.workers = [cls.start_worker(), cls.start_worker()]
        card = cls.directory / "cluster.json"
        wait_until(lambda: card.exists() and card.read_text().endswith("}"))
        cls.cluster = ["--scheduler", json.loads(card.read_text())["address"]]

    def setUp(self):
        self.parts = self.directory / self.id()

    def launch(self, words, options=(), relex=RELEX, cluster=None):
        process = subprocess.Popen(
            [sys.executable, DRIVER, *words, "--parts", self.parts, "--part-size", "2K", "--print",
             "--relex", relex, *(cluster or self.cluster), "--", *options],
            cwd=self.directory, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def check(self, driver, single_words):
        """The driver must succeed with the output of one relex. Returns its messages."""
        out, err = driver.communicate(timeout=DEADLINE)
        self.assertEqual(driver.returncode, 0, err)
        single = subprocess.run([RELEX, *single_words], cwd=self.directory, capture_output=True,
                                check=True).stdout
        self.assertTrue(single)
        self.assertEqual(out.split(b"\n"), single.split(b"\n"))
        return err

    def compare(self, words, options=(), **more):
        return self.check(self.launch(words, options, **more), [*words, *options])

    def refusal(self, words):
        driver = self.launch(words)
        out, err = driver.communicate(timeout=DEADLINE)
        self.assertEqual(out, b"")
        return driver.returncode, err

    def test_each_command_gives_the_output_of_a_single_run(self):
        jobs = [("scan", [], []), ("scan", ["--format", "tsv"], []),
                ("scan", ["--format", "count"], []), ("parse", [], []),
                ("redact", [], ["--kinds", "NUMBER,PAIR"]),
                ("templates", [], []), ("templates", ["--format", "csv"], ["--top", "5"]),
                ("templates", ["--format", "grok"], ["--merge"]),
                ("templates", ["--per-line"], []), ("templates", ["--no-merge"], [])]
        for command, shape, options in jobs:
            with self.subTest(command=command, shape=shape):
                self.compare([command, "my spec.l", *NAMES, *shape], options)

    def test_a_killed_worker_loses_nothing(self):
        # The first task for the third range writes half a part, names its worker and hangs.
        stalling = self.directory / "stalling"
        stalling.write_text(f"""#!/bin/sh
case "$*" in *--range=4096:*)
    if mkdir once; then echo half; echo $PPID $$ >new; mv new stalled; exec sleep {DEADLINE}; fi
esac
exec {shlex.quote(RELEX)} "$@"
""")
        stalling.chmod(0o755)
        words = ["scan", "my spec.l", NAMES[0], "--format", "jsonl"]
        driver = self.launch(words, relex=stalling)
        stalled = self.directory / "stalled"
        wait_until(stalled.exists)
        worker, orphan = map(int, stalled.read_text().split())
        self.addCleanup(os.kill, orphan, signal.SIGKILL)
        next(process for process in self.workers if process.pid == worker).kill()
        self.check(driver, words)
        self.assertEqual(list(self.parts.glob(".*")), [])

    def test_a_rerun_redoes_only_what_is_missing_or_out_of_date(self):
        log, spec = self.directory / "changing", self.directory / "changing.l"
        log.write_bytes(b"ab 1234\n" * 1024)
        spec.write_text(SPEC)
        words = ["scan", spec.name, log.name, "--format", "tsv"]
        self.assertIn(b"4 written, 0 already done", self.compare(words))
        sorted(self.parts.iterdir())[2].unlink()
        self.assertIn(b"1 written, 3 already done", self.compare(words))
        spec.write_text(SPEC.replace("WORD", "NAME"))
        self.assertIn(b"4 written, 0 already done", self.compare(words))
        log.write_bytes(b"cd 5678\n" * 512)
        self.assertIn(b"2 written, 0 already done", self.compare(words))
        self.assertEqual(len(list(self.parts.iterdir())), 2)

    def test_a_file_that_is_named_like_a_bundled_spec_or_a_value_is_no_part_of_the_job(self):
        (self.directory / "messages").write_text("Mar  5 09:12:41 gate su[1]: hello 7\n" * 90)
        words = ["templates", "syslog", "messages", "--merge", "--field", "message"]
        for size, outcome in ((1, b"2 written"), (2, b"0 written")):
            for name in ("syslog", "message"):
                (self.directory / name).write_text("x" * size)
            self.assertIn(outcome, self.compare(words))

    def test_auto_is_picked_by_the_first_file(self):
        (self.directory / "pairs").write_text("a=1 b=2\n" * 300)
        (self.directory / "objects").write_text('{"a":3}\n')
        self.compare(["parse", "auto", "pairs", "objects", "--format", "csv", "--fields", "a"])

    def test_a_second_parse_and_a_filter(self):
        (self.directory / "pod").write_text("".join(
            f'2024-03-05T09:12:44Z stdout {part}\n' for n in range(90)
            for part in ['P {"m":"n=%d",' % n, 'F "n":%d}' % n, 'F {"m":"up","n":%d}' % n]))
        then = ["--then", "message=jsonl", "--then", "message.m", "--name", "pair", "--grok",
                "n=%{INT:n}", "--where", "message.n>7"]
        self.assertIn(b"6 written", self.compare(["parse", "cri", "pod", *then]))
        self.compare(["parse", "cri", "pod", "--then", "message=auto", "--format", "raw",
                      "--where", "message.m=n=9"], ["--join-partial"])

    def test_records_of_several_lines_need_their_pattern(self):
        (self.directory / "records").write_bytes(b"event\n at a\n at b\n" * 400)
        words = ["scan", Path(__file__).resolve().parents[1] / "input" / "records.l", "records"]
        status, messages = self.refusal(words)
        self.assertEqual(status, 2)
        self.assertIn(b"a token crosses the cut", messages)
        self.check(self.launch([*words, "--record-start", "event"]), words)

    def test_patterns_and_their_definitions(self):
        folder = self.directory / "definitions"
        folder.mkdir()
        (folder / "mine").write_text("PAIR %{WORD:key}=%{INT:value:int}\n")
        words = ["parse", "--patterns", folder.name, "--pcre", "^up", "--grok", "%{PAIR}",
                 "--pcre", "(?<digit>\\d)", *NAMES[:2], "--record-start", "%{WORD}"]
        self.compare(words)
        (folder / "newer").write_text("PAIR n=%{INT:n}\n")
        self.assertIn(b" 0 already done", self.compare(words))

    def test_bad_input_is_named_and_gets_no_part(self):
        (self.directory / "cut.gz").write_bytes(gzip.compress(b"a b\n")[:-4])
        status, messages = self.refusal(["scan", "my spec.l", "cut.gz", "empty"])
        self.assertEqual(status, 1)
        self.assertIn(b"cut.gz: truncated gzip", messages)
        self.assertEqual([part.name[:13] for part in self.parts.iterdir()], ["part-00000001"])
        for words in (["scan", "my spec.l", "absent"], ["scan", "absent.l", "empty"]):
            status, messages = self.refusal(words)
            self.assertEqual(status, 2)
            self.assertIn(b"absent", messages)
        self.assertEqual(len(list(self.parts.iterdir())), 1)

    def test_without_an_address_it_starts_a_cluster(self):
        self.compare(["scan", "my spec.l", NAMES[0]], cluster=["--workers", "2"])

    def test_its_own_cluster_serves_only_those_with_its_key(self):
        script = Path(__file__).with_name("without_key.py")
        done = subprocess.run([sys.executable, "-B", script], capture_output=True, timeout=DEADLINE,
                              env=dict(os.environ, PYTHONPATH=str(DRIVER.parent)))
        self.assertEqual(done.stdout.decode().splitlines(),
                         ["scheduler: 1", "worker: 1", "nanny: 1", "refused: 6 of 6", "pages: []"],
                         done.stderr)
