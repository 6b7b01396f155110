"""Lists that expressions can index."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NoReturn, SupportsIndex, TypeVar, overload

from arcwise import _native
from arcwise._native import IntExpr

T = TypeVar("T")


class Array(list[T]):
    """A list, of lists if it has several axes, that can be indexed by tuples and by expressions.

    >>> distance = Array([[0, 4], [3, 0]])
    >>> distance[0, 1], distance[:, 0], distance.columns
    (4, [0, 3], [[0, 3], [4, 0]])

    With variables as indexes, `distance[i, j]` is an expression. A constraint on it keeps the indexes in range, and
    negative ones do not count from the end.
    """

    __slots__ = ()

    def __init__(self, items: Iterable[T] = ()) -> None:
        """Copy `items`, which may be nested lists or an array of NumPy."""
        listed: Iterable[Any] = items.tolist() if hasattr(items, "tolist") else items
        super().__init__(_nested(item) for item in listed)

    @overload  # type: ignore[override]
    def __getitem__(self, key: int) -> T: ...
    @overload
    def __getitem__(self, key: slice) -> Array[T]: ...
    @overload
    def __getitem__(self, key: SupportsIndex | IntExpr | tuple[SupportsIndex | IntExpr | slice, ...]) -> Any: ...
    def __getitem__(self, key: Any) -> Any:
        if type(key) is int:
            return list.__getitem__(self, key)
        if isinstance(key, tuple):
            return self._at(*key)
        if isinstance(key, IntExpr):
            items: list[Any] = self
            if self and isinstance(items[0], list):
                raise TypeError("an expression cannot pick a row: index both axes at once, as in `array[i, j]`")
            return _native.element(items, key)
        found = list.__getitem__(self, key)
        return Array(found) if isinstance(key, slice) else found

    def _at(self, first: Any, *rest: Any) -> Any:
        rows: Array[Any] = self
        if not rest:
            return rows[first]
        if isinstance(first, slice):
            return Array(row[rest] for row in rows[first])
        if not isinstance(first, IntExpr):
            return rows[first][rest]
        if len(rest) == 1 and isinstance(rest[0], IntExpr):
            return _native.element_2d(rows, first, rest[0])
        return rows[:, *rest][first]

    @property
    def columns(self) -> Array[T]:
        """The same items with the first two axes swapped."""
        rows: list[Any] = self
        columns: Iterable[Any] = zip(*rows, strict=True)
        return Array(columns)

    def __eq__(self, other: object) -> NoReturn:
        # A list would give False, which a model takes as a constraint that nothing meets.
        raise TypeError("arrays are not compared as a whole: write `[x == y for x, y in zip(xs, ys)]`")

    def __ne__(self, other: object) -> NoReturn:
        self.__eq__(other)


def _nested(item: Any) -> Any:
    return Array(item) if type(item) in (list, tuple) else item
