from hypothesis import given
from hypothesis import strategies as st

from vales.template.hooks.tabu_list import TabuList


@given(st.lists(st.tuples(st.sampled_from([0, 1, 16, 32, 2**40, 2**62]), st.integers(0, 6)), max_size=60))
def test_holds_the_latest_expiry_of_each_key_through_collisions_and_wrapping(additions):
    memory, expiries = TabuList.allocate(7), {}
    for now, (key, tenure) in enumerate(additions):
        memory.add(key, now, now + tenure)
        expiries[key] = now + tenure
        assert [memory.holds(key, now) for key in expiries] == [expiry > now for expiry in expiries.values()]
    memory.clear()
    assert not any(memory.holds(key, 0) for key in expiries)
