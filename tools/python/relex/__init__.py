"""Parses logs by specs, grok and Perl patterns, into Arrow columns.

    frame = polars.DataFrame(relex.read("access.log*", "access", where="status>=500"))

Options have the names of those of the relex command, with _ for -.
"""

from . import _relex
from ._relex import Error
from ._rules import DataWarning, Rules, compile
from ._tables import Table, extract, read
from ._text import Redactor, Template, redact, templates

__all__ = ["DataWarning", "Error", "Redactor", "Rules", "Table", "Template", "compile", "describe",
           "extract", "read", "redact", "specs", "templates"]
__version__ = _relex.version


def describe() -> str:
    """The version, and the JIT; or why there is none."""
    has_jit, text = _relex.describe_jit()
    return f"relex {__version__} ({text if has_jit else 'running on tables: ' + text})"


def specs() -> dict[str, str]:
    """The name and the summary of each bundled spec."""
    return dict(_relex.list_specs())
