"""The half of `Model` that asks questions.

Each question runs as a job on a thread of its own, on the model as it was when asked.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from os import PathLike
from typing import Any, Unpack

from arcwise import _native
from arcwise.builder import Builder
from arcwise.errors import FormatWarning, StoppedError
from arcwise.options import Options, Values, as_given, keywords
from arcwise.results import Check, Conflict, Filtered, Inference, Progress, Result
from arcwise.solution import Solution, Violation


class Model(Builder):
    """A problem: variables, constraints, costs and an objective.

    Every question releases the GIL, and takes the keyword arguments of `Options`.
    """

    def solve(
        self,
        *,
        start: Values | None = None,
        gap: float | None = None,
        relative_gap: float | None = None,
        on_progress: Callable[[Progress], object] | None = None,
        verbose: bool = False,
        **options: Unpack[Options],
    ) -> Result:
        """Find a solution, or the best one with a proof. A limit or Ctrl-C ends the search with the best so far.

        Args:
            start: The first solution to beat. If values are missing or break a constraint, they are a hint.
            gap: Stops once the objective is this near to the proved bound.
            relative_gap: The same as a fraction of the objective, such as 0.01.
            on_progress: Is called on this thread, for each better solution and about ten times a second. It stops the
                search by returning `True`.
            verbose: Prints each better solution, and what the engines find, to the standard error.
            options: See `Options`.
        """
        if gap is not None and relative_gap is not None:
            raise ValueError("`gap` and `relative_gap` exclude each other")
        given = keywords(options, start=start, gap=gap, relative_gap=relative_gap)
        job = self._model.snapshot().solve(given, is_watched=verbose or on_progress is not None)
        with _ending(job):
            with suppress(KeyboardInterrupt):
                for event in job:
                    progress = Progress(**event | {"solution": _solution(event)})
                    if verbose:
                        _log(progress)
                    if on_progress is not None and on_progress(progress) is True:
                        break
            job.cancel()
            report = job.result()
        del report["count"]
        solution = _solution(report)
        return Result(**report | {"solution": solution, "objective": solution.objective if solution else None})

    def solutions(
        self,
        *,
        best: int | None = None,
        distance: int | None = None,
        optimal: bool = False,
        project: Iterable[Any] | None = None,
        **options: Unpack[Options],
    ) -> Generator[Solution, None, None]:
        """Iterate over the solutions, which are found as they are needed.

        Args:
            best: Gives only so many, the best first.
            distance: With `best`, makes each the best that differs from all earlier ones in so many variables.
            optimal: Gives only the optimal ones.
            project: Takes solutions that agree on these variables as one.
            options: See `Options`. A time limit includes the time that the loop takes.

        Raises:
            StoppedError: After the last solution found, if a limit cut the list short.
        """
        if optimal and best is not None:
            raise ValueError("`optimal` and `best` exclude each other")
        if distance is not None and best is None:
            raise ValueError("`distance` needs `best`, the number of solutions wanted")
        return _listed(self._model.snapshot().solutions(keywords(options, project=project), optimal, best, distance))

    def count(self, *, optimal: bool = False, project: Iterable[Any] | None = None, **options: Unpack[Options]) -> int:
        """Count the solutions exactly, without listing them where that is possible.

        Args:
            optimal: Counts only the optimal ones.
            project: Takes solutions that agree on these variables as one.
            options: See `Options`.

        Raises:
            StoppedError: If a limit cut the count short.
        """
        return _complete_count(wait(self._model.snapshot().count(keywords(options, project=project), optimal)))

    def infer(
        self,
        *,
        marginals: bool | None = None,
        maximize: Iterable[Any] | None = None,
        temperature: float = 1.0,
        **options: Unpack[Options],
    ) -> Inference:
        """Sum over the solutions, each of which weighs `exp(-cost / temperature)`. Give the evidence as `fix`.

        A limit or Ctrl-C ends it with proved bounds.

        Args:
            marginals: Whether to find the probability of each value. By default it does, unless it maximises.
            maximize: Asks for the values of these variables under which the others weigh most: marginal MAP.
            temperature: Leave it at 1 for a model of probabilities.
            options: See `Options`.
        """
        marginals = maximize is None if marginals is None else marginals
        report = _best_effort(self._model.snapshot().infer(keywords(options), marginals, maximize, temperature))
        report["marginals"] = {name: dict(marginal) for name, marginal in report["marginals"]}
        report["solution"] = None if report["solution"] is None else dict(report["solution"])
        return Inference(**report)

    def explain(self, **options: Unpack[Options]) -> Conflict:
        """Find a few constraints that cannot all hold. Name constraints when you add them, so that it reads well."""
        status, names, is_minimal, stopped = _best_effort(self._model.snapshot().explain(keywords(options)))
        return Conflict(status=status, names=names, is_minimal=is_minimal, stopped=stopped)

    def check(self, values: Values) -> Check:
        """Say what a value for every variable breaks and costs. No engine takes part."""
        objective, is_solution, broken = self._model.snapshot().check(as_given(values))
        return Check(is_solution=is_solution, objective=objective, violations=[Violation(*each) for each in broken])

    def filter(self, **options: Unpack[Options]) -> Filtered:
        """Remove values that belong to no solution, by enforcing the local consistency that `algorithm` names.

        The default is "gac" on a hard model and "edac-star" on a weighted one. The model is left as it is.
        """
        report = _best_effort(self._model.snapshot().filter(keywords(options)))
        return Filtered(**report | {"domains": dict(report["domains"])})

    def write(self, path: str | PathLike[str], format: str | None = None) -> None:
        """Save the model in the format that is named, or else in that of the suffix: `.cfn`, `.wcsp` or `.xml`."""
        warn(wait(self._model.snapshot().write(path, format)))

    def to_text(self, format: str) -> str:
        """Give what `write` would save."""
        text, messages = wait(self._model.snapshot().to_text(format))
        warn(messages)
        return str(text)


def warn(messages: Iterable[str]) -> None:
    """Pass on the warnings of a reader or a writer, as coming from the caller's caller."""
    for message in messages:
        warnings.warn(message, FormatWarning, stacklevel=3)


