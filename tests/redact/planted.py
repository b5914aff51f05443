"""Plants addresses in many wrappings, and checks that `relex redact` replaces them and no more.

The values come from Python's ipaddress and uuid, and the wrappings from its json, html and urllib,
none of which shares code with relex. Usage: planted.py RELEX"""
import gzip
import hashlib
import hmac
import html
import ipaddress
import json
import os
import random
import re
import subprocess
import sys
import unittest
import urllib.parse
import uuid
import zlib

RELEX = sys.argv.pop(1)
KINDS = "IPV4,IPV6,MAC,EMAIL,UUID"
HOLE = "Qq0Qq"  # which no escaping changes
NAMES = ["kim", "kim.lee+logs", "o'brien", "_svc-1", "zoë", "иван", "用户", "अजय", "𠮷田", "7up"]
DOMAINS = ["example.org", "mail.b-2.example", "bücher.example", "пример.рф", "例子.广告"]


def random_value(kind, rng):
    if kind == "IPV4":
        return str(ipaddress.IPv4Address(rng.getrandbits(32) >> rng.choice([0, 0, 3, 6])))
    if kind == "IPV6":
        groups = [rng.choice([0, 0, rng.getrandbits(8), rng.getrandbits(16)]) for _ in range(6)]
        groups = [rng.choice([0x2001, 0x2a02, 0xfe80, 0xfd00]), *groups, rng.randrange(1, 65536)]
        address = ipaddress.IPv6Address(":".join(f"{group:x}" for group in groups))
        return rng.choice([address.compressed, address.exploded, address.compressed.upper(),
                           "64:ff9b::" + random_value("IPV4", rng)])
    if kind == "MAC":
        return rng.choice([str.lower, str.upper])(rng.randbytes(6).hex(rng.choice(":-")))
    if kind == "UUID":
        return str(uuid.UUID(int=rng.getrandbits(128)))
    return f"{rng.choice(NAMES)}@{rng.choice(DOMAINS)}"


PLACES = ["{}", "from {}.", '5" from {} and 3"', "[{}]:443", "<{}>,", "b'{}'", "source:{}",
          "https://example.org/a/{}?b=c&d={}#top", "/var/{}/cur", "a\n{}\tb", "“{}”，", "…{}…",
          "\x1b[1;31m{}\x1b[0m", "\x1b(B\x1b[m{}", "tab#011{}", "100% {} 5%"]
JOINED = ["host{}.example.net", "ip_{}_x", "用户{}登录", "x{}y"]  # which an e-mail address takes in


def every_byte(form):
    return lambda text: "".join(form.format(byte) for byte in text.encode())


def as_json(text):
    return json.dumps({"msg": text, "n": [1]})


ESCAPINGS = {
    "none": lambda text: text,
    "JSON": as_json,
    "JSON in UTF-8": lambda text: json.dumps(text, ensure_ascii=False),
    "JSON in JSON": lambda text: as_json(as_json(text)),
    "JSON, three deep": lambda text: as_json(as_json(as_json(text))),
    "URL": lambda text: "/?q=" + urllib.parse.quote(text, safe=""),
    "URL twice": lambda text: urllib.parse.quote(urllib.parse.quote(text, safe="")),
    "JSON in a URL": lambda text: urllib.parse.quote(as_json(text)),
    "bytes of Python": lambda text: repr(text.encode()),
    "HTML": lambda text: html.escape(text).encode("ascii", "xmlcharrefreplace").decode(),
}
WHOLE_ESCAPINGS = [every_byte("%{:02X}"), every_byte("\\x{:02x}"), every_byte("\\{:03o}")]


def redact(text, *options, status=0):
    data = text if isinstance(text, bytes) else text.encode()
    done = subprocess.run([RELEX, "redact", *options], input=data, capture_output=True,
                          env={**os.environ, "RELEX_KEY": "key"}, timeout=120)
    assert done.returncode == status, done.stderr
    return done.stdout.decode(errors="replace"), done.stderr.decode()


def planted():
    """Yields a kind, a value, a line with the value, and that line with HOLE in its place."""
    rng = random.Random(1)
    for kind in KINDS.split(","):
        for place in PLACES + (JOINED if kind != "EMAIL" else []):
            for escape in ESCAPINGS.values():
                for _ in range(2):
                    value = random_value(kind, rng)
                    if "'" not in value or "'" in repr(place)[1:-1] or escape("'") == "'":
                        yield (kind, value, escape(place.replace("{}", value)),
                               escape(place.replace("{}", HOLE)))
        for escape in WHOLE_ESCAPINGS:
            value = random_value(kind, rng)
            yield kind, value, f"<{escape(value)}>", f"<{HOLE}>"


