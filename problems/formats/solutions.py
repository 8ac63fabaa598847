"""Solutions that are plain lists of numbers."""

import numpy as np

from ...template.toolkit import FilePath
from .text import read_numeric


def read_bits(path: FilePath) -> np.ndarray:
    text = read_numeric(path)
    values = text.numbers()
    if len(wrong := np.flatnonzero((values != 0) & (values != 1))):
        raise text.error(f"{values[wrong[0]]:.15g} is not 0 or 1.", text.line_of(wrong[0]))
    return values.astype(np.int64)


def read_classes(path: FilePath) -> np.ndarray:
    """Any whole numbers, of which only equality counts. They come back from 0 and without gaps."""
    text = read_numeric(path)
    values = text.numbers()
    if len(wrong := np.flatnonzero(values % 1)):
        raise text.error(f"{values[wrong[0]]:.15g} is not a whole number.", text.line_of(wrong[0]))
    return np.unique(values, return_inverse=True)[1]
