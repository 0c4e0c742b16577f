"""A user's terms: arithmetic on named figures. The text is parsed and walked, and never run."""

import ast
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from trussfe.errors import InputError
from trussfe.model import entries

Array = np.ndarray
_LONGEST = 200
_OPERATORS: dict[type, np.ufunc] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_FUNCTIONS: dict[str, np.ufunc] = {
    "abs": np.absolute,
    "sqrt": np.sqrt,
    "log": np.log,
    "exp": np.exp,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "min": np.minimum,
    "max": np.maximum,
}


class _Step(NamedTuple):
    operation: np.ufunc
    operands: "tuple[_Step | str | float, ...]"


_Tree = _Step | str | float


def _call(function: np.ufunc, operands: tuple[_Tree, ...]) -> _Tree:
    """Build a call, with angles in degrees. A tangent is a quotient, so that its pole is found as any other is."""
    if function is np.tan:
        return _Step(np.divide, (_call(np.sin, operands), _call(np.cos, operands)))
    if function in (np.sin, np.cos):
        return _Step(function, (_Step(np.radians, operands),))
    return _Step(function, operands)


def _tree(node: ast.expr, names: Collection[str], place: str) -> _Tree:
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            return float(number)
        case ast.Name(id=name):
            if name not in names:
                raise entries.unknown(place, "figure", name, names)
            return name
        case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
            return _Step(_OPERATORS[type(operator)], (_tree(left, names, place), _tree(right, names, place)))
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
            return _Step(_OPERATORS[type(sign)], (_tree(operand, names, place),))
        case ast.Call(ast.Name(id=name), given, []) if name in _FUNCTIONS and len(given) == _FUNCTIONS[name].nin:
            return _call(_FUNCTIONS[name], tuple(_tree(each, names, place) for each in given))
    raise InputError(
        f"{place}: {entries.shown(ast.unparse(node))} is not allowed; "
        f"use numbers, figures, + - * / ^ and {', '.join(_FUNCTIONS)}"
    )


def _value(tree: _Tree, figures: Mapping[str, Array]) -> Array:
    if isinstance(tree, _Step):
        return tree.operation(*(_value(operand, figures) for operand in tree.operands))
    return figures[tree] if isinstance(tree, str) else np.array(tree)


def _interval(tree: _Tree, figures: Mapping[str, Array]) -> Array:
    """Values across all that a term could be if its figures were independent, with zero if that lies among them."""
    if isinstance(tree, _Step):
        values = tree.operation(*np.meshgrid(*(_interval(operand, figures) for operand in tree.operands)))
    else:
        values = _value(tree, figures)
    if not np.isfinite(values).all():
        raise FloatingPointError
    return np.append(np.linspace(values.min(), values.max(), 64), np.clip(0.0, values.min(), values.max()))


class Term:
    def __init__(self, text: str, names: Collection[str]) -> None:
        self.text = " ".join(entries.text(text, "term").split())
        self._place = f"term {entries.shown(self.text)}"
        if len(self.text) > _LONGEST or self.text.count("tan") > 4:
            raise InputError(f"{self._place}: it is too long; split it into terms of under {_LONGEST} characters")
        try:
            parsed = ast.parse(self.text.replace("^", "**"), mode="eval")
        except (SyntaxError, ValueError):
            raise InputError(f'{self._place}: it is not arithmetic; write it as "overhang^2 / l^2"') from None
        self._tree = _tree(parsed.body, names, self._place)
        self.names = {node.id for node in ast.walk(parsed) if isinstance(node, ast.Name) and node.id in names}

    def __call__(self, figures: Mapping[str, Array]) -> Array:
        return _value(self._tree, figures)

    def check_finite(self, figures: Mapping[str, Array]) -> None:
        """Refuse a term with a pole anywhere in its figures' ranges, as no margin holds near one."""
        try:
            with np.errstate(all="ignore"):
                _interval(self._tree, figures)
        except FloatingPointError:
            raise InputError(
                f"{self._place}: it may be infinite or undefined within the family; "
                "keep its divisors away from zero, and what it takes a root or a logarithm of above zero"
            ) from None
