"""Checks `relex parse` on seeded inputs against Python's csv, json, datetime and zoneinfo."""
import csv
import io
import json
import operator
import random
import re
import subprocess
import sys
from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo

rng = random.Random(1)


def relex(lines, *words, threads=(1,)):
    with open("generated", "w", encoding="utf-8", newline="") as file:
        file.writelines(line + "\n" for line in lines)
    runs = [subprocess.run(["relex", "parse", *words, "generated", "--threads", str(count)],
                           capture_output=True, check=True) for count in threads]
    assert len({(run.stdout, run.stderr) for run in runs}) == 1, "the threads changed the output"
    return runs[0].stdout.decode()


def records(*arguments, **options):
    return [json.loads(line) for line in relex(*arguments, **options).split("\n")[:-1]]


def expect_equal(found, expected):
    assert len(found) == len(expected) > 0, (len(found), len(expected))
    for one, other in zip(found, expected):
        assert one == other, (one, other)


def text(alphabet, longest):
    return "".join(rng.choices(alphabet, k=rng.randint(0, longest)))


def as_cell(value):
    is_number = re.fullmatch(r"\s*([-+]\d+(\.\d+)?(e[-+]?\d+)?|-)", value)
    runs = value[:1] in ("\t", "\r") or (re.match(r"\s*[-+=@]", value) and not is_number)
    return "'" + value if runs else value


def tables():
    rows = [[text("ae1.é,;\"\\\r\n\t =+-@", 20) for _ in "abc"] for _ in range(3000)]
    lines = [json.dumps(dict(zip("abc", row))) for row in rows] * 8
    printed = relex(lines, "jsonl", "--format", "csv", "--fields", "c,a", threads=(1, 3))
    found = list(csv.reader(io.StringIO(printed, newline=""), strict=True))
    expect_equal(found, [["c", "a"], *[[as_cell(c), as_cell(a)] for a, _, c in rows] * 8])


def json_value(depth):
    sort = rng.randrange(7 if depth < 4 else 5)
    if sort == 5:
        return [json_value(depth + 1) for _ in range(rng.randrange(3))]
    if sort == 6:
        return json_object(depth + 1)
    return [text("abc \"\\/\n\x01é😀{}[]", 40), rng.randint(-10**20, 10**20) >> rng.randrange(70),
            rng.uniform(-1, 1) * 10.0**rng.randint(-30, 30), rng.random() < 0.5, None][sort]


def json_object(depth):
    return {f"k{i}" + text("é\"", 2): json_value(depth) for i in range(rng.randrange(4))}


def jsonl():
    lines, expected = [], []
    for _ in range(8000):
        line = json.dumps(json_object(0), ensure_ascii=rng.random() < 0.5,
                          separators=rng.choice([(",", ":"), (" ,\t", " : ")]))
        if rng.random() < 0.6:
            at = rng.randrange(len(line))
            line = line[:at] + text("{}[]\",:\\0-.eu \x01", 1) + line[at + rng.randrange(2):]
        try:
            members = json.loads(line, object_pairs_hook=list)
            record = {"_kind": "JSONL", **json.loads(line)}
            if len(record) != len(members) + 1 or "Infinity" in json.dumps(record):
                continue
            json.dumps(record, ensure_ascii=False).encode()
        except UnicodeEncodeError:  # half a surrogate pair
            continue
        except ValueError:
            record = {"_kind": "unmatched", "text": line}
        lines.append(line)
        expected.append(record)
    expect_equal(records(lines, "jsonl"), expected)


