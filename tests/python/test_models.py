"""Formulas, exact numbers, arrays, and the functions that feel like SciPy's."""

import copy
import math
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from conftest import ROOT

import enclose


def enclosure(build: Callable[[enclose.Expression], object], at: object = 0.5) -> enclose.Interval:
    model = enclose.Model()
    x = model.add_variable("x", at, at)
    model.add_constraint(x == at)
    model.add_derived("value", build(x))
    return enclose.solve(model, threads=1)["value"]


def assert_near(interval: enclose.Interval, value: float) -> None:
    assert tuple(interval) == pytest.approx((value, value), rel=1e-12, abs=1e-14)


@pytest.mark.parametrize(
    ("number", "exact"),
    [
        (0.1, Fraction(0.1)),
        (5e-324, Fraction(5e-324)),
        ("0.1", Fraction(1, 10)),
        (" -1/3", Fraction(-1, 3)),
        (Decimal("1E-30"), Fraction(1, 10**30)),
        (Fraction(2, 7), Fraction(2, 7)),
        (2**53 + 1, Fraction(2**53 + 1)),
        (np.int64(2**62 + 1), Fraction(2**62 + 1)),
        (np.float32(0.1), Fraction(13421773, 2**27)),
        (np.longdouble(1) / 3, Fraction(*(np.longdouble(1) / 3).as_integer_ratio())),
        (np.array(3), Fraction(3)),
    ],
)
def test_numbers_are_exact(number: object, exact: Fraction) -> None:
    assert repr(enclose.Expression(number)) == f"<Expression {exact}>"


def test_a_float_is_not_its_decimal() -> None:
    assert enclose.roots(lambda x: x - 0.1, bounds=(0, "0.1")).status == "infeasible"
    assert enclosure(lambda x: x * "0.1" * 10, at=1) == (1, 1)
    assert "0.1" not in enclose.Interval(0.1, 0.2)
    assert 0.1 in enclose.Interval(0.1, 0.2)


@pytest.mark.parametrize("bad", [math.nan, math.inf, "1,5", "", "1/0", Decimal("NaN"), np.float32("inf")])
def test_bad_numbers_are_refused(bad: object) -> None:
    with pytest.raises(ValueError, match="finite|decimal|fraction"):
        enclose.Expression(bad)


VALUES = {
    **{name: getattr(math, name)(0.5) for name in "sqrt cbrt exp exp2 log log2 log10 erf sin cos tan".split()},
    **{name: getattr(math, name)(0.5) for name in "asin acos atan sinh cosh tanh asinh atanh".split()},
    "square": 0.25,
    "exp10": 10**0.5,
    "cot": 1 / math.tan(0.5),
    "sec": 1 / math.cos(0.5),
    "csc": 1 / math.sin(0.5),
    "acot": math.atan(2),
    "coth": 1 / math.tanh(0.5),
    "sech": 1 / math.cosh(0.5),
    "csch": 1 / math.sinh(0.5),
    "asech": math.acosh(2),
    "acsch": math.asinh(2),
    "sinc": math.sin(0.5) / 0.5,
    "atanhc": math.atanh(0.5) / 0.5,
    "atanhccc": (math.atanh(0.5) - 0.5) / 0.125,
}
CALLS = [(name, (0.5,), value) for name, value in VALUES.items()] + [
    ("asec", (2,), math.pi / 3),
    ("acsc", (2,), math.pi / 6),
    ("acoth", (2,), math.atanh(0.5)),
    ("acosh", (2,), math.acosh(2)),
    ("abs", (-2.75,), 2.75),
    ("sign", (-2.75,), -1),
    ("floor", (-2.25,), -3),
    ("ceil", (2.25,), 3),
    ("trunc", (-2.75,), -2),
    ("round", (-2.5,), -3),
    ("frac", (-2.75,), -0.75),
    ("logical_not", (2,), 0),
    ("pow", (2, 3), 8),
    ("atan2", (1, 2), math.atan2(1, 2)),
    ("min", (3, 1, 2), 1),
    ("max", (1, 3, 2), 3),
    ("is_less", (1, 1), 0),
    ("is_at_most", (1, 2), 1),
    ("is_equal", (1, 2), 0),
    ("logical_and", (2, 0), 0),
    ("logical_or", (2, 0), 1),
    ("if_then_else", (0, 4, 5), 5),
]


