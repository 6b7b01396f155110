"""Costs and objectives read in the user's units."""

import math

import numpy as np
import pytest

import arcwise as aw

TABLE = np.array([[4, 9, 7], [5, 8, 1]])


@pytest.mark.parametrize(
    "table",
    [
        TABLE,
        TABLE.tolist(),
        TABLE.ravel(),
        list(TABLE),
        np.asfortranarray(TABLE),
        np.repeat(TABLE, 2, axis=1)[:, ::2],
        TABLE[::-1].copy()[::-1],
        *(TABLE.astype(kind) for kind in ("f8", "f4", "f2", "i4", "u1", "u8", ">i8", ">f8", object)),
        lambda a, day: TABLE[a // 10 - 1, ["mon", "tue", "wed"].index(day)],
    ],
)
def test_every_form_of_a_table_gives_the_same_costs(model, table):
    scope = [model.int_var_from([10, 20]), model.symbol_var(["mon", "tue", "wed"])]
    model.add_costs(scope, table)
    costs = [
        [model.check(dict(zip(scope, (a, day), strict=True))).objective for day in scope[1].values] for a in (10, 20)
    ]
    assert costs == TABLE.tolist()


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (TABLE.T, r"shape \[3, 2\].*sizes \[2, 3\]"),
        (TABLE.T.tolist(), r"shape \[3, 2\]"),
        (TABLE[None], "shape"),
        ([[1, 2, 3], [4, 5]], "differ in length"),
        (TABLE * math.nan, "not a number"),
        (TABLE * -math.inf, "overflow"),
        (np.full((2, 3), 2**63, dtype="u8"), "overflow"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(model, table, cause):
    with pytest.raises(aw.ModelError, match=cause):
        model.add_costs([model.int_var(0, 1), model.int_var(0, 2)], table)


def test_a_table_on_integers_listed_out_of_order_is_refused(model):
    x = model.int_var_from([30, 10])
    with pytest.raises(aw.ModelError, match="increasing order"):
        model.add_costs(x, [1, 2])
    model.add_costs(x, lambda x: -x)
    assert model.solve()[x] == 30


def test_large_integers_stay_exact(model):
    model.add_costs(model.bool_var(), np.array([2**60 + 2, 2**60 + 1]))
    assert model.solve().objective == 2**60 + 1


def test_costs_come_off_what_is_maximised(model):
    x = model.int_var(-2, 2, "x")
    model.maximize(1.5 * x)
    model.add_costs(x, [0, 0, -0.25, 0, math.inf])
    model.add(x < 1, x != 1, weight=0.5, name="small")
    result = model.solve()
    assert (result.status, result[x], result.objective, result.bound) == ("optimal", 1, 0.5, 0.5)
    assert result.violations == [("small[0]", 0.5), ("small[1]", 0.5)]


def test_an_objective_rounds_long_floats(model):
    x = model.int_var(1, 3)
    model.minimize(-math.pi * x)
    assert model.solve().objective == pytest.approx(-3 * math.pi, abs=1e-6)


def test_objectives_are_ranked(model):
    a, b = model.int_vars(2, -5, 5)
    model.add(abs(a + b) <= 1)
    model.maximize(0.5 * a)
    model.then_minimize(100 * b)
    assert model.solve()[a, b] == [5, -5]
