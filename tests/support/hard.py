"""Greene's fitness functions, written from his definitions."""

from vales.problems import landscapes


def ising(x):
    return sum(a == b for a, b in zip(x, [*x[1:], x[0]], strict=True))


def deceptive(x):
    return sum((0.9, 0.8, 0.0, 1.0)[sum(x[first : first + 3])] for first in range(0, len(x), 3))


def hiff(x):
    half = len(x) // 2
    return 1 if len(x) == 1 else len(x) * (len(set(x)) == 1) + hiff(x[:half]) + hiff(x[half:])


def trap(x, below, here=0.9):
    if len(x) == 1:
        return 0
    thirds = [x[first : first + len(x) // 3] for first in range(0, len(x), len(x) // 3)]
    own = (
        (here, 0.5, 0.0, 1.0)[sum(third[0] for third in thirds)]
        if all(len(set(t)) == 1 for t in thirds)
        else 0
    )
    return own * len(x) + sum(trap(third, below, below) for third in thirds)


SMALL = {
    "ising": (landscapes.ising(21), ising),
    "deceptive": (landscapes.deceptive(60), deceptive),
    "hiff": (landscapes.hiff(32), hiff),
    "h_trap_1": (landscapes.h_trap_1(27), lambda x: trap(x, 1.0)),
    "h_trap_2": (landscapes.h_trap_2(27), lambda x: trap(x, 1 + 0.1 / 3)),
}
