"""What can be written, what is refused, and what is derived from it."""

import dataclasses
import pickle

import attrs
import numpy as np
import pytest
from expressions import SPACES, N, build, check_walk, function

from vales.instantiations import simulated_annealing, tabu_search
from vales.problems import bits, derived, integers, permutations
from vales.problems.spaces import objective
from vales.problems.spaces.derived import building
from vales.template import InputError, Setup, resume, solve, testing

WRITTEN = [
    ("permutations", "abs(derived.inverse(x)[order] - derived.inverse(x)[some]).max()"),
    ("permutations", "w @ np.maximum(np.cumsum(abs(f)[x]) - f[x], 0)"),
    ("permutations", "(1 / abs(x[1:] - x[:-1])).sum()"),  # half of a swap would divide by 0
    ("permutations", "np.linalg.norm(F[x, :2] - F[np.roll(x, 1), :2], axis=1).sum()"),
    ("permutations", "np.where(T > 3, np.inf, F)[x, np.roll(x, -1)].sum()"),
    ("permutations", "(F * T[np.ix_(x, x)]).trace() + np.arange(N)[x][0]"),
    ("permutations", "(lambda t: T[t[:-1], t[1:]].sum())(np.concatenate(([0], x, [0])))"),
    ("integers", "np.bincount(x, np.where(w > 2, np.inf, f), N).min()"),
    ("integers", "np.bincount(x, f, N).std() + math.sqrt(x.sum()) + float(x[0] > 1)"),
    ("integers", "sum(x[i] * w[i] for i in range(N)) + max(x) + int(any(x == 3))"),
    ("integers", "np.take(f, x) @ np.take_along_axis(F, x[:, None], 1).ravel() + round(x.mean())"),
    ("integers", "np.einsum('ij,i,j', F, x, x) + np.stack([x, w]).T.min(1).sum()"),
    ("integers", "(np.lib.stride_tricks.sliding_window_view(x > 0, 3).sum(1) > 2).sum()"),
    ("integers", "(abs(small).astype(np.uint8)[x] - np.uint8(60)).max() * 1"),
    ("bits", "T[:, x == 1].sum(axis=1).min() + np.sum(f[x.astype(bool)]) + (A.T.dot(x) > 1).sum()"),
    ("bits", "((T > 2) @ (x == 1)).sum() + (f.astype(np.float32) * x.astype(np.float32) / 3).max().item()"),
    ("permutations", "derived.fold(lambda s, a: max(s, a) + a, 0, abs(small)[x]).sum()"),
    ("permutations", "derived.fold(lambda s, j: (s[0] + F[s[1], j], j), (0, 0), x)[0].sum()"),
    ("bits", "7"),
]


@pytest.mark.parametrize(("space", "cost"), WRITTEN)
def test_what_people_write(space, cost):
    problem = build(space, cost)
    for moves in SPACES[space][1]:
        check_walk(problem, moves, steps=2)


@pytest.mark.parametrize(
    ("cost", "advice"),
    [
        ("1 if x[0] else 2", "np.where"),
        ("[1, 2, 3][x[0]]", "index arrays and not lists"),
        ("len(np.unique(x))", "distinct"),
        ("np.argsort(x)[0]", "inverse"),
        ("np.bincount(x).max()", "minlength=6"),
        ("np.bincount(x, minlength=4).max()", "minlength of at least 6"),
        ("w[2 * x].sum()", "index can be 10, outside 0 to 5"),
        ("A[x, x].sum()", "toarray"),
        ("A.multiply(x[:, None] == x).sum()", "toarray"),
        ("len(w[x > 0])", "no fixed length"),
        ("x.sum() + np.random.rand()", "random numbers"),
        ("sum(x[i % N] for i in range(500))", "whole arrays"),
        ("(x * 2**40 * 2**40).sum()", "overflow"),
        ("x * 2", "one real number"),
    ],
)
def test_a_refusal_says_what_to_write(cost, advice):
    with pytest.raises(InputError, match=advice):
        build("integers", cost)


def test_too_many_terms_are_refused(monkeypatch):
    monkeypatch.setattr(building, "MOST_TERMS", 20)
    with pytest.raises(InputError, match=r"more than 20 terms.*sparse"):
        build("integers", "(x[:, None] == x).sum()")


def test_a_refusal_shows_the_line_in_a_helper():
    def positions(p):
        found = np.empty(len(p), int)
        found[p] = np.arange(len(p))
        return found

    line = positions.__code__.co_firstlineno + 2
    with pytest.raises(InputError, match=rf"(?s)test_tracing.py, line {line}: .*inverse\(p\).*found\[p\] = "):
        permutations.problem(lambda p: positions(p)[0], 4, delta="derive")


