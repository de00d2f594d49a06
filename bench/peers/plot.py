"""The models solved against time: a panel for each collection, a curve for each solver."""

import math
from pathlib import Path

from peers.errors import UsageError
from peers.models import Case
from peers.records import Records
from peers.solvers import Solver
from peers.tables import by_collection

PEER_COLOURS = {"IBEX": "#d55e00", "SCIP": "#009e73"}
OUR_COLOUR = "#0072b2"
EARLIEST_SECONDS = 1e-3


def write_plot(path: Path, cases: list[Case], solvers: list[Solver], records: Records) -> None:
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise UsageError("the tables are written, but the plot needs Matplotlib; then give --resume") from error
    collections = by_collection(cases)
    columns = min(2, len(collections))
    rows = math.ceil(len(collections) / columns)
    figure = Figure(figsize=(5 * columns, 3.8 * rows), layout="constrained")
    limit = records.settings.time_limit
    for place, (collection, members) in enumerate(collections.items(), start=1):
        axes = figure.add_subplot(rows, columns, place)
        for solver in solvers:
            outcomes = [records.outcome(case, solver.label) for case in members if solver.attempts(case)]
            times = sorted(max(run.seconds, EARLIEST_SECONDS) for run in outcomes if run.verdict == "solved")
            if outcomes:
                axes.step(
                    [EARLIEST_SECONDS, *times, limit],
                    [*range(len(times) + 1), len(times)],
                    where="post",
                    color=PEER_COLOURS.get(solver.label, OUR_COLOUR),
                    linestyle="-" if solver.threads == 1 else "--",
                    label=f"{solver.label}: {len(times)}",
                )
        axes.set(title=f"{collection} ({len(members)} models)", xlabel="seconds", ylabel="solved", xscale="log")
        axes.set(xlim=(EARLIEST_SECONDS, limit), ylim=(0, len(members) * 1.02))
        axes.grid(alpha=0.3)
        # Inside the panel it would hide a curve.
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2, frameon=False, fontsize="small")
    figure.savefig(path, dpi=100)
