"""`vales reproduce`: our figures beside those of a paper.

Each paper is a module with `TABLES` and `figures`, and with `RANKING` if one table can be plotted.
"""

from . import dasdan, greene, martin_otto, voudouris_tsang
from .runner import Options as Options

PAPERS = {"martin-otto": martin_otto, "voudouris-tsang": voudouris_tsang, "dasdan": dasdan, "greene": greene}
