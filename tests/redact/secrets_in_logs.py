"""Checks that `relex redact` replaces the secrets and cards of secrets.txt, and nothing else, under
each of Python's ways to escape a text; and private keys wherever a run may cut them.

Usage: secrets_in_logs.py RELEX"""
import base64
import html
import json
import pathlib
import random
import re
import signal
import subprocess
import sys
import tempfile
import time
import unittest
import urllib.parse

RELEX = sys.argv.pop(1)
CASES = [line for line in pathlib.Path(__file__).with_name("secrets.txt").read_text().splitlines()
         if line and not line.startswith("# ")]
CASES += ["  password: «correct horse battery» # note", "  db_password: '«it''s»'",
          "password = «correct horse»", "db.password=«correct horse»",
          "- adminPassword: «say \"a=b\" (twice), no#1»"]


def plain(case):
    return re.sub("[«»‹›]", "", case)


def redacted(case):
    return re.sub("‹.*?›", "[CARD]", re.sub("«.*?»", "[SECRET]", case))


def redact(text, *options):
    done = subprocess.run([RELEX, "redact", "log", *options], input=text.encode(),
                          capture_output=True, check=True, timeout=120)
    return done.stdout.decode()


def lines_of(texts):
    return "".join(text + "\n" for text in texts)


class Values(unittest.TestCase):
    maxDiff = None

    def test_each_is_replaced_and_all_else_copied(self):
        for end in ["\n", "\r\n"]:
            self.assertEqual(redact(end.join(map(plain, CASES))).split(end),
                             list(map(redacted, CASES)))

    def test_a_second_run_changes_nothing(self):
        once = lines_of(map(redacted, CASES))
        self.assertEqual(redact(once, "--kinds", "SECRET,CARD"), once)

    def test_none_is_left_under_escapes(self):
        escapings = [(json.dumps, json.loads), (html.escape, html.unescape),
                     (lambda text: json.dumps(json.dumps(text)),
                      lambda text: json.loads(json.loads(text))),
                     (lambda text: urllib.parse.quote(text, safe=""), urllib.parse.unquote)]
        for escape, unescape in escapings:
            cases = [case for case in CASES[:-5] if re.search("[«‹]", case)]
            out = redact(lines_of(escape(plain(case)) for case in cases)).splitlines()
            self.assertEqual(len(out), len(cases))
            for case, line in zip(cases, out):
                for value in re.findall("[«‹](.{4,}?)[»›]", case):
                    self.assertNotIn(value, unescape(line))

    def test_json_stays_json(self):
        rng = random.Random(1)
        scraps = [*"\"'\\ :=,;&{}[]<>@\n", "password", "token", "Cookie: a=", "Authorization: ",
                  "--password ", "a1", "://u:", "4111111111111111"]
        lines = [json.dumps({"a": "".join(rng.choices(scraps, k=8)), "password": rng.choice(
            [12, "".join(rng.choices(scraps, k=3))]), "z": 4111111111111111}) for _ in range(5000)]
        for before, line in zip(lines, redact(lines_of(lines)).splitlines(), strict=True):
            try:
                record = json.loads(line)
            except ValueError:
                self.fail(f"{before} became {line}")
            self.assertEqual((list(record), record["z"]), (["a", "password", "z"], "[CARD]"), line)

    def test_a_coloured_key(self):
        self.assertEqual(redact("\x1b[32mtoken\x1b[0m=abc123 n=1\n"),
                         "\x1b[32mtoken\x1b[0m=[SECRET] n=1\n")

    def test_cards_alone(self):
        self.assertEqual(redact("token=4111111111111111 pwd=x\n", "--kinds", "CARD"),
                         "token=[CARD] pwd=x\n")

    def test_values_of_several_lines(self):
        for text in ["secret: |\n  «one two»\n\n  «three: four»\nnext: 1\n",
                     "a:\n  - token: >2- # note\n      «one»\n    next: 1\n",
                     "- name: DB_PASSWORD\n  value: '«hunter2»'\n- name: HOST\n  value: db\n",
                     "db:\n  password:\n    «correct horse»\n  user: kim\n",
                     "db:\n  password: «correct»\n    «horse»\n  password:\n  user: kim\n",
                     "secrets:\n- «one»\n- k: «two»\n  l: '«three»'\nnext:\n- 1\n",
                     "credentials:\n  a:\n    b: «one»\n  c: null\nsecret_name:\n  db\n",
                     '{"password":\n"«hunter2»",\n  "user": "kim"}\n',
                     "INFO got credentials: {\n  id: '«one»',\n  k: [ '«two»' ]\n}\n  next\n",
                     "Enter password:\nWelcome\nInvalid token:\n\tat a.B.c(B.java:1)\n",
                     '{"secret":{"a":"«b»",\n{"next":"line"}\n[then] more\n']:
            for end in ["\n", "\r\n"]:
                self.assertEqual(redact(plain(text).replace("\n", end)),
                                 redacted(text).replace("\n", end))
            self.assertEqual(json.loads(redact(json.dumps(plain(text)))), redacted(text))
        for text in ["<password>\n  «hunter2»\n</password>\n",
                     'app[7]: "secrets": [\napp[7]:   "«one»"\napp[7]: ]\napp[7]: next\n']:
            self.assertEqual(redact(plain(text)), redacted(text))

    def test_all_within_a_value_of_json_goes(self):
        rng = random.Random(3)

        def pair(depth):
            """A value, and what it must become."""
            sort = rng.randrange(4 if depth else 2)
            if sort < 2:
                return rng.choice(["a b", "a}]", "x=1, y: 'z'", 'a"b', "\\", 1234]), "[SECRET]"
            values, wanted = zip(*(pair(depth - 1) for _ in range(rng.randrange(1, 4))))
            if sort == 2:
                return ["a", *values], ["[SECRET]", *wanted]
            return dict(zip("abc", values)), dict(zip("abc", wanted))

        pairs = [pair(4) for _ in range(1500)]
        for layout in [{}, {"indent": 0}, {"indent": 2}, {"indent": 1, "separators": (",", ":\n")}]:
            texts = [json.dumps({"n": 1, "credentials": value, "z": "kept"}, **layout)
                     for value, _ in pairs]
            out = redact("\n\n".join(texts), "--threads", "3").split("\n\n")
            for text, (_, wanted) in zip(out, pairs, strict=True):
                self.assertEqual(re.sub(r"\s", "", text), json.dumps(
                    {"n": 1, "credentials": wanted, "z": "kept"}, separators=(",", ":")))


