"""Algorithms x instances x seeds: a `Bench` makes runs, the `store` keeps them, a `Comparison` reads them."""

from .comparison import Comparison as Comparison
from .running import compare as compare
from .running import grid as grid
from .running import load_results as load_results
