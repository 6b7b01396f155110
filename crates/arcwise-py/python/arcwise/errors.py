"""The exceptions. An argument of the wrong type raises `TypeError`, and a file that cannot be opened `OSError`."""


class Error(Exception):
    """The base of arcwise's own exceptions."""


class ModelError(Error, ValueError):
    """The parts of a model or of a question do not fit together. The model is left as it was."""


class AlgorithmError(Error, ValueError):
    """The algorithm that was asked for cannot take the model. The message names one that can."""


class FormatError(Error, ValueError):
    """A file breaks its format, or a format cannot hold the model. `line` and `column` count from 1."""

    def __init__(self, message: str, line: int | None = None, column: int | None = None) -> None:
        super().__init__(message)
        self.line = line
        self.column = column


class NoSolutionError(Error):
    """A value was asked of a result that has no solution."""


class StoppedError(Error):
    """A limit cut a count or a list short. `stopped` says which, and `found` solutions had been met by then."""

    def __init__(self, stopped: str, found: int) -> None:
        super().__init__(stopped, found)
        self.stopped = stopped
        self.found = found

    def __str__(self) -> str:
        return f"the search was stopped ({self.stopped}) after {self.found} solutions"


class InternalError(Error, RuntimeError):
    """A bug in arcwise. The interpreter and the model can still be used."""


class FormatWarning(UserWarning):
    """A file is odd but clear, or a format could not keep all of a model, such as its names."""
