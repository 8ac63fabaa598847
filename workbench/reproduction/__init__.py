"""`vales reproduce`: our figures beside those of a paper.

Each paper is a module with `TABLES`, `RANKING` and `figures`.
"""

from . import voudouris_tsang
from .runner import Options

__all__ = ["PAPERS", "Options"]

PAPERS = {"voudouris-tsang": voudouris_tsang}
