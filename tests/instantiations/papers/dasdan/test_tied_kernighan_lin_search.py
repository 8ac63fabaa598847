import coded
import plain
import pytest

from vales.instantiations import tied_kernighan_lin_search
from vales.template import InputError, solve


@pytest.mark.parametrize(
    ("problem", "cost", "word", "length"),
    [(coded.problem(), coded.cost, None, 6), (plain.PROBLEM, plain.cost, 4, 4)],
)
@pytest.mark.parametrize("seed", plain.SEEDS)
def test_is_figure_2_on_the_first_word(seed, problem, cost, word, length):
    algorithm = tied_kernighan_lin_search(word=word)
    start = tuple(solve(problem, algorithm, iterations=0, seed=seed, compiled=False).solution.tolist())
    assert start == start[:length] * 3
    visited, _ = coded.figure_2(start[:length], range(length), cost=lambda first: cost(first * 3))
    ours = plain.iterations_of(algorithm, problem, seed=seed)
    assert [x for step, x in enumerate(ours) if step % (length + 1) < length] == [
        first * 3 for first in visited
    ]


def test_a_word_must_divide_the_string():
    with pytest.raises(InputError, match="12 bits cannot be cut into words of 5"):
        solve(plain.PROBLEM, tied_kernighan_lin_search(word=5))
