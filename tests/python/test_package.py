"""Inputs, errors, lifetimes, threads and processes, and the functions beside the tables."""
import concurrent.futures
import gc
import gzip
import json
import os
import pickle
import subprocess
import sys
import threading
import zipfile

import duckdb
import pandas
import polars
import pyarrow
import pyarrow.parquet
import pytest
import relex
import relex.dask

LINE = b'192.0.2.7 - - [10/Oct/2024:13:55:36 +0000] "GET /%d HTTP/1.1" %d 5\n'


def lines(count):
    return b"".join(LINE % (i, 500 if i % 10 == 0 else 200) for i in range(count))


def batches(table):
    return pyarrow.RecordBatchReader.from_stream(table)


def test_globs_archives_and_reading_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "access.log").write_bytes(b"")
    (tmp_path / "access.log.1").write_bytes(
        lines(20).replace(b"\n", b"\r\n").decode().encode("utf-16"))
    (tmp_path / "access.log.2.gz").write_bytes(gzip.compress(lines(10)))
    with zipfile.ZipFile("all.zip", "w") as archive:
        archive.writestr("inner", lines(1))
    logs = relex.read("access.log*", where=["status>=500"])
    assert "using the spec access" in logs.notes[0]
    assert polars.DataFrame(relex.read("all.zip", "access"))["_file"].to_list() == ["all.zip:inner"]
    monkeypatch.chdir("/")
    assert duckdb.sql("select _file, count(*) from logs where path like '/%' group by all "
                      "order by 1").fetchall() == [("access.log.1", 2), ("access.log.2.gz", 1)]
    assert len(pandas.DataFrame.from_arrow(logs)) == len(polars.DataFrame(logs)) == 3


def test_a_table_keeps_its_columns_when_its_file_changes(tmp_path):
    (tmp_path / "log").write_text('{"a":1}\n')
    table = relex.read(tmp_path / "log", "jsonl")
    (tmp_path / "log").write_text('{"b":"x"}\n')
    assert pyarrow.table(table).to_pylist() == [
        {"_kind": "JSONL", "a": None, "text": None, "_other": '{"b":"x"}'}]


def test_empty_inputs_have_columns():
    for table in relex.read(b"", "access"), relex.extract([], "access"), relex.read([], "access"):
        assert polars.DataFrame(table).select("status").shape == (0, 1)


def test_parquet(tmp_path):
    logs = relex.read(lines(100), "access")
    duckdb.sql("select * from logs").to_parquet(str(tmp_path / "first"))
    reader = batches(logs)
    with pyarrow.parquet.ParquetWriter(tmp_path / "second", reader.schema) as writer:
        for batch in reader:
            writer.write_batch(batch)
    for name in "first", "second":
        assert pyarrow.parquet.read_table(tmp_path / name)["path"][99].as_py() == "/99"


@pytest.mark.parametrize("call, error, text", [
    (lambda: relex.compile(pcre="a(b"), relex.Error, r"never closed.*\na\(b\n \^$"),
    (lambda: relex.compile("acess"), relex.Error, "did you mean 'access'"),
    (lambda: relex.compile("access", grok="x"), TypeError, "either"),
    (lambda: relex.compile(grok="x", max_repeat=-1), relex.Error, "max_repeat"),
    (lambda: relex.read(b"", "access", feilds="a"), relex.Error, "feilds"),
    (lambda: relex.read(b"", "access", fields="stauts"), relex.Error, "status"),
    (lambda: relex.read(b"", "access", zone="Mars"), relex.Error, "Mars"),
    (lambda: relex.read(b"", "access", threads=0), relex.Error, "threads"),
    (lambda: relex.read(b"", "access", encoding="none"), relex.Error, "encoding"),
    (lambda: relex.read("/no/such*", "access"), FileNotFoundError, "such"),
    (lambda: relex.read(sys.stdin, "access"), TypeError, "open file"),
    (lambda: relex.read("/", "access"), OSError, "not a regular file"),
    (lambda: relex.read(b"? ? ?\n"), relex.Error, "no bundled spec fits"),
    (lambda: relex.extract(polars.Series([1]), grok="x"), relex.Error, "strings"),
    (lambda: relex.extract([1], grok="x"), TypeError, "int"),
    (lambda: relex.redact("x", kinds="EMAILS"), relex.Error, "EMAILS"),
    (lambda: relex.redact("x", "access", fields="usr"), relex.Error, "usr"),
    (lambda: relex.templates(b"x", kinds="NUMBR"), relex.Error, "NUMBR")])
