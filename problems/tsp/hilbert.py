"""The order of points along a space-filling curve."""

import numpy as np

_BITS = 15  # of each coordinate


def hilbert_order(points: np.ndarray) -> np.ndarray:
    """By the two coordinates that spread the most, so that points near in the order are near in space."""
    axes = np.ascontiguousarray(points.T)
    spans, lowest = np.ptp(axes, axis=1), axes.min(axis=1, keepdims=True)
    scaled = (axes - lowest)[np.resize(np.argsort(-spans, kind="stable"), 2)] / (spans.max() or 1.0)
    x, y = (scaled * (2**_BITS - 1)).astype(np.int32)
    keys = np.zeros(len(points), np.int32)
    for bit in reversed(range(_BITS)):
        right, up = x >> bit & 1, y >> bit & 1
        keys = keys << 2 | (3 * right ^ up)
        mirror, swap = -(right & ~up), (x ^ y) & (up - 1)  # the lower quadrants are turned
        x, y = x ^ mirror ^ swap, y ^ mirror ^ swap
    return np.argsort(keys, kind="stable")
