"""Jobs on machines, with a solution type and a neighbourhood of their own."""

import math

import numpy as np

from vales.instantiations import simulated_annealing, tabu_search
from vales.template import Neighborhood, Problem, Solution, part, solve, state, struct, testing


@struct
class Schedule(Solution):  # values[job] is a machine; the cost is the sum of the squared loads
    times: np.ndarray
    loads: np.ndarray = state(init=True)

    def randomize(self, random):
        for job in range(len(self.values)):
            self.values[job] = random.below(len(self.loads))

    def refresh(self):
        self.loads.fill(0)
        for job, machine in enumerate(self.values):
            self.loads[machine] += self.times[job]

    def evaluate(self):
        return (self.loads**2).sum()


@part
class Relocate(Neighborhood[Schedule]):  # a move is a job and a machine
    def sample(self, schedule, random):
        return random.below(len(schedule.values)), random.below(len(schedule.loads))

    def delta(self, schedule, move):
        time, old, new = schedule.times[move[0]], schedule.values[move[0]], move[1]
        return math.inf if old == new else 2.0 * time * (time + schedule.loads[new] - schedule.loads[old])

    def apply(self, schedule, move):
        job, machine = move
        schedule.loads[schedule.values[job]] -= schedule.times[job]
        schedule.loads[machine] += schedule.times[job]
        schedule.values[job] = machine

    def scan(self, schedule, job, visitor):
        for machine in range(len(schedule.loads)):
            if visitor.offer((job, machine), self.delta(schedule, (job, machine))):
                return True
        return False

    def attributes(self, schedule, move):  # "this job is on this machine"
        first = move[0] * len(schedule.loads)
        return (first + schedule.values[move[0]],), (first + move[1],)


class Balancing(Problem):
    def __init__(self, times, machines):
        self.times, self.machines = np.asarray(times), machines

    def new_solution(self):
        return Schedule(np.zeros(len(self.times), int), self.times, np.zeros(self.machines, int))

    def defaults(self):
        return {"move": Relocate()}


problem = Balancing(range(1, 25), machines=4)
testing.check_neighborhood(problem, Relocate())
for algorithm in (simulated_annealing(), tabu_search()):
    print(solve(problem, algorithm, iterations=20_000, seed=1).cost)
