"""How near the named algorithms come to the best known values, on shuffled instances and one thread."""

import statistics

import common

from vales import instantiations
from vales.problems import maxcut, qap, qubo, tsp
from vales.template import solve

GSET = "G1", "G11", "G14", "G22", "G32", "G35", "G55", "G70"
SUITES = {  # the reader, the file, the algorithm, the seconds, and each instance's target in per cent
    "tsp": (
        (tsp.read, "tsplib/{}.tsp", instantiations.recommended_tsp, 10),
        {"pr1002": 0.15, "pr2392": 0.3, "fnl4461": 0.25, "usa13509": 0.5, "pla85900": 1},
    ),
    "maxcut": (
        (maxcut.read, "maxcut/{}.txt", instantiations.simulated_annealing, 5),
        dict.fromkeys(GSET, 0.4),
    ),
    "qubo": (
        (qubo.read, "maxcut/{}.txt", instantiations.recommended_qubo, 5),
        dict.fromkeys(["bqp250_1", "bqp500_1", "bqp1000_1"], 0),
    ),
    "qap": (
        (qap.read, "qap/{}.dat", instantiations.recommended_qap, 10),
        dict.fromkeys(["nug30", "bur26a", "tai20a", "chr25a", "ste36a", "tai50b"], 0)
        | {"tai50a": 0.3, "sko100a": 0.03},
    ),
}

if __name__ == "__main__":
    parser = common.data_parser(__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--only", choices=SUITES, action="append")
    options = parser.parse_args()
    for suite in options.only or SUITES:
        (read, pattern, algorithm, seconds), targets = SUITES[suite]
        for name, target in targets.items():
            path, excesses = options.data / pattern.format(name), []
            problem, best = read(path), common.best_known(path.parent)[name]
            for seed in range(options.seeds):
                result = solve(
                    common.shuffled(problem, seed), algorithm(), seconds=seconds, target=best, seed=seed
                )
                excesses.append(100 * problem.own_sense(result.cost - best) / best)
            detail = f"worst {max(excesses):.3f}%"
            common.report(
                f"{name}, mean excess after {seconds} s", statistics.mean(excesses), target, "%", detail
            )
        if suite == "tsp":
            common.report("peak memory of this process so far", common.peak_megabytes(), 500, " MB")
