"""A solution, and how to read values from it."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, NamedTuple, TypeAlias, TypeVar, overload

from arcwise import _native, display
from arcwise._native import BoolExpr, Interval, IntExpr, IntVar, SymbolVar

Value: TypeAlias = int | bool | str
K = TypeVar("K")


class Violation(NamedTuple):
    """A broken constraint: its name, or else its position and scope, and what it costs, or `None` if it is hard."""

    name: str
    weight: float | None


class Lookup:
    """Indexing by variables, which solutions and results share."""

    __slots__ = ()
    # Without this, Python would iterate by trying the indexes 0, 1, 2 and so on for ever.
    __iter__ = None

    def _assignment(self) -> _native.Assignment:
        raise NotImplementedError

    @overload
    def __getitem__(self, key: BoolExpr) -> bool: ...
    @overload
    def __getitem__(self, key: IntVar) -> int: ...
    @overload
    def __getitem__(self, key: SymbolVar) -> str: ...
    @overload
    def __getitem__(self, key: Interval) -> range: ...
    @overload
    def __getitem__(self, key: Mapping[K, Any]) -> dict[K, Any]: ...
    @overload
    def __getitem__(self, key: IntExpr | str | Iterable[Any]) -> Any: ...
    def __getitem__(self, key: Any) -> Any:
        """Give the value of a variable, a variable's name or an expression, or the times at which an interval runs.

        A list or a dict of those, nested or not, gives their values in the same shape.
        """
        if isinstance(key, Interval):
            return range(self[key.start], self[key.end])
        if isinstance(key, Mapping):
            return {name: self[item] for name, item in key.items()}
        if isinstance(key, Iterable) and not isinstance(key, str):
            return [self[item] for item in key]
        return self._assignment().value(key)

    def to_dict(self) -> dict[str, Value]:
        """Give the value of each variable by its name."""
        return self._assignment().to_dict()

    @property
    def violations(self) -> list[Violation]:
        """The soft constraints that the solution breaks."""
        return [Violation(*violation) for violation in self._assignment().violations()]

    def write(self, path: str | PathLike[str]) -> None:
        """Save the solution: as indexes in a `.sol` file, as XCSP3 in a `.xml` file, and else as JSON."""
        self._assignment().write(path)


class Solution(Lookup):
    """A value for each variable of a model. `solution[x]` reads one."""

    __slots__ = ("_values",)

    def __init__(self, values: _native.Assignment) -> None:
        self._values = values

    def _assignment(self) -> _native.Assignment:
        return self._values

    @property
    def objective(self) -> float | None:
        """The objective with the costs, an `int` unless they have decimals, or `None` if the model has neither."""
        return self._values.objective()

    def __repr__(self) -> str:
        values = [f"{name}={value!r}" for name, value in self.to_dict().items()]
        return f"Solution({', '.join(values[: display.MOST_ROWS])}{', ...' * (len(values) > display.MOST_ROWS)})"

    def _repr_html_(self) -> str:
        values = display.table(("variable", "value"), self.to_dict().items())
        return values + display.table(("broken constraint", "weight"), self.violations)
