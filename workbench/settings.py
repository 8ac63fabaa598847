"""Values and algorithms as the command line takes them: Python expressions, in a lenient dialect.

A name may have hyphens, a part or an algorithm without arguments needs no parentheses, and any other bare
word is a string.
"""

import ast
import functools
import inspect
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from types import ModuleType

import attrs

from ..template import Algorithm, InputError
from ..template.parsing import Reader, dotted
from ..template.printing import Call, spellings

_STRING_OR_WORD = re.compile(r"""(["'])(?:\\.|(?!\1)[^\\])*\1?|\b(?P<word>[A-Za-z_][\w-]*)""")
_CONSTANTS = {"true": True, "false": False, "none": None}


def parse(settings: list[str], parts: list[ModuleType]) -> dict[str, object]:
    """The keyword arguments of `--set KEY=VALUE`. Where parts share a name, those of `parts` are meant."""
    names = parts_in(parts) if settings else {}
    return {
        key: value_of(text, names, f"--set cannot read the value of {key},")
        for key, text in map(split, settings)
    }


def parts_in(modules: list[ModuleType]) -> dict[str, object]:
    known = spellings()
    return {name: getattr(item, name) for item in reversed(modules) for name in item.__all__ if name in known}


def split(setting: str) -> tuple[str, str]:
    key, _, text = (piece.strip() for piece in setting.partition("="))
    if not key or not text:
        raise InputError(f"--set takes KEY=VALUE, not {setting!r}.")
    return key.replace("-", "_"), text


def value_of(text: str, names: Mapping[str, object], complaint: str) -> object:
    """Nothing is run but parts, named algorithms and the functions in `names`."""
    return _Dialect(text, names, complaint).value()


def split_call(text: str) -> tuple[str, dict[str, str]]:
    """The name and the texts of the values in `NAME(KEY=VALUE, ...)`. Any other expression stays whole."""
    match (reader := _Dialect(text, {})).tree:
        case ast.Call(func=ast.Name() as name, args=[], keywords=keywords):
            values = {item.arg: reader.tidied(item.value) for item in keywords if item.arg}
            if len(values) == len(keywords):
                return reader.segment(name), values
    return reader.text, {}


def split_values(text: str) -> list[str]:
    """The texts of the values in `A, B, ...`."""
    tree = (reader := _Dialect(f"{text.removesuffix(',')},", {})).tree
    return list(map(reader.tidied, tree.elts if isinstance(tree, ast.Tuple) else [tree]))


def _underscored(text: str) -> str:
    return _STRING_OR_WORD.sub(lambda found: found[0].replace("-", "_") if found["word"] else found[0], text)


class _Dialect(Reader):
    def python(self) -> str:
        return _underscored(self.text)

    def tidied(self, node: ast.expr) -> str:
        """With even spaces and quotes, so that a run has one label, unless that would lose hyphens."""
        return ast.unparse(node) if _underscored(text := self.segment(node)) == text else text

    def evaluate(self, node: ast.expr) -> object:
        if (name := dotted(node)) and name not in self.known:
            return _CONSTANTS.get(name, self.segment(node))
        if isinstance(node, ast.Dict | ast.Set):
            return self.make(node, Call(ast.literal_eval, (node,), {}))
        value = super().evaluate(node)
        if name and callable(value) and node not in self.tailors:
            return self.make(node, Call(value, (), {}))
        return tuple(value) if isinstance(value, list) else value

    @functools.cached_property
    def tailors(self) -> set[ast.expr]:
        """The one parameter that takes a function, and not what the function returns."""
        keywords = (node for node in ast.walk(self.tree) if isinstance(node, ast.keyword))
        return {keyword.value for keyword in keywords if keyword.arg == "tailor"}


class Expression(_Dialect):
    """An expression for `--algorithm`, as a function of the parameters of the algorithms that it names."""

    def __init__(self, text: str, names: Mapping[str, object]) -> None:
        super().__init__(text, names)
        self._settings: dict[ast.expr, dict[str, object]] = {}
        self._takers: dict[str, list[ast.expr]] = {}  # by parameter: the algorithms that are not given it
        for node, parameters, given in self._named_algorithms():
            for name in parameters:
                self._takers.setdefault(name, []).extend([] if name in given else [node])
        keyword = inspect.Parameter.KEYWORD_ONLY
        self.__signature__ = inspect.Signature(
            [inspect.Parameter(name, keyword, default=...) for name in self._takers]
        )

    def __call__(self, **settings: object) -> Algorithm:
        self._settings = defaultdict(dict)
        for name, value in settings.items():
            if not (takers := self._takers[name]):
                raise InputError(f"{name} is given twice: in {self.text}, and beside it.")
            if len(takers) > 1:
                rivals = " and ".join(map(self.segment, takers))
                raise InputError(f"{rivals} each have a parameter {name}; give it inside the expression.")
            self._settings[takers[0]][name] = value
        return self.algorithm()

    def make(self, node: ast.expr, call: Call) -> object:
        return super().make(
            node, attrs.evolve(call, keywords={**call.keywords, **self._settings.get(node, {})})
        )

    def _named_algorithms(self) -> Iterator[tuple[ast.expr, list[str], set[str | None]]]:
        """Each with its parameters, and those of them that the text gives."""
        calls = {node.func: node for node in ast.walk(self.tree) if isinstance(node, ast.Call)}
        for node in ast.walk(self.tree):
            if not isinstance(node, ast.Name) or (node not in calls and node.id not in self.known):
                continue
            if inspect.isfunction(function := self.meaning(node)) and node not in self.tailors:
                parameters, call = list(inspect.signature(function).parameters), calls.get(node)
                given = [*parameters[: len(call.args)], *(item.arg for item in call.keywords)] if call else []
                yield call or node, parameters, set(given)
