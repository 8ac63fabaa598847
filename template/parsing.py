"""Text to an algorithm. Python's parser makes the syntax tree, and only calls of known names are made."""

import ast
import difflib
import functools
from collections.abc import Mapping
from typing import cast

from .declaration import Algorithm
from .errors import InputError
from .parts import Hole
from .printing import OPERATORS, Call, is_declaration, spellings

_LONGEST_TEXT = 100_000
_LONGEST_QUOTE = 60
_SYMBOLS: dict[type[ast.operator], str] = {ast.BitOr: "|", ast.BitAnd: "&", ast.RShift: ">>"}


def parse(text: str, *, names: Mapping[str, object] | None = None) -> Algorithm:
    """The algorithm that `text` declares, so that `parse(str(algorithm)) == algorithm`.

    The text is a Python expression of numbers, strings, tuples, lists, the operators `|`, `&` and `>>`, and
    calls of parts, named algorithms and `until`. Nothing else is run, and no module that it names is
    imported. Your own parts are known once their classes are defined. A module can be left out where that
    leaves no doubt, as in `TwoOpt()`.

    Args:
        text: Such as `"simulated_annealing(tsp.TwoOpt())"`.
        names: More that the text may name, and call: your own `tailor`, say. They come before ours.

    Raises:
        InputError: With the place in the text, and the cause.
    """
    if not isinstance(text, str):
        raise InputError(f"parse takes a string, not a {type(text).__name__}.")
    return Reader(text, names or {}).algorithm()


class Reader:
    """Reads one expression. The command line extends it to a dialect."""

    def __init__(self, text: str, names: Mapping[str, object], complaint: str = "Cannot read") -> None:
        self.text, self._names, self._complaint = text.strip(), names, complaint

    @functools.cached_property
    def known(self) -> dict[str, dict[str, object]]:
        return spellings() | {name: {name: value} for name, value in self._names.items()}

    @functools.cached_property
    def tree(self) -> ast.expr:
        place = ""
        try:
            if len(self.text) > _LONGEST_TEXT:
                raise ValueError(f"it has more than {_LONGEST_TEXT:,} characters")
            return ast.parse(self.python(), mode="eval").body
        except SyntaxError as error:
            cause = error.msg if self.text else "it is empty"
            place = self._place(error.lineno, error.offset) if error.lineno and error.offset else ""
        except ValueError as error:
            cause = str(error)
        except (RecursionError, MemoryError):  # the second is how the parser says that its stack is full
            cause = "it is nested too deeply"
        raise InputError(f"{self._complaint} {_quoted(self.text)}{place}: {cause.rstrip('.?')}.")

    def python(self) -> str:
        """The text as Python's parser gets it, with every character in its place."""
        return self.text

    def algorithm(self) -> Algorithm:
        if not _is_algorithm(value := self.value()):
            raise self._mistake(self.tree, value, "an algorithm")
        return cast(Algorithm, value)

    def value(self) -> object:
        try:
            return self.evaluate(self.tree)
        except RecursionError:
            raise self.error(self.tree, "it is nested too deeply.") from None

    def evaluate(self, node: ast.expr) -> object:
        match node:
            case ast.Constant(value=None | int() | float() | str() as value):
                return value
            case ast.Name() | ast.Attribute():
                return self.meaning(node)
            case ast.Tuple(elts=items):
                return tuple(map(self.evaluate, items))
            case ast.List(elts=items):
                return list(map(self.evaluate, items))
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                if isinstance(number := self.evaluate(operand), int | float):
                    return -number if isinstance(sign, ast.USub) else number
            case ast.BinOp(left=left, op=operator, right=right) if type(operator) in _SYMBOLS:
                operands = self._operand(left), self._operand(right)
                return self.make(node, Call(OPERATORS[_SYMBOLS[type(operator)]], operands, {}))
            case ast.Call():
                return self.make(node, self._call(node))
        raise self.error(node, "only calls, names, numbers, strings, tuples, |, & and >> can stand here.")

    def make(self, node: ast.expr, call: Call) -> object:
        try:
            return call.function(*call.args, **call.keywords)
        except InputError as error:
            raise self.error(node, str(error)) from None
        except (TypeError, ValueError, AttributeError, ArithmeticError) as error:  # an unfit argument
            raise self.error(node, f"{error}.") from error

    def meaning(self, node: ast.expr) -> object:
        if (name := dotted(node)) is None:
            raise self.error(node, "only the name of a part or an algorithm can stand here.")
        if name not in self.known:
            offered = [other for other in self.known if not other.startswith("vales.")]
            nearest = difflib.get_close_matches(name[:_LONGEST_QUOTE], offered, n=1, cutoff=0.7)
            advice = f"did you mean {nearest[0]!r}?" if nearest else "define it first, if it is your own."
            raise self.error(node, f"there is no part or algorithm of that name; {advice}")
        if len(meanings := self.known[name]) > 1:
            raise self.error(node, f"several parts have that name; write {' or '.join(sorted(meanings))}.")
        return next(iter(meanings.values()))

    def segment(self, node: ast.expr | ast.keyword) -> str:
        return ast.get_source_segment(self.text, node) or ""

    def error(self, node: ast.expr | ast.keyword, cause: str) -> InputError:
        start = self.text.encode().splitlines()[node.lineno - 1][: node.col_offset]  # the offset is in bytes
        piece = self.segment(node)
        place = self._place(node.lineno, len(start.decode()) + 1) if piece != self.text else ""
        return InputError(f"{self._complaint} {_quoted(piece)}{place}: {cause}")

    def _place(self, line: int, column: int) -> str:
        return f" at line {line}, column {column}" if "\n" in self.text else f" at column {column}"

    def _operand(self, node: ast.expr) -> object:
        if not is_declaration(value := self.evaluate(node)):
            raise self._mistake(node, value, "a part or an algorithm")
        return value

    def _mistake(self, node: ast.expr, value: object, wanted: str) -> InputError:
        if dotted(node):
            self.meaning(node)  # a misspelling is the likelier cause
        if callable(value) and not is_declaration(value):
            return self.error(node, "it must be called, with parentheses.")
        return self.error(node, f"it is a {type(value).__name__}, and not {wanted}.")

    def _call(self, node: ast.Call) -> Call:
        if isinstance(method := node.func, ast.Attribute) and method.attr == "until":
            if not _is_algorithm(owner := self.evaluate(method.value)):
                raise self._mistake(method.value, owner, "an algorithm")
            function: object = cast(Algorithm, owner).until
        else:
            function = self.meaning(node.func)
        if not callable(function):
            raise self.error(node.func, "it cannot be called; leave out the parentheses.")
        args = tuple(map(self.evaluate, node.args))
        keywords: dict[str, object] = {}
        for keyword in node.keywords:
            if keyword.arg is None or keyword.arg in keywords:
                raise self.error(keyword, "give each keyword once, by its name.")
            keywords[keyword.arg] = self.evaluate(keyword.value)
        return Call(function, args, keywords)


def _is_algorithm(value: object) -> bool:
    return isinstance(value.examples[0] if isinstance(value, Hole) else value, Algorithm)


def dotted(node: ast.expr) -> str | None:
    """The text of a name such as `tsp.TwoOpt`, or None if the node is something else."""
    names = []
    while isinstance(node, ast.Attribute):
        names.append(node.attr)
        node = node.value
    return ".".join([node.id, *reversed(names)]) if isinstance(node, ast.Name) else None


def _quoted(text: str) -> str:
    return repr(text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "...")
