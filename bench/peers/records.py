"""The outcomes of all runs, saved after each one."""

import json
import threading
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal

from peers.errors import UsageError
from peers.models import Case

FORMAT_VERSION = 1
Verdict = Literal["solved", "open", "failed", "not converted"]


@dataclass(frozen=True)
class Settings:
    time_limit: float
    rel_gap: float
    abs_gap: float
    width: float


@dataclass(frozen=True)
class Outcome:
    """`lower` and `upper` are the solver's claim on the optimum; `roots` is its count if it proved each one."""

    verdict: Verdict
    seconds: float
    detail: str
    is_infeasible: bool = False
    lower: float | None = None
    upper: float | None = None
    roots: int | None = None


class Records:
    def __init__(self, path: Path, settings: Settings, resume: bool) -> None:
        self.settings = settings
        self._path = path
        self._lock = threading.Lock()
        self._started = datetime.now(UTC).isoformat(timespec="seconds")
        self._runs: dict[str, dict[str, Any]] = {}
        if path.exists():
            if not resume:
                raise UsageError(f"{path} exists; give --resume, or another --output")
            self._runs = self._load()
        path.parent.mkdir(parents=True, exist_ok=True)

    def _load(self) -> dict[str, dict[str, Any]]:
        try:
            saved = json.loads(self._path.read_text())
            version, settings, runs = saved["format_version"], saved["settings"], dict(saved["runs"])
        except (ValueError, KeyError, TypeError) as error:
            raise UsageError(f"{self._path} is not a record of runs: {error}") from error
        if version != FORMAT_VERSION:
            raise UsageError(f"{self._path} has format version {version}, and this script reads {FORMAT_VERSION}")
        if settings != asdict(self.settings):
            raise UsageError(f"{self._path} was made with other settings: {settings}")
        return runs

    def has(self, case: Case, solver: str, build: str) -> bool:
        run = self._runs.get(case.name, {}).get(solver)
        return run is not None and run["model"] == case.digest and run["build"] == build

    def outcome(self, case: Case, solver: str) -> Outcome:
        return Outcome(**self._runs[case.name][solver]["outcome"])

    def started(self, case: Case, solver: str) -> str:
        """When the comparison began that made this run."""
        return str(self._runs[case.name][solver]["started"])

    def add(self, case: Case, solver: str, build: str, outcome: Outcome) -> None:
        run = {"model": case.digest, "build": build, "started": self._started, "outcome": asdict(outcome)}
        with self._lock:
            self._runs.setdefault(case.name, {})[solver] = run
            saved = {"format_version": FORMAT_VERSION, "settings": asdict(self.settings), "runs": self._runs}
            draft = self._path.with_suffix(".part")
            draft.write_text(json.dumps(saved))
            draft.replace(self._path)
