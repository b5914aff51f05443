"""Every reader of a table must see the values that `relex parse` prints."""
import json
import pathlib
import random

import duckdb
import pandas
import polars
import pyarrow
import pytest
import relex

CASES = pathlib.Path(__file__).parents[1] / "specs" / "cases"
LIBRARIES = {"patterns", "secrets", "secret-lines"}  # specs that others include
SPECS = [name for name in relex.specs() if name not in LIBRARIES]
ACCESS = '192.0.2.{} - - [10/Oct/2024:13:55:36 +0200] "GET /{} HTTP/1.1" {} 5 "-" "{}"\n'


def lines_of(spec):
    return [line[2:] for line in (CASES / f"{spec}.txt").read_bytes().splitlines()
            if line.startswith(b"< ")]


def validated(table):
    result = pyarrow.table(table)
    result.validate(full=True)
    return result


def through_polars(table):
    frame = polars.DataFrame(table)
    return validated(frame)  # It has the views that relex made.


def through_duckdb(logs):
    table = duckdb.sql("select * from logs").to_arrow_table()
    return table.rename_columns(pyarrow.schema(logs).names)  # It renames uid if there is a UID.


def through_pandas(table):
    frame = validated(table).to_pandas(types_mapper=pandas.ArrowDtype)
    return pyarrow.Table.from_pandas(frame, preserve_index=False)


READERS = [validated, through_polars, through_duckdb, through_pandas]


def same(cell, value):
    """In a column of strings, any other value of JSON is its text."""
    if isinstance(cell, dict) and isinstance(value, dict):
        return all(same(cell.get(key), value.get(key)) for key in {*cell, *value})
    if isinstance(cell, pandas.Timestamp) or hasattr(cell, "tzinfo"):
        return abs(pandas.Timestamp(cell) - pandas.Timestamp(value)) < pandas.Timedelta("1us")
    if isinstance(cell, str) and not isinstance(value, str):
        return json.loads(cell) == value
    return cell == value and isinstance(cell, bool) == isinstance(value, bool)


def assert_records(table, records):
    rows = table.to_pylist()
    assert len(rows) == len(records)
    for row, record in zip(rows, records):
        row.update(json.loads(row.pop("_other", None) or "{}"))
        assert same(row, record), (row, record)


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("spec", SPECS)
def test_every_bundled_spec(parse, spec, reader):
    if spec == "json":  # The command refuses it, as it is mistaken for jsonl.
        assert set(reader(relex.read(b"[1]", spec))["_kind"].to_pylist()) >= {"NUMBER"}
        return
    text = b"\n".join(lines_of(spec)) + b"\n"
    assert_records(reader(relex.read(text, spec, time="text")), parse(spec, text=text))
    converted = parse(spec, "--time=rfc3339", "--year=2024", "--zone=Asia/Tokyo", text=text)
    assert_records(reader(relex.read(text, spec, year=2024, zone="Asia/Tokyo")), converted)


@pytest.mark.parametrize("spec", sorted({*SPECS} - {"w3c", "json", "c", "log"}))
def test_messages_and_columns_are_read_as_a_second_parse_reads_them(parse, spec):
    lines = [line.decode() for line in lines_of(spec) if line.strip() and line.isascii()]
    text = "".join(json.dumps({"value": line}) + "\n" for line in lines).encode()
    records = [record["value"] for record in parse("jsonl", f"--then=value={spec}", text=text)]
    assert_records(validated(relex.extract(lines, spec, time="text")), records)
    rules = relex.compile(spec)
    assert [rules.parse(line) for line in lines] == [
        None if record["_kind"] == "unmatched" else record for record in records]


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("threads", [1, 3])
def test_many_batches_of_strings_of_every_length(parse, tmp_path, reader, threads):
    chance = random.Random(threads)

    def word():
        size = chance.choice([0, 3, 11, 12, 13, 31, 32, 63, 64, 199])
        return "".join(chance.choices("abcdefgh" * 500 + "é€", k=size))

    text = "".join(ACCESS.format(i % 256, word(), 200 + i % 400, word()) if i % 97 else "junk\n"
                   for i in range(3000)).encode() + b"cut \xff\xc3\n"
    (tmp_path / "log").write_bytes(text * 40)
    table = reader(relex.read(tmp_path / "log", "access", threads=threads))
    assert_records(table[:3001], parse("access", "--time=rfc3339", text=text))
    assert all(table[at:at + 3001].equals(table[:3001]) for at in range(0, 40 * 3001, 3001))
    assert table.num_rows == 40 * 3001


