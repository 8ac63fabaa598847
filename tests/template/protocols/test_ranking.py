import math

from hypothesis import given
from hypothesis import strategies as st

from vales.template.toolkit import NO_ITEM, Buckets, MinTree

STEPS = st.lists(st.tuples(st.integers(0, 6), st.none() | st.integers(-3, 3)), min_size=5, max_size=40)


@given(STEPS)
def test_both_queues_agree_with_a_dictionary(steps):
    tree, buckets, keys = MinTree.allocate(7), Buckets.allocate(7, 3), {}
    for item, key in steps:
        keys.pop(item, None)
        for queue in (tree, buckets):
            queue.remove(item) if key is None else queue.put(item, float(key))
        if key is not None:
            keys[item] = key
        lowest = min(keys.values(), default=math.inf)
        tied = [item for item in keys if keys[item] == lowest]
        assert tree.lowest() == buckets.lowest() == lowest
        assert [tree.tied(rank) for rank in range(tree.tie_count())] == sorted(tied)
        assert (tree.first(), buckets.first()) == ((min(tied), tied[-1]) if tied else (NO_ITEM, NO_ITEM))
