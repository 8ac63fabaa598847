"""The recipes for the QAP and Max-Cut beside general algorithms of the catalogue, all with their defaults."""

import statistics

import common

from vales import instantiations as named
from vales.problems import maxcut, qap
from vales.template import solve

RACES = {
    "qap/{}.dat": (
        qap.read,
        ["tai50b", "ste36a", "chr25a"],
        [named.robust_tabu_search, named.breakout_local_search],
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
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    for pattern, (read, names, challengers) in RACES.items():
        for name in names:
            path = options.data / pattern.format(name)
            problem, best = read(path), common.best_known(path.parent)[name]
            for algorithm in (named.recommended(problem), *(declare() for declare in challengers)):
                costs = [
                    solve(common.shuffled(problem, seed), algorithm, seconds=options.seconds, seed=seed).cost
                    for seed in range(options.seeds)
                ]
                print(
                    f"{name:<8}{algorithm!s:<28}{100 * problem.own_sense(statistics.mean(costs) - best) / best:6.2f}%"
                )
