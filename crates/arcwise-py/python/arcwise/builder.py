"""The half of `Model` that states a problem."""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Callable, Iterable, Sequence, Set
from typing import TYPE_CHECKING, Any, Self, TypeAlias, overload

from arcwise import _native
from arcwise._native import BoolVar, Interval, IntExpr, IntVar, SymbolVar
from arcwise.array import Array
from arcwise.errors import ModelError
from arcwise.results import Variable

if TYPE_CHECKING:
    from arcwise._native import _Statements

Shape: TypeAlias = int | tuple[int, ...]
Scope: TypeAlias = Variable | Iterable[Variable]
Table: TypeAlias = Iterable[Any]

MOST_MEMBERS = 1 << 26
"""The most variables in one array, and the most tuples on which a cost function is called."""


class Builder:
    """Variables, constraints, costs and an objective. A call that fails leaves them as they were."""

    def __init__(self) -> None:
        self._model = _native.Model()
        self._unnamed = 0

    def copy(self) -> Self:
        """Give a model that shares the variables made so far, and goes its own way from there."""
        other = object.__new__(type(self))
        vars(other).update(vars(self), _model=self._model.copy())
        return other

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> Self:
        return self.copy()

    @property
    def variables(self) -> list[Variable]:
        """The variables, in the order in which they were added."""
        return self._model.variables()

    def __getitem__(self, name: str) -> Any:
        """Give the variable with this name."""
        if (variable := self._model.variable(name)) is None:
            raise KeyError(name)
        return variable

    def __contains__(self, name: str) -> bool:
        return self._model.variable(name) is not None

    def __repr__(self) -> str:
        variables, terms = self._model.size()
        return f"<arcwise.Model of {variables} variables and {terms} terms>"

    def int_var(self, low: int, high: int, name: str | None = None) -> IntVar:
        """Add a variable that takes an integer from `low` to `high`, both included."""
        return self.int_var_from(range(low, high + 1), name)

    def int_var_from(self, values: Iterable[int], name: str | None = None) -> IntVar:
        """Add a variable that takes one of some integers."""
        return self._model.int_vars([self._name(name)], _ordered(values))[0]

    def bool_var(self, name: str | None = None) -> BoolVar:
        """Add a variable that is true or false."""
        return self._model.bool_vars([self._name(name)])[0]

    def symbol_var(self, symbols: Iterable[str], name: str | None = None) -> SymbolVar:
        """Add a variable that takes one of some strings."""
        return self._model.symbol_vars([self._name(name)], _ordered(symbols))[0]

    @overload
    def int_vars(self, shape: int, low: int, high: int, name: str | None = None) -> Array[IntVar]: ...
    @overload
    def int_vars(self, shape: tuple[int, ...], low: int, high: int, name: str | None = None) -> Array[Array[Any]]: ...
    def int_vars(self, shape: Shape, low: int, high: int, name: str | None = None) -> Array[Any]:
        """Add an array of integer variables, of one length or a tuple of lengths. They are named like `x[2][0]`."""
        return self.int_vars_from(shape, range(low, high + 1), name)

    @overload
    def int_vars_from(self, shape: int, values: Iterable[int], name: str | None = None) -> Array[IntVar]: ...
    @overload
    def int_vars_from(
        self, shape: tuple[int, ...], values: Iterable[int], name: str | None = None
    ) -> Array[Array[Any]]: ...
    def int_vars_from(self, shape: Shape, values: Iterable[int], name: str | None = None) -> Array[Any]:
        """Add an array of variables that each take one of some integers."""
        return self._array(shape, name, lambda names: self._model.int_vars(names, _ordered(values)))

    @overload
    def bool_vars(self, shape: int, name: str | None = None) -> Array[BoolVar]: ...
    @overload
    def bool_vars(self, shape: tuple[int, ...], name: str | None = None) -> Array[Array[Any]]: ...
    def bool_vars(self, shape: Shape, name: str | None = None) -> Array[Any]:
        """Add an array of Boolean variables."""
        return self._array(shape, name, self._model.bool_vars)

    @overload
    def symbol_vars(self, shape: int, symbols: Iterable[str], name: str | None = None) -> Array[SymbolVar]: ...
    @overload
    def symbol_vars(
        self, shape: tuple[int, ...], symbols: Iterable[str], name: str | None = None
    ) -> Array[Array[Any]]: ...
    def symbol_vars(self, shape: Shape, symbols: Iterable[str], name: str | None = None) -> Array[Any]:
        """Add an array of symbolic variables."""
        return self._array(shape, name, lambda names: self._model.symbol_vars(names, _ordered(symbols)))

    def interval(self, earliest: int, latest: int, length: int, name: str | None = None) -> Interval:
        """Add a task of this length that starts and ends between two times. Its start variable gets the name."""
        return self._model.intervals([self._name(name)], earliest, latest, [length])[0]

    @overload
    def intervals(
        self, earliest: int, latest: int, lengths: Iterable[int], name: str | None = None
    ) -> Array[Interval]: ...
    @overload
    def intervals(
        self, earliest: int, latest: int, lengths: Iterable[Iterable[Any]], name: str | None = None
    ) -> Array[Array[Any]]: ...
    def intervals(self, earliest: int, latest: int, lengths: Iterable[Any], name: str | None = None) -> Array[Any]:
        """Add a task for each of `lengths`, in their shape. Rows may differ in length."""
        lengths = Array(lengths)
        leaves = _leaves(self._name(name), lengths)
        tasks = iter(self._model.intervals(list(leaves), earliest, latest, list(leaves.values())))

        def in_place(item: object) -> Any:
            return Array(map(in_place, item)) if isinstance(item, list) else next(tasks)

        return Array(map(in_place, lengths))

    def add(self, *constraints: _Statements, weight: float | None = None, name: str | None = None) -> None:
        """Add constraints, given one by one or as iterables.

        Args:
            constraints: Comparisons, global constraints, Boolean variables, or logic on those.
            weight: Makes each of them soft. To break one costs this much.
            name: What violations and conflicts call them. Several are told apart as `name[0]`, `name[1]` and so on.
        """
        self._model.add(constraints, weight, name)

    def add_costs(self, scope: Scope, costs: Table | Callable[..., float]) -> None:
        """Add a cost for each tuple of values. Costs add to what is minimised, and come off what is maximised.

        Args:
            scope: Distinct variables.
            costs: An array of NumPy or nested lists, with an axis for each variable that follows its `values`. Or else
                a function of one value for each variable, which is called at once on every tuple. A cost may be
                negative, floats are rounded to seven decimals, and `math.inf` forbids.
        """
        if not callable(costs):
            self._model.add_costs(scope, costs)
            return
        variables = list(scope) if isinstance(scope, Iterable) else [scope]
        domains = [variable.values for variable in variables]
        if math.prod(map(len, domains)) > MOST_MEMBERS:
            raise ModelError(f"a cost function takes at most {MOST_MEMBERS} tuples: split it, or write an expression")
        self._model.add_listed_costs(variables, [costs(*values) for values in itertools.product(*domains)])

    def add_probabilities(self, scope: Scope, probabilities: Table) -> None:
        """Add a factor of a Bayesian network or a Markov field, laid out as for `add_costs`.

        Each entry costs minus its natural logarithm, so `solve` finds the most probable values. For a conditional
        probability, list the parents first and the child last.
        """
        self._model.add_probabilities(scope, probabilities)

    def minimize(self, objective: IntExpr | float) -> None:
        """Ask for the least value of `objective` plus the costs, in place of any earlier objective."""
        self._model.set_objective(objective, is_maximised=False, is_next=False)

    def maximize(self, objective: IntExpr | float) -> None:
        """Ask for the greatest value of `objective` less the costs, in place of any earlier objective."""
        self._model.set_objective(objective, is_maximised=True, is_next=False)

    def then_minimize(self, objective: IntExpr | float) -> None:
        """Among the solutions that are best for the earlier objectives, ask for the least value of `objective`.

        A result's `objective` is then a weighted sum of them all, and `result[objective]` gives each one.
        """
        self._model.set_objective(objective, is_maximised=False, is_next=True)

    def then_maximize(self, objective: IntExpr | float) -> None:
        """Among the solutions that are best for the earlier objectives, ask for the greatest value of `objective`."""
        self._model.set_objective(objective, is_maximised=True, is_next=True)

    minimise, maximise, then_minimise, then_maximise = minimize, maximize, then_minimize, then_maximize

    def _name(self, name: str | None) -> str:
        if name is not None:
            return name
        while f"v{self._unnamed}" in self:
            self._unnamed += 1
        self._unnamed += 1
        return f"v{self._unnamed - 1}"

    def _array(self, shape: Shape, name: str | None, declare: Callable[[list[str]], list[Any]]) -> Array[Any]:
        lengths = [operator.index(length) for length in (shape if isinstance(shape, Sequence) else [shape])]
        if not lengths or min(lengths) < 0 or math.prod(max(length, 1) for length in lengths) > MOST_MEMBERS:
            raise ModelError(f"an array of at most {MOST_MEMBERS} variables cannot have the shape {shape}")
        names = [self._name(name)]
        for length in lengths:
            names = [f"{prefix}[{index}]" for prefix in names for index in range(length)]
        members = iter(declare(names))

        def take(length: int, *inner: int) -> Array[Any]:
            return Array(take(*inner) if inner else next(members) for _ in range(length))

        return take(*lengths)


def _ordered(values: Iterable[Any]) -> Sequence[Any]:
    """Give `values` in an order that is the same in every run."""
    if isinstance(values, range | str):
        return values
    return sorted(values) if isinstance(values, Set) and not hasattr(values, "mapping") else list(values)


def _leaves(name: str, nested: object) -> dict[str, Any]:
    """Give the items of nested lists by their names, such as `name[2][0]`."""
    if not isinstance(nested, list):
        return {name: nested}
    return {key: leaf for index, item in enumerate(nested) for key, leaf in _leaves(f"{name}[{index}]", item).items()}
