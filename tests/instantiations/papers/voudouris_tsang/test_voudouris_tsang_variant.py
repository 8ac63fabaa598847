import pytest
import samples

from vales.instantiations import voudouris_tsang_variant
from vales.problems import tsp
from vales.template import InputError, hooks, solve

SEARCHES = ["BI-2Opt", "FI-2Opt", "FLS-2Opt", "FI-3Opt", "FLS-3Opt", "FI-LK", "FLS-LK"]


@pytest.mark.parametrize("search", SEARCHES)
def test_each_search_is_the_same_level_under_all_three_methods_and_finds_the_optimum(search):
    variants = [voudouris_tsang_variant(f"{method}-{search}") for method in ("GLS", "DB", "REP")]
    assert len({variant.levels[1] for variant in variants}) == 1
    assert len({variant.levels[0] for variant in variants}) == 3
    for variant in variants:
        result = solve(samples.SMALL["tsp"], variant, iterations=50, seed=1, compiled=False)
        assert result.cost == samples.optimum("tsp")


def test_the_budget_can_be_counted_in_scans():
    variant = voudouris_tsang_variant(
        "GLS-BI-2Opt", candidates=tsp.AllCities(), until=hooks.UntilLowerLevelCount(200)
    )
    assert 200 <= solve(tsp.random_euclidean(12), variant, seed=1, compiled=False).levels[1].iterations < 210


def test_an_unknown_variant_gets_a_suggestion():
    with pytest.raises(InputError, match="did you mean 'GLS-FLS-2Opt'"):
        voudouris_tsang_variant("GLS-FLS-2opt")