@pytest.mark.parametrize(("name", "arguments", "value"), CALLS)
def test_function(name: str, arguments: tuple[float, ...], value: float) -> None:
    assert_near(enclosure(lambda x: getattr(enclose, name)(x, *arguments[1:]), at=arguments[0]), value)


def test_every_function_of_the_library_is_offered() -> None:
    declared = set(re.findall(r"\] Expression (\w+)\(const", (ROOT / "model/expression.hpp").read_text()))
    assert declared == {name for name, _, _ in CALLS} | {"sum", "product"}
    assert declared <= set(enclose.__all__)


@pytest.mark.parametrize(
    "formula",
    [
        lambda x: (3 - x) / (x + 2) + 2**x - 1 / x + abs(-x) ** 3 * +x,
        lambda x: np.exp(x) + np.arctan2(x, 2) + np.hypot(x, 3) + np.log1p(x) + np.expm1(x) + np.arcsinh(x),
        lambda x: np.float64(2) * x - np.maximum(x, 0.75) + np.clip(x, 0, 0.25),
        lambda x: np.sum(np.cos(np.arange(3) * x)) + np.prod(x + np.ones(2)) + np.mean(x * np.arange(4)),
        lambda x: np.sin(np.array([x, 2 * x])).sum() + np.floor(np.array([5 * x])).sum(),
        lambda x: np.eye(2) @ (x * np.array([1, 2])) @ (x + np.ones(2)) + np.linalg.norm(x * np.array([3, 4])),
        lambda x: np.max(x * np.array([[1, 3], [2, 0]]))
        + np.cumsum(x * np.arange(3))[1]
        + np.diff(x * np.arange(3))[0],
        lambda x: np.where(x > 1, 7, x) + np.where(x * np.arange(3) <= 0.5, 1, 10).sum(),
        lambda x: 1 * (x >= 0.5) + 2 * (x > 0.5) + 4 * (x != 1) + 8 * ((x < 0) | (x == 0.5)) + 16 * ((x > 0) & (x < 0)),
        lambda x: np.polyval([1, 2, 3], x) + np.dot(x - [1, 3], [1, 2]) + math.floor(3 * x),
    ],
)
def test_a_formula_means_what_it_does_for_floats(formula: Callable[[object], float]) -> None:
    assert_near(enclosure(formula), float(formula(np.float64(0.5))))


def test_sums_and_products_take_any_collection() -> None:
    assert enclosure(lambda x: enclose.sum(k * x for k in range(5)) + enclose.product([x, 4]) + enclose.sum([])) == (
        7,
        7,
    )
    assert enclosure(lambda x: enclose.max(enclose.square([x, "1.5"]))) == (2.25, 2.25)


@pytest.mark.parametrize(
    "misuse",
    [
        lambda x: 0 <= x[0] <= 1,
        lambda x: x[0] if x[0] > 0 else 0,
        lambda x: x[0] == 1 or x[1] == 1,
        lambda x: max(x[0], x[1]),
        lambda x: (x > 0).all() and 1,
        lambda x: np.array([x[0], x[1]]) > 0,
        lambda x: math.exp(x[0]),
        lambda x: np.zeros(2).__iadd__(x),
        lambda x: np.rint(x),
        lambda x: x[0] + 1j,
        lambda x: x,
    ],
)
def test_what_cannot_become_a_formula_is_an_error(misuse: Callable[[object], object]) -> None:
    with pytest.raises(TypeError):
        enclose.minimize(misuse, bounds=[(0, 1), (0, 1)])


