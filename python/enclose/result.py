"""What a search gives back. All of it is plain data, which can be pickled."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from enclose import _core
from enclose.model import Variable
from enclose.options import with_keywords

_ANSWERED = ("optimal", "optimal_within_tolerance", "complete", "found", "evaluated")


class Interval(NamedTuple):
    """The real numbers from `lower` to `upper`. `"0.1" in interval` is decided exactly."""

    lower: float
    upper: float

    @property
    def midpoint(self) -> float:
        """A finite member: the middle if both ends are finite, else the member nearest to zero. NaN if empty."""
        if math.isnan(self.lower):
            return math.nan
        middle = self.lower / 2 + self.upper / 2
        return min(max(middle if math.isfinite(middle) else 0.0, self.lower), self.upper)

    def __contains__(self, value: object) -> bool:
        if isinstance(value, Interval):
            return self.lower <= value.lower and value.upper <= self.upper
        if isinstance(value, np.integer):
            value = int(value)
        if isinstance(value, float | np.floating):
            if not np.isfinite(value):
                return False
            value = Fraction(*value.as_integer_ratio())
        if not isinstance(value, int | str | Decimal | Fraction):
            raise TypeError(f"expected a number or an Interval, but got {type(value).__name__}")
        return self.lower <= Fraction(value) <= self.upper


def _interval(lower: float | None, upper: float | None) -> Interval:
    return Interval(-math.inf if lower is None else lower, math.inf if upper is None else upper)


def _box(members: Mapping[str, Any]) -> dict[str, Interval]:
    """An empty enclosure has the ends NaN, and so holds nothing."""
    return {name: _interval(*(ends or (math.nan, math.nan))) for name, ends in members.items()}


@dataclass(frozen=True)
class Solution:
    """One box. `proof` is unique, exists, inner or none."""

    proof: str
    variables: dict[str, Interval]
    derived: dict[str, Interval]
    residuals: dict[str, Interval] = field(repr=False)
    doubt: str | None = None
    from_guess: bool = False

    @property
    def x(self) -> NDArray[np.float64]:
        """The middle of the box, which need not be a solution itself."""
        return np.array([side.midpoint for side in self.variables.values()])

    def __getitem__(self, key: str | Variable) -> Interval:
        """The enclosure of a variable or a derived value."""
        name = key.name if isinstance(key, Variable) else key
        if not isinstance(name, str):
            raise TypeError("expected a name or one variable; Model.add_derived reports other expressions")
        return self.variables[name] if name in self.variables else self.derived[name]


@dataclass(frozen=True)
class FitStatistics:
    """Ordinary floating-point values, not enclosures. NaN where one does not exist."""

    rows: int
    r_squared: float
    adjusted_r_squared: float
    variance: float
    rmsd: float
    standard_errors: dict[str, float]
    confidence_95: dict[str, float]


def _fit_statistics(members: Mapping[str, Any]) -> FitStatistics:
    def with_nan(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: with_nan(entry) for name, entry in value.items()}
        return math.nan if value is None else value

    return FitStatistics(**{name: with_nan(members[name]) for name in FitStatistics.__dataclass_fields__})


@dataclass(frozen=True)
class Progress:
    """A snapshot of a running search. `objective` holds the optimum; `solutions` and `covered` are a root search's."""

    seconds: float
    boxes: int
    objective: Interval | None
    solutions: int
    covered: float
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True, repr=False)
class Result:
    """What was proved. Printing it gives the command's report."""

    status: str
    goal: str
    finished: bool
    """The job is done, which includes a proof that the model is infeasible or unbounded."""
    local: bool
    """Only a local optimum was asked for, and the solutions' proofs speak of local optima."""
    objective: Interval | None
    """Holds the optimum under every status. None without an objective, and for an infeasible model."""
    fun: float | None
    """The objective at the best point known, which proves nothing."""
    solutions: list[Solution]
    exhausted: dict[str, Interval] | None
    fit: FitStatistics | None
    warnings: list[str]
    caveats: list[str]
    seconds: float
    boxes: int
    message: str
    text: str
    json: str

    @property
    def success(self) -> bool:
        """The job is done, and the model is neither infeasible nor unbounded."""
        return self.status in _ANSWERED

    @property
    def x(self) -> NDArray[np.float64] | None:
        """The middle of the first box, if there is one."""
        return self.solutions[0].x if self.solutions else None

    def __getitem__(self, key: str | Variable) -> Interval:
        """The enclosure of a variable or a derived value in the first box."""
        if not self.solutions:
            raise LookupError(f"the result has no box; its status is {self.status}")
        return self.solutions[0][key]

    def __iter__(self) -> NoReturn:
        raise TypeError("a Result cannot be unpacked: its boxes are in `solutions`, and the best point is `x`")

    def __repr__(self) -> str:
        return self.text


def _solution(members: Mapping[str, Any]) -> Solution:
    boxes = {key: _box(members.get(key, {})) for key in ("variables", "derived", "residuals")}
    return Solution(members["proof"], **boxes, doubt=members.get("doubt"), from_guess=members.get("from_guess", False))


def make_result(native: _core.Result, run: _core.Run) -> Result:
    text = native.json()
    # Only in this mode does Python read each number back as the double that was proved.
    members = _core.call_rounding_to_nearest(json.loads, text)
    objective = members.get("objective", {"empty": True})
    return Result(
        status=members["status"],
        goal=members["goal"],
        finished=native.finished,
        local=members.get("local", False),
        objective=None if objective.get("empty") else _interval(objective["lower"], objective["upper"]),
        fun=objective.get("estimate"),
        solutions=[_solution(solution) for solution in members["solutions"]],
        exhausted=_box(members["exhausted"]) if "exhausted" in members else None,
        fit=_fit_statistics(members["fit"]) if "fit" in members else None,
        warnings=members["warnings"],
        caveats=members.get("caveats", []),
        seconds=members["statistics"]["seconds"],
        boxes=members["statistics"]["boxes"],
        message=with_keywords(native.verdict()).rstrip(),
        text=with_keywords(native.text(run)).rstrip(),
        json=text,
    )
