"""What tracing has shown of a problem, for those who choose an algorithm."""

import attrs
import numpy as np

from ....template import Problem
from .building import is_applied
from .graph import Gather, Read, Sum, Variables, in_order, reads_of, subexpressions
from .problem import DerivedProblem


@attrs.frozen(kw_only=True)
class Form:
    """The form of a problem that has derived deltas or constraints.

    Args:
        is_constrained: It has constraints.
        has_deltas: No move takes a whole evaluation of the cost or of a constraint.
        has_rare_terms: A random solution has a quarter of the cost's terms at their least.
        counts_faults: Those terms are 0 or 1 each, and the cost is their number.
        has_labels: All sites have the same few values from 0, and the cost asks only which sites are equal.
        sites_per_term: About how many sites a term of the cost depends on.
    """

    is_constrained: bool
    has_deltas: bool
    has_rare_terms: bool
    counts_faults: bool
    has_labels: bool
    sites_per_term: float


def form_of(problem: Problem) -> Form | None:
    """The form of a problem, or None if it has neither derived deltas nor constraints.

    Args:
        problem: Any instance.
    """
    if not isinstance(problem, DerivedProblem):
        return None
    solution, derivation = problem.new_solution(), problem.derivation
    total, has_rare_terms = derivation.graph.total, problem.has_rare_terms
    return Form(
        is_constrained=solution.is_constrained,
        has_deltas=solution.has_deltas,
        has_rare_terms=has_rare_terms,
        counts_faults=has_rare_terms
        and total.is_whole
        and total.kind.low == 0
        and derivation.excess.kind.high == 1,
        has_labels=_has_labels(total, derivation.graph.x),
        sites_per_term=_reads(total, derivation.graph.x) / max(derivation.excess.size, 1),
    )


def _reads(cost: Sum, x: Variables) -> int:
    return sum(read.size for node in in_order([cost]) for read in reads_of(*node.inputs) if read.node is x)


def _has_labels(cost: Sum, x: Variables) -> bool:
    if x.low.any() or np.ptp(x.high) or x.high[0] >= x.size:
        return False
    roots = [expr for node in in_order([cost]) for expr in node.inputs]
    exprs = subexpressions(*roots)
    reads = {expr for expr in exprs if isinstance(expr, Read | Gather) and expr.node is x}
    users = [expr for expr in exprs if reads.intersection(expr.args)]
    are_compared = all(
        is_applied(expr, "equal", "not_equal") and reads.issuperset(expr.args) for expr in users
    )
    return are_compared and bool(users) and reads.isdisjoint(roots)
