import numpy as np
import plain
import pytest

from vales.instantiations import fast_local_search
from vales.problems import qubo

WEIGHTS = plain.WEIGHTS * (plain.WEIGHTS % 6 == 0)


def cost(x):
    return np.array(x) @ WEIGHTS @ np.array(x)


def partners(site):
    return [
        other for other in range(plain.SIZE) if other != site and WEIGHTS[site, other] + WEIGHTS[other, site]
    ]


@pytest.mark.parametrize("order", ["static", "queue"])
@pytest.mark.parametrize("seed", range(8))
def test_searches_only_the_active_sites(seed, order):
    (_, x), active, expected, site = plain.begin(seed), list(range(plain.SIZE)), [], -1
    while active:
        site = (
            active[0] if order == "queue" else min(active, key=lambda other: (other - site - 1) % plain.SIZE)
        )
        active.remove(site)
        if cost(plain.flip(x, site)) < cost(x):
            expected.append(x := plain.flip(x, site))
            active += [other for other in (site, *partners(site)) if other not in active]
    visited = plain.iterations_of(fast_local_search(order=order), qubo.from_matrix(WEIGHTS), seed=seed)
    assert visited == [*expected, x]