def key_lines(rng, label="RSA PRIVATE KEY"):
    body = base64.b64encode(rng.randbytes(rng.randrange(600, 1200))).decode()
    return [f"-----BEGIN {label}-----", *re.findall(".{1,64}", body), f"-----END {label}-----"]


def without_body(key):
    return [key[0], *["[SECRET]"] * (len(key) - 2), key[-1]]


class PrivateKeys(unittest.TestCase):
    def setUp(self):
        self.rng = random.Random(2)
        self.folder = pathlib.Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_in_each_layout_and_across_batches(self):
        layouts = [str, "Mar  5 09:12:44 gate app[7]: {}".format, "    {}\r".format,
                   lambda line: json.dumps({"log": line + "\n", "stream": "stdout"})]
        text, wanted = [], []
        for _ in range(1500):
            layout, key = self.rng.choice(layouts), key_lines(self.rng)
            public = [*key_lines(self.rng, "CERTIFICATE"), "then more"]
            text += map(layout, key + public)
            wanted += map(layout, without_body(key) + public)
        (self.folder / "log").write_text(lines_of(text))
        for options in [["--threads", "1"], ["--threads", "3"], ["--kinds", "SECRET,unmatched"]]:
            out = redact("", str(self.folder / "log"), *options).split("\n")[:-1]
            wrong = [pair for pair in zip(out, wanted, strict=True) if pair[0] != pair[1]]
            self.assertEqual(wrong[:3], [])

    def test_without_its_first_line(self):
        text, wanted = [], []
        for _ in range(1500):
            layout = self.rng.choice([str, "Mar  5 09:12:44 gate app[7]: {}".format])
            key, cut = key_lines(self.rng), self.rng.randrange(1, 9)
            key[-2] = "0" + key[-2][1:]  # after a header, a row of letters alone passes for a word
            public = [*key_lines(self.rng, "CERTIFICATE")[1:], "then more"]
            text += map(layout, key[cut:] + public)
            wanted += map(layout, without_body(key)[cut:] + public)
        for threads in "13":
            out = redact(lines_of(text), "--threads", threads).splitlines()
            wrong = [pair for pair in zip(out, wanted, strict=True) if pair[0] != pair[1]]
            self.assertEqual(wrong[:3], [])
        self.assertEqual(json.loads(redact(json.dumps("\n".join(key[3:])))),
                         f"[SECRET]\n{key[-1]}")
        for cut in [key[3][20:], *key[4:]], [key[3][20:], key[-1]]:
            self.assertEqual(redact(lines_of(cut)),
                             lines_of(["[SECRET]"] * (len(cut) - 1) + key[-1:]))
        self.assertNotIn(key[3], redact(lines_of("+" + line for line in key[1:])))
        self.assertEqual(redact(lines_of(key[3:6])), lines_of(key[3:6]))

    def test_in_one_line(self):
        key = key_lines(self.rng)
        self.assertEqual(json.loads(redact(json.dumps("\n".join(key)))),
                         f"{key[0]}\n[SECRET]\n{key[-1]}")

    def test_a_key_that_was_cut_ends(self):
        key = key_lines(self.rng)[:3]
        rest = ["it was cut."] * 3 + ["commit " + "ab" * 20]
        self.assertEqual(redact(lines_of(key + rest)), lines_of([key[0], *["[SECRET]"] * 2, *rest]))

    def test_in_ranges(self):
        key, log = key_lines(self.rng), self.folder / "log"
        log.write_text(lines_of(key))
        for cut in [5, 32, 33, 300, log.stat().st_size - 35]:
            parts = [redact("", str(log), "--range", part) for part in [f":{cut}", f"{cut}:"]]
            self.assertEqual("".join(parts), lines_of(without_body(key)))

    def follow(self, steps):
        """Appends each text to its file, and waits for as many lines of output."""
        out = self.folder / "out"
        with out.open("wb") as sink, subprocess.Popen(
                [RELEX, "redact", "log", "--follow", "--state", "state", "a", "b"],
                cwd=self.folder, stdout=sink, stderr=subprocess.DEVNULL) as run:
            count, deadline = 0, time.monotonic() + 20
            for name, lines in steps:
                with (self.folder / name).open("a") as log:
                    log.write(lines_of(lines))
                count += len(lines)
                while out.read_text().count("\n") < count and time.monotonic() < deadline:
                    time.sleep(0.02)
            run.send_signal(signal.SIGTERM)
        return out.read_text().splitlines()

    def test_followed_files_take_turns_and_resume(self):
        key, other = key_lines(self.rng), ["ab" * 32] * 5
        clean = without_body(key)
        for name in "ab":
            (self.folder / name).touch()
        self.assertEqual(self.follow([("a", key[:3]), ("b", other), ("a", key[3:5])]),
                         clean[:3] + other + clean[3:5])
        self.assertEqual(self.follow([("a", key[5:] + other)]), clean[5:] + other)


unittest.main()
