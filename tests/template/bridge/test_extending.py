"""Compiled parts can extend stock ones, hold tuples of parts, and read their own parameters."""

import numpy as np
import pytest

from vales.instantiations import tabu_search
from vales.problems import bits, qubo
from vales.template import Algorithm, Level, Neighborhood, hooks, part, solve
from vales.template.bridge import cache

PROBLEM = qubo.from_matrix(np.random.default_rng(0).integers(-9, 10, (12, 12)))


def counts(rule, neighborhood=bits.Flip(), compiled=True):
    algorithm = Algorithm(Level(neighborhood, reduce_neighbors=rule))
    return solve(PROBLEM, algorithm, iterations=400, seed=1, compiled=compiled).levels


@part
class Halving(hooks.Metropolis):
    def accepts(self, delta, cost, search):
        return super().accepts(delta / 2, cost, search)


@part
class HalvingTwice(Halving):
    def accepts(self, delta, cost, search):
        return super().accepts(delta / 2, cost, search)


@part
class HalvingByName(hooks.Metropolis):
    def accepts(self, delta, cost, search):
        return hooks.Metropolis.accepts(self, delta / 2, cost, search)


@pytest.mark.parametrize("rule", [Halving(4), HalvingTwice(2), HalvingByName(4)])
def test_a_method_calls_the_one_that_it_overrides(rule):
    assert counts(rule) == counts(hooks.Metropolis(8)) != counts(hooks.Metropolis(4))


def test_an_edit_to_an_overridden_method_is_noticed():
    def rule(verdict):
        @part
        class Base(hooks.Acceptance):
            def accepts(self, delta, cost, search):
                return verdict

        @part
        class Extended(Base):
            def accepts(self, delta, cost, search):
                return super().accepts(delta, cost, search)

        return Extended()

    assert [counts(rule(verdict))[0].accepted for verdict in (True, False)] == [400, 0]


@part
class Majority(hooks.Acceptance):
    rules: tuple

    def accepts(self, delta, cost, search):
        votes = 0
        for weight, rule in enumerate(self.rules):
            votes += weight * rule.accepts(delta, cost, search)
        return votes + (delta < self.rules[0].rain) > 1


@part
class InTurn(Neighborhood):
    kicks: tuple

    def perturb(self, solution, search):
        self.kicks[search.iteration % len(self.kicks)].perturb(solution, search)


def test_a_tuple_of_different_parts_is_indexed_and_looped_over():
    rule = Majority((hooks.GreatDeluge(), hooks.Metropolis(9), hooks.LateAcceptance(5)))
    kicks = InTurn((bits.Flip(), bits.FlipPair(), bits.FlipEach()))
    assert counts(rule, kicks) == counts(rule, kicks, compiled=False)
    assert 0 < counts(rule, kicks)[0].accepted < 400


def test_settings_that_only_the_set_up_reads_share_compiled_code(monkeypatch):
    solve(PROBLEM, tabu_search(), iterations=9)
    written = []
    monkeypatch.setattr(cache, "write", lambda key, entry: written.append(key))
    solve(PROBLEM, tabu_search(tenure=(2, 5), by="solution", when_all_tabu="stop"), iterations=9)
    assert not written


@part
class OwnTenure(hooks.Tabu):
    def reduce(self, cluster, neighbors, search):
        if search.tally.accepted < self.tenure[1]:
            super().reduce(cluster, neighbors, search)


@part
class Prying(hooks.Acceptance):
    other: hooks.Metropolis

    def accepts(self, delta, cost, search):
        return search.iteration < self.other.temperature


@pytest.mark.slow
def test_a_setting_keeps_its_value_for_compiled_code_that_reads_it():
    assert counts(OwnTenure((0, 3)))[0].accepted == 3
    assert counts(Prying(hooks.Metropolis(7)))[0].accepted == 7


def test_the_type_argument_names_the_solution_type():
    @part
    class Typed(Neighborhood[bits.BitString]):
        pass

    assert Typed.solution_type is bits.BitString
