"""Races arcwise and CP-SAT, on one thread each, on small models written as a newcomer would write them.

A model is a function of a library, an empty model of that library, and a seeded generator for its data. Only solving
is timed, in CPU seconds, so CP-SAT gets its closures tabulated for free. Answers that disagree end the race.

    pip install ./crates/arcwise-py cpmpy ortools && python benches/newcomer/race.py
"""

import argparse
import inspect
import json
import math
import random
import statistics
import time
from pathlib import Path

import arcwise
import assignment
import packing
import puzzles
import routing
import scheduling

MODELS = {
    name: function
    for module in (scheduling, packing, routing, assignment, puzzles)
    for name, function in vars(module).items()
    if inspect.isfunction(function) and not name.startswith("_")
}
# Added to both times, so that what is instant for a person counts as a draw.
INSTANT = 0.02


def build(library, name):
    model = library.Model()
    MODELS[name](library, model, random.Random(name))
    return model


def run(library, name, time_limit, **options):
    model, started = build(library, name), time.process_time()
    result = model.solve(time_limit=time_limit, **options)
    seconds = time.process_time() - started
    is_done = result.status in ("optimal", "infeasible") or (result.status == "feasible" and result.objective is None)
    return {"status": result.status, "objective": result.objective, "seconds": seconds, "is_done": is_done}


def cell(figures):
    answer = figures["status"] if figures["objective"] is None else figures["objective"]
    return f"{answer} | {figures['seconds']:.3f}{'' if figures['is_done'] else ' (no proof)'}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="MODEL", help="the models to run, or else all")
    parser.add_argument("--time-limit", type=float, default=10, metavar="SECONDS")
    parser.add_argument("--engine", help="run this engine of arcwise alone")
    parser.add_argument("--peer", type=Path, metavar="FILE", help="keep CP-SAT's figures here, and reuse them")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(MODELS):
        parser.error(f"no model is named {unknown.pop()}; the names are {', '.join(MODELS)}")
    peers = json.loads(arguments.peer.read_text()) if arguments.peer and arguments.peer.exists() else {}

    print("| Model | arcwise | Seconds | CP-SAT | Seconds | Times sooner |\n| --- |" + " ---: |" * 5)
    ratios = []
    for name in arguments.names or MODELS:
        if name not in peers:
            import cpsat

            peers[name] = run(cpsat, name, arguments.time_limit)
            if arguments.peer:
                arguments.peer.write_text(json.dumps(peers, indent=1))
        ours, theirs = run(arcwise, name, arguments.time_limit, engine=arguments.engine), peers[name]
        our_time, their_time = (each["seconds"] if each["is_done"] else arguments.time_limit for each in (ours, theirs))
        ratios.append((their_time + INSTANT) / (our_time + INSTANT))
        print(f"| {name} | {cell(ours)} | {cell(theirs)} | {ratios[-1]:.2f} |", flush=True)
        if ours["is_done"] and theirs["is_done"] and any(ours[key] != theirs[key] for key in ("status", "objective")):
            raise SystemExit(f"the answers to {name} disagree")
    print(f"\nGeometric mean {statistics.geometric_mean(ratios):.2f}, worst {min(ratios, default=math.nan):.2f}")


if __name__ == "__main__":
    main()
