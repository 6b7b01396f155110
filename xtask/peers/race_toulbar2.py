"""Solves one file with the toulbar2 inside pytoulbar2, which is newer than the distributions' builds.

toulbar2 prints its usual log. A last line of JSON gives the seconds of reading and solving, without Python's start.
"""

import argparse
import ctypes
import json
import time

import pytoulbar2  # type: ignore[import-untyped]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("seconds", type=int)
    parser.add_argument("variant", nargs="?", choices=["vac"])
    options = parser.parse_args()
    problem = pytoulbar2.CFN(vac=1 if options.variant else 0, verbose=0)
    started = time.perf_counter()
    try:
        problem.Read(options.file)
        problem.Solve(timeLimit=options.seconds)
    finally:
        # Running out of time may raise. The log must be out before our line in any case.
        elapsed = time.perf_counter() - started
        ctypes.CDLL(None).fflush(None)
        print(f"\n{json.dumps({'seconds': elapsed})}", flush=True)


if __name__ == "__main__":
    main()
