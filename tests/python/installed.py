"""installed.py FOLDER jit|table: checks the package that is installed under a folder."""
import sys
import time
import warnings

import pyarrow
import relex

folder, backend = sys.argv[1:]
assert relex.__file__.startswith(folder), relex.__file__
assert ("running on tables" in relex.describe()) == (backend == "table"), relex.describe()

line = b'192.0.2.7 - - [10/Oct/2024:13:55:36 +0000] "GET / HTTP/1.1" 200 5\n'
rules = relex.compile("access", jit_threshold=1)
deadline = time.monotonic() + 60
with warnings.catch_warnings(record=True) as said:
    warnings.simplefilter("always")
    while not said and rules.backend != "jit" and time.monotonic() < deadline:
        assert len(rules.tokens(line * 100)) == 100
        assert pyarrow.table(relex.read(line * 100, rules))["size"].to_pylist() == [5] * 100
assert rules.backend == backend, rules.backend
assert ["running on tables" in str(each.message) for each in said] == [True] * (backend == "table")
print(relex.describe())
