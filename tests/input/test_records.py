"""What `relex scan` prints for each token, worked out afresh from where the tokens are."""

import bisect
import json
import random
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from live import DEADLINE, RELEX

KINDS = ["WORD", "A_KIND_WITH_A_NAME_THAT_TAKES_MORE_THAN_TWO_COPIES_TO_PRINT_IT_ALL", "N", "OTHER"]
SPEC = f"""%%
[a-z"\\\\]+ return {KINDS[0]};
[A-Z]+ return {KINDS[1]};
[0-9]\\n? {{ yymore(); return {KINDS[2]}; }}
[-\\t] return {KINDS[3]};
[ \\n] ;
"""


def sample():
    """Lines and tokens of many lengths, so that offsets, lines and columns all gain digits."""
    choose = random.Random(1)
    pieces = ["a ", "bc-", "-", "DE", " ", "f" * 15, "g" * 40 + " "] * 9
    pieces += ['"', "\\", "\t", "1", "2\n"]
    lines = ["".join(choose.choices(pieces, k=size)) + "\n" * choose.choice([1, 1, 400])
             for size in choose.choices([0, 2, 5, 30, 400], k=110)]
    return "".join(lines) + "ab cde-" * 1600 + "\n" * 10**6 + "x y z-" * 200


class Records(unittest.TestCase):
    def test_every_format_tells_the_place_and_text_of_every_token(self):
        text, name = sample(), "a file whose name is longer than one copy.log"
        directory = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (directory / "spec.l").write_text(SPEC)
        (directory / name).write_text(text)

        def scan(*options):
            return subprocess.run([RELEX, "scan", "spec.l", name, "--backend", "table", *options],
                                  cwd=directory, check=True, capture_output=True, text=True,
                                  timeout=DEADLINE).stdout.splitlines()

        line_starts = [0, *(newline.end() for newline in re.finditer("\n", text))]
        expected = {(form, named): [] for form in ("text", "jsonl", "tsv") for named in (0, 1)}
        for span in scan("--format", "spans"):
            rule, offset, size = map(int, span.split())
            line = bisect.bisect(line_starts, offset)
            kind, column = KINDS[rule - 1], offset - line_starts[line - 1] + 1
            quoted = json.dumps(text[offset:offset + size])
            plain = f"{f'{line}:{column}':7} {kind:16} {quoted}"
            members = f'"kind":"{kind}","offset":{offset},"line":{line},"column":{column}'
            row = f"{kind}\t{offset}\t{line}\t{column}\t" + quoted[1:-1].replace('\\"', '"')
            expected["text", 0].append(plain)
            expected["text", 1].append(f"{name}:{plain}")
            expected["jsonl", 0].append(f'{{{members},"text":{quoted}}}')
            expected["jsonl", 1].append(f'{{{members},"text":{quoted},"file":"{name}"}}')
            expected["tsv", 0].append(row)
            expected["tsv", 1].append(f"{row}\t{name}")
        for (form, named), records in expected.items():
            found = scan("--format", form, *["--with-filename"] * named)[form == "tsv":]
            self.assertGreater(len(records), 10000)
            for ours, theirs in zip(found, records, strict=True):
                self.assertEqual(ours, theirs)
