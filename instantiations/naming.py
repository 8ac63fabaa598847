"""Marks a function as a named algorithm."""

import functools
import inspect
import re
from collections.abc import Callable
from typing import ParamSpec

from ..template import Algorithm, InputError, Problem
from ..template.toolkit import checked_keywords, made_by, takes_holes

P = ParamSpec("P")

_LONGEST_DEFAULT = 40


def named_algorithm(declare: Callable[P, Algorithm]) -> Callable[P, Algorithm]:
    """Let what it declares print as the call that was made, and let its arguments have holes.

    The function also gets the `source` that ends its docstring, a short signature, and hints for misspelt
    keywords.
    """
    checked, signature = checked_keywords(declare), inspect.signature(declare)

    @takes_holes
    @functools.wraps(declare)
    def named(*args: P.args, **kwargs: P.kwargs) -> Algorithm:
        if args and isinstance(args[0], Problem):
            raise InputError(f"{declare.__name__} takes no problem: solve(problem, {declare.__name__}()).")
        return made_by(checked(*args, **kwargs), named, args, kwargs)

    vars(named).update(
        source=" ".join((declare.__doc__ or "").partition("Source:")[2].split()),
        __signature__=_BriefSignature(list(signature.parameters.values()), return_annotation=Algorithm),
    )
    return named


class _BriefSignature(inspect.Signature):
    """Prints a parameter a line, without module names, and with `...` for a long default."""

    def __str__(self) -> str:
        lines: list[str] = []
        for parameter in self.parameters.values():
            if parameter.kind is parameter.KEYWORD_ONLY and "*" not in lines:
                lines.append("*")
            kind = re.sub(r"(\w+\.)+", "", inspect.formatannotation(parameter.annotation))
            default = text if len(text := repr(parameter.default)) <= _LONGEST_DEFAULT else "..."
            lines.append(
                f"{parameter.name}: {kind}" + f" = {default}" * (parameter.default is not parameter.empty)
            )
        return "(" + "".join(f"\n    {line}," for line in lines) + "\n" * bool(lines) + ") -> Algorithm"

    def format(self, **_: object) -> str:
        """What `help` calls, from Python 3.13 on."""
        return str(self)
