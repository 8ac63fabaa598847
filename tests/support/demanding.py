"""A problem with a constraint, written without the derived layer."""

import numpy as np

from vales.problems import bits
from vales.template import Problem, struct


@struct
class Ones(bits.BitString):
    def evaluate(self):
        return -float(self.values.sum())


class AtLeast(Problem):
    """Four bits, of which `wanted` must be set."""

    def __init__(self, wanted):
        self.wanted = wanted

    def new_solution(self):
        return Ones(np.zeros(4, np.int64))

    def defaults(self):
        return bits.defaults()

    def constraints_broken_by(self, values):
        return {"enough": missing} if (missing := self.wanted - int(np.sum(values))) > 0 else {}


class Perverse(AtLeast):
    """A solution that breaks the constraint is reported as cheaper than one that keeps it."""

    def cost(self, values):
        return -99 if self.constraints_broken_by(values) else super().cost(values)
