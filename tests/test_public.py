"""`stored/public.txt` lists what has been released: names, their parameters, commands and flags.

Each line must stay true. To add to it, run this file and append what it prints.
"""

import importlib
import inspect
from pathlib import Path

import typer

from vales import problems
from vales.workbench import cli

RELEASED = Path(__file__).parent / "stored" / "public.txt"
MODULES = ["template", "template.hooks", "template.testing", "instantiations", "workbench"]
MODULES += [f"problems.{name}" for name in problems.__all__]


def parameters(value):
    """Those of the functions, and of the classes that users make: all parts, and a few others."""
    is_made = getattr(value, "__name__", "") in ("Algorithm", "Checkpointing", "Random", "Sandbox", "Stop")
    is_part = inspect.isclass(value) and hasattr(value.__init__, "__wrapped__")
    if not (inspect.isfunction(value) or is_part or is_made):
        return []
    found = inspect.signature(value).parameters.values()
    positional = [
        f"{item.name}@{place}" for place, item in enumerate(found) if item.kind is item.POSITIONAL_OR_KEYWORD
    ]
    return positional + [item.name for item in found if item.kind is item.KEYWORD_ONLY]


def offered():
    found = {}
    for name in MODULES:
        module = importlib.import_module(f"vales.{name}")
        found |= {f"{name}.{item}": parameters(getattr(module, item)) for item in module.__all__}
    for name, command in typer.main.get_command(cli.app).commands.items():
        found[f"vales-{name}"] = [flag for option in command.params for flag in option.opts if flag[0] == "-"]
    return found


def released():
    lines = map(str.split, RELEASED.read_text().splitlines())
    return {(name, item) for name, *items in lines for item in ("", *items)}


def test_all_that_was_released_is_still_offered():
    now = {(name, item) for name, items in offered().items() for item in ("", *items)}
    assert sorted(released() - now) == []


if __name__ == "__main__":
    known = released()
    for name, items in offered().items():
        if any((name, item) not in known for item in ("", *items)):
            print(name, *items)
