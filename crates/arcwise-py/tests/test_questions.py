"""Solving, listing, counting, inference, explaining, checking and filtering."""

import itertools
import math
import operator

import numpy as np
import pytest

import arcwise as aw

COSTS = np.random.default_rng(1).integers(0, 6, (3, 3, 3))


@pytest.fixture
def cube(model):
    model.add_costs(model.int_vars(3, 0, 2, "x"), COSTS)
    return model


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"threads": 2, "seed": 5, "memory_budget": 2**20, "time_limit": math.inf, "node_limit": None},
        {"engine": "hard"},
        {"engine": "learning"},
        {"engine": "weighted", "without": ["elimination"]},
        {"algorithm": "fdac-star"},
    ],
)
def test_every_way_to_solve_gives_the_optimum(cube, options):
    result = cube.solve(**options)
    assert (result.status, result.objective, result.bound) == ("optimal", COSTS.min(), COSTS.min())
    assert COSTS[*result[cube.variables]] == COSTS.min()
    assert result.engine == options.get("engine", result.engine)


def test_fix_and_bound_last_for_one_question(cube):
    assert cube.solve(fix={"x[0]": 2, cube["x[1]"]: 1}).objective == COSTS[2, 1].min()
    assert cube.count(bound=2.5) == (COSTS < 2.5).sum()
    assert cube.count() == 27


def test_a_search_starts_from_a_solution(endless):
    first = endless.solve(node_limit=500)
    again = endless.solve(start=first, relative_gap=1.0)
    assert (first.status, first.stopped, again.stopped) == ("feasible", "node-limit", "gap")
    assert again.bound < again.objective <= first.objective


def test_solutions_are_ranked(cube):
    assert [each.objective for each in cube.solutions(best=7)] == sorted(COSTS.ravel())[:7]
    assert len(list(cube.solutions(optimal=True))) == cube.count(optimal=True) == (COSTS.min() == COSTS).sum()
    rows = [each[cube.variables] for each in cube.solutions(best=3, distance=3)]
    assert [sorted(column) for column in zip(*rows, strict=True)] == [[0, 1, 2]] * 3


def test_hidden_variables_add_no_distance(model):
    x, y = model.bool_vars(2)
    model.minimize(aw.element([0, 1], x) + 5 * y)
    assert [each[x, y] for each in model.solutions(best=2, distance=2)] == [[False, False], [True, True]]


def test_projection(queens):
    queens.bool_var("spare")
    assert (queens.count(), queens.count(project=["spare"])) == (8, 2)
    assert sorted(each["row[0]"] for each in queens.solutions(project=[queens["row[0]"]])) == [1, 2, 3, 4]


def test_a_count_has_any_size(model):
    model.int_vars(5000, 0, 9)
    assert model.count() == 10**5000


def test_solutions_are_found_as_they_are_needed(model):
    x = model.int_vars(40, 0, 9)
    assert len({tuple(each[x]) for each in itertools.islice(model.solutions(), 1000)}) == 1000


def test_a_list_that_is_cut_short_says_so(model):
    model.int_vars(40, 0, 9)
    found = []
    with pytest.raises(aw.StoppedError) as caught:
        found.extend(model.solutions(node_limit=200))
    assert (caught.value.stopped, caught.value.found) == ("node-limit", len(found))


def test_inference(model):
    rng = np.random.default_rng(2)
    left, right = rng.random((2, 3)), rng.random((3, 2))
    a, b, c = model.bool_var("a"), model.symbol_var(["p", "q", "r"], "b"), model.int_var(5, 6, "c")
    model.add_probabilities([a, b], left)
    model.add_probabilities([b, c], right)
    joint = left * right[:, 1]
    inference = model.infer(fix={c: 6})
    assert (inference.status, inference.log_z) == ("exact", pytest.approx(math.log(joint.sum()), abs=1e-6))
    assert inference[b] == pytest.approx(dict(zip("pqr", joint.sum(0) / joint.sum(), strict=True)), abs=1e-6)
    assert model.infer(fix={c: 6}, maximize=[a]).solution == {"a": bool(joint.sum(1).argmax())}
    hot = np.sqrt(left).sum(0) @ np.sqrt(right).sum(1)
    assert model.infer(temperature=2).log_z == pytest.approx(math.log(hot), abs=1e-6)


def test_explain_names_a_minimal_conflict(model):
    a, b = model.int_vars(2, 0, 9, "x")
    model.add(a < b, name="in order")
    model.add(a != 4, name="not four")
    assert model.explain().names == []
    assert "in order" in model.explain(fix={b: 0}).names
    model.add(b == 0, name="from zero")
    conflict = model.explain()
    assert (conflict.status, conflict.names, conflict.is_minimal) == ("infeasible", ["in order", "from zero"], True)


def test_check_says_what_is_broken(model):
    x = model.int_var(0, 2, "x")
    model.add(aw.element([5, 1, 7], x) + x > 4, name="worth it")
    model.add(x == 0, weight=3, name="zero")
    assert model.check({x: 2}) == aw.Check(is_solution=True, objective=3, violations=[("zero", 3)])
    assert model.check({"x": 1}).violations == [("worth it", None), ("zero", 3)]
    assert model.check(model.solve()).objective == 0


def test_the_papers_algorithms_count_the_calls_of_a_relation(model):
    a, b, calls = model.int_var(3, 7, "a"), model.int_var(1, 5, "b"), []
    model.add(aw.predicate([a, b], lambda a, b: calls.append((a, b)) or a < b))
    for algorithm in ("ac1", "ac3", "ac3d", "ac2001"):
        calls.clear()
        filtered = model.filter(algorithm=algorithm)
        assert (filtered.status, filtered[a], filtered["b"], filtered.removed) == ("consistent", [3, 4], [4, 5], 6)
        assert filtered.checks == len(calls) > 0
    assert model.filter(fix={a: 5}).status == "wipeout"


@pytest.mark.parametrize("algorithm", sorted(aw.algorithms().keys() - {"tree"}))
def test_every_algorithm_runs_by_name(model, algorithm):
    x = model.int_vars(3, 0, 2)
    is_max_csp = algorithm in ("bb", "pfc", "pfc-dac", "plfc", "plfc-dac", "pfc-rdac")
    model.add((aw.predicate(x[at : at + 2], operator.gt) for at in (0, 1)), weight=1 if is_max_csp else None)
    assert model.solve(algorithm=algorithm)[x] == [2, 1, 0]


def test_a_relation_gets_values_in_their_types(model):
    scope = [model.bool_var(), model.symbol_var(["mon", "tue"])]
    model.add(aw.predicate(scope, lambda on, day: on is True and day == "tue"))
    assert [each[scope] for each in model.solutions()] == [[True, "tue"]]


def test_notebooks_show_names_as_text(model):
    x = model.symbol_var(["<i>", "&"], "<script>")
    model.add(x == "<i>", x == "&", weight=1, name="<b>")
    infeasible = model.copy()
    infeasible.add(x == "<i>", x == "&", name="<b>")
    for shown in (model.solve(), model.infer(), model.filter(), model.check({x: "&"}), infeasible.explain()):
        page = shown._repr_html_()
        assert "<table>" in page
        assert "&lt;" in page
        assert not any(tag in page for tag in ("<script>", "<i>", "<b>"))
