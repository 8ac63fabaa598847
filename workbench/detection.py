"""Which problem a file holds. Its reader then finds any fault."""

import logging
import re
import warnings
from pathlib import Path

from ..problems.bisection.files import COLUMN_TITLES
from ..problems.formats.text import Text, read_text, suffix
from ..problems.tsp.files import is_tsplib
from .kinds import FILED, KINDS, Kind

_BY_SUFFIX = {
    **dict.fromkeys((".tsp", ".atsp", ".vrp", ".tour"), "tsp"),
    **dict.fromkeys((".graph", ".metis", ".chaco", ".edges", ".edgelist", ".el"), "bisection"),
}
_SAMPLE = 200  # lines


def detect(path: Path) -> Kind:
    return KINDS[_BY_SUFFIX.get(suffix(path)) or _by_content(read_text(path))]


def _by_content(text: Text) -> str:
    if is_tsplib(text):
        return "tsp"
    if suffix(text.path) in (".csv", ".tsv"):
        rows = (
            tuple(re.findall(r"\w+", line.lower())[:2]) for line in text.content[:10_000].split("\n")[:10]
        )
        return "bisection" if COLUMN_TITLES.intersection(rows) else "tsp"
    with warnings.catch_warnings(action="ignore"):  # the reader will say what it passes over
        header, rest = text.without_comments("#%").without_semicolons().without_titles().split_first_row()
    words = header.content.split()
    widths = [len(row.split()) for row in rest.content[: 2**22].split("\n", _SAMPLE)[:_SAMPLE] if row.strip()]
    if re.fullmatch(r"\d{1,18}", words[0], re.ASCII):
        if len(words) == 1:
            return "qubo" if widths[:2] == [2, 3] else "qap"
        if _is_metis(words, widths, rest):
            return "bisection"
        if set(widths[:-1] or widths) <= {3}:
            if re.search(r"(?m)^[ \t]*(\d+)[ \t]+\1[ \t]", rest.content):
                return "qubo"
            advice = "Reading %s as Max-Cut. For a QUBO with no diagonal, pass --problem qubo."
            logging.getLogger("vales").warning(advice, text.path)
            return "maxcut"
    raise text.error(f"cannot tell which problem it holds; pass --problem with one of {', '.join(FILED)}.")


def _is_metis(header: list[str], widths: list[int], body: Text) -> bool:
    """It has a line for each vertex. The other formats have a line of three numbers for each edge."""
    if len(header) > 4 or not all(word.isascii() and word.isdigit() and len(word) < 19 for word in header):
        return False
    if len(header) > 2 or not set(widths[:-1] or widths) <= {3}:
        return len(header) == 2 or bool(re.fullmatch("[01]{1,3}", header[2]))
    return 0 < int(header[1]) * 2 == body.row_lengths().sum()
