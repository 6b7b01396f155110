"""Callbacks, Ctrl-C, and other threads."""

import itertools
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import arcwise as aw


class OwnError(Exception):
    pass


def raising(exception):
    def fail(*_):
        raise exception

    return fail


def test_progress_is_reported_on_the_callers_thread(endless, capsys):
    seen = []

    def watch(progress):
        if progress.solution:
            seen.append((threading.current_thread(), progress.objective, progress.solution.objective))
        return len(seen) == 2

    result = endless.solve(on_progress=watch, verbose=True)
    threads, objectives, own = zip(*seen, strict=True)
    assert (result.status, result.stopped, set(threads)) == ("feasible", "interrupted", {threading.current_thread()})
    assert own == objectives
    assert result.objective <= objectives[1] < objectives[0]
    assert f"objective {objectives[0]}" in capsys.readouterr().err


def test_an_exception_in_a_callback_comes_out_unchanged(endless):
    exception = OwnError()
    with pytest.raises(OwnError) as caught:
        endless.solve(on_progress=raising(exception))
    assert caught.value is exception


QUESTIONS = [
    lambda model: model.solve(),
    lambda model: model.solve(threads=2),
    lambda model: model.solve(engine="learning"),
    lambda model: model.solve(algorithm="ac3"),
    lambda model: model.count(),
    lambda model: model.infer(),
    lambda model: model.explain(),
    lambda model: model.filter(),
    lambda model: list(model.solutions()),
    lambda model: model.check(dict.fromkeys(model.variables, 0)),
    lambda model: model.to_text("cfn"),
]


@pytest.mark.parametrize("question", QUESTIONS)
def test_an_exception_in_a_relation_comes_out_unchanged(model, question, capfd):
    exception = OwnError()
    model.add(aw.predicate(model.int_vars(2, 0, 5), raising(exception)))
    with pytest.raises(OwnError) as caught:
        question(model)
    assert caught.value is exception
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("threads", [1, 2])
def test_one_exception_deep_in_a_search_ends_it(endless, threads):
    calls = itertools.count()
    endless.add(aw.predicate(endless.variables[:30], lambda *_: 1 / (next(calls) - 50) and False))
    with pytest.raises(ZeroDivisionError):
        endless.solve(threads=threads)


@pytest.fixture
def ctrl_c():
    """A process that a shell starts in the background ignores Ctrl-C, and Python then installs no handler."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


def test_ctrl_c_ends_with_the_best_solution(endless, ctrl_c):
    has_solution = threading.Event()

    def interrupt():
        has_solution.wait()
        threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()

    threading.Thread(target=interrupt).start()
    result = endless.solve(on_progress=lambda progress: progress.solution and has_solution.set())
    assert (result.status, result.stopped) == ("feasible", "interrupted")
    assert endless.check(result).objective == result.objective


def test_ctrl_c_leaves_a_loop_over_solutions(endless, ctrl_c):
    threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        list(endless.solutions(optimal=True))


def test_models_are_solved_side_by_side(queens):
    def count(first):
        own = queens.copy()
        own.add(own["row[0]"] == first)
        return own.count()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(count, range(6))) == [0, 1, 1, 1, 1, 0]


def test_a_model_may_change_while_it_is_searched(queens):
    for solution in queens.solutions():
        queens.add(queens["row[0]"] != solution["row[0]"])
    assert queens.count() == 0


def test_python_exits_cleanly_during_a_search():
    program = """
import arcwise as aw
model = aw.Model()
model.add(aw.predicate(model.int_vars(20, 0, 9), lambda *x: sum(x) < 2))
running = model.solutions()
next(running)
"""
    finished = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert (finished.returncode, finished.stderr) == (0, "")
