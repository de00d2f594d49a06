"""Runs each solver on a model, and reads its answer."""

import hashlib
import json
import math
import re
import shutil
import signal
import subprocess
import sys
import time
from abc import ABC, abstractmethod
from dataclasses import replace
from pathlib import Path

from peers.errors import UsageError
from peers.models import Case, NotConvertedError, in_language, json_object
from peers.records import Outcome, Settings


def last_line(text: str) -> str:
    return (text.strip().splitlines() or ["no output"])[-1].strip()[:200]


def version_and_build(programs: list[Path], flag: str) -> tuple[str, str]:
    version = subprocess.run([programs[0], flag], capture_output=True, text=True, check=False).stdout
    return last_line(version), hashlib.sha256(b"".join(path.read_bytes() for path in programs)).hexdigest()


class Solver(ABC):
    label: str
    version: str
    build: str
    threads = 1
    is_peer = True

    def attempts(self, case: Case) -> bool:
        return True

    @abstractmethod
    def command(self, case: Case, settings: Settings, scratch: Path) -> list[str]: ...

    @abstractmethod
    def read(self, case: Case, output: str, seconds: float) -> Outcome | None:
        """None if the output holds no answer."""

    def solve(self, case: Case, settings: Settings, scratch: Path) -> Outcome:
        try:
            command = self.command(case, settings, scratch)
        except NotConvertedError as error:
            return Outcome("not converted", 0, last_line(str(error)))
        start = time.perf_counter()
        try:
            done = subprocess.run(
                command, cwd=scratch, capture_output=True, timeout=settings.time_limit * 1.1 + 2, check=False
            )
        except subprocess.TimeoutExpired:
            return Outcome("open", time.perf_counter() - start, "ran past the time limit")
        seconds = time.perf_counter() - start
        output, errors = done.stdout.decode(errors="replace"), done.stderr.decode(errors="replace")
        outcome = self.read(case, output, seconds)
        # Ctrl-C reaches the solvers too, and what it cuts short must not be recorded.
        if done.returncode == -signal.SIGINT or (outcome and "interrupt" in outcome.detail):
            raise KeyboardInterrupt
        if outcome is None:
            return Outcome("failed", seconds, f"exit {done.returncode}: {last_line(errors or output)}")
        is_late = outcome.verdict == "solved" and outcome.seconds > settings.time_limit
        return replace(outcome, verdict="open", detail="finished after the time limit") if is_late else outcome


class Enclose(Solver):
    is_peer = False

    def __init__(self, program: Path, threads: int) -> None:
        self.program = program
        self.threads = threads
        self.label = "enclose" if threads == 1 else f"enclose, {threads} threads"
        self.version, self.build = version_and_build([program], "--version")

    def command(self, case: Case, settings: Settings, scratch: Path) -> list[str]:
        options = {"threads": self.threads, "time-limit": settings.time_limit, "width": settings.width}
        options |= {"rel-gap": settings.rel_gap, "abs-gap": settings.abs_gap}
        return [str(self.program), "solve", str(case.path), "--json", *(f"--{k}={v}" for k, v in options.items())]

    def read(self, case: Case, output: str, seconds: float) -> Outcome | None:
        result = json_object(output)
        status = result.get("status", "error")
        if status == "error":
            return None
        is_done = status in ("optimal", "optimal_within_tolerance", "complete", "infeasible", "unbounded")
        outcome = Outcome("solved" if is_done else "open", seconds, status, status == "infeasible")
        if case.goal != "roots":
            return replace(outcome, lower=result["objective"]["lower"], upper=result["objective"]["upper"])
        is_counted = is_done and all(box["proof"] == "unique" for box in result["solutions"])
        return replace(outcome, roots=len(result["solutions"]) if is_counted else None)


class Ibex(Solver):
    label = "IBEX"

    def __init__(self, converter: Path) -> None:
        self.converter = converter
        found = [shutil.which(name) for name in ("ibexopt", "ibexsolve")]
        self.programs = [Path(path).resolve() for path in found if path]
        if len(self.programs) < 2:
            raise UsageError("ibexopt and ibexsolve are not on PATH; --peers scip leaves IBEX out")
        self.version, self.build = version_and_build(self.programs, "--version")

    def command(self, case: Case, settings: Settings, scratch: Path) -> list[str]:
        model = in_language(case, scratch / "model.bch", self.converter)
        optimizer, root_finder = map(str, self.programs)
        head = [optimizer, f"-r{settings.rel_gap}", f"-a{settings.abs_gap}"]
        if case.goal == "roots":
            head = [root_finder, f"-e{settings.width}"]
        return [*head, f"-t{settings.time_limit}", "-o", str(scratch / "result.cov"), str(model)]

    def read(self, case: Case, output: str, seconds: float) -> Outcome | None:
        done = re.search("successful|infeasible problem|done!", output)
        stopped = re.search(
            "time limit|no feasible point found|possibly unbounded|unreached precision|overflow", output
        )
        if done:
            outcome = Outcome("solved", seconds, done[0], done[0] == "infeasible problem")
        elif stopped:
            outcome = Outcome("open", seconds, stopped[0])
        else:
            return None
        if ends := re.search(r"f\* in\s*\[(.*?),(.*?)\]", output):
            lower, upper = float(ends[1]), float(ends[2])
            # Minibex only minimizes.
            if case.goal == "maximize":
                lower, upper = -upper, -lower
            return replace(
                outcome, lower=lower if math.isfinite(lower) else None, upper=upper if math.isfinite(upper) else None
            )
        # A box on the boundary may or may not be a further root.
        count = re.search(r"solution boxes:\s*(\d+)\s*number of boundary boxes:\s*--", output)
        return replace(outcome, roots=int(count[1])) if count and outcome.detail == "successful" else outcome


class Scip(Solver):
    label = "SCIP"

    def __init__(self, converter: Path) -> None:
        self.converter = converter
        self.process = [sys.executable, str(Path(__file__).with_name("scip_process.py"))]
        done = subprocess.run(self.process, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise UsageError(f"PySCIPOpt does not start ({last_line(done.stderr)}); --peers ibex leaves SCIP out")
        self.version = self.build = done.stdout.strip()

    def attempts(self, case: Case) -> bool:
        """SCIP has no search for all roots."""
        return case.goal != "roots"

    def command(self, case: Case, settings: Settings, scratch: Path) -> list[str]:
        model = in_language(case, scratch / "model.nl", self.converter, "--doubles")
        return [*self.process, str(model), *map(str, (settings.time_limit, settings.rel_gap, settings.abs_gap))]

    def read(self, case: Case, output: str, seconds: float) -> Outcome | None:
        answer = re.search(r"^\{.*\}$", output, re.MULTILINE)
        if not answer:
            return None
        result = json.loads(answer[0])
        status = result["status"]
        is_done = status in ("optimal", "gaplimit", "infeasible", "unbounded")
        outcome = Outcome("solved" if is_done else "open", result["seconds"], status, status == "infeasible")
        return replace(outcome, lower=result["lower"], upper=result["upper"])
