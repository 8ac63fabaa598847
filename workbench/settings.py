"""`--set KEY=VALUE`: a value is a literal, a bare word, or a call of a part or a named algorithm."""

import ast
import operator
from collections.abc import Mapping
from types import ModuleType
from typing import Any

from .. import instantiations, problems, template
from ..template import InputError, hooks
from ..template.toolkit import suggestion

_OPERATORS = {ast.BitOr: operator.or_, ast.BitAnd: operator.and_}


def parse(settings: list[str], parts: list[ModuleType]) -> dict[str, Any]:
    """The keyword arguments. `parts` are the modules whose neighbourhoods may be named."""
    known = _constructors([*parts, hooks, template, instantiations])
    parsed = {}
    for key, text in map(split, settings):
        parsed[key] = value_of(text, known, f"--set cannot read the value of {key},")
    return parsed


def split(setting: str) -> tuple[str, str]:
    key, _, text = (piece.strip() for piece in setting.partition("="))
    if not key or not text:
        raise InputError(f"--set takes KEY=VALUE, not {setting!r}.")
    return key.replace("-", "_"), text


def value_of(text: str, known: Mapping[str, Any], complaint: str) -> Any:
    """Nothing is run but the functions in `known`."""
    try:
        return _evaluate(ast.parse(text.strip(), mode="eval").body, known)
    except InputError:
        raise
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError) as error:
        detail = f": {error}" if isinstance(error, TypeError) else ""
        raise InputError(f"{complaint} {text[:80]!r}{detail}.") from None


def _constructors(modules: list[ModuleType]) -> dict[str, Any]:
    known = {}
    for module in [*reversed(modules), *(getattr(problems, name) for name in problems.__all__)]:
        for name in module.__all__:
            value = getattr(module, name)
            if hasattr(value, "source") or hasattr(value, "__attrs_attrs__"):
                known[f"{module.__name__.rpartition('.')[2]}.{name}"] = value
                if module in modules:
                    known[name] = value
    return known


def _evaluate(node: ast.expr, known: Mapping[str, Any]) -> Any:
    if isinstance(node, ast.Call):
        name = ast.unparse(node.func)
        if name not in known:
            plain = [other for other in known if "." not in other]
            raise InputError(f"--set knows no part {name!r}; {suggestion(name, plain)}")
        keywords = {str(keyword.arg): _evaluate(keyword.value, known) for keyword in node.keywords}
        return known[name](*(_evaluate(argument, known) for argument in node.args), **keywords)
    if isinstance(node, ast.Name | ast.Attribute):
        word = ast.unparse(node)
        return (
            known[word]() if word in known else {"true": True, "false": False, "none": None}.get(word, word)
        )
    if isinstance(node, ast.Tuple | ast.List):
        return tuple(_evaluate(item, known) for item in node.elts)
    if isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:
        return _OPERATORS[type(node.op)](_evaluate(node.left, known), _evaluate(node.right, known))
    return ast.literal_eval(node)
