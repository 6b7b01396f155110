"""What the questions of a model give back. In a notebook, each shows as a table."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias, TypeVar

from arcwise import _native, display
from arcwise._native import BoolVar, IntVar, SymbolVar
from arcwise.errors import NoSolutionError
from arcwise.solution import Lookup, Solution, Value, Violation

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]
Variable: TypeAlias = IntVar | BoolVar | SymbolVar
T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Result(Lookup):
    """The best solution that a search found, and what it proved. It is true if there is a solution.

    `result[x]` reads a value, and raises `NoSolutionError` if there is none.

    Attributes:
        status: "feasible" means that there is a solution, and nothing to optimise or no proof yet.
        objective: That of the solution, an `int` unless the model has decimals.
        bound: No solution has a better objective.
        solution: The best solution found.
        stopped: Why the search ended early: "time-limit", "node-limit", "gap", "memory-budget" or "interrupted".
        engine: The engine that finished the proof.
        nodes: The decisions tried.
        checks: The constraint checks, for the algorithms that count them.
        seconds: The wall-clock time.
    """

    status: Status
    objective: float | None
    bound: float | None
    solution: Solution | None = field(repr=False)
    stopped: str | None
    engine: str | None
    nodes: int
    checks: int | None
    seconds: float

    def __bool__(self) -> bool:
        return self.solution is not None

    def _assignment(self) -> _native.Assignment:
        if self.solution is None:
            advice = "`model.explain()` says why" if self.status == "infeasible" else f"stopped: {self.stopped}"
            raise NoSolutionError(f"there is no solution: the status is `{self.status}` ({advice})")
        return self.solution._assignment()

    def _repr_html_(self) -> str:
        figures = vars(self) | {"solution": None, "seconds": round(self.seconds, 3)}
        return display.summary(figures) + (self.solution._repr_html_() if self.solution else "")


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a running search.

    Attributes:
        solution: The better solution that this report announces, if it does.
        objective: That of the best solution so far.
        bound: No solution has a better objective.
        note: What the engine just found out or chose, for people to read.
        nodes: The decisions tried.
        seconds: The time since the search began.
    """

    solution: Solution | None = field(repr=False)
    objective: float | None
    bound: float | None
    note: str | None
    nodes: int
    seconds: float


@dataclass(frozen=True, kw_only=True)
class Check:
    """What a model makes of some values. It is true if they are a solution.

    Attributes:
        is_solution: Whether they meet every hard constraint, and cost less than the top of a file that has one.
        objective: Their objective, if they are a solution.
        violations: The constraints that they break, hard or soft.
    """

    is_solution: bool
    objective: float | None
    violations: list[Violation]

    def __bool__(self) -> bool:
        return self.is_solution

    def _repr_html_(self) -> str:
        summary = display.summary({"is a solution": self.is_solution, "objective": self.objective})
        return summary + display.table(("broken constraint", "weight"), self.violations)


@dataclass(frozen=True, kw_only=True)
class Conflict:
    """Constraints that cannot all hold.

    Attributes:
        status: There are names only if this is "infeasible".
        names: The name of each constraint, or else its position and scope.
        is_minimal: Whether it is proved that without any one of them, the others can hold.
        stopped: Why the search ended early.
    """

    status: Status
    names: list[str]
    is_minimal: bool
    stopped: str | None

    def _repr_html_(self) -> str:
        names = display.table(["constraint in conflict"], ([name] for name in self.names))
        return display.summary(vars(self) | {"names": None}) + names


@dataclass(frozen=True, kw_only=True)
class Filtered:
    """The values that a local consistency left. `filtered[x]` gives those of one variable.

    Attributes:
        status: "wipeout" proves that there is no solution, and "consistent" does not prove that there is one.
        algorithm: The algorithm that ran.
        domains: The values left to each variable, by its name.
        removed: The number of values removed.
        bound: After a soft consistency, an objective that no solution beats.
        stopped: Why filtering ended early.
        checks: The constraint checks, for the algorithms that count them.
        seconds: The wall-clock time.
    """

    status: Literal["consistent", "wipeout", "unknown"]
    algorithm: str
    domains: dict[str, list[Value]] = field(repr=False)
    removed: int
    bound: float | None
    stopped: str | None
    checks: int | None
    seconds: float

    def __getitem__(self, variable: Variable | str) -> list[Value]:
        return _by_name(self.domains, variable)

    def _repr_html_(self) -> str:
        figures = vars(self) | {"domains": None, "seconds": round(self.seconds, 3)}
        return display.summary(figures) + display.table(("variable", "values"), self.domains.items())


@dataclass(frozen=True, kw_only=True)
class Inference:
    """Sums over the solutions of a model. `inference[x]` maps each value of a variable to its probability.

    Attributes:
        status: If it is "bounded", the marginals are estimates and only `lower` and `upper` are proved.
        log_z: The natural logarithm of the total weight: in a Bayesian network, of the probability of the evidence.
        lower: A lower bound on `log_z`.
        upper: An upper bound on `log_z`.
        marginals: The probabilities of each variable's values, by its name.
        solution: For marginal MAP, the most probable values of the maximised variables.
        stopped: Why the answer is only bounded.
        seconds: The wall-clock time.
    """

    status: Literal["exact", "bounded", "infeasible"]
    log_z: float
    lower: float
    upper: float
    marginals: dict[str, dict[Value, float]] = field(repr=False)
    solution: dict[str, Value] | None
    stopped: str | None
    seconds: float

    def __getitem__(self, variable: Variable | str) -> dict[Value, float]:
        if not self.marginals:
            raise NoSolutionError(f"there are no marginals: the status is `{self.status}`, or none were asked for")
        return _by_name(self.marginals, variable)

    def _repr_html_(self) -> str:
        figures = vars(self) | {"marginals": None, "seconds": round(self.seconds, 3)}
        rows = (
            (name, ", ".join(f"{value}: {probability:.4f}" for value, probability in marginal.items()))
            for name, marginal in self.marginals.items()
        )
        return display.summary(figures) + display.table(("variable", "probabilities"), rows)


def _by_name(entries: dict[str, T], variable: Variable | str) -> T:
    return entries[variable if isinstance(variable, str) else variable.name]
