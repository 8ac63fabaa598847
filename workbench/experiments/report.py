"""A comparison as one HTML page, which needs no other file and runs no script."""

import base64
import collections
from html import escape

from . import charts
from .comparison import Comparison
from .store import Record, is_infeasible

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: white }
body { max-width: 76rem; margin: 2rem auto; padding: 0 1rem }
h1, h2, h3, li, td, summary { overflow-wrap: anywhere }
h1 { margin-top: 3rem }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ddd }
.wide { overflow-x: auto }
table { border-collapse: collapse; margin: 1rem 0; font-variant-numeric: tabular-nums }
caption { text-align: left; font-weight: 600; padding: 0.3rem 0.6rem }
th, td { padding: 0.2rem 0.6rem; border-bottom: 1px solid #e5e5e5 }
td[style*=right] { white-space: nowrap }
img { max-width: 100% }
.key { list-style: none; padding: 0; display: flex; flex-wrap: wrap; gap: 0.3rem 1.4rem }
.chip { color: white; text-shadow: 0 0 2px #0008; font-weight: 600; padding: 0 0.45em; border-radius: 3px }
pre { background: #f6f6f6; padding: 0.8rem; white-space: pre-wrap; font-size: 13px }
.note { color: #555 }
"""
_NOTE = """Excess is measured from the best known cost, or else from the best of any run.
A run succeeds if its excess is at most {within:g}%. {unit} to target is all that the runs spent until they
succeeded or ended, per success. Results and paired tests match the runs that share an instance and a seed,
so they speak of these instances only. A failed or infeasible run ranks last, and counts in no mean."""
_HEAD = '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'


def page(comparison: Comparison) -> str:
    return document("vales comparison", ["<h1>Comparison</h1>", *sections(comparison)])


def document(title: str, body: list[str]) -> str:
    head = f"{_HEAD}\n<title>{title}</title><style>{_STYLE}</style>"
    return (
        f'<!doctype html>\n<html lang="en"><head>{head}</head><body>\n'
        + "\n".join(body)
        + "\n</body></html>\n"
    )


def sections(comparison: Comparison) -> list[str]:
    runs, version = comparison.runs, escape(str(comparison.runs[0]["versions"]["vales"]))
    budgets = dict.fromkeys(" or ".join(f"{n:,} {kind}" for kind, n in run["limits"].items()) for run in runs)
    named = {name: f"{_chip(i)} {escape(name)}" for i, name in enumerate(comparison.ranking)}
    key = f'<ul class="key">{"".join(f"<li>{item}</li>" for item in named.values())}</ul>'
    counts = f"{len(named)} algorithms, {len(comparison.instances)} instances, {len(runs)} runs"
    note = _NOTE.format(within=comparison.within_percent, unit=comparison.unit.capitalize())
    body = [
        f"<p>{counts} of {escape(', '.join(budgets))} each. vales {version}.</p>",
        *(f'<div class="wide">{table.html()}</div>' for table in comparison.tables()),
        f'<p class="note">{note}</p>',
        f"<h2>Ranks</h2>{key}{_image(charts.of_ranks(comparison), 'The mean rank of each algorithm')}",
    ]
    if comparison.over_instances.rows:
        picture = _image(charts.of_critical_difference(comparison), "The critical-difference diagram")
        note = "A bar joins the algorithms that the test over instances does not tell apart at the 5% level."
        body.append(f'<h2>Over instances</h2>{key}{picture}<p class="note">{note}</p>')
    for instance in comparison.instances:
        if any(run["error"] is None for run in comparison.select(instance)):
            picture = _image(
                charts.of_instance(comparison, instance), "Convergence, final costs and time to target"
            )
            body.append(f"<h2>{escape(instance)}</h2>{key}{picture}")
    costless = [run for run in runs if run["error"] is not None]
    body += _causes("Infeasible runs", [run for run in costless if is_infeasible(run)])
    body += _causes("Failed runs", [run for run in costless if not is_infeasible(run)])
    body.append("<h2>Algorithms</h2>")
    for name, heading in named.items():
        body.append(
            f"<h3>{heading}</h3><pre>{escape(comparison.select(algorithm=name)[0]['declaration'])}</pre>"
        )
    return body


def _causes(heading: str, runs: list[Record]) -> list[str]:
    causes = collections.Counter(f"{run['algorithm']} on {run['instance']}: {run['error']}" for run in runs)
    items = "".join(f"<li>{count} &times; {escape(what)}</li>" for what, count in causes.items())
    return [f"<h2>{heading}</h2><ul>{items}</ul>"] if runs else []


def _chip(index: int) -> str:
    return f'<span class="chip" style="background: {charts.color(index)}">{charts.letter(index)}</span>'


def _image(svg: bytes, description: str) -> str:
    return f'<img alt="{description}" src="data:image/svg+xml;base64,{base64.b64encode(svg).decode()}">'
