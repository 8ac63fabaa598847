"""The `vales` command."""

import typer

from . import browsing, comparing, reproducing, solving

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
app.command("list")(browsing.list_)
app.command()(browsing.explain)
app.command()(reproducing.reproduce)


def main() -> None:
    app(prog_name="vales")