class Planted(unittest.TestCase):
    def expect(self, marker, *options, copies=1):
        cases = list(planted())
        text = "".join(line + "\n" for _, _, line, _ in cases)
        wanted = "".join(holed.replace(HOLE, marker(kind, value)) + "\n"
                         for kind, value, _, holed in cases)
        out, errors = redact(text * copies, "log", *options)
        lines = zip(text.split("\n")[:-1], out.split("\n"), wanted.split("\n"))
        wrong = [trio for trio in lines if trio[1] != trio[2]]
        self.assertEqual(len(wrong), 0, "".join(f"\n{trio}" for trio in wrong[:10]))
        self.assertTrue(out == wanted * copies)
        return out, errors

    def test_each_is_replaced_and_counted_and_all_else_copied(self):
        out, errors = self.expect(lambda kind, _: f"[{kind}]", "--kinds", KINDS)
        counts = ", ".join(f"{out.count(f'[{kind}]')} {kind}" for kind in KINDS.split(","))
        self.assertEqual(errors, f"relex: replaced {counts}\n")

    def test_the_same_among_tokens_and_across_batches(self):
        self.expect(lambda kind, _: f"[{kind}]", "--kinds", KINDS + ",unmatched", "--threads", "3",
                    copies=12)

    def test_the_hash_is_that_of_the_value_however_it_is_written(self):
        def marker(kind, value):
            value = (str(ipaddress.ip_address(value)) if kind == "IPV6" else
                     value.lower().replace("-", ":") if kind == "MAC" else value)
            return f"[{kind}:{hmac.new(b'key', value.encode(), hashlib.sha256).hexdigest()[:16]}]"
        self.expect(marker, "--kinds", KINDS, "--hash")

    def test_json_stays_json_and_holds_no_address(self):
        rng = random.Random(2)
        scraps = [*'\\"@.:%-\n\f\b bfnux', "\u2010", "\x1b[m", "00", "192", "fe80", "::", "a.org"]
        lines = []
        for _ in range(3000):
            pieces = [random_value(rng.choice(KINDS.split(",")), rng)[rng.choice([0, 0, 1]):]
                      if rng.random() < 0.2 else rng.choice(scraps) for _ in range(12)]
            lines.append(json.dumps({"".join(pieces[:4]): "".join(pieces[4:])}))
        out, _ = redact("\n".join(lines), "log", "--kinds", KINDS)
        self.assertEqual(out.count("\n"), len(lines) - 1)
        for line in out.split("\n"):
            (key, text), = json.loads(line).items()
            for word in re.findall(r"(?<![\w.:\]])[\da-fA-F.:]{3,}(?![\w.:\[])", f"{key} {text}"):
                with self.assertRaises(ValueError, msg=line):
                    ipaddress.ip_address(word)


class Patterns(unittest.TestCase):
    def test_every_match_is_replaced_as_by_perl(self):
        rng = random.Random(3)
        pieces = ["a", "b", "1", "22", " ", ",", "é", "k=", "secret"]
        text = "".join("".join(rng.choices(pieces, k=rng.randrange(30))) + "\r\n"
                       for _ in range(300))
        program = (r'BEGIN { utf8::decode($re = shift) } s/\r\n//; '
                   r's/(?a)$re/length $& ? "*" : ""/ge; $_ .= "\r\n"')
        for pattern in [r"\d+", r"\ba\w*", r"(?<=k=)[^ ]+", r"(?<=\d\d)\d", r"^a|b$", r"a.*?b",
                        r"\d*", r"(?<![ab])1(?!,)", r"(?x) a b # both", r"a|ab", r"(?<=é).", ".",
                        r"k=\K\S+", r"[0-9]*|secret", r"k=\w+(?:.*secret)?", r"\G[ab1]"]:
            wanted = subprocess.run(["perl", "-CS", "-pe", program, pattern], input=text.encode(),
                                    capture_output=True, check=True).stdout.decode()
            self.assertEqual(redact(text, "--pcre", pattern, "--marker", "*")[0], wanted, pattern)

    def test_many_matches_in_a_long_line_end_before_the_timeout(self):
        out, _ = redact("user=a " * 400_000, "--pcre", r"user=\w+(?:.*password=\S+)?")
        self.assertTrue(out == "[MATCH] " * 400_000)


class Binary(unittest.TestCase):
    text = "".join(f"login {n} from 192.0.2.{n % 250}\n" for n in range(2000)).encode()

    def test_packed_input_is_refused(self):
        for data in [gzip.compress(self.text, mtime=0), zlib.compress(self.text),
                     self.text.decode().encode("utf-16"), self.text.decode().encode("utf-32-le")]:
            out, errors = redact(data, "log", "--kinds", "IPV4", "--no-decode", status=1)
            self.assertEqual(out, "")
            self.assertIn("binary or still compressed", errors)

    def test_an_archive_after_text_is_withheld(self):
        data = b"first\n" + gzip.compress(self.text, mtime=0)
        out, errors = redact(data, "log", "--kinds", "IPV4", status=1)
        self.assertTrue(out.startswith("first\n"))
        self.assertLess(len(out), len(data) / 10)
        self.assertIn("binary or compressed", errors)


unittest.main()
