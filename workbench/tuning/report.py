"""A finding as one HTML page, in the style of a comparison's."""

from html import escape

from ...template.printing import source
from ..experiments.report import document, sections
from .finding import Finding

_WIDTH = 100
_LONGEST_LIST = 1000  # characters
_NOTE = """The gain is the mean fall in excess, in points of per cent, where both runs have a cost.
p is that of Wilcoxon's signed-rank test on runs with the same instance and seed, with Holm's correction
within each table. The ablation undoes one choice at a time, so
two choices that can stand in for each other both seem idle."""


def page(finding: Finding) -> str:
    facts = [
        str(finding.effort),
        f"Searched on: {', '.join(finding.searched)}.",
        f"Set aside: {', '.join(finding.set_aside) or 'seeds only, so the verdict speaks of this instance'}.",
    ]
    body = [
        "<h1>The algorithm found</h1>",
        f"<pre>{escape(source(finding.algorithm, _WIDTH))}</pre>",
        f"<p><b>{escape(finding.verdict).replace(chr(10), '<br>')}</b></p>",
        *(f'<div class="wide">{table.html()}</div>' for table in finding.tables()),
        f'<p class="note">{_NOTE}</p>',
        *_listed("The search", facts),
        *_listed("The space", finding.space),
        *_listed("Dropped candidates", [f"{text}: {cause}" for text, cause in finding.dropped.items()]),
        "<h1>Comparison on what was set aside</h1>",
        *sections(finding.comparison),
    ]
    return document("vales: the algorithm found", body)


def _listed(heading: str, items: list[str]) -> list[str]:
    """A long list is folded."""
    text = f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>"
    if len(text) > _LONGEST_LIST:
        text = f"<details><summary>{len(items)} entries</summary>{text}</details>"
    return [f"<h2>{heading}</h2>{text}"] if items else []
