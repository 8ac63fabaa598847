"""Expressions, and how a formatter such as ruff breaks them into lines."""

from collections.abc import Iterator

import attrs

_INDENT = "    "
PRECEDENCE = "|", "&", ">>"  # from the loosest


@attrs.frozen
class Expression:
    """A word, or `items` between brackets, or `items` with an `operator` between them."""

    opening: str = ""
    items: tuple["Expression", ...] = ()
    closing: str = ""
    operator: str = ""
    keyword: str = ""  # under which it is an argument, with the "="
    is_python: bool = True  # False for a description of what has no source

    def __str__(self) -> str:
        return self.keyword + self.opening + self._inside() + self.closing

    def is_all_python(self) -> bool:
        return self.is_python and all(item.is_all_python() for item in self.items)

    def lines(self, width: int) -> list[str]:
        whole = Expression("(", (self,), ")") if self.operator and len(str(self)) > width else self
        return list(whole._lines(width, "", ""))

    def _inside(self) -> str:
        return (f" {self.operator} " if self.operator else ", ").join(map(str, self.items))

    def _lines(self, width: int, before: str, after: str) -> Iterator[str]:
        if len(line := f"{before}{self}{after}") <= width or not self.items:
            yield line
        elif self.operator:
            for place, item in enumerate(self.items, start=1):
                start = before + self.keyword if place == 1 else f"{self.operator} "
                yield from item._lines(width, start, after if place == len(self.items) else "")
        else:
            yield before + self.keyword + self.opening
            yield from (_INDENT + line for line in self._body(width - len(_INDENT)))
            yield self.closing.lstrip(",") + after

    def _body(self, width: int) -> list[str]:
        is_call, is_single = len(self.opening) > 1, len(self.items) == 1 and self.closing == ")"
        if is_call and len(line := self._inside()) <= width:
            return [line]
        return [line for item in self.items for line in item._lines(width, "", "" if is_single else ",")]


def joined(operator: str, operands: list[Expression]) -> Expression:
    """The operands with the operator between them, in parentheses where Python needs them."""
    first, *rest = operands
    operands = [*first.items, *rest] if first.operator == operator else operands
    looser = PRECEDENCE[: PRECEDENCE.index(operator) + 1]
    items = (Expression("(", (item,), ")") if item.operator in looser else item for item in operands)
    return Expression(items=tuple(items), operator=operator)