def test_a_change_in_place_is_refused_only_if_a_view_could_see_it():
    def cost(x, is_viewed):
        y = x * 2
        head = y[:2] if is_viewed else x[:2]
        y += 1
        return y.sum() + head.sum()

    assert "derived" in bits.problem(cost, 4, data=(False,), delta="derive").describe()
    with pytest.raises(InputError, match="in place"):
        bits.problem(cost, 4, data=(True,), delta="derive")


def test_an_index_out_of_bounds_names_its_line():
    problem = integers.problem(lambda x, w: w[x + x[0]].sum(), 3, 0, 3, data=(np.arange(4),), delta="derive")
    with pytest.raises(IndexError, match=r"test_tracing\.py, line \d+: an index is out of bounds"):
        solve(problem, tabu_search(), iterations=9, initial=[0, 0, 0], compiled=False)


def test_arrays_in_an_object_and_data_that_has_changed():
    @dataclasses.dataclass
    class Instance:
        prices: np.ndarray

    instance = Instance(np.array([3, 1, 2]))
    problem = integers.problem(lambda x, it: it.prices[x].sum(), 2, 0, 2, data=(instance,), delta="derive")
    assert solve(problem, tabu_search(), iterations=9, compiled=False).cost == 2
    instance.prices[0] = 0
    assert solve(problem, tabu_search(), iterations=9, compiled=False).cost == 0


def conflicts(x, u, v):
    return (x[u] == x[v]).sum()


def coloring(vertices, edges, colors, **options):
    u, v = np.random.default_rng(vertices).integers(vertices, size=(2, edges))
    return integers.problem(conflicts, vertices, 0, colors - 1, data=(u, v), **options)


def test_new_data_gives_the_same_class():
    small, large = (coloring(*sizes, delta="derive") for sizes in [(20, 50, 3), (70, 900, 9)])
    assert type(small.new_solution().circuit) is type(
        pickle.loads(pickle.dumps(large)).new_solution().circuit
    )
    assert "900 terms; a change of one site touches about 26" in large.describe()


def test_the_table_gives_the_run_of_the_plain_cost():
    plain, quick = (
        solve(coloring(12, 50, 3, delta=delta), tabu_search(), iterations=60, seed=1, compiled=False)
        for delta in (None, "derive")
    )
    assert (plain.levels, plain.solution.tolist()) == (quick.levels, quick.solution.tolist())


@pytest.mark.parametrize(
    ("cost", "constant"),
    [
        ("(T + T.T)[x, np.roll(x, -1)].sum()", "Swap, Insert and Reverse"),
        ("np.hypot(f[x[1:]] - f[x[:-1]], w[x[1:]] - w[x[:-1]]).sum() + w[x[-1]]", "Swap, Insert and Reverse"),
        ("T[x, np.roll(x, 1)].sum()", "Swap and Insert take"),
        ("(w * (T + T.T)[x, np.roll(x, -1)]).sum()", None),
        ("(T + T.T)[x, np.roll(x, 2)].sum()", None),
    ],
)
def test_tours_are_recognised(cost, constant):
    problem = build("permutations", cost)
    assert constant in problem.describe() if constant else "constant time" not in problem.describe()
    for moves in (permutations.Insert(), permutations.Reverse()):
        check_walk(problem, moves, steps=2)


@pytest.mark.parametrize(
    ("space", "cost", "constraint"),
    [
        ("bits", "(abs(w) * (A @ x == 1)).sum() + f @ x", "T @ x <= 6"),
        ("integers", "(np.bincount(x, w, N) ** 2).sum()", "np.bincount(x // 2, T[x, order], N) <= f"),
        ("integers", "f[x[some]].sum()", "x[order] <= w"),
    ],
)
def test_deltas_that_only_read(space, cost, constraint):
    problem = build(space, cost, constraint)
    assert problem.new_solution().circuit.has_probe
    check_walk(problem, SPACES[space][1][0], steps=5)


@pytest.mark.parametrize(
    ("cost", "traits"),
    [
        ("(x[order] == x[some]).sum()", {"has_rare_terms", "counts_faults", "has_labels"}),
        ("(np.triu(T, 1) * (x[:, None] == x)).sum()", {"has_rare_terms", "has_labels"}),
        ("(x[order] == x[some]).sum() + (x[0] == 1)", {"has_rare_terms", "counts_faults"}),
        ("x.sum() ** 2", set()),
    ],
)
def test_the_form_is_read_off_the_graph(cost, traits):
    form = derived.form_of(integers.problem(function(cost), N, 0, 5, delta="derive"))
    assert {name for name, holds in attrs.asdict(form).items() if holds is True} == {"has_deltas", *traits}
    assert derived.form_of(integers.problem(function(cost), N, 0, 5)) is None


