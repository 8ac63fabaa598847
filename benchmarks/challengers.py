"""The recipes for the QAP and Max-Cut beside general algorithms of the catalogue."""

import statistics

import common

from vales import instantiations as named
from vales.problems import maxcut, qap
from vales.template import Algorithm, Default, RandomWalk, hooks, solve


def iterated_tabu_search() -> Algorithm:
    tabu = named.tabu_search(tenure=(2, 12), until=hooks.UntilStagnant(400))
    return named.iterated_local_search(
        RandomWalk(Default("move"), share=0.25), tabu, acceptance=hooks.Always()
    )


RACES = {
    "qap/{}.dat": (
        qap.read,
        ["chr25a", "kra30a", "ste36a", "tai50a", "tai50b", "sko100a"],
        [named.robust_tabu_search, iterated_tabu_search, named.breakout_local_search],
    ),
    "maxcut/{}.txt": (
        maxcut.read,
        ["G14", "G32", "G55"],
        [named.parallel_tempering, named.breakout_local_search],
    ),
}

if __name__ == "__main__":
    parser = common.data_parser(__doc__)
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--seeds", type=int, default=4)
    options = parser.parse_args()
    for pattern, (read, names, challengers) in RACES.items():
        for name in names:
            path = options.data / pattern.format(name)
            problem, best = read(path), common.best_known(path.parent)[name]
            for declare in (None, *challengers):
                algorithm = declare() if declare else named.recommended(problem)
                costs = [
                    solve(common.shuffled(problem, seed), algorithm, seconds=options.seconds, seed=seed).cost
                    for seed in range(options.seeds)
                ]
                excess = 100 * problem.own_sense(statistics.mean(costs) - best) / best
                print(f"{name:<8}{(declare or named.recommended).__name__:<28}{excess:6.2f}%")