def test_mistakes_are_raised_at_once(call, error, text):
    with pytest.raises(error, match=text):
        call()


def test_damage_is_an_error_after_the_records_before_it():
    reader = batches(relex.read(gzip.compress(lines(20000))[:-1000], "access"))
    sizes = []
    with pytest.raises(OSError, match="gzip"):
        sizes.extend(batch.num_rows for batch in reader)
    assert sum(sizes) > 15000


def test_batches_outlive_their_reader_and_input():
    reader = batches(relex.read(lines(1000), "access"))
    paths = reader.read_next_batch()["path"]
    del reader
    gc.collect()
    pyarrow.table(relex.read(b"other\n" * 10000, "access"))
    assert paths.to_pylist() == [f"/{i}" for i in range(1000)]


def test_abandoned_streams_leak_nothing(tmp_path):
    text = lines(150000)
    (tmp_path / "log.gz").write_bytes(gzip.compress(text, 1))
    rules = relex.compile("access", backend="table")

    def abandon(times):
        for _ in range(times):
            for source in tmp_path / "log.gz", text:
                table = relex.read(source, rules, threads=2)
                table.__arrow_c_stream__()
                batches(table).read_next_batch()
        del table, source
        gc.collect()
        return len(os.listdir("/proc/self/fd")), len(os.listdir("/proc/self/task")), (
            sys.getrefcount(text))

    assert abandon(1) == abandon(5)


def test_other_threads_run_during_a_read():
    table, ticks, is_done = relex.read(lines(200000), "access", threads=1), [0], threading.Event()

    def tick():
        while not is_done.wait(0.0001):
            ticks[0] += 1

    interval = sys.getswitchinterval()
    sys.setswitchinterval(100)  # Only a call that releases the GIL lets the other thread in.
    try:
        threading.Thread(target=tick).start()
        polars.DataFrame(table)
        assert ticks[0] > 0
    finally:
        is_done.set()
        sys.setswitchinterval(interval)


def run_script(script, *arguments):
    return subprocess.run([sys.executable, "-c", "import os, sys, relex\n" + script, *arguments],
                          capture_output=True, text=True, timeout=100)


@pytest.mark.parametrize("reading", ["polars.DataFrame(logs)", "pyarrow.table(logs)",
                                     "relex.templates(paths)",
                                     "duckdb.sql('from logs').count('*').fetchall()"])
def test_ctrl_c(tmp_path, reading):
    (tmp_path / "log").write_bytes(lines(200000))
    done = run_script(f"""
import duckdb, polars, pyarrow.dataset, signal, threading, time
signal.signal(signal.SIGINT, signal.default_int_handler)
paths = [sys.argv[1]] * 20000  # far more than the time limit allows
logs = relex.read(paths, "access", where="status>900")


def interrupt_once_it_reads():
    def bytes_read():
        return int(open("/proc/self/io").read().split()[1])
    enough = bytes_read() + 50_000_000
    while bytes_read() < enough:
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGINT)


threading.Thread(target=interrupt_once_it_reads).start()
try:
    try:
        {reading}
    except Exception as error:  # A reader may put an error of its own first.
        assert "interrupt" in str(error).lower() and "polars" not in {reading!r}
        raise KeyboardInterrupt
except KeyboardInterrupt:
    os.write(1, b"interrupted\\n")
""", tmp_path / "log")
    assert done.stdout == "interrupted\n", done.stderr


def test_exit_while_a_reader_is_reading_ahead(tmp_path):
    (tmp_path / "log").write_bytes(lines(200000))
    done = run_script("""
import duckdb
logs = relex.read([sys.argv[1]] * 50, "access")
print(duckdb.sql("select path from logs limit 1").fetchall())
""", tmp_path / "log")
    assert (done.returncode, done.stdout) == (0, "[('/0',)]\n"), done.stderr


