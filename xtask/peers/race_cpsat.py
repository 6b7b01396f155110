"""Solves one uncompressed file with CP-SAT on one worker, and prints the answer as a line of JSON.

XCSP3 is translated by CPMpy. Cost tables and clauses become a Max-SAT problem in the direct encoding. The reported
seconds are those of the solve alone, because building the model in Python is not CP-SAT's work.
"""

import argparse
import itertools
import json
import math
import os
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ortools.sat.python import cp_model

COSTS_PER_ENERGY = 10**7

# A literal is a variable's number from 1, negated for its complement. A cost of None forbids.
Literal = int
Cost = int | None
Answer = dict[str, str | float | None]


@dataclass
class MaxSat:
    """Weighted clauses over Booleans, some of which stand for the values of larger variables."""

    booleans: int = 0
    domains: list[list[Literal]] = field(default_factory=list)
    clauses: list[tuple[Cost, list[Literal]]] = field(default_factory=list)
    costs_per_unit: int = 1

    def add_variable(self, size: int) -> None:
        first = self.booleans + 1
        self.domains.append([-first, first] if size == 2 else list(range(first, first + size)))
        self.booleans += 1 if size == 2 else size

    def charge(self, scope: Sequence[int], values: Iterable[int], cost: Cost) -> None:
        if cost != 0:
            self.clauses.append((cost, [-self.domains[x][a] for x, a in zip(scope, values, strict=False)]))

    def tuples(self, scope: Sequence[int]) -> Iterator[tuple[int, ...]]:
        return itertools.product(*(range(len(self.domains[x])) for x in scope))

    def add_table(self, scope: Sequence[int], costs: Sequence[Cost]) -> None:
        """Charges the least cost once, so that the cheapest tuples need no clause."""
        floor = min((cost for cost in costs if cost is not None), default=0)
        self.charge([], [], floor)
        for values, cost in zip(self.tuples(scope), costs, strict=True):
            self.charge(scope, values, cost if cost is None else cost - floor)


def parse_dimacs(path: Path) -> MaxSat:
    problem, has_weights, hard_from = MaxSat(), path.suffix == ".wcnf", math.inf
    for line in path.read_text().splitlines():
        match line.split():
            case ["p", kind, _, _, *top]:
                has_weights, hard_from = kind == "wcnf", int(top[0]) if top else math.inf
            case [first, *rest] if first[0] != "c":
                weight, literals = (first, rest) if has_weights else ("1", [first, *rest])
                clause = [int(word) for word in literals if word != "0"]
                problem.booleans = max([problem.booleans, *map(abs, clause)])
                problem.clauses.append((int(weight) if weight != "h" and int(weight) < hard_from else None, clause))
    return problem


def take(words: Iterator[str], count: int) -> list[int]:
    return [int(word) for word in itertools.islice(words, count)]


def parse_wcsp(path: Path) -> MaxSat:
    problem, words = MaxSat(), iter(path.read_text().split())
    next(words)
    variables, _, functions, top = take(words, 4)
    for size in take(words, variables):
        problem.add_variable(size)
    for _ in range(functions):
        *scope, default, count = take(words, int(next(words)) + 2)
        listed = {tuple(values): cost for *values, cost in (take(words, len(scope) + 1) for _ in range(count))}
        if default == 0:
            for values, cost in listed.items():
                problem.charge(scope, values, cost if cost < top else None)
        else:
            costs = (listed.get(values, default) for values in problem.tuples(scope))
            problem.add_table(scope, [cost if cost < top else None for cost in costs])
    return problem


