"""Operators and global constraints mean what plain Python says."""

import itertools
import operator

import numpy as np
import pytest

import arcwise as aw


def assert_means(statement, holds, size=3, values=range(-2, 3)):
    model = aw.Model()
    x = model.int_vars_from(size, values)
    model.add(statement(*x))
    expected = [list(row) for row in itertools.product(values, repeat=size) if holds(*row)]
    assert 0 < len(expected) < len(values) ** size
    assert sorted(solution[x] for solution in model.solutions()) == expected


ARITHMETIC = [
    lambda a, b, c: 3 * a - b * 2 + 1 <= c,
    lambda a, b, c: 1 - a == -b + (+c),
    lambda a, b, c: abs(a - b) > c * c,
    lambda a, b, c: a // 2 != b % 3 + c,
    lambda a, b, c: 7 // (a + 3) >= -5 % (b - 3) + c + 3,
    lambda a, b, c: a // (b - 3) == c,
    lambda a, b, c: a**3 + 2 ** (b + 2) < pow(c, 2, 3),
    lambda a, b, c: (a < b) + (b < c) * 2 == 2,
    lambda a, b, c: (a < b) & (b < c) | (a == c) ^ (b == 0),
    lambda a, b, c: sum([a, b, c]) == 1,
    lambda a, b, c: 0.5 * a + 0.25 * b - c >= 0.75,
    lambda a, b, c: abs(1.5 * a - b) == 2.0 * c,
    lambda a, b, c: np.int64(2) * a + np.float32(0.5) * b <= np.int8(1) + c,
    lambda a, b, c: np.int64(1) <= a + b + c,
]


@pytest.mark.parametrize("statement", ARITHMETIC)
def test_operators_are_pythons(statement):
    assert_means(statement, statement)


def runs(starts, lengths, time):
    return [start <= time < start + length for start, length in zip(starts, lengths, strict=True)]


def tasks(starts):
    return map(aw.Interval, starts, [1, 2, 1])


GLOBALS = {
    "not": (lambda a, b, c: ~(a < b), lambda a, b, c: a >= b),
    "implies": (lambda a, b, c: (a == 0).implies(b > c), lambda a, b, c: a != 0 or b > c),
    "iff": (lambda a, b, c: (a == 0).iff(b > c), lambda a, b, c: (a == 0) == (b > c)),
    "between": (lambda a, b, c: a.between(b, c), lambda a, b, c: b <= a <= c),
    "is_in": (lambda a, b, c: a.is_in({b, 2}), lambda a, b, c: a in (b, 2)),
    "sum": (lambda a, b, c: aw.sum([[a, b], c]) == 2, lambda *x: sum(x) == 2),
    "dot": (lambda *x: aw.dot(np.array([1, 0.5, 2]), x) == 2.5, lambda a, b, c: a + b / 2 + 2 * c == 2.5),
    "min": (lambda a, b, c: aw.min(a, b) == c, lambda a, b, c: min(a, b) == c),
    "max": (lambda a, b, c: aw.max(iter([a, 0.5 * b])) == c, lambda a, b, c: max(a, b / 2) == c),
    "arg_min": (lambda *x: aw.arg_min(x) == 1, lambda *x: x.index(min(x)) == 1),
    "arg_max": (lambda *x: aw.arg_max(x) == 1, lambda *x: x.index(max(x)) == 1),
    "count": (lambda *x: aw.count(x, 1) == 2, lambda *x: x.count(1) == 2),
    "n_values": (lambda *x: aw.n_values(x) == 2, lambda *x: len(set(x)) == 2),
    "element": (lambda a, b, c: aw.Array([2, b])[a] == c, lambda a, b, c: a < 2 and [2, b][a] == c),
    "element_2d": (
        lambda a, b, c: aw.Array(np.array([[1, 2, 0], [0, 0, 1]]))[a, b] == c,
        lambda a, b, c: a < 2 and [[1, 2, 0], [0, 0, 1]][a][b] == c,
    ),
    "column": (lambda a, b, c: aw.Array([[1, 2], [0, b]])[a, 1] == c, lambda a, b, c: a < 2 and [2, b][a] == c),
    "if_then_else": (lambda a, b, c: aw.if_then_else(a > 0, b, 2) == c, lambda a, b, c: (b if a else 2) == c),
    "all": (lambda *x: aw.all(v > 0 for v in x), lambda *x: all(x)),
    "any": (lambda *x: aw.any(v > 0 for v in x), lambda *x: any(x)),
    "all_different": (lambda *x: aw.all_different(x), lambda *x: len(set(x)) == 3),
    "exceptions": (lambda *x: aw.all_different(x, exceptions=0), lambda *x: x.count(1) < 2 and x.count(2) < 2),
    "all_different_lists": (lambda a, b, c: aw.all_different_lists([[a, b], [b, c]]), lambda *x: len(set(x)) > 1),
    "all_equal": (lambda *x: aw.all_equal(x), lambda *x: len(set(x)) == 1),
    "increasing": (lambda *x: aw.increasing(x), lambda a, b, c: a <= b <= c),
    "strictly": (lambda *x: aw.increasing(x, strict=True), lambda a, b, c: a < b < c),
    "lex": (lambda a, b, c: aw.lex_increasing([[a, b], [b, c]]), lambda a, b, c: (a, b) <= (b, c)),
    "lex strictly": (
        lambda a, b, c: aw.lex_increasing([[a, b], [b, c]], strict=True),
        lambda a, b, c: (a, b) < (b, c),
    ),
    "cardinality": (lambda *x: aw.cardinality(x, {0: 1, 2: range(2)}), lambda *x: x.count(0) == 1 and x.count(2) < 2),
    "precedence": (lambda *x: aw.precedence(x, [2, 1]), lambda *x: next(filter(None, x), 2) == 2),
    "regular": (
        lambda *x: aw.regular(x, "a", [("a", 0, "a"), ("a", 1, None), (None, 2, "a")], [None]),
        lambda *x: x in [(0, 0, 1), (1, 2, 1)],
    ),
    "mdd": (lambda a, b, c: aw.mdd([a, b], [(0, 2, 1), (1, 0, 2)]), lambda a, b, c: (a, b) == (2, 0)),
    "channel": (lambda *x: aw.channel(x, [1, 2, 0]), lambda *x: x == (2, 0, 1)),
    "circuit": (lambda *x: aw.circuit(x), lambda *x: x in [(1, 2, 0), (2, 0, 1)]),
    "subcircuit": (lambda *x: aw.subcircuit(x), lambda *x: len(set(x)) == 3 and x != (0, 1, 2)),
    "bin_packing": (
        lambda a, b, c: aw.bin_packing([a, b], [1, 2], [range(3), c]),
        lambda a, b, c: (a, b, c) in [(0, 1, 2), (1, 0, 1)],
    ),
    "knapsack": (
        lambda a, b, c: aw.knapsack([a, b], [2, 3], 6, [1, 2], c),
        lambda a, b, c: 2 * a + 3 * b <= 6 and a + 2 * b >= c,
    ),
    "flow": (lambda *x: aw.flow(x, [(0, 1), (1, 2), (0, 2)], [2, 0, -2]), lambda a, b, c: a == b and a + c == 2),
    "table": (
        lambda a, b, c: aw.table([a, b], [[0, ...], [range(1, 3), c]]),
        lambda a, b, c: a == 0 or b == c,
    ),
    "conflicts": (lambda *x: ~aw.table(x, np.eye(3, dtype=int)), lambda *x: sum(x) != 1),
    "predicate": (lambda a, b, c: aw.predicate([c, a], operator.gt), lambda a, b, c: c > a),
    "in_sequence": (lambda a, b, c: aw.in_sequence(map(aw.Interval, [a, b], [1, c])), lambda a, b, c: a < b),
    "optional": (
        lambda a, b, c: aw.Interval(a, 2).only_if(c == 1).before(aw.Interval(b, 1)),
        lambda a, b, c: c != 1 or a + 2 <= b,
    ),
    "no_overlap": (
        lambda *x: aw.no_overlap(tasks(x)),
        lambda *x: all(sum(runs(x, [1, 2, 1], time)) < 2 for time in range(4)),
    ),
    "cumulative": (
        lambda *x: aw.cumulative(tasks(x), [1, 2, 2], 3),
        lambda *x: all(np.dot(runs(x, [1, 2, 1], time), [1, 2, 2]) <= 3 for time in range(4)),
    ),
    "boxes": (
        lambda a, b, c: aw.no_overlap_boxes([[aw.Interval(p, 2), aw.Interval(q, 1)] for p, q in [(a, b), (0, c)]]),
        lambda a, b, c: a == 2 or b != c,
    ),
}


