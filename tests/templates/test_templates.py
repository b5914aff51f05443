"""relex templates on generated logs, whose true messages are known."""

import csv
import io
import json
import os
import random
import re
import string
import subprocess
import tempfile
import unittest
from collections import Counter
from pathlib import Path

RELEX = os.environ["RELEX"]
VARIABLE = re.compile(r"<(?:\*|NUMBER|TIMESTAMP|IPV[46]|MAC|UUID|EMAIL|URL|PATH|STRING)>")
MESSAGES = [
    "accepted key for {name} from {ip} port {int}",
    "rejected key for {name} from {ip} port {int}",
    "block {id} moved to {host}:{int} in {decimal}ms",
    "removing {ids} from the queue",
    "user={name} action=login session={hex} took {int} {unit}",
    "copied {path} ({int} bytes) [{name}] *done*",
    '"GET {path} HTTP/1.1" answered with {int}',
    "cache miss",
    "cache hit",
]


def letters(choose, count):
    return "".join(choose.choices(string.ascii_lowercase[6:], k=count))


def fill(choose, message):
    def identifier():
        return f"blk_{choose.randint(-10**9, 10**9)}"

    return message.format(
        name=choose.choice(["ann", "bob", "eve", "joe", "kim"]), int=choose.randrange(70000),
        ip=f"192.0.2.{choose.randrange(256)}", id=identifier(), hex=f"{choose.getrandbits(28):x}",
        host=f"{letters(choose, 4)}.example.org", decimal=choose.randrange(999) / 8,
        ids=", ".join(identifier() for _ in range(choose.randint(1, 4))),
        unit=choose.choice(["ms", "s"]), path=f"/srv/{letters(choose, 5)}")


def make_log(seed, count):
    """Returns the syslog lines, and the message of each."""
    choose = random.Random(seed)
    truth = choose.choices(MESSAGES, k=count)
    return [f"Mar {choose.randint(1, 28):2} 09:12:{choose.randrange(60):02} "
            f"node{choose.randrange(9)} store[{choose.randrange(9999)}]: {fill(choose, message)}"
            for message in truth], truth


def make_noise(seed, count):
    """Lines of few and awkward pieces, so that many of them are merged."""
    choose = random.Random(seed)
    pieces = [*(bytes([byte]) for byte in b' -.:="\'\\/#%{}(*\0\t\r\x1b\xff\x85'), b" ", b"  ",
              b"up", b"down", b" up ", b"7", b"007", b"1.5", b"0x1f", b"ms", b"192.0.2.1", b"a.b.c",
              b"/x/y", b'"GET x"', b"09:12:44", b"Mar  5 09:12:44", "é".encode(), b"\xe2\x82"]
    lines = [b"".join(choose.choices(pieces, k=choose.randint(1, 7))) for _ in range(count)]
    return [b"x", *(line for line in lines if line.strip(b" \t\r")), b"long 1.5 " * 700]


def partition(keys):
    groups = {}
    for index, key in enumerate(keys):
        groups.setdefault(key, []).append(index)
    return sorted(groups.values())


class TemplatesTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.directory = Path(scratch.name)

    def write(self, lines):
        text = b"".join((line if isinstance(line, bytes) else line.encode()) + b"\n"
                        for line in lines)
        (self.directory / "log").write_bytes(text)
        return text

    def relex(self, *words, feed=b""):
        done = subprocess.run([RELEX, *words], cwd=self.directory, input=feed, capture_output=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.messages = done.stderr
        return done.stdout

    def objects(self, *words):
        return [json.loads(line) for line in self.relex(*words).splitlines()]

    def templates(self, *words):
        return self.objects("templates", *words, "./log", "--format", "jsonl")

    def check_rows(self, lines, *words):
        """A row's values in its template give the line, and the rows add up to the counts."""
        rows = self.templates(*words, "--per-line")
        self.assertEqual([row["line"] for row in rows], list(range(1, len(lines) + 1)))
        for row, line in zip(rows, lines):
            self.assertEqual(len(VARIABLE.findall(row["template"])), len(row["values"]), row)
            values = iter(row["values"])
            rebuilt = VARIABLE.sub(lambda _: next(values), row["template"])
            self.assertEqual(rebuilt.split(), line.split(), row)
        self.assertEqual(Counter(row["template"] for row in rows),
                         Counter(row["template"] for row in self.templates(*words)
                                 for _ in range(row["count"])))
        return rows

    def parse_with_own_patterns(self, *words):
        patterns = self.relex("templates", *words, "./log", "--format", "grok")
        (self.directory / "patterns").write_bytes(patterns)
        records = self.objects("parse", "--grok-file", "patterns", "./log")
        self.assertEqual([record for record in records if record["_kind"] == "unmatched"], [])
        return records

    def test_each_message_is_one_template(self):
        lines, truth = make_log(1, 1500)
        self.write(lines)
        rows = self.check_rows(lines, "log")
        self.assertEqual(partition(row["id"] for row in rows), partition(truth))
        messages = [line.partition("]: ")[2] for line in lines]
        rows = self.check_rows(messages, "syslog", "--field", "message")
        self.assertEqual(partition(row["id"] for row in rows), partition(truth))
        self.check_rows(lines, "log", "--no-merge")

    def test_patterns_tell_the_messages_apart_and_type_their_fields(self):
        lines, truth = make_log(2, 400)
        self.write(lines)
        for words in (["log"], ["syslog", "--field", "message"]):
            records = self.parse_with_own_patterns(*words)
            self.assertEqual(partition(record["_kind"] for record in records), partition(truth))
            for record, line in zip(records, lines):
                if " port " in line:
                    self.assertEqual(record["port"], int(line.split()[-1]))
                    self.assertEqual(record["ipv4"], line.split()[-3])

    def test_any_bytes_come_back_from_rows_and_match_their_patterns(self):
        lines = make_noise(3, 400)
        self.write(lines)
        shown = [re.sub("[\udc80-\udcff]", "\ufffd", line.decode(errors="surrogateescape"))
                 for line in lines]
        self.check_rows(shown, "log")
        self.parse_with_own_patterns("log")
        self.parse_with_own_patterns("log", "--no-merge")

    def test_threads_pipes_and_saved_shapes_change_nothing(self):
        text = self.write([*make_log(4, 9000)[0], *make_noise(4, 300)])
        ranges = [["--range", span, "./log"] for span in (":1000", "1000:500K", "500K:")]
        for words in (["log"], ["syslog", "--field", "message"]):
            command = ["templates", *words]
            saved = b"".join(self.relex(*command, "--format", "shapes", *span) for span in ranges)
            (self.directory / "saved").write_bytes(saved)
            for output, inputs in ((["--format", "tsv"], []), (["--per-line"], ["./log"])):
                expected = self.relex(*command, *output, "./log", "--threads", "1")
                for more, feed in ((["./log", "--threads", "3"], b""), ([], text),
                                   (["--shapes", "saved", *inputs], b"")):
                    self.assertTrue(self.relex(*command, *output, *more, feed=feed) == expected,
                                    [*command, *output, *more])

    def test_unique_identifiers_do_not_push_out_rare_templates(self):
        choose = random.Random(5)
        forms = ["session {} opened", "{} logged in", "moved {} over to {} now", "request {} {} {}"]
        flood = (choose.choice(forms).format(*(letters(choose, 9) for _ in range(3)))
                 for _ in range(6000))
        lines = ["disk full", *flood, "disk full", "going down"]
        self.write(lines)
        rows = self.check_rows(lines, "log", "--max-memory", "64K")
        self.assertEqual(self.messages, b"")
        expected = {"disk full", "going down", *(form.replace("{}", "<*>") for form in forms)}
        self.assertEqual({row["template"] for row in rows}, expected)

    def test_lines_that_were_forgotten_are_told_of_and_still_get_a_row(self):
        choose = random.Random(6)
        lines = [line for _ in range(2000) for line in (letters(choose, 12), "tick 1")]
        self.write(lines)
        words = ["log", "--max-memory", "64K"]
        counts = [row["count"] for row in self.templates(*words)]
        self.assertEqual(counts[0], 2000)
        self.assertIn(b"so %d lines of rare" % (len(lines) - sum(counts)), self.messages)
        self.assertEqual([row["template"] for row in self.templates(*words, "--per-line")],
                         [line.replace("1", "<NUMBER>") for line in lines])

    def test_merging_leaves_most_of_the_memory_bound_to_itself(self):
        choose = random.Random(8)
        self.write([letters(choose, 400) for _ in range(3000)])
        self.assertEqual(len(self.templates("log", "--no-merge", "--max-memory", "6M")), 3000)
        self.assertLess(len(self.templates("log", "--max-memory", "6M")), 1500)
        self.assertIn(b"raise --max-memory from 6291456", self.messages)

    def counts(self, *groups):
        """Takes pairs of a count and a line, in which # stands for a number that varies."""
        lines = [line.replace("#", str(index)) for count, line in groups for index in range(count)]
        random.Random(9).shuffle(lines)
        self.write(lines)
        return [row["count"] for row in self.templates("log")]

    def test_a_few_variants_that_each_occur_often_are_meanings(self):
        for form, words in (("[vm #] VM {} (Lifecycle Event)", "Started Paused Resumed Stopped"),
                            ("light # turned {} just now", "red green amber"),
                            ("pool # is now {}", "idle busy cold warm hot"),
                            ("job # state={} again", "running failed queued"),
                            ("job # is in state '{}'", "running failed"),
                            ("got net.Link.{} on #", "UP DOWN"),
                            ("at # {} /a/# gave 200", "GET PUT POST"),
                            ('10.0.0.# "{} /a/# HTTP/1.1" 200', "GET POST DELETE"),
                            ('10.0.0.# "{} host#:443 HTTP/1.1" 200', "CONNECT OPTIONS"),
                            ('{{"request":"{} /a/#"}}', "GET PUT")):
            with self.subTest(form):
                groups = [(30, form.format(word)) for word in words.split()]
                self.assertEqual(self.counts(*groups), [30] * len(groups))

    def test_neither_a_short_log_nor_a_rare_variant_joins_meanings(self):
        lines = [f"vm # was {word} today" for word in ("started", "paused", "stopped")]
        self.assertEqual(self.counts(*((1, line) for line in lines)), [1, 1, 1])
        for odd in ("vm # was gone today", "vm # was 7 today"):
            self.assertEqual(self.counts(*((30, line) for line in lines), (1, odd)),
                             [30, 30, 30, 1])

    def test_frequent_names_are_still_values(self):
        for form in ("login of {} from #", "# user={} came in", "copied # [{}] today",
                     "# {}.exe went away", 'agent "{} SMITH" came #'):
            with self.subTest(form):
                groups = [(30, form.format(name)) for name in ("ANN", "BOB", "EVE")]
                self.assertEqual(self.counts(*groups), [90])

    def test_one_odd_value_joins_its_template(self):
        for form, usual, odd in (("synchronized to {}, stratum #", "10.0.0.#", "LOCAL(0)"),
                                 ("took {}", "#", "forever"),
                                 ("peer {} has left", "10.0.0.#", "(null)"),
                                 ("moved # {} blocks away", "#", "several"),
                                 ("owner is {} for now", "u#", "undefined"),
                                 ("login of {} from #", "u#", "Ann Smith"),
                                 ("closed socket ({}) at #", "#", "peer went away"),
                                 ("session # ended for user {}", "root", "ann")):
            with self.subTest(form):
                self.assertEqual(self.counts((300, form.format(usual)), (1, form.format(odd))),
                                 [301])

    def test_one_line_of_another_meaning_stays_apart(self):
        for usual, odd in (("copied # files", "copied 5 corrupt files"),
                           ("request # was served", "request 5 was not served"),
                           ("connection accepted from #", "connection refused from 5"),
                           ("check # gave status=ok", "check 5 gave status=error"),
                           ("worker # is out of tasks", "worker 5 is out of memory"),
                           ("job #", "job failed")):
            with self.subTest(odd):
                self.assertEqual(self.counts((300, usual), (1, odd)), [300, 1])

    def test_shapes_that_release_0_2_0_saved_give_what_it_printed(self):
        saved = Path(__file__).resolve().parent / "saved-0.2.0"
        for expected, words in (("exact.tsv", ["log", "--format", "tsv"]),
                                ("exact.shapes", ["log", "--format", "shapes"]),
                                ("masked.tsv", ["log", "--format", "tsv"]),
                                ("masked.shapes", ["log", "--format", "shapes"]),
                                ("masked.grok", ["log", "--merge", "--format", "grok"]),
                                ("masked.rows", ["log", "--per-line", saved / "app.log"]),
                                ("inner.grok", ["syslog", "--field=program", "--format=grok"])):
            with self.subTest(expected):
                shapes = (saved / expected).with_suffix(".shapes")
                self.assertEqual(self.relex("templates", *words, "--shapes", shapes),
                                 (saved / expected).read_bytes())

    def test_csv_holds_what_json_does(self):
        self.write(make_log(7, 100)[0])
        words = ["templates", "log", "--per-line", "./log", "--format"]
        table = csv.DictReader(io.StringIO(self.relex(*words, "csv").decode(), newline=""))
        self.assertEqual([dict(row, line=int(row["line"]), values=json.loads(row["values"]))
                          for row in table], self.objects(*words, "jsonl"))
