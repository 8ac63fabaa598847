import errno
import json
import os
import zipfile
from pathlib import Path

import attrs
import plain
import pytest
import samples

from vales import instantiations as named
from vales.problems import bisection, floats, functions, landscapes, tsp
from vales.template import (
    Adaptive,
    Algorithm,
    Checkpointing,
    InputError,
    RelinkByMoves,
    Stages,
    hooks,
    resume,
    solve,
)
from vales.template.checkpoints import Checkpoint, Keeper
from vales.template.parallel import ThreadPool

CITIES = tsp.random_euclidean(30)
TEAMS = named.population_annealing(teams=2, sweeps=1).levels[0]
CASES = {
    "annealing": (CITIES, named.simulated_annealing(), 3000),
    "tabu": (samples.SMALL["qap"], named.tabu_search(), 200),
    "guided": (CITIES, named.guided_local_search(duration=20), 60),
    "lockstep": (
        samples.SMALL["qubo"],
        Algorithm(attrs.evolve(TEAMS, population_size=5, cluster_size=2)),
        50,
    ),
    "passes": (bisection.random_graph(40, 4), named.kernighan_lin(), 60),
    "genetic": (plain.PROBLEM, named.genetic_algorithm(population_size=10), 103),
    "memetic": (landscapes.hiff(16), named.greene_genetic_algorithm(max_flips=2, population_size=8), 70),
    "noisy": (functions.f4(), named.dasdan_genetic_algorithm(population_size=6), 20),
    "growing": (tsp.random_clustered(12), named.recommended_tsp().tailor(12, 10), 36),
    "chains": (CITIES, named.parallel_chained_local_optimization(chains=3, interval=4), 45),
    "ruins": (CITIES, named.adaptive_large_neighborhood_search(), 45),
    "relinking": (plain.PROBLEM, named.scatter_search(RelinkByMoves(), population_size=4), 45),
    "stages": (
        CITIES,
        Stages(
            named.genetic_algorithm(population_size=4),
            named.simulated_annealing() >> named.tabu_search(),
            shares=(1, 2),
        ),
        45,
    ),
    "islands": (CITIES, named.islands(named.simulated_annealing() >> named.tabu_search(), count=2), 80),
    "adaptive": (
        CITIES,
        named.iterated_local_search(Adaptive(tsp.DoubleBridge(), tsp.Reinsert(), segment=4)),
        45,
    ),
    "floats": (
        floats.rosenbrock(3),
        named.differential_evolution(population_size=4) >> named.evolution_strategy(),
        40,
    ),
    "steps": (floats.rosenbrock(3), named.simulated_annealing(), 100),
    "compaction": (bisection.random_graph(60, 4), named.recommended_bisection(), 5),
}


@pytest.fixture
def copies(monkeypatch):
    """The run is saved before every iteration, and each version of the file is kept."""
    kept, save = [], Keeper._save

    def save_again(keeper):
        save(keeper)
        kept.append(Path(keeper._options.path).read_bytes())
        keeper._request[0] = len(kept) < 40
        return 0

    monkeypatch.setattr(Keeper, "_save", save_again)
    monkeypatch.setattr(
        Keeper,
        "connect",
        lambda keeper, call: (vars(keeper).update(_call=call), keeper._request.fill(not kept)),
    )
    return kept


