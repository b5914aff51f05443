"""Results as lines for a terminal, and as Markdown."""
import itertools
import re
from collections.abc import Iterable, Sequence

from .catalogue import SECTIONS
from .results import Record, Result, Target
from .timing import Spread

Row = Sequence[str]
TARGET_HEADINGS = ("Case", "What", "Measured", "Quartiles", "Target", "Verdict")


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() or letter == "\n" else "?" for letter in text)


def show_number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def show_figure(value: Spread) -> str:
    """The median, and half the distance between the quartiles."""
    margin = (value["high"] - value["low"]) / 2
    return show_number(value["median"]) + (f" ±{margin / value['median']:.0%}" if margin else "")


def target_row(record: Record, target: Target) -> Row:
    value, unit = target["measured"], target["unit"]
    return (f"{record['section']}: {record['case']}", target["what"],
            show_number(value["median"]) + unit,
            f"{show_number(value['low'])} to {show_number(value['high'])}"
            if value["low"] < value["high"] else "",
            f"{target['bound']} {target['goal']:g}{unit}", "met" if target["met"] else "MISSED")


def target_rows(records: Iterable[Record]) -> list[Row]:
    rows: list[Row] = []
    for record in records:
        if record["result"]:
            rows += [target_row(record, target) for target in record["result"]["targets"]]
        else:
            rows.append((f"{record['section']}: {record['case']}", "", "", "", "", "FAILED"))
    return rows


def target_table(records: Iterable[Record]) -> str:
    rows = [TARGET_HEADINGS, *target_rows(records)]
    widths = [max(map(len, column)) for column in zip(*rows)]
    return printable("\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows))


def summary(record: Record) -> str:
    result = record["result"]
    heading = f"{record['section']}: {record['case']}"
    if not result:
        return printable(f"{heading} FAILED: {record['failure']}")
    figures = "; ".join(f"{name} {show_figure(value)}" for name, value in result["figures"].items())
    return printable(f"{heading} ({result['input']})\n  {result['unit']}: {figures}")


def markdown_table(headings: Row, rows: Iterable[Row]) -> list[str]:
    def line(cells: Row) -> str:
        plain = (re.sub(r"([|*\\<\[`])", r"\\\1", cell).replace("\n", " ") for cell in cells)
        return "| " + " | ".join(plain) + " |"

    return [line(headings), "|---" * len(headings) + "|", *map(line, rows), ""]


def figure_table(results: dict[str, Result]) -> list[str]:
    names = list(dict.fromkeys(name for result in results.values() for name in result["figures"]))
    return markdown_table(["Case", "Input", *names], (
        [case, result["input"], *(show_figure(result["figures"][name])
                                  if name in result["figures"] else "" for name in names)]
        for case, result in results.items()))


def figure_tables(results: dict[str, Result]) -> list[str]:
    """For cases that differ in what they measure: a table for each run of like ones."""
    lines = []
    for (unit, _), group in itertools.groupby(
            results.items(), lambda item: (item[1]["unit"], list(item[1]["figures"]))):
        lines += [f"In {unit}:", "", *figure_table(dict(group))]
    return lines


def markdown(records: Sequence[Record], chart: str | None) -> str:
    """The records come grouped by section."""
    lines = ["## Conditions", ""]
    for label, values in (("Machine", [record["conditions"]["machine"] for record in records]),
                          ("Tools", [record["conditions"]["tools"] for record in records]),
                          ("Date", [record["conditions"]["date"] for record in records])):
        lines += [f"- {label}: {value}" for value in dict.fromkeys(values)]
    lines += ["", "A figure is the median of its rounds; ± is half the distance between the "
              "quartiles. A peer's figure is that of its fastest variant and compiler.", ""]
    lines += [f"![Throughput of relex and its peers]({chart})", ""] if chart else []
    lines += ["## Targets", "", *markdown_table(TARGET_HEADINGS, target_rows(records))]
    for section, group in itertools.groupby(records, lambda record: record["section"]):
        measured = {record["case"]: (record["result"], record["conditions"]["command"])
                    for record in group if record["result"]}
        if measured:
            results = {case: result for case, (result, _) in measured.items()}
            commands = dict.fromkeys(command for _, command in measured.values())
            unit, *other_units = {result["unit"] for result in results.values()}
            lines += [f"## {SECTIONS[section]}" + ("" if other_units else f", in {unit}"), "",
                      "```sh", *commands, "```", ""]
            lines += figure_tables(results) if other_units else figure_table(results)
    return printable("\n".join(lines))
