"""Shops as plain lists: a verifier and optima by brute force, which share no code with vales."""

import itertools
import random


def verify(routes, starts, setup=lambda first, second: 0):
    """The jobs' ends, if the starts keep each job's order and no machine does two things at once."""
    uses, ends = {}, []
    for job, (route, own) in enumerate(zip(routes, starts, strict=True)):
        ready = 0
        for (machine, time), start in zip(route, own, strict=True):
            assert start >= ready
            ready = start + time
            uses.setdefault(machine, []).append((start, ready, job))
        ends.append(ready)
    for spans in uses.values():
        for (_, end, first), (start, _, second) in itertools.pairwise(sorted(spans)):
            assert start >= end + setup(first, second)
    return ends


def least_makespan(routes):
    def search(steps, job_free, machine_free):
        best = None
        for job, step in enumerate(steps):
            if step < len(routes[job]):
                machine, time = routes[job][step]
                end = max(job_free[job], machine_free.get(machine, 0)) + time
                further = [*steps[:job], step + 1, *steps[job + 1 :]]
                found = search(further, job_free | {job: end}, machine_free | {machine: end})
                best = found if best is None else min(best, found)
        return max(job_free.values()) if best is None else best

    return search([0] * len(routes), dict.fromkeys(range(len(routes)), 0), {})


def flow_ends(times, order):
    free, ends = [0] * len(times[0]), []
    for job in order:
        end = 0
        for machine, time in enumerate(times[job]):
            free[machine] = end = max(end, free[machine]) + time
        ends.append(end)
    return ends


def awkward_routes(seed, jobs=3, longest=3, times=(0, 0, 1, 2, 5, 8)):
    """Jobs that skip and revisit machines, with times of 0."""
    draw = random.Random(seed)
    return [
        [(draw.randrange(3), draw.choice(times)) for _ in range(draw.randint(1, longest))]
        for _ in range(jobs)
    ]


def square_routes(seed, jobs, machines):
    draw = random.Random(seed)
    return [
        [(machine, draw.randint(1, 99)) for machine in draw.sample(range(machines), machines)]
        for _ in range(jobs)
    ]
