"""Formulas by operator overloading, alone and in NumPy arrays."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from decimal import Decimal
from typing import Any, NoReturn, TypeAlias

import numpy as np
from numpy.typing import NDArray

from enclose import _core
from enclose.exact import NUMBER_TYPES, Number, exact_number

_Comparison: TypeAlias = tuple[_core.Expression, str, _core.Expression]
_Arithmetic: TypeAlias = "Callable[[Expression, Operand], Expression]"
_CONDITIONS = {"==": "is_equal", "<=": "is_at_most", "<": "is_less"}


def node_of(value: object) -> _core.Expression:
    """The engine's form of one number, expression or relation, which may be the only entry of an array."""
    if isinstance(value, Expression):
        return value._node
    if isinstance(value, np.ndarray):
        if value.size != 1:
            raise TypeError(f"expected one value, but got an array of shape {value.shape}")
        return node_of(objects(value).item())
    return exact_number(value)


def end_of(value: object, infinity: float) -> _core.Expression | None:
    """One end of a range; None if it is absent or `infinity`."""
    if value is None or (isinstance(value, float | np.floating | Decimal) and value == infinity):
        return None
    return node_of(value)


def ends_of(lower: object, upper: object) -> tuple[_core.Expression | None, _core.Expression | None]:
    return end_of(lower, -math.inf), end_of(upper, math.inf)


def objects(values: object) -> NDArray[np.object_]:
    """`values` as a plain array of objects, so that NumPy rounds none of them."""
    if isinstance(values, np.ma.MaskedArray) and np.ma.getmaskarray(values).any():
        raise ValueError("an array has masked entries: leave them out")
    return np.asarray(values, dtype=object)


def apply(function: str, *arguments: object) -> Expression:
    return Expression(_core.apply(function, [node_of(argument) for argument in arguments]))


def elementwise(function: Callable[..., object], *arguments: object) -> Any:
    """Calls `function` on single values, with NumPy's broadcasting."""
    if all(isinstance(argument, _OPERAND_TYPES) for argument in arguments):
        return function(*arguments)
    # NumPy would take the floating-point flags that interval code leaves for errors.
    with np.errstate(all="ignore"):
        return _as_expressions(np.frompyfunc(function, len(arguments), 1)(*map(objects, arguments)))


def _as_expressions(value: object) -> object:
    return value.view(ExpressionArray) if isinstance(value, np.ndarray) and value.dtype == object else value


def _compare(left: object, relation: str, right: object) -> Relation:
    return Relation([(node_of(left), relation, node_of(right))])


def _both(left: object, right: object) -> Relation:
    if isinstance(left, Relation) and isinstance(right, Relation):
        return Relation(left._comparisons + right._comparisons)
    return _compare(1, "<=", apply("logical_and", left, right))


