"""Finds the models of the collections, and puts each in the language of a peer."""

import hashlib
import json
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from peers.errors import UsageError

GOALS = ("minimize", "maximize", "roots")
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


def json_object(text: str) -> dict[str, Any]:
    """Empty if the text is no JSON, as when its program was killed."""
    try:
        return dict(json.loads(text))
    except ValueError:
        return {}


def goal_of(path: Path, program: Path) -> str:
    """What the model asks for, or else why it cannot be compared."""

    def start(*limit: str) -> dict[str, Any]:
        command = [str(program), "solve", str(path), "--json", "--threads", "1", *limit]
        return json_object(subprocess.run(command, capture_output=True, text=True, check=False).stdout)

    result = start("--time-limit", "0.01")
    # Reading a large model may itself outlast the limit.
    if result.get("status") == "time_limit" and not result["statistics"]["boxes"]:
        result = start("--box-limit", "1")
    if result.get("goal") in GOALS:
        return str(result["goal"])
    return str(result["errors"][0]["message"]) if result.get("errors") else "it has nothing to solve"


def find_cases(folders: list[Path], only: re.Pattern[str], program: Path) -> tuple[list[Case], dict[str, str]]:
    """The cases, and the cause for each file that is left out."""
    names = [folder.resolve().name for folder in folders]
    if len(set(names)) < len(names):
        raise UsageError("two folders have the same name")
    cases = []
    left_out = {}
    for folder, collection in zip(folders, names, strict=True):
        for path in sorted(folder.iterdir()):
            if path.suffix.lower() not in LANGUAGES or not only.search(path.name):
                continue
            if (goal := goal_of(path, program)) in GOALS:
                cases.append(Case(collection, path.resolve(), hashlib.sha256(path.read_bytes()).hexdigest(), goal))
            else:
                left_out[f"{collection}/{path.name}"] = goal
    if not cases:
        causes = "".join(f"\n{name}: {cause}" for name, cause in left_out.items())
        raise UsageError(f"there is no model to solve in these folders{causes}")
    return cases, left_out


def in_language(case: Case, target: Path, program: Path, *options: str) -> Path:
    """The model's own file if it has the language of `target` already, else `target`, written by `enclose convert`."""
    if LANGUAGES[case.path.suffix.lower()] == LANGUAGES[target.suffix]:
        return case.path
    command = [str(program), "convert", str(case.path), "--output", str(target), *options]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise NotConvertedError(done.stderr.strip())
    return target
