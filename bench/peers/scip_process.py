"""Solves one .nl file with SCIP and prints JSON. It is a process of its own, so that it can be stopped.

Arguments: FILE SECONDS REL_GAP ABS_GAP, or none for the version. The time leaves out the start of Python.
"""

import json
import sys
import time
from importlib.metadata import version

import pyscipopt


def main() -> None:
    start = time.perf_counter()
    model = pyscipopt.Model()
    if len(sys.argv) == 1:
        numbers = model.getMajorVersion(), model.getMinorVersion(), model.getTechVersion()
        print(f"SCIP {'.'.join(map(str, numbers))}, PySCIPOpt {version('pyscipopt')}")
        return
    model.hideOutput()
    model.readProblem(sys.argv[1])
    for name, text in zip(("limits/time", "limits/gap", "limits/absgap"), sys.argv[2:], strict=True):
        model.setParam(name, float(text))
    model.optimize()
    seconds = time.perf_counter() - start
    ends = model.getDualbound(), model.getPrimalbound()
    if model.getObjectiveSense() == "maximize":
        ends = ends[::-1]
    lower, upper = (None if model.isInfinity(abs(end)) else end for end in ends)
    print(json.dumps({"status": model.getStatus(), "seconds": seconds, "lower": lower, "upper": upper}))


if __name__ == "__main__":
    main()
