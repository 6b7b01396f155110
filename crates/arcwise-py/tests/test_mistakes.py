"""Misuse raises an exception that names the cause, and leaves the model as it was."""

import pickle

import pytest

import arcwise as aw


def endless_list():
    items = []
    items.append(items)
    return items


MISTAKES = [
    (lambda m, x, day: x[0] < x[1] < x[2], TypeError, r"\(a < b\) & \(b < c\)"),
    (lambda m, x, day: x[0] == 1 or x[1] == 1, TypeError, "neither true nor false"),
    (lambda m, x, day: max(x), TypeError, "arcwise's `min`, `max`"),
    (lambda m, x, day: x[0] in [1, 2], TypeError, "is_in"),
    (lambda m, x, day: not day, TypeError, "neither true nor false"),
    (lambda m, x, day: [4, 5, 6][x[0]], TypeError, "arcwise.Array"),
    (lambda m, x, day: x[0] / 2, TypeError, "`//`"),
    (lambda m, x, day: day + 1, TypeError, "unsupported operand"),
    (lambda m, x, day: day == 1, TypeError, "expected a string"),
    (lambda m, x, day: day < "tue", TypeError, "no order"),
    (lambda m, x, day: x[0] == "mon", TypeError, "expected a number"),
    (lambda m, x, day: x[0] == [1], TypeError, "not list"),
    (lambda m, x, day: x == 1, TypeError, "not compared as a whole"),
    (lambda m, x, day: m.add(x[0]), TypeError, "expected a constraint.*not IntVar"),
    (lambda m, x, day: m.add(x[0] < 1, None), TypeError, "not NoneType"),
    (lambda m, x, day: aw.sum({0: x[0]}), TypeError, r"\.values\(\)"),
    (lambda m, x, day: m.add_costs([x[0] + 1], [1, 2, 3]), TypeError, "expected a variable"),
    (lambda m, x, day: m.add_costs(x[0], ["a", "b", "c"]), TypeError, "not str"),
    (lambda m, x, day: m.symbol_var("abc"), TypeError, "str"),
    (lambda m, x, day: m.solve(timeout=1), TypeError, "no option `timeout`.*time_limit"),
    (lambda m, x, day: m.count(gap=1), TypeError, "no option `gap`"),
    (lambda m, x, day: m.solve(time_limit=-1), ValueError, "`time_limit` cannot be -1"),
    (lambda m, x, day: m.solve(threads=-1), ValueError, "`threads` cannot be -1"),
    (lambda m, x, day: m.solve(engine="fast"), ValueError, "`fast`.*learning"),
    (lambda m, x, day: m.solve(algorithm="ac99"), ValueError, "`ac99`"),
    (lambda m, x, day: m.solutions(distance=2), ValueError, "needs `best`"),
    (lambda m, x, day: m.filter(algorithm="fc"), aw.AlgorithmError, "`fc` cannot"),
    (lambda m, x, day: m.solve(fix={"dya": "mon"}), aw.ModelError, "dya.*day"),
    (lambda m, x, day: m.solve(fix={x[0]: 7}), aw.ModelError, r"`x\[0\]` has no value `7`"),
    (lambda m, x, day: m.check({day: "mon"}), aw.ModelError, r"`x\[0\]` is given no value"),
    (lambda m, x, day: m.add(x[0] < 1, day == "thu"), aw.ModelError, "`thu`: the symbols are mon, tue"),
    (lambda m, x, day: m.add(aw.Model().bool_var()), aw.ModelError, "another model"),
    (lambda m, x, day: m.solve()[aw.Model().bool_var()], aw.ModelError, "another model"),
    (lambda m, x, day: m.count(project=[aw.Model().bool_var()]), aw.ModelError, "another model"),
    (lambda m, x, day: m.add(x[0] < 1, weight=-1), aw.ModelError, "negative"),
    (lambda m, x, day: m.add(x[0] * (1 / 3) <= 1), aw.ModelError, r"round\(\)"),
    (lambda m, x, day: m.add(aw.all_different([0.5 * x[0], 1])), aw.ModelError, "only integers"),
    (lambda m, x, day: x[0] * float("nan"), aw.ModelError, "NaN"),
    (lambda m, x, day: x[0] + 2**64, aw.ModelError, "overflows"),
    (lambda m, x, day: m.add(2**62 * x[0] + x[1] == 3), aw.ModelError, "overflow"),
    (lambda m, x, day: aw.dot([1], x), aw.ModelError, "1 weights but 3 items"),
    (lambda m, x, day: aw.sum(endless_list()), aw.ModelError, "nest"),
    (lambda m, x, day: m.int_var(0, 1, "day"), aw.ModelError, "two variables named `day`"),
    (lambda m, x, day: m.int_var(1, 0), aw.ModelError, "0 values"),
    (lambda m, x, day: m.int_var(0, 10**12), aw.ModelError, "1000000000001 values"),
    (lambda m, x, day: m.int_var(0, 10**30), aw.ModelError, "overflows"),
    (lambda m, x, day: m.bool_vars((10**6, 10**6)), aw.ModelError, "shape"),
    (lambda m, x, day: m.intervals(0, 5, [2, 6]), aw.ModelError, "does not fit"),
    (lambda m, x, day: m["y"], KeyError, "y"),
]


@pytest.mark.parametrize(("mistake", "exception", "cause"), MISTAKES)
def test_a_mistake_is_named_and_changes_nothing(model, mistake, exception, cause):
    x, day = model.int_vars(3, 0, 2, "x"), model.symbol_var(["mon", "tue"], "day")
    with pytest.raises(exception, match=cause):
        mistake(model, x, day)
    assert repr(model) == "<arcwise.Model of 4 variables and 0 terms>"


def test_a_result_without_a_solution_has_no_values(model):
    x = model.bool_var()
    model.add(x, ~x)
    result = model.solve()
    assert (bool(result), result.status, result.solution) == (False, "infeasible", None)
    with pytest.raises(aw.NoSolutionError, match="explain"):
        result[x]


def test_a_generator_may_add_variables_while_it_is_read(model):
    model.add(model.bool_var() for _ in range(3))
    assert model.solve()[model.variables] == [True] * 3


def test_exceptions_cross_processes():
    stopped, malformed = pickle.loads(pickle.dumps((aw.StoppedError("gap", 3), aw.FormatError("bad", 1, 2))))
    assert (stopped.found, str(malformed), malformed.column) == (3, "bad", 2)
