"""Reading, options, results, and how a search shares the process."""

import ctypes
import ctypes.util
import json
import math
import os
import pickle
import platform
import signal
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from conftest import PROGRAM, ROOT

import enclose

CAN = ROOT / "problems" / "can.pol"
SQUARE = "variables x in [-4, 4]; constraints x^2 = 2; end"


def endless() -> enclose.Model:
    """The minimum is 0, and no bound on a box of any useful size shows it."""
    model = enclose.Model()
    x = model.add_variables("x", 12, 1, 9)
    angle = enclose.product(x)
    model.minimize(enclose.floor(angle) + enclose.ceil(-angle))
    return model


def test_a_result_is_what_the_command_gives() -> None:
    result = enclose.solve(CAN, threads=1)
    printed = json.loads(subprocess.check_output([PROGRAM, CAN, "--json", "--threads", "1"]))
    assert (result.status, result.goal, result.success, result.finished) == ("optimal", "minimize", True, True)
    assert result.objective == (printed["objective"]["lower"], printed["objective"]["upper"])
    assert result.fun == printed["objective"]["estimate"]
    assert list(result["r"]) == printed["solutions"][0]["variables"]["r"]
    assert json.loads(result.json)["solutions"] == printed["solutions"]
    assert repr(result).startswith(result.message)
    assert result.message.startswith("The global minimum is about 553.58")
    assert "--" not in repr(result)
    assert pickle.loads(pickle.dumps(result)) == result
    assert subprocess.check_output([PROGRAM, "-v"], text=True).split()[1] == enclose.__version__


def test_a_source_is_a_path_or_text(tmp_path: Path) -> None:
    path = tmp_path / os.fsdecode(b"a=b; caf\xe9")
    path.write_text(SQUARE)
    for source in SQUARE, SQUARE.encode("utf-16"), SQUARE.replace("; ", ";\n"), path, str(path):
        assert len(enclose.solve(source).solutions) == 2
    with pytest.raises(enclose.InputError, match="n=3.pol: error"):
        enclose.solve(str(tmp_path / "n=3.pol"))
    with pytest.raises(ValueError, match="null"):
        enclose.solve(f"{CAN}\0")
    with pytest.raises(TypeError, match="expected a path"):
        enclose.solve(3)


def test_a_model_that_was_read_can_be_extended() -> None:
    model = enclose.read(SQUARE, format="minibex")
    model.add_constraint(model.variables["x"] >= 0)
    (root,) = enclose.solve(model).solutions
    assert Fraction(root["x"].lower) ** 2 < 2 < Fraction(root["x"].upper) ** 2
    assert root["x"].lower > 0


@pytest.mark.filterwarnings("ignore::enclose.ConversionWarning")
@pytest.mark.parametrize("extension", ["bch", "nl", "nop"])
def test_a_converted_model_has_the_same_answer(extension: str, tmp_path: Path) -> None:
    model = enclose.Model()
    x = model.add_variable("width", -1, 3)
    model.minimize((x - 1) ** 2 + 2)
    path = tmp_path / f"model.{extension}"
    assert enclose.convert(model, output=path) == path.read_text() == enclose.convert(model, extension)
    result = enclose.solve(path)
    assert result.status == "optimal" and 2 in result.objective
    assert result["width"].midpoint == pytest.approx(1, abs=0.01)


@pytest.mark.filterwarnings("ignore::enclose.ConversionWarning")
def test_convert_can_round_to_doubles() -> None:
    text = "variables x in [1, 2]; minimize pi*x;"
    assert "3.14159" in enclose.convert(text, "minibex", doubles=True)
    assert "3.14159" not in enclose.convert(text, "minibex")


def test_an_undecided_box_without_an_end_is_not_called_a_multiple_root() -> None:
    text = str(enclose.solve("variables x; constraints exp(2*x) - exp(x) = 1; end"))
    assert "overflow" in text and "multiple root" not in text


def test_convert_names_what_it_cannot_do(tmp_path: Path) -> None:
    with pytest.warns(enclose.ConversionWarning) as caught:
        enclose.convert("min: x - 0.1\nx| 1 0 2\n", "nl")
    assert any("names" in str(warning.message) for warning in caught)
    with pytest.raises(ValueError, match="expected nop2"):
        enclose.convert(SQUARE, "fortran")
    with pytest.raises(TypeError, match="give `to`"):
        enclose.convert(SQUARE)
    path = tmp_path / "model.bch"
    path.write_text(SQUARE)
    with pytest.raises(OSError, match="being converted"):
        enclose.convert(path, output=path)
    assert path.read_text() == SQUARE


def test_files_that_options_name(tmp_path: Path) -> None:
    page, checkpoint = tmp_path / "page.html", tmp_path / "state"
    first = enclose.solve(endless(), box_limit=50, threads=1, html=page, checkpoint=checkpoint)
    assert "<html" in page.read_text()
    assert enclose.solve(endless(), box_limit=200, threads=1, resume=checkpoint).boxes > first.boxes
    with pytest.raises(ValueError, match="model"):
        enclose.solve(CAN, resume=checkpoint)
    with pytest.raises(OSError, match="missing"):
        enclose.solve(CAN, html=tmp_path / "missing" / "page.html")
    with pytest.raises(ValueError, match="missing.so"):
        enclose.solve(CAN, plugin=[tmp_path / "missing.so"])


def test_results_without_an_answer() -> None:
    result = enclose.solve(CAN, bound={"r": (1, 2), "h": (1, 2)})
    assert (result.status, result.finished, result.success) == ("infeasible", True, False)
    assert result.objective is None and result.x is None and result.fun is None
    with pytest.raises(LookupError, match="infeasible"):
        result["r"]
    result = enclose.minimize(lambda x: x, 0)
    assert (result.status, result.objective.lower) == ("unbounded", -math.inf)