def test_a_model_refuses_mistakes() -> None:
    model = enclose.Model()
    x = model.add_variable("x")
    with pytest.raises(ValueError, match="already has the name 'x'"):
        model.add_variable("x")
    with pytest.raises(ValueError, match="y: the lower bound is above"):
        model.add_variable("y", 2, 1)
    with pytest.raises(ValueError, match="y: expected a number"):
        model.add_variable("y", x)
    with pytest.raises(ValueError, match="y: .*finite"):
        model.add_variable("y", math.nan)
    with pytest.raises(ValueError, match="shape"):
        model.add_variables("y", 2, [1, 2, 3])
    with pytest.raises(TypeError, match="expected a relation"):
        model.add_constraint([x <= 1, True])
    with pytest.raises(ValueError, match="another model"):
        model.minimize(enclose.Model().add_variable("x"))
    with pytest.raises(TypeError, match="copied"):
        copy.copy(model)
    assert repr(model) == "<Model: roots, 1 variable(s), 0 constraint(s)>"

    model.fit(lambda t: (model.add_constraint(x <= t), x * t)[1], [1, 2], [2, 4])
    with pytest.raises(ValueError, match="outside"):
        enclose.solve(model)


def test_arrays_of_variables_and_relations() -> None:
    model = enclose.Model("knapsack")
    x = model.add_variables("x", (2, 2), 0, [3, math.inf], integer=True)
    model.add_constraint(x.sum(axis=1) <= ["4.5", 2])
    model.add_constraint((x[0, 0] <= 1) | (x[0, 1] >= 4))
    model.add_constraint(~(x[1, 1] > 1))
    model.maximize((x * [[5, 1], [1, 2]]).sum())
    result = enclose.solve(model)
    assert result.status == "optimal"
    assert 11 in result.objective
    assert list(result.x) == [1, 3, 1, 1]
    assert result[x[0, 1]] == result["x[0,1]"] == (3, 3)


@pytest.mark.parametrize(
    "constraint",
    [
        {"type": "ineq", "fun": lambda x, total: x[0] + x[1] - total, "args": (2,)},
        [{"type": "eq", "fun": lambda x: [x.sum() - 2, x[0] - x[1]]}],
        SimpleNamespace(A=np.array([[1.0, 1.0]]), lb=np.array([2.0]), ub=np.array([np.inf])),
        SimpleNamespace(fun=lambda x: -x[0] * x[1], lb=-np.inf, ub=-1),
        SimpleNamespace(fun=lambda x: x.sum(), lb=2, ub=2),
        lambda x: x >= 1,
    ],
)
def test_minimize_takes_each_form_of_constraint(constraint: object) -> None:
    result = enclose.minimize(lambda x, c: x @ x + c, args=(1,), bounds=[(0, 5), (0, None)], constraints=constraint)
    assert result.success
    assert 3 in result.objective
    assert result.fun == pytest.approx(3, rel=1e-5)
    assert result.x == pytest.approx([1, 1], abs=1e-2)


def test_minimize_finds_the_size() -> None:
    bounds = SimpleNamespace(lb=np.array([1.0]), ub=np.array([4.0]))
    assert enclose.minimize(np.sum, [2, 2, 2], bounds=bounds).x == pytest.approx([1, 1, 1])
    assert list(enclose.minimize(lambda x: (x - 2.4) ** 2, 0, integrality=True).x) == [2]
    with pytest.raises(TypeError, match="give bounds or x0"):
        enclose.minimize(np.sum)
    with pytest.raises(ValueError, match="pass bounds as"):
        enclose.minimize(np.sum, [(0, 1), (0, 1)])
    with pytest.raises(ValueError, match="shape"):
        enclose.minimize(np.sum, [0, 0, 0], bounds=[(0, 1), (0, 1)])


def test_roots_encloses_all() -> None:
    result = enclose.roots(lambda x: [x @ x - 25, 3 * x[0] == 4 * x[1]], bounds=[(-9, 9)] * 2)
    assert result.status == "complete"
    assert [s.proof for s in result.solutions] == ["unique", "unique"]
    for root in (4, 3), (-4, -3):
        assert any(root[0] in s["x[0]"] and root[1] in s["x[1]"] for s in result.solutions)


