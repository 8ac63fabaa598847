"""Weights under which one cost ranks solutions by their objectives in order."""

import attrs
import numpy as np

_BITS = 48  # of a cost's 53, so that the least step stays above the rounding of sums
_MOST_MARGIN, _LEAST_MARGIN = 10, 2  # bits by which an objective may outgrow its samples
_FEWEST_BITS = 12  # that tell the values of a fractional objective apart


@attrs.frozen(eq=False)
class Order:
    """The first weight is 1. The whole range of each later objective counts less than a step before it.

    The weights are powers of two, so sums of whole numbers are exact. The ranges are estimates, which a run
    checks against its archive, where costs are compared one by one.
    """

    weights: np.ndarray
    steps: np.ndarray  # the least change of each objective that counts, times its weight
    spreads: np.ndarray  # how much each differs among random solutions
    is_coarse: bool  # if a whole objective's step is above 1, or a fractional one has few

    @classmethod
    def of(cls, samples: np.ndarray) -> "Order":
        """`samples` has the costs of a few solutions, one to a row."""
        samples = samples[np.isfinite(samples).all(axis=1)]
        is_whole, largest = (samples == np.rint(samples)).all(axis=0), np.abs(samples).max(axis=0, initial=0)
        sizes = np.ceil(np.log2(np.where(largest > 0, largest, 1))) + 1
        wanted, gaps = np.where(is_whole, sizes, _FEWEST_BITS), len(sizes) - 1
        spare = _BITS - wanted.sum()
        margin = np.clip(spare // gaps, _LEAST_MARGIN, _MOST_MARGIN if is_whole.all() else 2 * _LEAST_MARGIN)
        spare -= gaps * margin
        if spare < 0:
            bits = np.floor(wanted * max(_BITS - gaps * margin, 0) / wanted.sum())
        else:
            bits = wanted + ~is_whole * (spare // max(np.count_nonzero(~is_whole), 1))
        steps = sizes - bits
        weights = np.cumsum([0, *(steps[:-1] - sizes[1:] - margin)])
        spreads = samples.std(axis=0) if len(samples) else np.zeros(len(sizes))
        return cls(
            2**weights, 2 ** (weights + steps), np.where(spreads > 0, spreads, 2**sizes / 8), spare < 0
        )