def test_fork(tmp_path):
    (tmp_path / "log.gz").write_bytes(gzip.compress(lines(300000), 1))
    done = run_script("""
import pyarrow
table = relex.read(sys.argv[1], relex.compile("access", jit_threshold=1), threads=2)
reader = pyarrow.RecordBatchReader.from_stream(table)
rows = reader.read_next_batch().num_rows
if os.fork() == 0:
    try:
        reader.read_next_batch()
    except Exception as error:
        print("fork" in str(error), pyarrow.table(table).num_rows, flush=True)
    del reader
    os._exit(0)
print(os.wait()[1], rows + reader.read_all().num_rows)
""", tmp_path / "log.gz")
    assert done.stdout == "True 300000\n0 300000\n", done.stderr


def test_messages_tokens_and_swapping():
    rules = relex.compile(grok={"login": "%{WORD:user} from %{IP:[source][ip]}",
                                "count": "%{INT:n:int}(?: %{WORD:unit})?"})
    assert rules.parse("eve from ::1") == {"_kind": "login", "user": "eve", "source": {"ip": "::1"}}
    assert rules.parse(b"12") == {"_kind": "count", "n": 12}
    assert rules.parse("9" * 20 + " kB") == {"_kind": "count", "n": "9" * 20, "unit": "kB"}
    assert rules.parse("?") is None
    table = relex.read(b"7\n", rules)
    with pytest.raises(relex.Error):
        rules.swap(pcre="(")
    assert pickle.loads(pickle.dumps(rules)).parse("1")["n"] == 1
    rules.swap("log")
    assert rules.tokens("é ::1")[-1] == ("IPV6", "::1", 3)
    assert pyarrow.table(table)["n"].to_pylist() == [7]
    assert relex.compile(pcre="(?<x>.+)").parse("é\u20ac")["x"] == "é\u20ac"


def test_threads_share_rules_while_they_are_swapped():
    rules, redactor = relex.compile(pcre=r"(?<a>\d+)"), relex.Redactor()

    def use(number):
        if number % 100 == 0:
            rules.swap(pcre=rf"(?<{'ab'[number // 100 % 2]}>\d+)")
        record = rules.parse(str(number))
        return record.get("a", record.get("b")), redactor(f"{number} ::1")

    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        assert list(pool.map(use, range(2000))) == [(str(i), f"{i} [IPV6]") for i in range(2000)]


def test_redact_as_the_command_does(command):
    text = lines(2) + b"mail eve@example.org, /?to=eve%40example.org password=hunter22"
    assert relex.redact(text) == relex.redact(text, "log") == command("redact", "log", text=text)
    assert b"eve" not in relex.redact(text)
    assert relex.redact("id 42", pcre=r"\d+", marker="*") == "id *"
    with pytest.warns(relex.DataWarning, match="left out"):
        assert relex.redact(text, "access", fields="path") == command(
            "redact", "access", "--fields=path", text=text)
    first, second = relex.redact("::1 ::1", key="secret").split()
    assert first == second != "[IPV6]"


@pytest.mark.parametrize("spec, field", [("log", None), ("access", "path")])
def test_templates_as_the_command_finds_them(command, spec, field):
    text = lines(30) + b"user 7 left\n" * 3
    output = command("templates", spec, "--format=jsonl", *([f"--field={field}"] if field else []),
                     text=text)
    assert [found[:2] for found in relex.templates(text, spec, field=field)] == [
        (row["count"], row["template"]) for row in map(json.loads, output.splitlines())]


@pytest.mark.parametrize("scheduler", ["threads", "processes"])
def test_dask(tmp_path, scheduler):
    (tmp_path / "a.log").write_bytes(lines(1000))
    (tmp_path / "b.log.gz").write_bytes(gzip.compress(lines(5000)))
    frame = relex.dask.read(tmp_path / "*", relex.compile("access"), part_size=10000)
    assert frame.npartitions == 8
    rows = pyarrow.Table.from_pandas(frame.compute(scheduler=scheduler), preserve_index=False)
    assert rows.to_pylist() == pyarrow.table(relex.read(tmp_path / "*", "access")).to_pylist()


def test_dask_keeps_records_of_several_lines_whole(tmp_path):
    (tmp_path / "log").write_bytes(
        b"2024-03-05 09:12:44,120 ERROR [main] a.B - no\n\tat a.B.c(B.java:1)\n" * 50)
    for spec, options in ("java", {}), (None, {"grok": "(?m)%{LOGLEVEL:level} %{GREEDYDATA:all}"}):
        frame = relex.dask.read(tmp_path / "log", spec, part_size=500, record_start="2024-",
                                **options)
        assert frame.npartitions > 5 and len(frame.compute()) == 50
