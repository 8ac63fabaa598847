"""`vales list` and `vales explain`."""

import json
from typing import Annotated

from typer import Argument, Option

from ...template.printing import source
from ...template.runtime.resolving import check_fit, resolve
from .. import catalogue, display, kinds, settings
from .common import JsonOption, ProblemOption, SetOption, reporting


def list_(as_json: JsonOption = False) -> None:
    """List the named algorithms, and the problems that each runs on."""
    with reporting():
        if as_json:
            print(json.dumps(catalogue.entries()))
        else:
            display.show_list(catalogue.entries())


def explain(
    name: Annotated[str, Argument(metavar="ALGORITHM", help="A name, an expression, or FILE.py:NAME.")],
    problem: ProblemOption = None,
    set_: SetOption = None,
    defaults: Annotated[bool, Option("--defaults", help="Show default hooks and parameters too.")] = False,
    python: Annotated[
        bool, Option("--python", help="Print the Python that declares it, and no tree.")
    ] = False,
) -> None:
    """Show an algorithm's levels and hooks; with --problem, that problem's neighbourhoods too."""
    with reporting():
        chosen = [kinds.named(problem)] if problem else list(kinds.all_kinds().values())
        function = catalogue.find(name)
        algorithm = catalogue.declare(
            name, function, settings.parse(set_ or [], [module for kind in chosen for module in kind.parts])
        )
        if problem:
            instance = chosen[0].smallest()
            algorithm = resolve(algorithm, instance)
            check_fit(algorithm, instance, instance.new_solution())
        if python:
            print(source(algorithm, display.out.width))
        else:
            display.show_algorithm(name, function, algorithm, defaults)