@pytest.mark.parametrize("name", GLOBALS)
def test_global_constraints(name):
    assert_means(*GLOBALS[name], values=range(3))


def test_symbols_are_compared_by_name(model):
    early, late = model.symbol_var(["mon", "tue", "wed"]), model.symbol_var(["wed", "tue", "thu"])
    model.add(early == late, early.is_in(["mon", "wed"]))
    assert [solution[early, late, late.position] for solution in model.solutions()] == [["wed", "wed", 0]]


def test_values_come_back_in_their_types_and_shapes(model):
    on, x, task = model.bool_var("on"), model.int_vars((2, 1, 2), 4, 4, "x"), model.intervals(3, 5, [[2], []])
    model.add(on)
    result = model.solve()
    assert result[on] is True
    assert result[~on] is False
    assert result[x] == [[[4, 4]], [[4, 4]]]
    assert result[{"half": 0.5 * x[1, 0, 1] + 0.25, "named": "x[1][0][1]"}] == {"half": 2.25, "named": 4}
    assert result[task] == [[range(3, 5)], []]
    assert (result.status, result.objective, result.bound) == ("feasible", None, None)


def test_arrays_slice_on_each_axis(model):
    x = model.int_vars((2, 3), 0, 1, "x")
    assert repr([x[:, 1], x[1, 1:], x.columns[2], x[-1][np.int64(0)]]) == (
        "[[x[0][1], x[1][1]], [x[1][1], x[1][2]], [x[0][2], x[1][2]], x[1][0]]"
    )


def test_a_variable_is_one_object_that_can_be_a_key(model):
    x = model.int_var(-(2**31), 2**31 - 1, "x")
    assert {x: 1}[model["x"]] == {x: 1}[model.copy().variables[0]] == 1
    assert (x.name, x.values) == ("x", range(-(2**31), 2**31))


def test_unnamed_variables_get_free_names(model):
    model.bool_var("v1")
    assert [model.bool_var().name, model.bool_var().name, model.bool_vars(1)[0].name] == ["v0", "v2", "v3[0]"]


def test_a_long_sum_by_operators_needs_no_deep_stack(model):
    x = model.bool_vars(50_000)
    model.add(sum(x) <= 1)
    assert model.check({each: at == 7 for at, each in enumerate(x)})
    assert not model.check(dict.fromkeys(x, True))
