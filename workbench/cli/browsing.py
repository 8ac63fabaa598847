"""`vales list` and `vales explain`."""

import json
from typing import Annotated

from typer import Argument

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
    name: Annotated[str, Argument(metavar="NAME|FILE.py:NAME")],
    problem: ProblemOption = None,
    set_: SetOption = None,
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
        display.show_algorithm(name, function, algorithm)
