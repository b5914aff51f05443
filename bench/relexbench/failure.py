"""The one error that the benchmark reports to its user."""


class Failure(Exception):
    """A case cannot be measured, or its engines disagree."""
