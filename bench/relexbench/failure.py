"""The one error that the benchmark reports to its user."""


class Failure(Exception):
    """A case cannot be measured, or its engines disagree."""


class LeftOut(Failure):
    """An entrant could not take part in a race."""

    def __init__(self, entrant: str, reason: str) -> None:
        super().__init__(f"{entrant}: {reason}")
        self.entrant = entrant
