from vales.instantiations import recommended_bisection, simulated_annealing
from vales.problems import bisection, tsp
from vales.template import Algorithm, Stages, hooks


def test_default_hooks_are_shown_only_if_asked_for():
    annealing = simulated_annealing(tsp.TwoOpt(), temperature=2)
    assert annealing.outline().splitlines() == [
        "single-level point-based local search",
        "└─ level 1",
        "   ├─ NEIGHBORHOOD  tsp.TwoOpt()",
        "   └─ REDUCE NEIGHBORS  Metropolis(temperature=2.0)",
    ]
    assert "GENERATE NEIGHBORS  RandomNeighbor(count=1)" in annealing.outline(defaults=True)


def test_a_search_inside_a_part_is_drawn_once_below_the_part():
    inner = simulated_annealing(bisection.Exchange(), until=hooks.UntilCount(9))
    outer = Algorithm(simulated_annealing(bisection.Compaction(inner)), initialize=hooks.Descended(by=inner))
    assert outer.outline().splitlines()[1:] == [
        "├─ level 1",
        "│  ├─ NEIGHBORHOOD  bisection.Compaction(A)",
        "│  │  └─ search A  (simulated_annealing)",
        "│  │     └─ level 1",
        "│  │        ├─ NEIGHBORHOOD  bisection.Exchange()",
        "│  │        ├─ REDUCE NEIGHBORS  Metropolis()",
        "│  │        └─ CONTINUE ITERATION  UntilCount(rounds=9)",
        "│  └─ REDUCE NEIGHBORS  Metropolis()",
        "└─ INITIALIZE  Descended(by=A)",
    ]


def test_the_largest_recipe_fits_a_screen():
    lines = recommended_bisection().outline(width=80).splitlines()
    assert len(lines) <= 45
    assert max(map(len, lines)) <= 80


def test_a_notebook_shows_the_source_and_the_tree_as_text():
    shown = Algorithm(simulated_annealing(), tailor=lambda *_: None)._repr_html_()
    assert "Algorithm(simulated_annealing(), tailor=&lt;lambda&gt;)" in shown
    assert "REDUCE NEIGHBORS  Metropolis()" in shown


def test_stages_are_drawn_without_the_hooks_that_host_them():
    annealing = simulated_annealing()
    assert Stages(annealing, annealing, shares=(3, 1)).outline().splitlines()[1:] == [
        "└─ level 1",
        "   ├─ stage 1, 75% of the budget: search A  (simulated_annealing)",
        "   │  └─ level 1",
        '   │     ├─ NEIGHBORHOOD  Default("move")',
        "   │     └─ REDUCE NEIGHBORS  Metropolis()",
        "   └─ stage 2, 25% of the budget: search A  (simulated_annealing)",
    ]