def broken_and_whole(case, copies, path, *, first, second):
    problem, algorithm, iterations = CASES[case]
    whole = samples.essence(solve(problem, algorithm, iterations=iterations, seed=3, compiled=False))
    assert (
        samples.essence(solve(problem, algorithm, iterations=iterations, seed=3, checkpoint=path, **first))
        == whole
    )
    for content in (copies[len(copies) // 2], copies[-2]):
        path.write_bytes(content)
        assert Checkpoint.read(path).header["iterations"] > 0
        assert samples.essence(resume(problem, algorithm, path, **second)) == whole
    assert samples.essence(resume(problem, algorithm, path)) == whole  # now from the stored result


@pytest.mark.parametrize("case", CASES)
def test_a_resumed_run_ends_as_an_unbroken_one(case, copies, tmp_path):
    broken_and_whole(case, copies, tmp_path / "run", first={"compiled": False}, second={"compiled": False})


@pytest.mark.parametrize("case", ["annealing", "genetic"])
@pytest.mark.slow
def test_compiled_too(case, copies, tmp_path):
    broken_and_whole(case, copies, tmp_path / "run", first={}, second={})


@pytest.mark.parametrize(("first", "second"), [(1, 2), (2, 1)])
def test_and_on_another_number_of_workers(first, second, copies, tmp_path, monkeypatch):
    monkeypatch.setattr(ThreadPool, "least_seconds", 0.0)
    options = ({"workers": count, "compiled": False} for count in (first, second))
    broken_and_whole("chains", copies, tmp_path / "run", first=next(options), second=next(options))


def interrupted(path, algorithm=CASES["annealing"][1], **options):
    return solve(
        CITIES,
        algorithm,
        iterations=10**9,
        checkpoint=path,
        compiled=False,
        progress=lambda _: True,
        **options,
    )


def test_an_interruption_saves_the_run(tmp_path):
    result = interrupted(tmp_path / "run")
    assert result.stop == "interrupted"
    assert (
        result.iterations - 2000 < Checkpoint.read(tmp_path / "run").header["iterations"] <= result.iterations
    )
    with pytest.raises(InputError, match="holds an unfinished run"):
        interrupted(tmp_path / "run")


def test_a_full_disk_leaves_the_last_good_file(tmp_path, monkeypatch, caplog):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    interrupted(path := tmp_path / "run")
    good = path.read_bytes()
    monkeypatch.setattr(os, "fsync", fail)
    assert (
        resume(CITIES, CASES["annealing"][1], path, compiled=False, progress=lambda _: True).stop
        == "interrupted"
    )
    assert "No space left on device). The last checkpoint stands" in caplog.text
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (good, [path])


def test_damage_and_mismatches_are_refused(tmp_path):
    interrupted(path := tmp_path / "run")
    algorithm, good = CASES["annealing"][1], path.read_bytes()
    with pytest.raises(InputError, match="another instance"):
        resume(tsp.random_euclidean(30, seed=1), algorithm, path)
    with pytest.raises(InputError, match="another algorithm"):
        resume(CITIES, named.simulated_annealing(temperature=hooks.Linear()), path)
    for content in (b"", b"hello", good[:-30], good[:200] + bytes([good[200] ^ 1]) + good[201:]):
        path.write_bytes(content)
        with pytest.raises(InputError, match="damaged, or is no checkpoint"):
            resume(CITIES, algorithm, path)
    with pytest.raises(InputError, match="no such folder"):
        interrupted(Checkpointing(tmp_path / "no" / "run", every=1))
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("header.json", json.dumps({"format": "vales checkpoint", "version": 2}))
    with pytest.raises(InputError, match="a later vales"):
        resume(CITIES, algorithm, path)


def test_a_state_that_this_version_lays_out_otherwise_goes_on_from_its_best_solution(tmp_path, caplog):
    interrupted(path := tmp_path / "run")
    saved = Checkpoint.read(path)
    budget = [[["iterations", saved.header["iterations"] + 5]]]
    arrays = {name: array[:-1] if name.startswith("/") else array for name, array in saved.arrays.items()}
    Checkpoint(saved.header | {"stop": budget}, arrays).write(path)
    result = resume(CITIES, CASES["annealing"][1], path, compiled=False)
    assert result.cost <= CITIES.cost(saved.arrays["best"])
    assert (result.iterations, result.evaluations) == (budget[0][0][1],) * 2
    assert "goes on from its best solution" in caplog.text


def test_it_does_so_too_where_this_version_numbers_the_sites_otherwise(tmp_path, monkeypatch, caplog):
    algorithm = Algorithm(CASES["annealing"][1], renumber=True)
    interrupted(path := tmp_path / "run", algorithm, initial=range(30))
    saved = Checkpoint.read(path)
    assert saved.arrays["initial"].tolist() == [list(range(30))]
    Checkpoint(saved.header | {"stop": [[["iterations", 0]]]}, saved.arrays).write(path)
    monkeypatch.delattr(tsp.TSP, "renumbered")
    result = resume(CITIES, algorithm, path, compiled=False)
    assert result.solution.tolist() == saved.arrays["best"].tolist()
    assert result.cost < CITIES.cost(range(30))
    assert "goes on from its best solution" in caplog.text
