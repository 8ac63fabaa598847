import collections

import numpy as np
from scipy import stats

from vales.template import Random


def test_gives_the_published_outputs_of_splitmix64():
    random = Random(1234567)
    assert [random.bits() for _ in range(3)] == [
        6457827717110365317,
        3203168211198807973,
        9817491932198370423,
    ]


def test_draws_follow_their_distributions():
    random = Random(1)
    assert stats.kstest([random.uniform() for _ in range(5000)], "uniform").pvalue > 0.01
    assert stats.kstest([random.normal() for _ in range(5000)], "norm").pvalue > 0.01
    draws = np.array([random.exponential() for _ in range(200_000)])
    assert stats.kstest(draws, "expon").pvalue > 0.01
    assert stats.binomtest(int((draws > 8).sum()), len(draws), np.exp(-8)).pvalue > 0.01
    others = np.bincount([random.other(5, 2) for _ in range(4000)])
    assert others[2] == 0
    assert stats.chisquare(others[[0, 1, 3, 4]]).pvalue > 0.01


def test_shuffles_are_uniform():
    random, seen = Random(2), collections.Counter()
    for _ in range(4800):
        random.shuffle(values := np.arange(4))
        seen[tuple(values)] += 1
    assert len(seen) == 24
    assert stats.chisquare(list(seen.values())).pvalue > 0.01