def parse_uai(path: Path) -> MaxSat:
    problem, words = MaxSat(costs_per_unit=COSTS_PER_ENERGY), iter(path.read_text().split())
    next(words)
    for size in take(words, int(next(words))):
        problem.add_variable(size)
    scopes = [take(words, int(next(words))) for _ in range(int(next(words)))]
    for scope in scopes:
        weights = map(float, itertools.islice(words, int(next(words))))
        problem.add_table(scope, [round(-COSTS_PER_ENERGY * math.log(w)) if w > 0 else None for w in weights])
    evidence = path.with_name(f"{path.name}.evid")
    observed = [int(word) for word in evidence.read_text().split()] if evidence.exists() else []
    # The pairs follow their count, and in the older layout a count of samples too.
    while len(observed) > 2:
        value, variable = observed.pop(), observed.pop()
        problem.clauses.append((None, [problem.domains[variable][value]]))
    return problem


def search(model: cp_model.CpModel, options: argparse.Namespace) -> tuple[cp_model.CpSolver, Answer]:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = options.seconds
    solver.parameters.optimize_with_core = options.variant == "core"
    if options.variant == "lp":
        solver.parameters.linearization_level = 2
    started = time.perf_counter()
    status = solver.solve(model)
    seconds = time.perf_counter() - started
    return solver, {"status": solver.status_name(status).lower(), "seconds": seconds, "nodes": solver.num_branches}


def solve_max_sat(problem: MaxSat, options: argparse.Namespace) -> Answer:
    model = cp_model.CpModel()
    booleans = [model.new_bool_var("") for _ in range(problem.booleans)]

    def convert(literals: Iterable[Literal]) -> list[cp_model.LiteralT]:
        return [booleans[literal - 1] if literal > 0 else ~booleans[-literal - 1] for literal in literals]

    for domain in problem.domains:
        if len(domain) != 2:
            model.add_exactly_one(convert(domain))
    offset = sum(cost for cost, clause in problem.clauses if cost is not None and not clause)
    penalties: list[cp_model.LiteralT] = []
    weights: list[int] = []
    for cost, clause in problem.clauses:
        if cost is None:
            model.add_bool_or(convert(clause))
        elif len(clause) == 1:
            penalties += convert([-clause[0]])
            weights.append(cost)
        elif clause:
            penalties.append(model.new_bool_var(""))
            weights.append(cost)
            model.add_bool_or([*convert(clause), penalties[-1]])
    objective = cp_model.LinearExpr.weighted_sum(penalties, weights)
    model.minimize(objective)
    solver, answer = search(model, options)
    if answer["status"] in {"optimal", "feasible"}:
        answer["objective"] = (solver.value(objective) + offset) / problem.costs_per_unit
        answer["bound"] = (solver.best_objective_bound + offset) / problem.costs_per_unit
    return answer


def solve_xcsp3(options: argparse.Namespace) -> Answer:
    # CPMpy is slow to import, and the other formats do not need it.
    from cpmpy.solvers.ortools import CPM_ortools  # type: ignore[import-untyped]
    from cpmpy.tools.xcsp3 import load_xcsp3  # type: ignore[import-untyped]

    model = load_xcsp3(str(options.file))
    solver, answer = search(CPM_ortools(model).ort_model, options)
    if answer["status"] in {"optimal", "feasible"} and model.has_objective():
        answer.update(objective=solver.objective_value, bound=solver.best_objective_bound)
    elif answer["status"] == "optimal":
        answer["status"] = "feasible"
    return answer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("seconds", type=float)
    parser.add_argument("variant", nargs="?", choices=["core", "lp"])
    options = parser.parse_args()
    parsers = {".cnf": parse_dimacs, ".wcnf": parse_dimacs, ".wcsp": parse_wcsp, ".uai": parse_uai}
    suffix = options.file.suffix.lower()
    if suffix != ".xml" and suffix not in parsers:
        parser.error(f"{options.file}: expected one of .xml, {', '.join(parsers)}")
    answer = solve_xcsp3(options) if suffix == ".xml" else solve_max_sat(parsers[suffix](options.file), options)
    print(f"\n{json.dumps(answer)}", flush=True)
    # pycsp3 registers an exit handler that compiles a model, and there is none.
    os._exit(0)


if __name__ == "__main__":
    main()
