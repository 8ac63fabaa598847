import numpy as np
import pytest

from vales.template import struct
from vales.template.toolkit import (
    aligned_zeros,
    compiled,
    lane_bits,
    lanes,
    lanes_where,
    lowest_bit,
    put_lanes,
)

WIDTH = 8


@struct
class Mixer:
    narrow: np.ndarray
    table: np.ndarray
    found: np.ndarray  # begins with the column to read

    def run(self):
        own = lanes(self.table, (0, self.found[0]), WIDTH)
        mixed = lanes(self.narrow, 1, WIDTH) * self.table[0, 0] - own * 3
        mixed += own
        mask = mixed <= own
        put_lanes(self.table, (1, 0), lanes_where(mask, mixed, own))
        self.found[1] = lane_bits(mask)
        self.found[2] = lowest_bit(self.found[1])


@pytest.mark.parametrize("engine", [lambda run: run, pytest.param(compiled, marks=pytest.mark.slow)])
@pytest.mark.parametrize(("narrow", "wide"), [(np.int8, np.int16), (np.float64, np.float64)])
def test_lanes_reckon_as_numpy_does_and_stay_within_their_row(engine, narrow, wide):
    rng = np.random.default_rng(0)
    small, table = (
        rng.integers(-99, 99, 9).astype(narrow),
        rng.integers(-30_000, 30_000, (2, 10)).astype(wide),
    )
    own, mixer = table[0, 2:], Mixer(small, table, np.array([2, 0, 0]))
    mixed = small[1:] * table[0, 0] - own * 2
    (run := engine(mixer.run))()
    assert table[1, :WIDTH].tolist() == np.minimum(mixed, own).tolist()
    assert mixer.found[1:].tolist() == [(mixed <= own) @ 2 ** np.arange(WIDTH), np.argmax(mixed <= own)]
    mixer.found[0] = 3
    with pytest.raises(IndexError):
        run()


def test_aligned_zeros_begin_at_a_line_of_the_cache():
    arrays = [aligned_zeros((size, 3), np.int16) for size in range(1, 9)]
    assert all(array.ctypes.data % 64 == 0 and array.flags.writeable and not array.any() for array in arrays)
