"""The comparison as text: a summary in Markdown, and every run as CSV."""

import csv
import os
import platform
import re
import statistics
from collections.abc import Iterator
from dataclasses import astuple, fields
from pathlib import Path

from peers.models import Case
from peers.records import Outcome, Records, Verdict
from peers.solvers import Solver

COUNTED: tuple[Verdict, ...] = ("solved", "failed", "not converted")
MEASURABLE_SECONDS = 0.1
# The peers accept points that miss a constraint slightly, which moves their optimum by more than their gap.
AGREEMENT = 1e-4


def by_collection(cases: list[Case]) -> dict[str, list[Case]]:
    collections: dict[str, list[Case]] = {}
    for case in cases:
        collections.setdefault(case.collection, []).append(case)
    return collections


def contradiction(ours: Outcome, theirs: Outcome) -> str | None:
    """How a finished peer's answer contradicts what `enclose` proved."""
    if theirs.verdict != "solved":
        return None
    if ours.is_infeasible != theirs.is_infeasible and ours.verdict == "solved":
        return f"{theirs.detail}, not {ours.detail}"
    if ours.roots is not None and theirs.roots is not None and ours.roots != theirs.roots:
        return f"{theirs.roots} roots, not {ours.roots}"
    for below, above in ((theirs.upper, ours.lower), (ours.upper, theirs.lower)):
        if below is not None and above is not None and above - below > AGREEMENT * max(1, abs(above)):
            return f"[{theirs.lower}, {theirs.upper}] misses [{ours.lower}, {ours.upper}]"
    return None


def speed_ratio(pairs: list[tuple[Outcome, Outcome]], limit: float) -> str:
    times = [
        (ours.seconds if ours.verdict == "solved" else limit, theirs.seconds)
        for ours, theirs in pairs
        if theirs.verdict == "solved"
    ]
    ratios = [theirs / ours for ours, theirs in times if max(ours, theirs) >= MEASURABLE_SECONDS]
    return f"{statistics.geometric_mean(ratios):.1f} (on {len(ratios)})" if ratios else ""


def is_clearly_faster(theirs: Outcome, ours: Outcome) -> bool:
    both_solved = ours.verdict == theirs.verdict == "solved"
    return both_solved and ours.seconds >= max(MEASURABLE_SECONDS, 2 * theirs.seconds)


def table(heads: list[str], rows: list[list[object]]) -> str:
    lines = [heads, ["---"] * len(heads), *([str(cell) for cell in row] for row in rows)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def counts(cases: list[Case], solvers: list[Solver], records: Records) -> str:
    rows: list[list[object]] = []
    for collection, members in by_collection(cases).items():
        for solver in solvers:
            if verdicts := [records.outcome(case, solver.label).verdict for case in members if solver.attempts(case)]:
                rows.append([collection, solver.label, len(verdicts), *(verdicts.count(kind) for kind in COUNTED)])
    return table(["collection", "solver", "models", *COUNTED], rows)


def ratios(cases: list[Case], ours: Solver, peers: list[Solver], records: Records) -> str:
    rows: list[list[object]] = []
    for collection, members in by_collection(cases).items():
        for peer in peers:
            attempted = filter(peer.attempts, members)
            if pairs := [(records.outcome(case, ours.label), records.outcome(case, peer.label)) for case in attempted]:
                only_peer = sum(theirs.verdict == "solved" != mine.verdict for mine, theirs in pairs)
                faster = sum(is_clearly_faster(theirs, mine) for mine, theirs in pairs)
                contradictions = sum(contradiction(*pair) is not None for pair in pairs)
                ratio = speed_ratio(pairs, records.settings.time_limit)
                rows.append([collection, peer.label, ratio, only_peer, faster, contradictions])
    return table(["collection", "peer", "speed ratio", "only the peer solves", "peer is faster", "contradicts"], rows)


def remarks(cases: list[Case], ours: Solver, peers: list[Solver], records: Records) -> Iterator[list[object]]:
    for case in cases:
        mine = records.outcome(case, ours.label)
        for peer in peers:
            if not peer.attempts(case):
                continue
            theirs = records.outcome(case, peer.label)
            if cause := contradiction(mine, theirs):
                yield [case.name, peer.label, f"contradicts: {cause}"]
            elif theirs.verdict == "solved" != mine.verdict:
                yield [case.name, peer.label, f"solves in {theirs.seconds:.2f} s; ours: {mine.detail}"]
            elif is_clearly_faster(theirs, mine):
                yield [case.name, peer.label, f"takes {theirs.seconds:.2f} s, not {mine.seconds:.2f} s"]


def processor() -> str:
    info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return name[1] if name else platform.machine()


def summary(cases: list[Case], solvers: list[Solver], records: Records) -> str:
    settings = records.settings
    text = f"# Comparison\n\n{processor()}, {os.cpu_count()} cores. {settings.time_limit:g} s for each run, gaps of "
    text += f"{settings.rel_gap:g} (relative) or {settings.abs_gap:g} (absolute), root width {settings.width:g}.\n\n"
    builds: list[list[object]] = []
    for solver in solvers:
        starts = sorted({records.started(case, solver.label) for case in cases if solver.attempts(case)})
        builds.append([solver.label, solver.version, ", ".join(starts)])
    text += f"{table(['solver', 'version', 'timed in the run of'], builds)}\n{counts(cases, solvers, records)}"
    peers = [solver for solver in solvers if solver.is_peer]
    own = [solver for solver in solvers if not solver.is_peer]
    if not (peers and own):
        return text
    for ours in own:
        text += f"\n## {ours.label}\n\n{ratios(cases, ours, peers, records)}"
    text += (
        "\nThe ratio is the geometric mean of the peer's time over ours, where the peer finishes and either needs "
        f"{MEASURABLE_SECONDS} s. A model that we leave open counts as the limit. A peer is faster where we take twice "
        f"its time and at least {MEASURABLE_SECONDS} s.\n\n## Where a peer is ahead of {own[0].label}, or disagrees\n\n"
    )
    return text + table(["model", "peer", "finding"], list(remarks(cases, own[0], peers, records)))


def omissions(left_out: dict[str, str]) -> str:
    rows: list[list[object]] = [[name, cause] for name, cause in left_out.items()]
    return f"\n## Left out for every solver\n\n{table(['file', 'cause'], rows)}" if rows else ""


def write_cases(path: Path, cases: list[Case], solvers: list[Solver], records: Records) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["model", "solver", *(field.name for field in fields(Outcome))])
        for case in cases:
            for solver in solvers:
                if solver.attempts(case):
                    writer.writerow([case.name, solver.label, *astuple(records.outcome(case, solver.label))])
