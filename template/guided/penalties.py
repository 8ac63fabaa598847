"""The memory of guided local search. It is part of a solution's state, and grows with what was penalised."""

import numpy as np

from ..parts import reserved, state, struct, wrapping_product

FEATURE, PREVIOUS, SITE = range(3)
NO_ROW = -1

_MOST_ROWS = 2**24


@struct
class Ledger:
    """A row for each feature that was ever penalised. Rows take memory only once they are in use."""

    entries: np.ndarray = state(init=True)  # the feature, the previous row of its hash chain, and its site
    prices: np.ndarray = state(init=True)  # lambda times the penalty, summed over the feature sets
    counts: np.ndarray = state(init=True)  # the penalty in each set
    rows_in_use: int = state(0)


@struct
class Expiries:
    """A ring of the penalties of limited duration: the ledger's row, the set, and the cycle of expiry."""

    entries: np.ndarray = state(init=True)
    rows_in_use: int = state(0)
    added: int = state(0)
    expired: int = state(0)


@struct
class Penalties:
    """The penalty of each feature, as state of a guided solution. `allocate` makes one."""

    heads: np.ndarray = state(init=True)  # of the hash chains, as a row plus 1
    ledger: Ledger = state(init=True)
    expiries: Expiries = state(init=True)
    weights: np.ndarray = state(init=True)  # each set's lambda; 0 until the first local minimum
    utilities: np.ndarray = state(init=True)  # for each set, a tree of maxima whose leaves are the sites
    cycle: int = state(0)

    @classmethod
    def allocate(cls, sites: int, features: int, sets: int, duration: int) -> "Penalties":
        """`features` is how many one solution can have."""
        rows, waiting = min(4096 * features + 1, _MOST_ROWS), min(duration * features + 1, _MOST_ROWS)
        ledger = Ledger(
            reserved((rows, 3), np.int64), reserved((rows,), np.float64), reserved((rows, sets), np.int64)
        )
        heads = np.zeros(8 << features.bit_length(), np.uint32)
        expiries = Expiries(reserved((waiting, 3), np.int64))
        return cls(heads, ledger, expiries, np.zeros(sets), np.zeros((sets, 2 << (sites - 1).bit_length())))

    def price(self, feature: int) -> float:
        """What the feature adds to the augmented cost of a solution that has it."""
        row = self.find(feature)
        return 0.0 if row < 0 else self.ledger.prices[row]

    def count(self, feature: int, number: int) -> int:
        """The feature's penalty in the set with this number."""
        row = self.find(feature)
        return 0 if row < 0 else int(self.ledger.counts[row, number])

    def find(self, feature: int) -> int:
        row = int(self.heads[self._chain(feature)]) - 1
        while row >= 0 and self.ledger.entries[row, FEATURE] != feature:
            row = int(self.ledger.entries[row, PREVIOUS])
        return row

    def enter(self, feature: int, site: int) -> int:
        """The feature's row, which is new if it has none, or NO_ROW if the ledger is full."""
        ledger, row = self.ledger, self.find(feature)
        if row == NO_ROW and ledger.rows_in_use < len(ledger.prices):
            row, chain = ledger.rows_in_use, self._chain(feature)
            entry = ledger.entries[row]
            entry[FEATURE], entry[PREVIOUS], entry[SITE] = feature, int(self.heads[chain]) - 1, site
            ledger.prices[row], self.heads[chain], ledger.rows_in_use = 0.0, row + 1, row + 1
            for number in range(len(self.weights)):
                ledger.counts[row, number] = 0
        return row

    def _chain(self, feature: int) -> int:
        return (wrapping_product(feature, 0x1E3779B97F4A7C15) >> 32) & (len(self.heads) - 1)

    def set_utility(self, number: int, site: int, utility: float) -> None:
        tree = self.utilities[number]
        node = len(tree) // 2 + site
        while node >= 1 and tree[node] != utility:
            tree[node], utility, node = utility, max(utility, tree[node ^ 1]), node >> 1

    def next_site(self, number: int, after: int, utility: float) -> int:
        """The first site beyond `after` with at least this utility, or -1."""
        tree = self.utilities[number]
        leaves = len(tree) // 2
        node = 1 if after < 0 else leaves + after
        if after >= 0:
            while node > 1 and (node & 1 or tree[node + 1] < utility):
                node >>= 1
            if node == 1:
                return -1
            node += 1
        while node < leaves:
            node = 2 * node + int(tree[2 * node] < utility)
        return node - leaves