@pytest.mark.parametrize(
    ("space", "cost", "constraint"),
    [
        ("bits", "x @ F @ x", None),
        ("integers", "(w * (x[order] == x[some])).sum() + f[x].sum()", "x[:-1] <= x[1:] + 1"),
        ("permutations", "(F * T[x[:, None], x]).sum()", None),
        ("permutations", "abs(x[order] - x[some]).sum()", "x[some] != x[::-1] + 1"),
    ],
)
def test_moves_on_two_sites_read_the_table(space, cost, constraint):
    problem = build(space, cost, constraint)
    assert "swaps read the table" in problem.describe()
    for moves in SPACES[space][1]:
        check_walk(problem, moves, steps=4)


def test_a_computed_array_that_is_indexed_by_x_touches_only_the_readers_of_what_has_changed():
    problem = integers.problem(lambda x: np.bincount(x, minlength=50)[x].sum(), 1000, 0, 49, delta="derive")
    assert "2,000 terms; a change of one site touches about 42" in problem.describe()
    for cost in ("(w * np.bincount(x, f, N)[x]).sum()", "np.cumsum(x[x[x]]) @ f"):
        check_walk(build("integers", cost), integers.Swap(), steps=6)


def test_a_description_is_in_plain_words():
    def cost(x):
        return x[0]

    problem = integers.problem(cost, 3, 1, 4, constraints={"few": lambda x: x.sum() <= 5}, delta="derive")
    assert problem.describe().splitlines()[:3] == [
        "<minimize cost over 3 integers from 1 to 4>",
        "cost: derived, 1 term; a change of one site touches about 0",
        "constraint few (1 weight): derived, 4 terms; a change of one site touches about 2",
    ]


def test_floats_do_not_drift():
    weights = np.random.default_rng(0).random(N) * 10.0 ** np.arange(-4, 8, 2)
    problem = integers.problem(lambda x: np.bincount(x, weights, 3)[1:].sum(), N, 0, 2, delta="derive")
    sandbox = testing.Sandbox(problem, integers.Reassign())
    for site, value in [*np.random.default_rng(0).integers(0, (N, 3), (500, 2)), *((i, 0) for i in range(N))]:
        sandbox.solution.assign(site, value)
    assert sandbox.solution.evaluate() == 0


def test_the_helpers_on_plain_arrays():
    assert derived.inverse([2, 0, 1]).tolist() == [1, 2, 0]
    assert derived.distinct([[1, 1, 4], [0, 2, 3]], axis=1).tolist() == [2, 3]
    assert derived.fold(lambda s, a: (s[1], s[0] + a), (0, 1), [1, 2]).tolist() == [[1, 1], [1, 3]]
    with pytest.raises(InputError, match="each number stands once"):
        derived.inverse([0, 0])


def test_only_what_is_exact_and_quicker_is_derived_unasked():
    calls = []
    assert "by its changes" in coloring(100, 3000, 9).describe()
    assert "may not pay" in coloring(20, 50, 3).describe()
    assert "round" in bits.problem(function("(f * x).sum()"), N).describe()
    assert "effects" in bits.problem(lambda x: calls.append(x) or 0, N).describe()
    assert not calls
    outgrown = integers.problem(lambda x: np.bincount(x + x[::-1], minlength=9).max(), 5000, 0, 9)
    assert "may outgrow its minlength" in outgrown.describe()


def test_a_cost_that_was_refused_is_not_traced_for_the_next_run(monkeypatch):
    traced = []
    monkeypatch.setattr(objective, "_REFUSED", {})
    monkeypatch.setattr(
        objective, "stand_in", lambda problem: traced.append(len(problem.space.lower)) or "No."
    )
    for size in (20, 20, 21):
        problem = coloring(size, 50, 3)
        assert problem._stand_in(Setup(problem, 0, {})) == "No."
    assert traced == [20, 21]


@pytest.mark.slow
def test_that_changes_neither_the_run_nor_its_checkpoint(tmp_path, caplog):
    problem, options = coloring(100, 3000, 9), {"iterations": 300_000, "seed": 1}
    plain = solve(problem, simulated_annealing(), **options, compiled=False)
    solve(problem, simulated_annealing(), **options, checkpoint=tmp_path / "run.zip", progress=lambda _: True)
    resumed = resume(problem, simulated_annealing(), tmp_path / "run.zip", compiled=False)
    quick = solve(problem, simulated_annealing(), **options)
    assert plain.levels == quick.levels == resumed.levels
    assert "checkpoint" not in caplog.text