def test_native_code_gives_the_values_of_tables():
    text = "".join(ACCESS.format(i % 256, i, 200, "Tool") for i in range(20000)).encode()
    rules = relex.compile("access", backend="jit")
    expected = validated(relex.read(text, "access", backend="table"))
    for _ in range(10):  # Traces are compiled once they have seen some input.
        assert validated(relex.read(text, rules)).equals(expected)
    assert rules.backend == "jit"


@pytest.mark.parametrize("reader", READERS)
def test_types_and_structs(parse, reader):
    grok = r"%{IP:[source][ip]} %{INT:[source][port]:int} %{NUMBER:took:float} %{WORD:ok:boolean}"
    text = b"192.0.2.7 -80 1.5 TRUE\njunk\n192.0.2.9 9223372036854775807 2 false\n"
    table = reader(relex.read(text, grok=grok))
    assert_records(table, parse("--grok", grok, text=text))
    assert [str(table.schema.field(name).type) for name in ("took", "ok")] == ["double", "bool"]
    assert table["source"].is_null().to_pylist() == [False, True, False]


def test_second_parses_filters_and_picked_fields(parse):
    text = b"".join(b"2024-03-05T09:12:44.123456789Z stdout F " + line + b"\n" for line in
                    (b'{"status":502,"http":{"ms":7}}', b"plain", b'{"status":200}'))
    table = validated(relex.read(text, "cri", then="message=jsonl"))
    assert_records(table, parse("cri", "--then=message=jsonl", text=text))
    assert table["timestamp"][0].value == 1709629964123456789
    picked = relex.read(text, "cri", then={"message": relex.compile("jsonl")},
                        where="message.status>=500", fields="stream,message.status")
    assert validated(picked).to_pylist() == [{"stream": "stdout", "message.status": 502,
                                              "_other": None}]


def test_late_names_and_values_that_do_not_fit_are_kept():
    text = b'{"n":1,"x":0.5,"on":true}\n' * 4000 + (
        b'{"n":"many","late":[1],"x":9007199254740993,"on":null}\n')
    table = relex.read(text, "jsonl")
    with pytest.warns(relex.DataWarning, match="2 values do not fit"):
        last = validated(table).to_pylist()[-1]
    assert (last["n"], last["x"], last["on"]) == (None, None, None)
    assert json.loads(last["_other"]) == {"n": "many", "x": 9007199254740993, "late": [1]}
    assert table.counts["unfit_values"] == 2


def test_ambiguous_times_stay_text_and_years_pass_the_filter():
    text = b"".join(b"%s  1 22:14:15 gate sshd: %s\n" % (month, month)
                    for month in (b"Feb", b"Jul", b"Dec", b"Jan"))
    table = relex.read(text, "syslog")
    assert validated(table)["timestamp"][0].as_py() == "Feb  1 22:14:15"
    assert "no year" in table.notes[0]
    kept = validated(relex.read(text, "syslog", year=2024, zone="UTC", where="message~Feb|Jan"))
    assert [time.year for time in kept["timestamp"].to_pylist()] == [2024, 2025]


def test_names_that_collide_all_get_columns():
    text = b'{"a\\u0000b":1,"a b":2,"_kind":3,"":4}\n'
    row = validated(relex.read(text + b'{"z":0}\n', "jsonl")).to_pylist()[0]
    assert {1, 2, 3, 4, "JSONL"} <= {*row.values()}
    grok = "%{INT:a:int} %{INT:[a][b]:int} %{INT:_other:int}"
    assert validated(relex.read(b"1 2 3\n", grok=grok)).to_pylist() == [
        {"_kind": "rule_1", "a": 1, "a_": {"b": 2}, "_other": 3, "text": None, "_other_": None}]


COLUMNS = [list, iter, polars.Series, lambda values: pandas.Series(values, dtype="str"),
           lambda values: pyarrow.array(["", *values])[1:],
           lambda values: pyarrow.array(values, pyarrow.large_binary()),
           lambda values: pyarrow.chunked_array([[], values[:5], values[5:]],
                                                pyarrow.string_view())]


@pytest.mark.parametrize("column", COLUMNS)
def test_extract_gives_a_row_for_each_value(column):
    odd = [None, "", "no number", "a\nb=1", "c=2\n", "d=3\r"]
    values = [odd[i // 700 % 6] if i % 700 == 0 else f"{'k' * (i % 20 + 1)}={i}"
              for i in range(20000)]
    table = through_polars(relex.extract(column(values), grok="%{WORD:key}=%{INT:n:int}",
                                         fields="n", threads=2))
    assert table["n"].to_pylist() == [int(value.split("=")[1]) if value and "=" in value else None
                                      for value in values]
    assert table["_kind"].is_null().to_pylist() == [value is None for value in values]