_SAME_NAMES = "sqrt cbrt square exp exp2 log log2 log10 sin cos tan sinh cosh tanh sign floor ceil trunc negative"
_OTHER_NAMES = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/", "power": "pow", "float_power": "pow"}
_OTHER_NAMES |= {"absolute": "abs", "fabs": "abs", "minimum": "min", "maximum": "max"}
_OTHER_NAMES |= {f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh")}

# What each of NumPy's functions does with single values. `erf` is SciPy's.
_UFUNCS: dict[str, Callable[..., object]] = {
    **{name: functools.partial(apply, name) for name in [*_SAME_NAMES.split(), "erf"]},
    **{name: functools.partial(apply, ours) for name, ours in _OTHER_NAMES.items()},
    "positive": lambda x: x,
    "conjugate": lambda x: x,
    "reciprocal": lambda x: apply("/", 1, x),
    "expm1": lambda x: apply("-", apply("exp", x), 1),
    "log1p": lambda x: apply("log", apply("+", 1, x)),
    "hypot": lambda x, y: apply("sqrt", apply("+", apply("square", x), apply("square", y))),
    "clip": lambda x, lower, upper: apply("min", apply("max", x, lower), upper),
    "equal": lambda x, y: _compare(x, "==", y),
    "not_equal": lambda x, y: _compare(apply("is_equal", x, y), "==", 0),
    "less": lambda x, y: _compare(x, "<", y),
    "less_equal": lambda x, y: _compare(x, "<=", y),
    "greater": lambda x, y: _compare(y, "<", x),
    "greater_equal": lambda x, y: _compare(y, "<=", x),
    "logical_and": _both,
    "logical_or": lambda x, y: _compare(1, "<=", apply("logical_or", x, y)),
    "logical_not": lambda x: _compare(x, "==", 0),
}


def _of_relations(name: str) -> Callable[..., object]:
    def join(*operands: object) -> object:
        # Taken as a condition, y in `(x >= 0) & y <= 1` would make the whole a relation that always holds.
        if not all(isinstance(operand, Relation | bool | np.bool_) for operand in operands):
            raise TypeError("&, | and ~ take relations, and bind before a comparison: write (x >= 0) & (y <= 1)")
        return _UFUNCS[name](*operands)

    return join


_UFUNCS["bitwise_and"] = _of_relations("logical_and")
_UFUNCS["bitwise_or"] = _of_relations("logical_or")
_UFUNCS["invert"] = _of_relations("logical_not")

# These multiply and add entries without the functions above, and so would round where two numbers meet.
_CONTRACTIONS = {"matmul", "dot", "vdot", "inner", "tensordot", "einsum", "convolve", "correlate"}

# These would take one expression for the whole of an array.
_AGGREGATES = {
    "sum", "prod", "cumsum", "cumprod", "cumulative_sum", "cumulative_prod", "mean", "average", "median", "std", "var",
    "min", "max", "amin", "amax", "argmin", "argmax", "ptp", "percentile", "quantile", "norm", "vector_norm", "size",
    "nansum", "nanprod", "nanmean", "nanmedian", "nanstd", "nanvar", "nanmin", "nanmax", "flip", "roll", "convolve",
    "correlate", "reduce", "accumulate",
}  # fmt: skip

stands_for_rows = ContextVar("stands_for_rows", default=False)
"""Whether a fit's function is running, in which one expression stands for a value in each row."""


def _refuse_across_rows(name: str, operands: Sequence[object]) -> None:
    if name in _AGGREGATES and stands_for_rows.get() and operands and isinstance(operands[0], Expression):
        raise TypeError(f"a fit's function sees one row at a time, so it cannot take {name} of the data: do that first")


def _for_numpy(name: str, operand: object) -> object:
    if isinstance(operand, Expression):
        return _as_expressions(objects(operand))
    if name in _CONTRACTIONS and isinstance(operand, ExpressionArray):
        return elementwise(Expression, operand)
    return operand


def _operate(name: str, *operands: object) -> Any:
    if not all(isinstance(operand, (*_OPERAND_TYPES, list, tuple)) for operand in operands):
        return NotImplemented
    return elementwise(_UFUNCS[name], *operands)


def _arithmetic(name: str) -> tuple[_Arithmetic, _Arithmetic]:
    """An operator's method and its reflection."""
    return (lambda x, y: _operate(name, x, y)), (lambda x, y: _operate(name, y, x))


def _comparison(name: str) -> Callable[[Expression, object], Relation]:
    return lambda x, y: _operate(name, x, y)


class _NumPyOperand:
    """Makes NumPy's functions build expressions."""

    __slots__ = ()

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: object, **keywords: Any) -> Any:
        function = _UFUNCS.get(ufunc.__name__)
        if function is None and ufunc is not np.matmul:
            raise TypeError(f"enclose has no interval form of {ufunc.__name__}")
        _refuse_across_rows(method, inputs)
        arrays = [objects(_for_numpy(ufunc.__name__, x)) for x in inputs]
        if "out" in keywords:
            if any(out.dtype != object for out in keywords["out"]):
                raise TypeError("an array of numbers cannot hold expressions: write a = a + x, not a += x")
            keywords["out"] = tuple(objects(out) for out in keywords["out"])
        if function is not None:
            ufunc = np.frompyfunc(function, ufunc.nin, 1, identity=ufunc.identity)
        with np.errstate(all="ignore"):
            return _as_expressions(getattr(ufunc, method)(*arrays, **keywords))

    def __array_function__(
        self, function: Callable[..., object], types: object, arguments: tuple[object, ...], keywords: dict[str, object]
    ) -> Any:
        if function is np.where and len(arguments) == 3:
            return elementwise(functools.partial(apply, "if_then_else"), *arguments)
        _refuse_across_rows(function.__name__, arguments)
        arrays = tuple(_for_numpy(function.__name__, x) for x in arguments)
        with np.errstate(all="ignore"):
            return _as_expressions(np.empty(0).__array_function__(function, (np.ndarray,), arrays, keywords))


