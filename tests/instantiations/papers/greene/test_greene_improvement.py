import hard
import plain
import pytest

from vales.instantiations import greene_improvement
from vales.problems import landscapes
from vales.template import Random, solve


@pytest.mark.parametrize("name", hard.SMALL)
@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_figure_1_flip_for_flip(name, seed):
    (problem, fitness), random = hard.SMALL[name], Random(seed)
    start = tuple(random.below(2) for _ in range(problem.size))
    improved, stages = plain.improve_self(start, problem.size // 2, fitness, random)
    assert plain.iterations_of(greene_improvement(), problem, seed=seed) == stages
    assert plain.generations_of(greene_improvement(), problem, seed=seed) == [[improved]]


def test_a_flip_updates_only_the_gains_that_it_changes():
    assert solve(landscapes.deceptive(600), greene_improvement(), compiled=False).evaluations <= 600 + 2 * 300
