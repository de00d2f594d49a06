#!/usr/bin/env python3
"""Times `enclose`, IBEX and SCIP on the same models, with the same gaps and limit.

    bench/compare.py FOLDER... --output comparison

IBEX is `ibexopt` and `ibexsolve` on PATH, and SCIP is the Python package PySCIPOpt; the plot needs Matplotlib.
The output folder gets summary.md, cases.csv, solved.png and runs.json.
"""

import argparse
import os
import re
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from peers.errors import UsageError
from peers.models import Case, find_cases
from peers.plot import write_plot
from peers.records import Records, Settings
from peers.solvers import Enclose, Ibex, Scip, Solver
from peers.tables import omissions, summary, write_cases


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("folders", nargs="+", type=Path, metavar="FOLDER", help="one collection of models, in any language")
    add("--program", type=Path, default=Path(__file__).resolve().parents[1] / "build/enclose")
    add("--output", type=Path, default=Path("comparison"), help="the folder for the results (comparison)")
    add("--peers", nargs="*", choices=["ibex", "scip"], default=["ibex", "scip"], help="(both)")
    add("--threads", nargs="*", type=positive, default=[1, 2], help="of enclose (1 and 2); the peers use one")
    add("--cores", type=positive, default=os.cpu_count(), help="how many to keep busy (all)")
    add("--only", type=re.compile, default="", help="a regular expression on the file's name")
    add("--time-limit", type=float, default=10, help="seconds for each run (10)")
    add("--rel-gap", type=float, default=1e-6, help="(1e-6)")
    add("--abs-gap", type=float, default=1e-6, help="(1e-6)")
    add("--width", type=float, default=1e-8, help="of an undecided root box (1e-8)")
    add("--resume", action="store_true", help="keep earlier runs of the same model by the same build of a solver")
    return parser.parse_args()


def run_all(runs: list[tuple[Case, Solver]], jobs: int, records: Records) -> None:
    def run(case: Case, solver: Solver) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            outcome = solver.solve(case, records.settings, Path(scratch))
        records.add(case, solver.label, solver.build, outcome)
        print(f"{case.name:40} {solver.label:20} {outcome.verdict:8} {outcome.seconds:7.3f} s", file=sys.stderr)

    pool = ThreadPoolExecutor(jobs)
    try:
        for future in [pool.submit(run, *pair) for pair in runs]:
            future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def compare(arguments: argparse.Namespace) -> None:
    program = arguments.program.resolve()
    if not os.access(program, os.X_OK):
        raise UsageError(f"there is no program at {program}; build it, or give --program")
    solvers: list[Solver] = [Enclose(program, threads) for threads in arguments.threads]
    solvers += [Ibex(program) if name == "ibex" else Scip(program) for name in arguments.peers]
    settings = Settings(arguments.time_limit, arguments.rel_gap, arguments.abs_gap, arguments.width)
    records = Records(arguments.output / "runs.json", settings, arguments.resume)
    cases, left_out = find_cases(arguments.folders, arguments.only, program)
    # The solvers take turns on each model, so that a drift in the machine's speed falls on all alike.
    for threads in sorted({solver.threads for solver in solvers}):
        runs = [
            (case, solver)
            for case in cases
            for solver in solvers
            if solver.threads == threads and solver.attempts(case) and not records.has(case, solver.label, solver.build)
        ]
        run_all(runs, max(1, arguments.cores // threads), records)
    text = summary(cases, solvers, records) + omissions(left_out)
    (arguments.output / "summary.md").write_text(text)
    write_cases(arguments.output / "cases.csv", cases, solvers, records)
    write_plot(arguments.output / "solved.png", cases, solvers, records)
    print(text, end="")


def main() -> int:
    try:
        compare(parse_arguments())
    except (UsageError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("interrupted; --resume goes on from here", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