def test_a_truth_value_is_no_equation() -> None:
    with pytest.raises(TypeError, match="True or False"):
        enclose.roots(lambda x: [x[0], len(x) == 1], 0)
    with pytest.raises(TypeError, match="True or False"):
        enclose.minimize(np.sum, 0, constraints={"type": "ineq", "fun": lambda x: len(x) > 1})


def test_fit_agrees_with_the_normal_equations() -> None:
    x = np.array([[0, 1, 2, 3, 4], [1, 0, 3, 1, 5]])
    y, sigma = np.array([1.1, 1.9, 7.2, 6.8, 13.1]), np.array([1, 2, 1, 0.5, 1])
    result = enclose.fit(lambda x, a, b: a * x[0] + b * x[1], x, y, sigma=sigma, bounds=(-10, 10))
    best, (least,), *_ = np.linalg.lstsq(x.T / sigma[:, None], y / sigma)
    assert result.status == "optimal"
    assert result.fun == pytest.approx(least, rel=1e-6)
    assert [result["a"].midpoint, result["b"].midpoint] == pytest.approx(best, rel=1e-5)
    assert result.fit.rows == 5


def test_fit_takes_exact_data_and_bounds_by_name() -> None:
    result = enclose.fit(lambda t, *p: p[0] * t, [1, 2], ["0.1", "0.3"], p0=[0], bounds={"p[0]": (0, "0.1")})
    assert "0.01" in result.objective


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"ydata": [1, math.nan]}, "ydata, row 1"),
        ({"ydata": np.ma.array([1, 2], mask=[0, 1])}, "masked"),
        ({"ydata": [1]}, "expected xdata"),
        ({"sigma": [1, 0]}, "positive"),
        ({"bounds": {"c": (0, 1)}}, "none of the parameters"),
        ({"bounds": [(0, 1), (2, 3)]}, "must be a tuple"),
    ],
)
def test_fit_refuses_bad_data(arguments: dict[str, object], message: str) -> None:
    with pytest.raises((TypeError, ValueError), match=message):
        enclose.fit(lambda t, a, b: a * t + b, **{"xdata": [1, 2], "ydata": [1, 2], **arguments})


@pytest.mark.parametrize(
    "aggregate", [np.mean, np.sum, np.max, np.std, np.cumsum, np.size, np.linalg.norm, np.add.reduce]
)
def test_a_fit_does_not_take_one_row_for_all(aggregate: Callable[[object], object]) -> None:
    with pytest.raises(TypeError, match="one row at a time"):
        enclose.fit(lambda x, a: a * (x - aggregate(x)), [0, 1, 2], [-1, 0, 1])
    with pytest.raises(TypeError, match="one row at a time"):
        enclose.fit(lambda x, a: a * aggregate(x[0] ** 2), [[0, 1], [2, 3]], [0, 1])
    assert 0.5 in enclosure(np.sum)


def test_a_fit_may_sum_the_inputs_of_a_row() -> None:
    result = enclose.fit(lambda x, a: a * np.sum(x, axis=0), [[0, 1], [2, 3]], [4, 8], bounds=(0, 5))
    assert result["a"].midpoint == pytest.approx(2)


def test_only_relations_are_joined() -> None:
    x = enclose.Model().add_variables("x", 2, 0, 3, integer=True)
    for slip in (lambda: (x[0] >= 1) & x[1] <= 1, lambda: (x >= 1) | x <= 1, lambda: x & 1, lambda: ~x):
        with pytest.raises(TypeError, match="take relations"):
            slip()
    assert enclosure(lambda x: np.sum((x * np.arange(4) >= 1) & np.array([True, True, True, False]))) == (1, 1)


@pytest.mark.parametrize("contract", [np.matmul, np.dot, np.inner, np.vdot, lambda a, b: a.dot(b)])
def test_numbers_in_an_array_of_expressions_are_not_rounded(contract: Callable[[object, object], object]) -> None:
    assert 3 * Fraction(0.1) in enclosure(lambda x: contract(np.append(x, 0.1), np.array([1, 3])), at=0)


def test_an_undefined_value_has_no_midpoint() -> None:
    assert math.isnan(enclosure(enclose.log, at=-1).midpoint)
