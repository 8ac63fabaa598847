"""Random costs in numpy, as source text, and a check of derived moves against calling them."""

import functools
import math

import attrs
import numpy as np
import scipy.sparse

from vales.problems import bits, derived, integers, permutations
from vales.template import Neighborhood, Search, Solution, struct, testing
from vales.template.parts import copy_state
from vales.template.runtime.checking import copy_of
from vales.template.toolkit import compiled, reshaped

N = 6
SPACES = {
    "bits": (bits.problem, [bits.Flip(), bits.FlipPair()]),
    "integers": (
        functools.partial(integers.problem, lower=0, upper=np.maximum(np.arange(N), 2)),
        [integers.Reassign(), integers.Step(), integers.Transfer(), integers.Swap()],
    ),
    "permutations": (
        permutations.problem,
        [permutations.Swap(), permutations.Insert(), permutations.Reverse()],
    ),
}

# What each kind of value can be made from. V: a vector of N; I: one of indices; B: one of conditions;
# M: a square matrix; S: a number. Floats are eighths, so that numpy's rounding never decides a comparison.
RULES = {
    "I": """x; x; x[order]; x[some]; order[{I}]; x[::-1]; np.roll({I}, 1); ({I} + {I}) % N; x[{I}];
        np.where({B}, {I}, some); np.minimum({I}, 3); np.append({I}[1:], 2)""",
    "V": """x; {I}; w[{I}]; f[{I} - N]; {V} + {V}; {V} - w; {V} * f; {I} * {V}; abs({V} - 2); -{V};
        np.maximum({V}, {V}); np.minimum(f, {V}); np.where({B}, {V}, f); {B} * w; {V} // 2; {V} % 3;
        T[{I}, some]; F[{I}, {I}]; {M}.sum(0); {M}.max(1); {M}.min(axis=0); T @ {V}; {V} @ F; {M} @ w;
        A @ {V}; {V} @ A; np.cumsum({V}); np.maximum.accumulate({V}); {V}[{I}]; {V} + {S};
        np.bincount({I}, minlength=N); np.bincount({I}, {V}, N); np.clip({V}, -1, 3) ** 2;
        np.diff({V}, prepend=0); derived.fold(lambda s, a, b: max(s, a) + b, 0, {V}, w);
        (small[{I}] * small) / 1; ({V} / 4).astype(int); derived.distinct(T[{I}][:, {I}], axis=1);
        derived.fold(lambda s, a: (s[1] - a, np.where(a > 1, s[0], 0.5)), (1, 0), {V})[0]""",
    "B": """x > 0; {V} == {V}; {V} <= w; {V} > f; {I} != some; {B} & {B}; {B} | {B}; ~{B}; {B} + {B};
        ({M} > 2).any(1); ({M} != 1).all(0); np.isin({I}, [0, 2]); x[order] != x[some]""",
    "M": """T[x]; F[:, {I}]; T[{I}[:, None], {I}]; F[{I}][:, {I}]; {V}[:, None] - {V}; {M} * T; {M}.T;
        np.triu({M}); {M}.cumsum(axis=1); np.outer({B}, w); {M}.reshape(4, 9).T.reshape(N, N)""",
    "S": """x[0]; {V}.sum(); {V}.sum(); {M}.sum(); {B}.sum(); {V}.max(); {M}.min(); {V} @ {V}; {V}[-1];
        {S} - 2 * {S}; max({S}, 1); {B}.any() * 3; {B}.all() * 1; derived.distinct({I}); w[{B}].sum();
        x @ F @ x; F[x, np.roll(x, -1)].sum(); {V}[:4].mean(); (T + T.T)[x[:-1], x[1:]].sum() + w[x[0]];
        (w * (x[order] == x[some])).sum(); f @ {V}""",
}
GRAMMAR = {kind: [rule.strip() for rule in rules.split(";")] for kind, rules in RULES.items()}


def text(kind, rng, depth):
    rules = GRAMMAR[kind]
    rule = rules[rng.integers(len(rules))] if depth else rules[0]
    head, *rest = rule.split("{")
    return "(" + head + "".join(text(piece[0], rng, depth - 1) + piece[2:] for piece in rest) + ")"


def function(body, seed=0):
    """Of `x`, with arrays in its globals."""
    rng = np.random.default_rng(seed)
    names = {"np": np, "derived": derived, "N": N, "math": math}
    names |= {"order": rng.permutation(N), "some": rng.integers(N, size=N), "w": rng.integers(-2, 6, N)}
    names |= {"f": rng.integers(-9, 30, N) / 8, "small": rng.integers(-100, 100, N).astype(np.int8)}
    names |= {"T": rng.integers(0, 5, (N, N)), "F": rng.integers(-9, 30, (N, N)) / 8}
    names["A"] = scipy.sparse.csr_array(rng.integers(1, 4, (N, N)) * (rng.random((N, N)) < 0.3))
    return eval(f"lambda x: {body}", names)


