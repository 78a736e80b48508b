"""Formulas in a rulebook: parsed into a tree with a closed set of operations, never executed.

A tree is plain JSON, so that the browser can work out the same formula.
"""

import ast
from collections.abc import Iterator, Mapping
from decimal import Decimal, InvalidOperation
from typing import Any, NamedTuple

from inspections.rules.language import gettext as _
from inspections.rules.numbers import parse_number
from inspections.rules.schema import Field, Table

Tree = list[Any]
MAX_LENGTH = 400
MAX_DEPTH = 40

ARITHMETIC: dict[type, str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}
ORDERING: dict[type, str] = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
LEAVES = ("number", "text", "boolean", "reading", "passport")
TYPES = {"count": "number", "choice": "text", "names": "text"}


class Typed(NamedTuple):
    tree: Tree
    type: str


class Parser:
    """Reads formulas over the given readings, passport values and tables."""

    def __init__(
        self,
        *,
        readings: Mapping[str, Field],
        facts: Mapping[str, Field],
        tables: Mapping[str, Table],
    ) -> None:
        self.fields = {"reading": readings, "passport": facts}
        self.tables = tables
        self.text = ""

    def parse(self, text: str, expected: str | None = None) -> Typed:
        self.text = " ".join(text.split())
        try:
            node = ast.parse(self.text, mode="eval").body if len(text) <= MAX_LENGTH else None
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            node = None
        if node is None or _is_too_deep(node):
            raise ValueError(_("“%(formula)s” is not a formula.") % {"formula": text[:80]})
        return Typed(self._of(node, expected), expected) if expected else self._read(node)

    def _spelling(self, node: ast.expr) -> str:
        return ast.get_source_segment(self.text, node) or self.text

    def _of(self, node: ast.expr, expected: str) -> Tree:
        tree, found = self._read(node)
        if found != expected:
            raise ValueError(
                _("“%(formula)s” has type %(found)s, but %(expected)s is needed here.")
                % {"formula": self._spelling(node), "found": found, "expected": expected}
            )
        return tree

    def _read(self, node: ast.expr) -> Typed:
        match node:
            case ast.Name(id="true" | "false" as word):
                return Typed(["boolean", word == "true"], "boolean")
            case ast.Constant(value=str(text)):
                return Typed(["text", text], "text")
            case ast.Constant(value=int() | float()) if not isinstance(node.value, bool):
                return self._number(node)
            case ast.Name(id=key):
                return self._field("reading", key)
            case ast.Attribute(value=ast.Name(id="passport"), attr=key):
                return self._field("passport", key)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return Typed(["neg", self._of(operand, "number")], "number")
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return Typed(["not", self._of(operand, "boolean")], "boolean")
            case ast.BinOp(left=left, op=op, right=right) if type(op) in ARITHMETIC:
                sides = [self._of(side, "number") for side in (left, right)]
                return Typed([ARITHMETIC[type(op)], *sides], "number")
            case ast.BoolOp(op=op, values=values):
                join = "and" if isinstance(op, ast.And) else "or"
                return Typed([join, *(self._of(value, "boolean") for value in values)], "boolean")
            case ast.Compare(left=left, ops=[op], comparators=[right]):
                return Typed(self._comparison(node, left, op, right), "boolean")
            case ast.Call(func=ast.Name(id=name), args=[_, *_] as arguments, keywords=[]):
                return self._call(node, name, arguments)
        raise self._not_allowed(node)

    def _number(self, node: ast.expr) -> Typed:
        # From the spelling, since Python has already rounded the value to a float.
        try:
            return Typed(["number", f"{parse_number(Decimal(self._spelling(node))):f}"], "number")
        except InvalidOperation:
            raise self._not_allowed(node) from None

    def _field(self, origin: str, key: str) -> Typed:
        if key not in self.fields[origin]:
            raise ValueError(_("Unknown name “%(key)s”.") % {"key": key})
        kind = self.fields[origin][key].type
        return Typed([origin, key], TYPES.get(kind, kind))

    def _comparison(self, node: ast.expr, left: ast.expr, op: ast.cmpop, right: ast.expr) -> Tree:
        if type(op) in ORDERING:
            return [ORDERING[type(op)], self._of(left, "number"), self._of(right, "number")]
        if isinstance(op, ast.In) and isinstance(right, ast.List | ast.Tuple) and right.elts:
            candidates = right.elts
        elif isinstance(op, ast.Eq | ast.NotEq):
            candidates = [right]
        else:
            raise self._not_allowed(node)
        subject, kind = self._read(left)
        options = [self._of(candidate, kind) for candidate in candidates]
        for option in options:
            self.require_choice(subject, option)
            self.require_choice(option, subject)
        tree = ["in", subject, *options]
        return ["not", tree] if isinstance(op, ast.NotEq) else tree

    def require_choice(self, subject: Tree, option: Tree) -> None:
        """A misspelt choice would match nothing, and its limit would be passed over."""
        if subject[0] in self.fields and option[0] == "text":
            choices = self.fields[subject[0]][subject[1]].choices
            if choices and option[1] not in choices:
                raise ValueError(_("Unknown name “%(key)s”.") % {"key": option[1]})

    def _call(self, node: ast.expr, name: str, arguments: list[ast.expr]) -> Typed:
        match name, arguments:
            case "abs", [argument]:
                return Typed(["abs", self._of(argument, "number")], "number")
            case "given", [argument]:
                return Typed(["given", self._read(argument).tree], "boolean")
            case "first", [head, *rest]:
                tree, kind = self._read(head)
                return Typed(["first", tree, *(self._of(other, kind) for other in rest)], kind)
            case "lookup", [ast.Name(id=table), *keys] if table in self.tables:
                typed = [self._read(key) for key in keys]
                shape = [*(key.type for key in typed), "number"]
                for row in self.tables[table].rows:
                    if ["text" if isinstance(cell, str) else "number" for cell in row] != shape:
                        raise ValueError(
                            _("Each row of the table “%(table)s” must hold: %(shape)s.")
                            % {"table": table, "shape": ", ".join(shape)}
                        )
                    for key, cell in zip(typed, row, strict=False):
                        self.require_choice(key.tree, ["text", cell])
                return Typed(["lookup", ["text", table], *(key.tree for key in typed)], "number")
        raise self._not_allowed(node)

    def _not_allowed(self, node: ast.expr) -> ValueError:
        return ValueError(
            _("“%(formula)s” is not allowed in a formula.") % {"formula": self._spelling(node)}
        )


def _is_too_deep(node: ast.AST) -> bool:
    level = [node]
    for _depth in range(MAX_DEPTH):
        level = [child for parent in level for child in ast.iter_child_nodes(parent)]
    return bool(level)


def tables_in(tree: Tree) -> Iterator[str]:
    """The tables that a formula looks up."""
    if tree[0] == "lookup":
        yield tree[1][1]
    if tree[0] not in LEAVES:
        for branch in tree[1:]:
            yield from tables_in(branch)


def names_in(tree: Tree | None, origin: str) -> Iterator[str]:
    """The readings or the passport values that a formula uses."""
    if tree and tree[0] == origin:
        yield tree[1]
    elif tree and tree[0] not in LEAVES:
        for branch in tree[1:]:
            yield from names_in(branch, origin)