def in_utc(local, zone):
    """None in an hour that the zone repeats or skips."""
    first, second = (local.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
    if first.utcoffset() != second.utcoffset():
        return None
    return first.astimezone(timezone.utc)


def times():
    layouts = ["%Y-%m-%d %H:%M:%S", "%d/%b/%Y:%H:%M:%S", "%a %b %e %H:%M:%S %Y",
               "%b %d, %Y %I:%M:%S %p", "%Y%m%d %H:%M:%S"]
    moments = [datetime(1900, 1, 1) + timedelta(seconds=rng.randrange(2 ** 33))
               for _ in range(1000)]
    moments += [datetime(2011, 1, 1) + timedelta(minutes=50 * i) for i in range(10600)]
    lines = [moment.strftime(rng.choice(layouts)) for moment in moments]
    for name, form in (("America/New_York", "rfc3339"), ("Australia/Lord_Howe", "epoch"),
                       ("Pacific/Apia", "rfc3339")):
        instants = [in_utc(moment, ZoneInfo(name)) for moment in moments]
        assert None in instants
        expected = [line if not instant else int(instant.timestamp()) if form == "epoch"
                    else f"{instant:%Y-%m-%dT%H:%M:%SZ}" for line, instant in zip(lines, instants)]
        found = records(lines, "--pcre", "(?<timestamp>.+)", "--time", form, "--zone", name)
        expect_equal([record["timestamp"] for record in found], expected)


def history():
    """Each input is large enough to be cut between threads."""
    count, threads, filler = 15000, (1, 3), "x" * 200
    start = datetime(2022, 11, 1, tzinfo=timezone.utc)
    moments = [start + timedelta(seconds=4000 * i + rng.randrange(90000)) for i in range(count)]
    found = records([f"{moment:%b %e %H:%M:%S} gate su: {filler}" for moment in moments], "syslog",
                    "--time", "epoch", "--year", "2022", "--zone", "UTC", "--fields", "timestamp",
                    threads=threads)
    expect_equal(found, [{"timestamp": moment.timestamp()} for moment in moments])

    lines, expected, held = [], [], {"stdout": "", "stderr": ""}
    for i in range(count):
        stream = "stdout" if i % 2 else "stderr"
        tag = rng.choice("PF") if i < count - 2 else "F"
        lines.append(f"2024-03-05T09:12:44Z {stream} {tag} {i}{filler}")
        held[stream] += f"{i}{filler}"
        if tag == "F":
            expected.append({"message": held[stream]})
            held[stream] = ""
    expect_equal(records(lines, "cri", "--join-partial", "--fields", "message", threads=threads),
                 expected)

    lines, expected = [], []
    for i in range(count):
        if i % 1000 == 0:
            names = rng.sample("abc", 3)
            lines.append("#Fields: " + " ".join(names))
        lines.append(f"{i} y {filler}")
        expected.append({"_kind": "W3C", **dict(zip(names, lines[-1].split()))})
    expect_equal(records(lines, "w3c", threads=threads), expected)


def access_line(client, moment, status):
    return f'{client} - - [{moment:%d/%b/%Y:%H:%M:%S %z}] "GET /{text("ab/", 150)} HTTP/1.1" ' + (
        f'{status} 1 "http://10.0.0.{rng.randrange(30)}/" "-"')


def where():
    start = datetime(2024, 3, 5, tzinfo=timezone.utc)
    rows = [{"client": f"10.0.0.{rng.randrange(30)}", "status": rng.randrange(100, 600),
             "timestamp": (start + timedelta(seconds=rng.randrange(9000))).astimezone(
                 timezone(timedelta(hours=rng.randrange(-3, 3))))} for _ in range(12000)]
    lines = [access_line(row["client"], row["timestamp"], row["status"]) for row in rows]
    signs = {"=": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le,
             ">": operator.gt, ">=": operator.ge}
    tests = [[(name, sign, rows[0][name])] for name in ("status", "timestamp") for sign in signs]
    tests += [[("client", "=", "10.0.0.1")], [("status", ">", 300), ("client", "=", "10.0.0.2")]]
    for test in tests:
        words = [f"--where={name}{sign}{value}" for name, sign, value in test]
        expect_equal(relex(lines, "access", "--format=raw", *words, threads=(1, 3)).splitlines(),
                     [line for line, row in zip(lines, rows)
                      if all(signs[sign](row[name], value) for name, sign, value in test)])


def then():
    """Partial lines are rare, so that threads meet batches with and without them."""
    lines, expected = [], []
    for _ in range(20000):
        members = json_object(2)
        message = json.dumps(members) if rng.random() < 0.9 else text("ab {", 9)
        cut = rng.randrange(len(message) + 1) if rng.random() < 0.0005 else 0
        lines += [f"2024-03-05T09:12:44Z stdout {tag} {part}"
                  for tag, part in [("P", message[:cut]), ("F", message[cut:])][cut == 0:]]
        expected.append({"message": {"_kind": "JSONL", **members} if message.endswith("}")
                         else {"_kind": "unmatched", "text": message}})
    expect_equal(records(lines, "cri", "--join-partial", "--then=message=jsonl", "--fields=message",
                         threads=(1, 3)), expected)

    pattern = r"(?<word>[ab]+)(?: (?<next>\w*))?$"
    values = [text("ab c\"\n", 8).rstrip("\n") for _ in range(30000)]
    matches = [re.search(pattern.replace("?<", "?P<"), value) for value in values]
    expected = [{"_kind": "rule_1", **{name: part for name, part in match.groupdict().items()
                                       if part is not None}}
                if match else {"_kind": "unmatched", "text": value}
                for value, match in zip(values, matches)]
    found = records([json.dumps({"m": value, "pad": "x" * 40}) for value in values], "jsonl",
                    "--then=m", "--pcre", pattern, threads=(1, 3))
    expect_equal([record["m"] for record in found], expected)


globals()[sys.argv[1]]()
