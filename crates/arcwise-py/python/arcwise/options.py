"""The keyword arguments that every search takes."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, Literal, TypeAlias, TypedDict

from arcwise import _native
from arcwise.results import Result
from arcwise.solution import Solution

Values: TypeAlias = Mapping[Any, int | str] | Solution | Result | str | PathLike[str]
"""Values of variables: a dict whose keys are variables or their names, a solution, or the path of a solution file."""


class Options(TypedDict, total=False):
    """The keyword arguments of `Model.solve` and of the other questions. `None` keeps a default.

    Attributes:
        time_limit: Seconds of wall-clock time.
        node_limit: The decisions that a search may try.
        threads: 1 by default, or 0 for every core. On one thread, the same model and seed give the same answer.
        seed: Seeds the random choices.
        fix: Values that variables must take, for this question only. In `Model.infer` they are the evidence.
        bound: Admits only solutions whose objective is better than this.
        algorithm: One of `algorithms()`, such as "ac3d".
        engine: Runs this engine alone, where by default several take turns.
        memory_budget: The bytes that the engines may take. With less they are slower, and still exact.
        without: Techniques of the weighted engine to switch off.
    """

    time_limit: float | None
    node_limit: int | None
    threads: int | None
    seed: int | None
    fix: Values | None
    bound: float | None
    algorithm: str | None
    engine: Literal["hard", "weighted", "learning"] | None
    memory_budget: int | None
    without: Iterable[str] | None


def algorithms() -> dict[str, str]:
    """Give the name of each algorithm, with a few words on what it does."""
    return dict(_native.algorithms())


def as_given(values: Any) -> Any:
    """Turn a solution into a dict by name, which also fits another model with the same names."""
    return values.to_dict() if isinstance(values, Solution | Result) else values


def keywords(options: Options, **others: object) -> dict[str, object]:
    """Join `options` and a question's own arguments, as the native module takes them."""
    for name in options.keys() - Options.__optional_keys__:
        known = ", ".join([*Options.__annotations__, *others])
        raise TypeError(f"there is no option `{name}` here; the options are {known}")
    return {name: as_given(value) for name, value in {**options, **others}.items()}
