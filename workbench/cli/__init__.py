"""The `vales` command."""

from importlib import metadata
from typing import Annotated

import typer

from . import browsing, caching, comparing, reproducing, solving, tuning

app = typer.Typer(
    help="Declare a metaheuristic as levels of hooks, and it runs as fast as C.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(solving.solve)
app.command()(solving.resume)
app.command()(comparing.compare)
app.command()(tuning.tune)
app.command()(tuning.design)
app.command("list")(browsing.list_)
app.command()(browsing.explain)
app.command()(reproducing.reproduce)
app.command("cache")(caching.cache_)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        typer.echo(f"vales {metadata.version('vales')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    app(prog_name="vales")