def test_an_input_error_has_its_diagnostics() -> None:
    with pytest.raises(enclose.InputError, match="<text>:2:5: error") as caught:
        enclose.solve("Temp = 3\np = temp\n", format="polymath")
    (found,) = pickle.loads(pickle.dumps(caught.value)).diagnostics
    assert (found.severity, found.line, found.column) == ("error", 2, 5)
    assert "temp" in found.message and "Temp" in found.repair


def test_options_take_python_values(capsys: pytest.CaptureFixture[str]) -> None:
    assert len(enclose.solve(SQUARE, bound="x=0:", time_limit=math.inf, width=None, first=False).solutions) == 1
    assert len(enclose.solve(SQUARE, bound=["x=-2:", "*=:0"], threads=1).solutions) == 1
    assert enclose.solve(SQUARE, first=True).status == "found"
    assert enclose.solve(endless(), box_limit=1e2).status == "box_limit"
    assert enclose.solve(endless(), time_limit=Fraction(1, 100)).status == "time_limit"
    third = enclose.minimize(lambda x: x, 0, bound={"x[0]": (Fraction(1, 3), None)}, debug_solution={"x[0]": "1/3"})
    assert "1/3" in third.objective and third.warnings[0].startswith("no step cut off")
    enclose.solve(CAN, trace=True, local_method="augmented_lagrangian")
    assert "iteration" in capsys.readouterr().err
    assert "rel_gap: " in enclose.solve.__doc__


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"timelimit": 1}, TypeError, "unknown option 'timelimit'; did you mean 'time_limit'"),
        ({"json": True}, TypeError, "unknown option 'json'"),
        ({"time_limit": -1}, ValueError, "time_limit: expected a finite number"),
        ({"rel_gap": math.nan}, ValueError, "rel_gap: expected a finite number"),
        ({"threads": 1.5}, ValueError, "threads: expected a whole number"),
        ({"threads": True}, TypeError, "threads: expected a number"),
        ({"first": "no"}, TypeError, "first: expected True or False"),
        ({"html": 1}, TypeError, "html: expected a string"),
        ({"bound": {"x": 1}}, TypeError, "bound: expected a pair"),
        ({"bound": {"y": (0, 1)}}, ValueError, "cannot bound 'y'"),
        ({"format": "nl"}, TypeError, "concerns reading"),
        ({"callback": 1}, TypeError, "callback"),
    ],
)
def test_bad_options(options: dict[str, object], error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        enclose.solve(enclose.read(SQUARE), **options)


def test_a_callback_sees_progress_and_can_stop_the_search() -> None:
    seen = []

    def watch(progress: enclose.Progress) -> bool:
        seen.append((threading.current_thread(), progress))
        return len(seen) == 2

    result = enclose.solve(endless(), callback=watch)
    assert result.status == "interrupted" and 0 in result.objective
    assert [thread for thread, _ in seen] == [threading.current_thread()] * 2
    assert seen[0][1].seconds < seen[1][1].seconds
    assert 0 in seen[1][1].objective


def test_a_comparison_of_numpy_numbers_stops_the_search() -> None:
    result = enclose.solve(endless(), callback=lambda progress: np.float64(progress.seconds) >= 0, time_limit=60)
    assert result.status == "interrupted"


def test_an_exception_in_the_callback_ends_the_search() -> None:
    with pytest.raises(ZeroDivisionError):
        enclose.solve(endless(), callback=lambda _: 1 / 0)
    assert [thread for thread in threading.enumerate() if thread.name == "enclose"] == []


def test_ctrl_c_keeps_the_bounds() -> None:
    searching = threading.Event()
    sender = threading.Thread(target=lambda: searching.wait(60) and os.kill(os.getpid(), signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    sender.start()
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            enclose.solve(endless(), callback=lambda _: searching.set(), time_limit=60)
    finally:
        sender.join()
        signal.signal(signal.SIGINT, previous)
    assert caught.value.result.status == "interrupted"
    assert 0 in caught.value.result.objective


def test_a_model_can_change_while_it_is_solved() -> None:
    model = endless()

    def change(_: enclose.Progress) -> bool:
        extra = model.add_variables(f"y{len(model.variables)}", 500)
        model.add_constraint(enclose.exp(extra) <= -1)
        return len(model.variables) > 1000

    result = enclose.solve(model, callback=change)
    assert result.status == "interrupted" and len(result.x) == 12


def test_threads_can_solve_one_model_at_once() -> None:
    model = enclose.read(CAN)
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda _: enclose.solve(model, threads=1), range(6)))
    assert len({result.objective for result in results}) == 1


ROUNDING_MODES = {"x86_64": [0x400, 0x800, 0xC00], "aarch64": [0x400000, 0x800000, 0xC00000]}


@pytest.mark.parametrize("mode", ROUNDING_MODES.get(platform.machine(), []))
def test_the_rounding_mode_is_left_alone(mode: int) -> None:
    libm = ctypes.CDLL(ctypes.util.find_library("m"))
    expected = enclose.solve(CAN, threads=1)
    seen = []
    assert libm.fesetround(mode) == 0
    try:
        result = enclose.solve(CAN, threads=1)
        enclose.solve(endless(), callback=lambda _: seen.append(libm.fegetround()) or True)
        after = libm.fegetround()
    finally:
        libm.fesetround(0)
    assert (after, set(seen)) == (mode, {0})
    assert (result.objective, result.solutions) == (expected.objective, expected.solutions)