class Expression(_NumPyOperand):
    """A constant, or a formula in the variables of one model. `Expression("0.1")` is one tenth."""

    __slots__ = ("_node",)

    def __init__(self, value: Operand | _core.Expression) -> None:
        self._node: _core.Expression = value if isinstance(value, _core.Expression) else node_of(value)

    def __repr__(self) -> str:
        formula = self._node.formula()
        return f"<{type(self).__name__}>" if formula is None else f"<{type(self).__name__} {formula}>"

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a formula has no truth value before it is solved. For `if` use enclose.if_then_else, for `and`, `or` and"
            " `not` use &, | and ~, for min and max use enclose.min and enclose.max, and write a <= x <= b as"
            " (a <= x) & (x <= b)"
        )

    def __float__(self) -> NoReturn:
        raise TypeError("an expression is no float: use the functions of enclose or NumPy, not those of math")

    __int__ = __float__

    def __getattr__(self, name: str) -> Callable[..., Expression]:
        # On a plain array of objects, np.exp calls each entry's method `exp`.
        if name in _UFUNCS:
            return functools.partial(_operate, name, self)
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def __neg__(self) -> Expression:
        return apply("negative", self)

    def __abs__(self) -> Expression:
        return apply("abs", self)

    def __floor__(self) -> Expression:
        return apply("floor", self)

    def __ceil__(self) -> Expression:
        return apply("ceil", self)

    def __trunc__(self) -> Expression:
        return apply("trunc", self)

    def __pos__(self) -> Expression:
        return self

    __add__, __radd__ = _arithmetic("add")
    __sub__, __rsub__ = _arithmetic("subtract")
    __mul__, __rmul__ = _arithmetic("multiply")
    __truediv__, __rtruediv__ = _arithmetic("divide")
    __pow__, __rpow__ = _arithmetic("power")

    __lt__ = _comparison("less")
    __le__ = _comparison("less_equal")
    __gt__ = _comparison("greater")
    __ge__ = _comparison("greater_equal")

    def __eq__(self, other: object) -> Relation:  # type: ignore[override]
        return _comparison("equal")(self, other)

    def __ne__(self, other: object) -> Relation:  # type: ignore[override]
        return _comparison("not_equal")(self, other)

    __hash__ = object.__hash__


class Relation(Expression):
    """A comparison: a constraint for a model, or in a formula 1 where it holds and 0 elsewhere."""

    __slots__ = ("_comparisons",)

    def __init__(self, comparisons: Iterable[_Comparison]) -> None:
        self._comparisons: tuple[_Comparison, ...] = tuple(comparisons)

    @property
    def _node(self) -> _core.Expression:  # type: ignore[override]
        conditions = (_core.apply(_CONDITIONS[relation], [x, y]) for x, relation, y in self._comparisons)
        return functools.reduce(lambda x, y: _core.apply("logical_and", [x, y]), conditions)

    def __and__(self, other: Relation) -> Relation:
        return _operate("bitwise_and", self, other)  # type: ignore[no-any-return]

    def __or__(self, other: Relation) -> Relation:
        return _operate("bitwise_or", self, other)  # type: ignore[no-any-return]

    def __invert__(self) -> Relation:
        return _compare(self, "==", 0)


class ExpressionArray(_NumPyOperand, np.ndarray[Any, np.dtype[Any]]):  # type: ignore[misc]
    """A NumPy array of expressions, whose comparisons give relations."""

    def dot(self, other: Any, out: Any = None) -> Any:
        # The method of NumPy's arrays does not go through __array_function__.
        return np.dot(self, other, out)


Operand: TypeAlias = Expression | Number
_OPERAND_TYPES = (Expression, *NUMBER_TYPES)
