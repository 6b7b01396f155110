"""Models from files."""

from collections.abc import Mapping
from os import PathLike
from typing import TypedDict, Unpack

from arcwise import _native
from arcwise.model import Model, wait, warn


class ReadOptions(TypedDict, total=False):
    """The keyword arguments of `read` and `parse`.

    Attributes:
        format: A name that the command's `--format` takes. By default the suffix tells it, or else the content.
        evidence: The evidence file of a UAI model, in place of the one beside it.
        limits: Other limits on the size of the input, such as `{"variables": 10**7}`.
        max_csp: Lets each hard constraint be broken at a cost of 1.
        harden: Forbids whatever costs something.
    """

    format: str | None
    evidence: str | PathLike[str] | None
    limits: Mapping[str, int]
    max_csp: bool
    harden: bool


def read(path: str | PathLike[str], **options: Unpack[ReadOptions]) -> Model:
    """Read a file in any format of the command, compressed or not. `model["name"]` finds its variables.

    Raises:
        FormatError: If the file is malformed. What is odd but clear gives a `FormatWarning`.
    """
    model = Model()
    model._model, messages = wait(_native.read(path, _complete(options)))
    warn(messages)
    return model


def parse(content: str | bytes, **options: Unpack[ReadOptions]) -> Model:
    """Read what a file would hold, as `read` does."""
    model = Model()
    encoded = content.encode() if isinstance(content, str) else content
    model._model, messages = wait(_native.read_bytes(encoded, _complete(options)))
    warn(messages)
    return model


def _complete(options: ReadOptions) -> dict[str, object]:
    defaults: dict[str, object] = {"format": None, "evidence": None, "limits": {}, "max_csp": False, "harden": False}
    for name in options.keys() - defaults.keys():
        raise TypeError(f"there is no option `{name}` here; the options are {', '.join(defaults)}")
    return {**defaults, **options}
