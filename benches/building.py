"""Times building a model from Python beside CP-SAT and pytoulbar2, and solving a file beside the command.

Each pair runs in turns, and the least CPU time of each side is kept.

    pip install ./crates/arcwise-py numpy ortools pytoulbar2 && python benches/building.py [FILE]...
"""

import argparse
import os
import subprocess
import time
from functools import partial

import numpy as np
import pytoulbar2
from ortools.sat.python import cp_model

import arcwise

VARIABLES = 1000
RNG = np.random.default_rng(0)
SCOPES = np.array([RNG.choice(VARIABLES, 5, replace=False) for _ in range(100_000)]).tolist()
ROWS = list(zip(RNG.integers(1, 10, (100_000, 5)).tolist(), SCOPES, strict=True))
TABLES = list(zip(RNG.integers(0, 100, (10_000, 10, 10)), SCOPES, strict=False))


def add_rows(model, x):
    for (a, b, c, d, e), (i, j, k, m, n) in ROWS:
        model.add(a * x[i] + b * x[j] + c * x[k] + d * x[m] + e * x[n] <= 2000)


def rows_in_arcwise():
    model = arcwise.Model()
    add_rows(model, [model.int_var(0, 100, f"x{at}") for at in range(VARIABLES)])


def rows_in_cp_sat():
    model = cp_model.CpModel()
    add_rows(model, [model.new_int_var(0, 100, f"x{at}") for at in range(VARIABLES)])


def tables_in_arcwise():
    model = arcwise.Model()
    x = model.int_vars(VARIABLES, 0, 9)
    for table, (i, j, *_) in TABLES:
        model.add_costs([x[i], x[j]], table)


def tables_in_pytoulbar2():
    model = pytoulbar2.CFN()
    for at in range(VARIABLES):
        model.AddVariable(f"x{at}", range(10))
    for table, (i, j, *_) in TABLES:
        model.AddFunction([i, j], table.ravel().tolist())


def solve_in_python(path):
    arcwise.read(path).solve()


def solve_by_command(command, path):
    subprocess.run([command, "solve", path, "--quiet"], check=True, stdout=subprocess.DEVNULL)


def cpu_seconds(work):
    def now():
        return time.process_time() + os.times().children_user + os.times().children_system

    started = now()
    work()
    return now() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", metavar="FILE")
    parser.add_argument("--command", default="target/release/arcwise", help="the command that cargo built")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    pairs = {
        "100,000 linear constraints, beside CP-SAT": (rows_in_arcwise, rows_in_cp_sat),
        "10,000 NumPy tables, beside pytoulbar2": (tables_in_arcwise, tables_in_pytoulbar2),
    }
    for path in arguments.files:
        sides = partial(solve_in_python, path), partial(solve_by_command, arguments.command, path)
        pairs[f"{os.path.basename(path)}, beside the command"] = sides

    print("| Work | arcwise in Python | The other |\n| --- | ---: | ---: |")
    for name, sides in pairs.items():
        runs = [[cpu_seconds(side) for side in sides] for _ in range(arguments.repeats)]
        ours, theirs = map(min, zip(*runs, strict=True))
        print(f"| {name} | {ours:.3f} | {theirs:.3f} |", flush=True)


if __name__ == "__main__":
    main()
