"""bench/compare.py, with the real SCIP and a stand-in for IBEX that prints what each model's comment says."""

import csv
import json
import os
import subprocess
import sys

import pytest
from conftest import PROGRAM, ROOT

STAND_IN = f"""#!{sys.executable}
import sys, time
if "--version" in sys.argv:
    print("stand-in 1.0")
else:
    time.sleep(0.11)
    first = open(sys.argv[-1]).readline()
    print(first if first.startswith("//") else "optimization successful! f* in\t[-2.0000001,-2]")
"""
MODELS = {
    "pi.bch": "// optimization successful! f* in\t[-1.0000001,-1]\nvariables x in [0, 2]; minimize sin(pi*x);",
    "wrong.bch": "// optimization successful! f* in\t[0.5,0.5]\nvariables x in [-1, 1]; minimize x^2;",
    "late.bch": "// time limit 5s. reached f* in\t[-inf,inf]\nvariables x in [1, 2]; minimize x;",
    "roots.bch": "// solving successful! number of solution boxes:\t1 number of boundary boxes:\t--\n"
    "variables x; constraints x^2 = 2; end",
    "crash.bch": "// syntax error\nvariables x; constraints x = 2; end",
    "highest.nop": "real x; max x; bnd x in [0, 2];",
    "broken.bch": "variables x; minimize (;",
}


@pytest.fixture(scope="module")
def place(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compare")
    (folder / "bin").mkdir()
    for name in ("ibexopt", "ibexsolve"):
        (folder / "bin" / name).write_text(STAND_IN)
        (folder / "bin" / name).chmod(0o755)
    (folder / "my models").mkdir()
    for name, text in MODELS.items():
        (folder / "my models" / name).write_text(text)
    return folder


def compare(place, *words, path="bin"):
    command = [sys.executable, "-B", ROOT / "bench/compare.py", "my models", "--program", PROGRAM, *words]
    environment = os.environ | {"PATH": str(place / path)}
    return subprocess.run(command, cwd=place, env=environment, capture_output=True, text=True, check=False)


@pytest.fixture(scope="module")
def first(place):
    done = compare(place)
    assert done.returncode == 0, done.stderr
    return done


def test_each_solver_gets_each_model_that_it_can_solve(place, first):
    assert "| my models | enclose | 6 | 6 | 0 |" in first.stdout
    assert "| my models | enclose, 2 threads | 6 | 6 | 0 |" in first.stdout
    assert "| my models | IBEX | 6 | 4 | 1 |" in first.stdout
    assert "| my models | SCIP | 4 | 4 | 0 |" in first.stdout
    assert "| my models/broken.bch |" in first.stdout.partition("Left out")[2]
    assert (place / "comparison/summary.md").read_text() == first.stdout
    assert (place / "comparison/solved.png").read_bytes().startswith(b"\x89PNG")


def test_a_maximum_keeps_its_sign_in_every_solver(place, first):
    with (place / "comparison/cases.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["model"].endswith("highest.nop")]
    assert [float(row["lower"]) for row in rows] == pytest.approx([2] * 4)


def test_only_the_wrong_answers_are_contradictions(first):
    found = [line.split(" | ")[:2] for line in first.stdout.splitlines() if "contradicts:" in line]
    assert found == [["| my models/roots.bch", "IBEX"], ["| my models/wrong.bch", "IBEX"]]


def test_the_ratio_is_the_geometric_mean_of_the_measurable_times(place, first):
    runs = json.loads((place / "comparison/runs.json").read_text())
    for name, seconds in (("pi", 0.4), ("wrong", 3.6), ("roots", 0.05)):
        runs["runs"][f"my models/{name}.bch"]["IBEX"]["outcome"]["seconds"] = seconds
        runs["runs"][f"my models/{name}.bch"]["enclose"]["outcome"]["seconds"] = 0.2
    (place / "edited").mkdir()
    (place / "edited/runs.json").write_text(json.dumps(runs))
    done = compare(place, "--resume", "--output", "edited", "--only", "pi|wrong|roots")
    assert done.stderr == ""
    assert "| my models | IBEX | 2.1 (on 3) | 0 | 1 | 2 |" in done.stdout


@pytest.mark.parametrize(
    ("words", "path", "cause"),
    [
        ((), "bin", "give --resume"),
        (("--resume", "--time-limit", "3"), "bin", "other settings"),
        (("--output", "other"), "nowhere", "not on PATH"),
        (("--output", "other", "--only", "absent"), "bin", "no model"),
    ],
)
def test_a_refusal_names_its_cause_and_keeps_the_earlier_runs(place, first, words, path, cause):
    before = (place / "comparison/runs.json").read_bytes()
    done = compare(place, *words, path=path)
    assert done.returncode == 2
    assert cause in done.stderr
    assert (place / "comparison/runs.json").read_bytes() == before
