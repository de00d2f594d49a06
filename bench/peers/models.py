"""Finds the models of the collections, and puts each in the language of a peer."""

import hashlib
import json
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from peers.errors import UsageError

LANGUAGES = {".pol": "polymath", ".nop": "nop2", ".smpl": "smpl", ".bch": "minibex", ".mbx": "minibex", ".nl": "nl"}


@dataclass(frozen=True)
class Case:
    collection: str
    path: Path
    digest: str
    goal: str

    @property
    def name(self) -> str:
        return f"{self.collection}/{self.path.name}"


class NotConvertedError(Exception):
    pass


def goal_of(path: Path, program: Path) -> str | None:
    command = [str(program), "solve", str(path), "--json", "--threads", "1", "--time-limit", "0.01"]
    result = json.loads(subprocess.run(command, capture_output=True, text=True, check=False).stdout or "{}")
    # Reading a large model may itself outlast the limit.
    if result.get("status") == "time_limit" and not result.get("statistics", {}).get("boxes"):
        command[-2:] = ["--box-limit", "1"]
        result = json.loads(subprocess.run(command, capture_output=True, text=True, check=False).stdout or "{}")
    goal = result.get("goal")
    if goal in ("minimize", "maximize", "roots"):
        return str(goal)
    cause = result["errors"][0]["message"] if result.get("errors") else "it has nothing to solve"
    print(f"warning: {path} is left out: {cause}", file=sys.stderr)
    return None


def find_cases(folders: list[Path], only: re.Pattern[str], program: Path) -> list[Case]:
    names = [folder.resolve().name for folder in folders]
    if len(set(names)) < len(names):
        raise UsageError("two folders have the same name")
    cases = []
    for folder, collection in zip(folders, names, strict=True):
        for path in sorted(folder.iterdir()):
            if path.suffix.lower() in LANGUAGES and only.search(path.name) and (goal := goal_of(path, program)):
                cases.append(Case(collection, path.resolve(), hashlib.sha256(path.read_bytes()).hexdigest(), goal))
    if not cases:
        raise UsageError("there is no model to solve in these folders")
    return cases


def in_language(case: Case, target: Path, program: Path, *options: str) -> Path:
    """The model's own file if it has the language of `target` already, else `target`, written by `enclose convert`."""
    if LANGUAGES[case.path.suffix.lower()] == LANGUAGES[target.suffix]:
        return case.path
    command = [str(program), "convert", str(case.path), "--output", str(target), *options]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise NotConvertedError(done.stderr.strip())
    return target
