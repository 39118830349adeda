"""A model's formulas as libSBML trees, in the order written, so that they read like the paper."""

import ast

import libsbml

from musselbook._formulas import divisor, system_of, vanishes
from musselbook._support.errors import InputError
from musselbook.model import Model

_OPERATORS = {
    ast.Add: libsbml.AST_PLUS,
    ast.Sub: libsbml.AST_MINUS,
    ast.Mult: libsbml.AST_TIMES,
    ast.Div: libsbml.AST_DIVIDE,
    ast.Pow: libsbml.AST_FUNCTION_POWER,
}
_FUNCTIONS = {
    "Abs": libsbml.AST_FUNCTION_ABS,
    "cos": libsbml.AST_FUNCTION_COS,
    "exp": libsbml.AST_FUNCTION_EXP,
    "log": libsbml.AST_FUNCTION_LN,
    "Max": libsbml.AST_FUNCTION_MAX,
    "Min": libsbml.AST_FUNCTION_MIN,
    "sin": libsbml.AST_FUNCTION_SIN,
    "tanh": libsbml.AST_FUNCTION_TANH,
}


def node(kind: int, *children: libsbml.ASTNode) -> libsbml.ASTNode:
    """A node that takes ownership of its children."""
    parent = libsbml.ASTNode(kind)
    for child in children:
        parent.addChild(child)
    return parent


def time() -> libsbml.ASTNode:
    """The simulator's own clock."""
    leaf = node(libsbml.AST_NAME_TIME)
    leaf.setName("time")
    return leaf


def formula(text: str, model: Model, counter: str = "") -> libsbml.ASTNode:
    """The tree for a formula. libSBML's own parser differs from SymPy on log, pi and a^b^c.

    A map's time is the variable named ``counter``.
    """
    system = system_of(model)

    def convert(part: ast.expr, dividing: bool = False) -> libsbml.ASTNode:
        # The library's own divisor, so that both simulators treat 0/0 alike.
        if dividing and system.vanishing:
            total = model.formula(ast.unparse(part))
            if not total.is_Mul and vanishes(total, system.vanishing):
                return convert(_read(str(divisor(total))))
        match part:
            case ast.Name(name) if system.names.get(name) == system.t and name not in model.terms:
                return convert(ast.Name(counter)) if counter else time()
            case ast.Name("pi") if "pi" not in system.names:
                return node(libsbml.AST_CONSTANT_PI)
            case ast.Name(name):
                leaf = node(libsbml.AST_NAME)
                leaf.setName(name)
                return leaf
            case ast.Constant(int() | float() as value):
                leaf = node(libsbml.AST_REAL)
                leaf.setValue(float(value))
                return leaf
            case ast.UnaryOp(ast.UAdd(), inner):
                return convert(inner, dividing)
            case ast.UnaryOp(ast.USub(), inner):
                return node(libsbml.AST_MINUS, convert(inner, dividing))
            case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
                below = {
                    ast.Mult: (dividing, dividing),
                    ast.Div: (dividing, not dividing),
                    ast.Pow: (dividing != ast.unparse(right).startswith("-"), False),
                }.get(type(operator), (False, False))
                return node(_OPERATORS[type(operator)], *map(convert, (left, right), below))
            case ast.Call(ast.Name("sqrt"), [inner]):
                return convert(ast.BinOp(inner, ast.Pow(), ast.Constant(0.5)), dividing)
            case ast.Call(ast.Name("log"), [inner, base]):
                return node(libsbml.AST_FUNCTION_LOG, convert(base), convert(inner))
            case ast.Call(ast.Name(name), arguments) if name in _FUNCTIONS:
                return node(_FUNCTIONS[name], *map(convert, arguments))
        raise InputError(f"{model.name}: {ast.unparse(part)!r} cannot be written as SBML")

    return convert(_read(text))


def _read(text: str) -> ast.expr:
    return ast.parse(" ".join(str(text).split()).replace("^", "**"), mode="eval").body
