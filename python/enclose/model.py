"""A model that is built in Python."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from enclose import _core
from enclose.expression import (
    Expression,
    ExpressionArray,
    Operand,
    Relation,
    apply,
    ends_of,
    node_of,
    objects,
    stands_for_rows,
)


class Variable(Expression):
    """An unknown of one model."""

    __slots__ = ("name",)

    def __init__(self, name: str, node: _core.Expression) -> None:
        super().__init__(node)
        self.name = name

    def __repr__(self) -> str:
        return f"<Variable {self.name}>"


def leaves(values: object) -> Iterator[object]:
    """The single values in nested lists, arrays and generators."""
    if isinstance(values, np.ndarray):
        values = objects(values).flat
    if isinstance(values, Iterable) and not isinstance(values, str):
        for value in values:
            yield from leaves(value)
    else:
        yield values


def _column(name: str, values: Iterable[object]) -> list[_core.Expression]:
    nodes = []
    for row, value in enumerate(values):
        try:
            nodes.append(node_of(value))
        except (TypeError, ValueError) as error:
            raise type(error)(f"{name}, row {row}: {error}") from None
    return nodes


class Model:
    """Variables, constraints and perhaps an objective. Without one, `solve` encloses all solutions."""

    def __init__(self, title: str = "") -> None:
        self._adopt(_core.Model())
        self._native.title = title

    def _adopt(self, native: _core.Model) -> Model:
        self._native: _core.Model = native
        self._variables = {name: Variable(name, node) for name, node in native.variables()}
        self._derived = set(native.derived_names())
        return self

    def __repr__(self) -> str:
        counts = f"{len(self._variables)} variable(s), {self._native.constraint_count} constraint(s)"
        return f"<Model: {self._native.goal}, {counts}>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Model cannot be copied or pickled: build it again, or convert it to text")

    @property
    def variables(self) -> Mapping[str, Variable]:
        """By name, in the order of `Result.x`."""
        return MappingProxyType(self._variables)

    def _require_new(self, name: str) -> None:
        if not isinstance(name, str) or not name:
            raise TypeError(f"expected a name, but got {name!r}")
        if name in self._variables or name in self._derived:
            raise ValueError(f"the model already has the name {name!r}")

    def add_variable(
        self,
        name: str,
        lower: Operand | None = None,
        upper: Operand | None = None,
        *,
        integer: bool = False,
        guess: Operand | None = None,
    ) -> Variable:
        """A bound that is None or infinite is absent. The guess only tells the search where to look first."""
        self._require_new(name)
        try:
            start = None if guess is None else node_of(guess)
            node = self._native.add_variable(name, *ends_of(lower, upper), bool(integer), start)
        except (TypeError, ValueError) as error:
            raise type(error)(f"{name}: {error}") from None
        self._variables[name] = Variable(name, node)
        return self._variables[name]

    def add_variables(
        self,
        name: str,
        shape: int | tuple[int, ...],
        lower: object = None,
        upper: object = None,
        *,
        integer: ArrayLike = False,
        guess: object = None,
    ) -> ExpressionArray:
        """An array of variables, named like x[0] or x[0,1]. The other arguments are broadcast to its shape."""
        array = np.empty(shape, dtype=object)
        given = {"lower": lower, "upper": upper, "integer": integer, "guess": guess}
        for key, values in given.items():
            if not _broadcasts(objects(values).shape, array.shape):
                raise ValueError(f"{name} has the shape {array.shape}, but {key} has {objects(values).shape}")
        spread = {key: np.broadcast_to(objects(values), array.shape) for key, values in given.items()}
        for index in np.ndindex(array.shape):
            entry: dict[str, Any] = {key: values[index] for key, values in spread.items()}
            array[index] = self.add_variable(f"{name}[{','.join(map(str, index))}]", **entry)
        return array.view(ExpressionArray)

    def add_constraint(self, relations: Relation | Iterable[Any], name: str = "") -> None:
        """Adds a relation such as x + y <= 1, or all in an array or list."""
        comparisons: list[tuple[_core.Expression, str, _core.Expression]] = []
        for relation in leaves(relations):
            if not isinstance(relation, Relation):
                raise TypeError(f"expected a relation such as x <= 1, but got {relation!r}")
            comparisons += relation._comparisons
        for index, comparison in enumerate(comparisons):
            self._native.add_constraint(*comparison, f"{name}[{index}]" if name and len(comparisons) > 1 else name)

    def require_integer(self, expression: Expression) -> None:
        self._native.require_integer(node_of(expression))

    def add_derived(self, name: str, value: Operand) -> None:
        """Reports the enclosure of `value` with each solution."""
        self._require_new(name)
        self._native.add_derived(name, node_of(value))
        self._derived.add(name)

    def minimize(self, objective: Operand) -> None:
        self._native.minimize(node_of(objective))

    def maximize(self, objective: Operand) -> None:
        self._native.maximize(node_of(objective))

    def fit(self, predict: Callable[[Any], Operand], xdata: object, ydata: object, sigma: object = None) -> None:
        """Minimizes the sum of ((ydata - predict(xdata)) / sigma)**2.

        `predict` is called once, with an expression that stands for each entry of `xdata`, or for data of the shape
        (k, rows) with an array of k of them.
        """
        x, y = objects(xdata), objects(ydata)
        if y.ndim != 1 or y.size == 0 or x.ndim not in (1, 2) or x.shape[-1] != y.size:
            raise ValueError(f"expected xdata (rows,) or (k, rows) and ydata (rows,), but got {x.shape} and {y.shape}")
        columns = [_column("xdata", values) for values in np.atleast_2d(x)] + [_column("ydata", y)]
        *inputs, observed = (Expression(self._native.column(index)) for index in range(len(columns)))
        before = stands_for_rows.set(True)
        try:
            predicted = Expression(predict(inputs[0] if x.ndim == 1 else objects(inputs).view(ExpressionArray)))
        finally:
            stands_for_rows.reset(before)
        if sigma is not None:
            weight = Expression(self._native.column(len(columns)))
            columns.append(_weights(sigma, y.size))
            observed, predicted = observed * weight, predicted * weight
        self._native.fit_to(list(zip(*columns, strict=True)), node_of(observed), node_of(predicted))


def _broadcasts(shape: tuple[int, ...], target: tuple[int, ...]) -> bool:
    return len(shape) <= len(target) and all(n in (1, m) for n, m in zip(shape[::-1], target[::-1], strict=False))


def _weights(sigma: object, rows: int) -> list[_core.Expression]:
    if objects(sigma).shape not in ((), (rows,)):
        raise ValueError(f"expected one sigma or {rows}, but got the shape {objects(sigma).shape}")
    deviations = [Expression(node) for node in _column("sigma", np.broadcast_to(objects(sigma), rows))]
    if any(node_of(apply("is_less", 0, deviation)).formula() != "1" for deviation in deviations):
        raise ValueError("sigma must be positive")
    return [node_of(1 / deviation) for deviation in deviations]