@contextmanager
def _ending(job: _native.Job) -> Iterator[None]:
    """Let no job run on after an exception, whose traceback would keep it alive."""
    try:
        yield
    finally:
        job.abandon()


def wait(job: _native.Job) -> Any:
    """Give the result of `job`. Ctrl-C raises `KeyboardInterrupt`."""
    with _ending(job):
        return job.result()


def _best_effort(job: _native.Job) -> Any:
    """Give the result of `job`, which Ctrl-C ends early. A second Ctrl-C raises `KeyboardInterrupt`."""
    with _ending(job):
        with suppress(KeyboardInterrupt):
            next(job, None)
        job.cancel()
        return job.result()


def _listed(job: _native.Job) -> Generator[Solution, None, None]:
    with _ending(job):
        for values in job:
            yield Solution(values)
        _complete_count(job.result())


def _solution(report: dict[str, Any]) -> Solution | None:
    return None if report["solution"] is None else Solution(report["solution"])


def _complete_count(report: dict[str, Any]) -> int:
    # `int` refuses a string of more than 4,300 digits.
    count = int(Decimal(report["count"] or 0))
    if report["stopped"] is not None:
        raise StoppedError(report["stopped"], count)
    return count


def _log(progress: Progress) -> None:
    if progress.solution is not None:
        found = (
            "a solution" if progress.objective is None else f"objective {progress.objective}, bound {progress.bound}"
        )
        print(f"{progress.seconds:8.3f}s  {found}", file=sys.stderr)
    if progress.note is not None:
        print(f"{progress.seconds:8.3f}s  {progress.note}", file=sys.stderr)