def random_case(seed):
    """A space, the text of a cost, and for every other seed that of a constraint."""
    rng = np.random.default_rng(seed)
    return list(SPACES)[seed % 3], text("S", rng, 4), text("B", rng, 3) if seed % 2 else None


def build(space, cost, constraint=None, seed=0, **options):
    constraints = [function(constraint, seed)] if constraint else []
    return SPACES[space][0](function(cost, seed), N, constraints=constraints, **{"delta": "derive"} | options)


SCAN, TRY, UNDO, STEP = range(4)


@struct
class Walker:
    """Takes a walk's steps in either engine, so all that passes in or out is in arrays."""

    solution: Solution
    copy: Solution  # on which a move is tried
    neighborhood: Neighborhood
    search: Search
    blank: object
    moves: np.ndarray = attrs.Factory(lambda: np.zeros((2 * N * N, 2), int))
    deltas: np.ndarray = attrs.Factory(lambda: np.zeros(2 * N * N))
    numbers: np.ndarray = attrs.Factory(lambda: np.zeros(3, int))  # of moves, the chosen one, the action
    costs: np.ndarray = attrs.Factory(lambda: np.zeros(3))  # true, with penalties, and the violation

    bound = math.inf

    def offer(self, move, delta):
        if delta < math.inf:
            self.moves[self.numbers[0], 0], self.moves[self.numbers[0], 1] = reshaped(move, (0, 0))
            self.deltas[self.numbers[0]] = delta
            self.numbers[0] += 1
        return False

    def act(self):
        if self.numbers[2] == SCAN:
            self.scan()
        elif self.numbers[2] == TRY:
            self.try_out()
        elif self.numbers[2] == UNDO:
            self.undo()
        else:
            self.step()

    def scan(self):
        self.numbers[0] = 0
        self.neighborhood.scan_all(self.solution, self)
        self._report(self.solution)

    def _make(self, solution):
        chosen = self.numbers[1]
        self.neighborhood.apply(
            solution, reshaped((self.moves[chosen, 0], self.moves[chosen, 1]), self.blank)
        )
        solution.add_to_cost(self.deltas[chosen])
        self._report(solution)

    def _report(self, solution):
        self.costs[0], self.costs[1] = solution.true_cost(), solution.evaluate()
        self.costs[2] = solution.breach_of_constraints()

    def try_out(self):
        copy_state(self.copy, self.solution)
        self.copy.journal.length = 0
        self._make(self.copy)

    def undo(self):
        journal = self.copy.journal
        for change in range(journal.length - 1, -1, -1):
            entry = journal.entries[journal.row(change)]
            self.copy.revert(int(entry[0]), int(entry[1]), int(entry[2]))
        self.copy.add_to_cost(0.0)
        self._report(self.copy)

    def step(self):
        while self.solution.awake.lengths[0]:
            self.solution.awake.pop(0)
        self._make(self.solution)


def check_walk(problem, moves, steps=3, seed=0, is_compiled=False):
    """Every move's delta, result and undo. One whose delta has changed must alter a site that is awake."""
    sandbox = testing.Sandbox(problem, moves, seed=seed)
    solution, rng = sandbox.solution, np.random.default_rng(seed)
    solution.awake = type(solution.awake).allocate(1, N)
    copy = copy_of(solution)
    walker = Walker(solution, copy, sandbox.neighborhood, sandbox.search, moves.blank_move)
    act = compiled(walker.act) if is_compiled else walker.act

    def cost_after(action, held, move=0):
        """With its penalties, from numpy and the solution's own weights."""
        walker.numbers[1:] = move, action
        act()
        broken, (true_cost, evaluated, breach) = (
            problem.constraints_broken_by(held.values),
            walker.costs.tolist(),
        )
        for name, constraint in problem.constraints.items():
            assert np.all(constraint(held.values)) == (name not in broken)
        cost = problem.own_sense(problem.cost(held.values))
        assert close(true_cost, cost)
        assert close(breach, sum(broken.values()))
        cost += float(held.weights.values @ held.weights.amounts)
        assert close(evaluated, cost)
        return cost

    earlier = {}
    for _ in range(steps):
        before, found = cost_after(SCAN, solution), {}
        for number, delta in enumerate(walker.deltas[: walker.numbers[0]].tolist()):
            move, after = tuple(walker.moves[number]), cost_after(TRY, copy, number)
            assert close(delta, 0 if after == before else after - before, before), (move, delta)
            if math.isfinite(before) and not close(earlier.get(move, delta), delta, before):
                assert solution.awake.is_queued[0, copy.values != solution.values].any(), move
            assert close(cost_after(UNDO, copy), before)
            assert (copy.values == solution.values).all()
            found[move] = delta
        if not (earlier := found):
            return
        cost_after(STEP, solution, rng.integers(len(found)))


def close(a, b, scale=0.0):
    return a == b or abs(a - b) <= 1e-9 * (1 + abs(b) + abs(scale) * math.isfinite(scale))
