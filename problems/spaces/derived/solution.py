"""A solution whose cost, deltas and constraints come from a circuit."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, TypedDict

import attrs
import numpy as np

from ....template import Random, Search, Setup, Solution, kernel, state, struct
from ....template.toolkit import Memo
from ..weights import KEPT, RAISED, REWRITTEN, Violated, Weights
from .circuit import Circuit
from .table import DeltaTable

if TYPE_CHECKING:
    from .problem import DerivedProblem


class DerivedFields(TypedDict):
    problem: "DerivedProblem"
    is_constrained: bool
    is_traced: bool
    bounds: np.ndarray


@struct
class Derived(Solution):
    """A space's solution has this as its first base, and says its moves with `propose`."""

    problem: "DerivedProblem" = attrs.field(kw_only=True)
    is_constrained: bool = attrs.field(kw_only=True)
    is_traced: bool = attrs.field(kw_only=True)  # False if a move may take a whole evaluation
    bounds: np.ndarray = attrs.field(kw_only=True)  # the lower and the upper ones
    circuit: Circuit = state()
    table: DeltaTable = state()
    weights: Weights = state()
    violated: Violated = state()  # the terms of the cost that are above their least, once `track_terms` asks
    prices: np.ndarray = state()  # of those terms, under guided local search
    has_moved: bool = state(False)  # through `commit`, since the cost was last set

    how_to_get_one = ' Build the problem with delta="derive".'

    @property
    def has_deltas(self) -> bool:
        return self.is_traced

    def prepare(self, setup: Setup) -> None:
        self.circuit.callers = self.problem.callers(setup)

    def remember_calls(self, new_memo: Callable[[int], Memo]) -> None:
        """Interpreted, for `remember=True`. The functions' results stay the same, whatever the weights."""
        for caller in self.circuit.callers:
            caller.remember_in(new_memo)

    def track_terms(self) -> None:
        """Interpreted, before the run."""
        if not len(self.violated.terms):
            self.circuit = self.problem.derivation.tracking.circuit(self.circuit.callers)
            self.violated = Violated.allocate(len(self.circuit.excess.old))

    # Moves

    def propose(self, site: int, value: float) -> None:
        """Add a change to the move under way. Only the whole move need lead to a solution."""
        self.circuit.x.set(site, value)

    def proposed_delta(self) -> float:
        """The delta of that move, which is then forgotten."""
        cost, weighted = self._proposed_changes()
        return cost + self.weights.scale * weighted

    def _proposed_changes(self) -> tuple[float, float]:
        self.circuit.advance()
        changes = self.cost_change(), self.weighted_change()
        self.circuit.reject()
        return changes

    @kernel
    def commit(self) -> None:
        """Make that move."""
        circuit, x = self.circuit, self.circuit.x
        circuit.advance()
        self.note_terms()
        if self.table.rows_in_use or self.has_dont_look_bits():
            self._spread()
        for rank in range(x.changed.count):
            self.values[x.changed.item(rank)] = x.new[x.changed.item(rank)]
        self._note_amounts()
        circuit.accept()
        self.has_moved = True

    def single_delta(self, site: int, value: int) -> float:
        if self.table.knows(site):
            return self.table.delta(site, int(self.values[site]), value, self.weights.scale)
        cost, weighted = self._single_changes(site, value)
        return cost + self.weights.scale * weighted

    def double_delta(self, i: int, new_i: int, j: int, new_j: int) -> float:
        table, scale = self.table, self.weights.scale
        if self.circuit.has_pair_table and table.knows(i) and table.knows(j) and not len(self.prices):
            cost, weighted = self.circuit.interplay(i, new_i, j, new_j, self.weights.values)
            first = table.delta(i, int(self.values[i]), new_i, scale)
            return first + table.delta(j, int(self.values[j]), new_j, scale) + (cost + scale * weighted)
        self.propose(i, new_i)
        self.propose(j, new_j)
        return self.proposed_delta()

    def _single_changes(self, site: int, value: int) -> tuple[float, float]:
        if self.circuit.has_probe and not len(self.prices):
            return self.circuit.probe(site, value, self.weights.values)
        self.propose(site, value)
        return self._proposed_changes()

    def cost_change(self) -> float:
        self.circuit.cost()  # which refuses NaN
        return self.circuit.total.change(0)

    def weighted_change(self) -> float:
        amounts, change = self.circuit.amounts, 0.0
        for rank in range(amounts.changed.count):
            term = amounts.changed.item(rank)
            change += float(self.weights.values[term]) * amounts.change(term)
        return change

    def note_terms(self) -> None:
        self.circuit.advance_excess()
        excess = self.circuit.excess
        for rank in range(excess.changed.count):
            self.violated.update(excess.changed.item(rank), excess.new[excess.changed.item(rank)] > 0)

    def _note_amounts(self) -> None:
        amounts = self.circuit.amounts
        for rank in range(amounts.changed.count):
            self.weights.set(amounts.changed.item(rank), float(amounts.new[amounts.changed.item(rank)]))

    # Costs. They are read from the circuit and never added up, so they do not drift.

    @kernel
    def refresh(self) -> None:
        self.circuit.load(self.values)
        self.table.close()
        self.weights.reset()
        for term in range(len(self.weights.values)):
            self.weights.set(term, float(self.circuit.amounts.old[term]))
        for term in range(len(self.violated.terms)):
            self.violated.update(term, self.circuit.excess.old[term] > 0)

    @kernel
    def evaluate(self) -> float:
        """Right also if `values` was changed for the moment."""
        self.circuit.x.follow(self.values)
        self.circuit.advance()
        cost = self.proposed_cost()
        self.circuit.reject()
        return cost

    def proposed_cost(self) -> float:
        return self.circuit.cost() + self.weights.scale * (self.weights.weighted + self.weighted_change())

    def add_to_cost(self, delta: float) -> None:
        if not self.has_moved:
            self._catch_up()
        self.has_moved = False
        self.set_true_cost(self.circuit.cost())

    def settle_cost(self) -> None:
        if math.isnan(self.cost):
            self._catch_up()
            self.add_to_cost(0.0)

    @kernel
    def _catch_up(self) -> None:
        """With a neighbourhood that writes to `values` itself."""
        self.circuit.x.follow(self.values)
        if self.circuit.x.changed.count:
            self.commit()
        self.has_moved = True

    def true_cost(self) -> float:
        return self.cost - self.weights.penalty()

    def set_true_cost(self, cost: float) -> None:
        self.cost = cost + self.weights.penalty()

    # Constraints

    def breach_of_constraints(self) -> float:
        return self.weights.breach_of_constraints()

    def adapt_to_search(self, search: Search) -> None:
        done = self.weights.adapt(self.cost, search) if self.is_constrained else KEPT
        if done != KEPT:
            self._reweigh(done)

    @kernel
    def _reweigh(self, done: int) -> None:
        self.set_true_cost(self.circuit.cost())
        if done == REWRITTEN:
            self.table.close()
            self.wake_all()
        elif done == RAISED and (self.table.rows_in_use or self.has_dont_look_bits()):
            for rank in range(self.weights.broken.count):
                self.circuit.amounts.blamed.add(self.weights.broken.term(rank))
            self.rouse()

    # The sites whose deltas have changed

    @kernel
    def _spread(self) -> None:
        circuit = self.circuit
        circuit.blame_neighbors()
        if self.table.rows_in_use:
            circuit.tabulate(self.table, self.weights.values, self.prices)
            self.table.note_change()
        self.rouse()
        if self.has_dont_look_bits():
            circuit.blame_partners()
            self._wake_blamed()

    def rouse(self) -> None:
        """Wake the sites that can affect what is blamed, and let their rows of the table go stale."""
        self.circuit.trace_back(False)
        self.table.expire(self.circuit.x.blamed)
        self._wake_blamed()

    def _wake_blamed(self) -> None:
        blamed = self.circuit.x.blamed
        for rank in range(blamed.count if self.has_dont_look_bits() else 0):
            self.wake(blamed.item(rank))
        blamed.clear()

    def wake_around(self, site: int) -> None:
        self.wake(site)  # and `commit` has woken the others

    def may_reach(self, site: int, bound: float) -> bool:
        if not len(self.table.is_fresh):
            return True
        self._ask_for_row(site)
        return self.table.reaches(site, int(self.values[site]), bound, self.weights.scale)

    def expect_scan_of_pairs(self) -> None:
        """With no more values than sites, filling the table costs about as much as one such scan."""
        is_worth = self.table.costs.shape[1] <= len(self.values) and not len(self.prices)
        for site in range(len(self.values) if self.circuit.has_pair_table and is_worth else 0):
            self._ask_for_row(site)

    def _ask_for_row(self, site: int) -> None:
        if not self.table.knows(site):
            self._fill_row(site)
        self.table.idle = 0

    def may_hold(self, site: int, value: int) -> bool:
        return self.bounds[0, site] <= value <= self.bounds[1, site]

    @kernel
    def _fill_row(self, site: int) -> None:
        table = self.table
        if not table.rows_in_use:
            table.open()
        for column in range(table.costs.shape[1]):
            value, cost, weighted = table.least + column, 0.0, 0.0
            if not self.may_hold(site, value):
                cost = math.inf
            elif value != self.values[site]:
                cost, weighted = self._single_changes(site, value)
            table.costs[site, column] = cost
            if table.penalties.shape[1]:
                table.penalties[site, column] = weighted
        table.is_fresh[site] = True

    # Focus

    def blame_violated(self) -> None:
        for rank in range(self.weights.broken.count):
            self.circuit.amounts.blamed.add(self.weights.broken.term(rank))
        for rank in range(self.violated.count):
            self.circuit.excess.blamed.add(self.violated.term(rank))

    def blame_random(self, random: Random) -> None:
        """One violated term, if there is any. Those of the constraints have half of the chances."""
        broken, violated = self.weights.broken, self.violated
        if broken.count and (not violated.count or random.below(2)):
            self.circuit.amounts.blamed.add(broken.term(random.below(broken.count)))
        elif violated.count:
            self.circuit.excess.blamed.add(violated.term(random.below(violated.count)))
