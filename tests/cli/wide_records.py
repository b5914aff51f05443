"""Parses records of many optional fields, and checks the JSON against Python's re and json.

They have more captures than a vector or a word holds, and more sets of them than `parse` keeps
forms for. Usage: wide_records.py RELEX"""
import csv
import io
import json
import os
import random
import re
import subprocess
import sys
import unittest

RELEX = sys.argv.pop(1)
LINES = 6000
LETTERS = 'abcdefghij' * 8 + '"\\\t\x7fé'


def name_of(number):
    return f"field_{number}" + "_and_a_long_name" * (number % 5)


def make_value(rng):
    size = rng.choice([0, 1, 5, 20, 31, 32, 33, 63, 64, 65, 150])
    return "".join(rng.choices(LETTERS if rng.random() < 0.3 else "abc", k=size))


def make_lines(rng, field_count, share):
    return [" ".join(["go"] + [f"k{number}={make_value(rng)};" for number in range(field_count)
                               if rng.random() < share])
            for _ in range(LINES)]


def parse(pattern, lines, cpu, *options):
    return subprocess.run([RELEX, "parse", "--pcre", pattern, *options], check=True,
                          input="\n".join(lines).encode(), stdout=subprocess.PIPE,
                          env={**os.environ, "RELEX_CPU": cpu}).stdout.decode()


class WideRecords(unittest.TestCase):
    def check(self, field_count, share):
        pattern = "^go" + "".join(f"(?: k{number}=(?P<{name_of(number)}>[^;]*);)?"
                                  for number in range(field_count)) + "$"
        lines = make_lines(random.Random(field_count), field_count, share)
        groups = [re.match(pattern, line).groupdict() for line in lines]
        expected = [[("_kind", "rule_1")] + [pair for pair in found.items() if pair[1] is not None]
                    for found in groups]
        for cpu in ("host", "baseline"):
            printed = parse(pattern, lines, cpu).split("\n")[:-1]
            self.assertEqual(len(printed), LINES)
            for line, members in zip(printed, expected):
                self.assertEqual(json.loads(line, object_pairs_hook=list), members)
        return pattern, lines, groups

    def test_fields_that_are_mostly_there(self):
        self.check(12, 0.8)

    def test_as_many_as_a_word_has_bits(self):
        self.check(64, 0.05)

    def test_a_few_of_very_many(self):
        self.check(150, 0.02)

    def test_as_csv(self):
        pattern, lines, groups = self.check(20, 0.3)
        printed = parse(pattern, lines, "host", "--format", "csv", "--fields", name_of(7))
        # An apostrophe keeps a spreadsheet from taking a cell for a formula.
        cells = [row[0].lstrip("'") for row in csv.reader(io.StringIO(printed))][1:]
        expected = [(found[name_of(7)] or "").replace("\x7f", "\\x7f") for found in groups]
        self.assertTrue(cells == expected)


if __name__ == "__main__":
    unittest.main()
