"""The part of arcwise's interface that the models use, stated to CP-SAT.

CPMpy flattens the expressions. Scheduling goes straight to CP-SAT's own intervals, and a closure becomes a table.
"""

import builtins
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from types import SimpleNamespace

import cpmpy as cp
from cpmpy.solvers.ortools import CPM_ortools


@dataclass(frozen=True, eq=False)
class Symbol:
    variable: object
    symbols: list

    def __eq__(self, symbol):
        return self.variable == self.symbols.index(symbol)

    def __ne__(self, symbol):
        return self.variable != self.symbols.index(symbol)


@dataclass(frozen=True, eq=False)
class Interval:
    start: object
    length: int
    presence: object = None

    @property
    def end(self):
        return self.start + self.length

    def only_if(self, presence):
        return replace(self, presence=presence)

    def before(self, other):
        return self.end <= other.start


def _array(shape, make):
    first, *rest = [shape] if isinstance(shape, int) else shape
    return [_array(rest, make) if rest else make() for _ in range(first)]


def _tuples(scope):
    return itertools.product(*(range(variable.lb, variable.ub + 1) for variable in scope))


class Model:
    def __init__(self):
        self.solver, self.costs, self.sign = CPM_ortools(), [], 1

    def int_var(self, low, high):
        return cp.intvar(low, high)

    def bool_var(self):
        return cp.boolvar()

    def int_vars(self, shape, low, high):
        return _array(shape, lambda: cp.intvar(low, high))

    def bool_vars(self, shape):
        return _array(shape, cp.boolvar)

    def symbol_vars(self, shape, symbols):
        return _array(shape, lambda: Symbol(cp.intvar(0, len(symbols) - 1), symbols))

    def intervals(self, earliest, latest, lengths):
        if isinstance(lengths, int):
            return Interval(cp.intvar(earliest, latest - lengths), lengths)
        return [self.intervals(earliest, latest, each) for each in lengths]

    def add(self, *constraints, weight=None):
        for constraint in constraints:
            if isinstance(constraint, Iterator | list):
                self.add(*constraint, weight=weight)
            elif callable(constraint):
                constraint(self)
            elif weight is None:
                self.solver.add(constraint)
            elif constraint.name == "table":
                scope, rows = constraint.args[0], set(map(tuple, constraint.args[1]))
                self.add_costs(scope, [weight * (values not in rows) for values in _tuples(scope)])
            else:
                self.costs.append(weight * ~constraint)

    def add_costs(self, scope, costs):
        costs = [costs(*values) for values in _tuples(scope)] if callable(costs) else costs
        cost = cp.intvar(min(costs), builtins.max(costs))
        rows = [[*values, each] for values, each in zip(_tuples(scope), costs, strict=True)]
        self.solver.add(cp.Table([*scope, cost], rows))
        self.costs.append(cost)

    def minimize(self, objective):
        self.costs.append(objective)

    def maximize(self, objective):
        self.costs.append(-objective)
        self.sign = -1

    def solve(self, time_limit):
        if self.costs:
            self.solver.minimize(cp.sum(self.costs))
        found = self.solver.solve(time_limit=time_limit, num_workers=1)
        objective = self.sign * self.solver.objective_value() if found and self.costs else None
        status = self.solver.status().exitstatus.name.lower().replace("unsatisfiable", "infeasible")
        return SimpleNamespace(status=status if self.costs or not found else "feasible", objective=objective)

    def native(self, tasks):
        model, variable = self.solver.ort_model, self.solver.solver_var
        return [
            model.new_fixed_size_interval_var(variable(task.start), task.length, "")
            if task.presence is None
            else model.new_optional_fixed_size_interval_var(
                variable(task.start), task.length, variable(task.presence), ""
            )
            for task in tasks
        ]


def no_overlap(tasks):
    tasks = list(tasks)
    return lambda model: model.solver.ort_model.add_no_overlap(model.native(tasks))


def no_overlap_boxes(boxes):
    across, up = zip(*boxes, strict=True)
    return lambda model: model.solver.ort_model.add_no_overlap_2d(model.native(across), model.native(up))


def cumulative(tasks, demands, capacity):
    return lambda model: model.solver.ort_model.add_cumulative(model.native(tasks), demands, capacity)


def in_sequence(tasks):
    return [a.before(b) for a, b in itertools.pairwise(tasks)]


def sum(items):
    return cp.sum(list(items))


def max(*items):
    return cp.max(list(items[0] if len(items) == 1 else items))


def any(statements):
    return cp.any(list(statements))


def dot(weights, items):
    return sum(weight * item for weight, item in zip(weights, items, strict=True))


def count(items, value):
    return sum(item == value for item in items)


def cardinality(items, occurrences):
    return [count(items, value) == times for value, times in occurrences.items()]


def bin_packing(bins, sizes, loads):
    return [dot(sizes, [item == number for item in bins]) <= load[-1] for number, load in enumerate(loads)]


def element(entries, index):
    return cp.cpm_array(entries)[index]


def element_2d(rows, row, column):
    return cp.cpm_array(rows)[row, column]


def all_different(items):
    return cp.AllDifferent(list(items))


def increasing(items, strict):
    return cp.IncreasingStrict(items) if strict else cp.Increasing(items)


def circuit(successors):
    return cp.Circuit(successors)


def regular(items, start, transitions, finals):
    number = {state: at for at, state in enumerate(dict.fromkeys([start, *finals, *(arc[2] for arc in transitions)]))}
    arcs = [(number[a], value, number[b]) for a, value, b in transitions]
    return cp.Regular(items, arcs, 0, [number[state] for state in finals])


def predicate(scope, test):
    return cp.Table(list(scope), [list(values) for values in _tuples(scope) if test(*values)])
