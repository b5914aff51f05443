"""Reads logs into a Dask DataFrame, with a partition for each range of bytes."""

import dataclasses
import functools
import importlib
import os
import pathlib
from collections.abc import Iterable
from typing import Any, Optional, Union

from relex_dask import Input

from . import _relex, _tables
from ._rules import Path


@dataclasses.dataclass(frozen=True)
class Partition:
    inputs: _tables.Inputs
    file: Input
    record_start: Optional[str]


def to_frame(table: Any) -> Any:
    return table.to_pandas(types_mapper=importlib.import_module("pandas").ArrowDtype)


def read_partition(plan: _tables.Plan, part: Partition) -> Any:
    inputs, file, record_start = part.inputs, part.file, part.record_start
    # A log may grow meanwhile, but one that has shrunk has been rotated.
    if os.path.getsize(file.name) < file.size:
        raise _relex.Error(f"{file.name} has changed since its partitions were planned")
    if record_start:
        scanner, _ = _relex.compile_scanner(("regex", record_start))
        inputs = inputs._replace(record_start=scanner)
    return to_frame(importlib.import_module("pyarrow").table(_tables.Table(plan, inputs)))


def read(source: Union[Path, Iterable[Path]], spec: _tables.Spec = None, *,
         part_size: int = 128 << 20, **options: Any) -> Any:
    """As `relex.read`, for files that all workers see at the same paths.

    A file that is compressed, or whose records depend on earlier ones, is one partition. With a
    spec, `record_start` matches the first line of a record, so that none is cut in two.
    """
    record_start = None if spec is None else options.pop("record_start", None)
    options.setdefault("threads", 1)  # Dask fills the cores with tasks.
    table = _tables.read(source, spec, **options)
    plan, whole = table._plan, table._source
    if part_size < 1 or not whole.items or not all(path for _, path, _ in whole.items):
        raise _relex.Error("relex.dask.read takes files, and a part_size above 0")
    if options.get("year") and len(whole.items) > 1:
        raise _relex.Error("year= carries over from file to file, so it takes one file")
    is_in_order = options.get("year") or options.get("join_partial")
    scanner = plan.definition.scanner_of_files(*plan.dropped)
    parts = []
    for item in whole.items:
        inputs = whole._replace(items=(item,))
        file = Input.examine(pathlib.Path(), os.fsdecode(item[1]))
        for span in file.split(part_size, not is_in_order and _relex.can_split(inputs, scanner)):
            start, end = span or (0, 0)
            parts.append(Partition(inputs._replace(start=start, end=end), file, record_start))
    schema = importlib.import_module("pyarrow").schema(table)
    return importlib.import_module("dask.dataframe").from_map(
        functools.partial(read_partition, plan), parts, meta=to_frame(schema.empty_table()),
        label="relex-read", enforce_metadata=False)
