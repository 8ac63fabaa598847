import bz2
import gzip
import lzma
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vales.problems.formats.clauses import read_assignment, read_clauses
from vales.problems.formats.text import Text, read_text
from vales.template import InputError

HARD = math.inf


def listed(text):
    found = read_clauses(text)
    clauses = np.split(found.literals, np.cumsum(found.lengths))[:-1]
    return found.size, list(zip(found.weights.tolist(), map(list, clauses), strict=True))


@given(
    st.lists(
        st.tuples(st.sampled_from([0, 1, 7, HARD]), st.lists(st.sampled_from([-2, -1, 1, 2]), max_size=3))
    )
)
def test_both_dialects_give_what_was_written_even_with_empty_clauses_and_weights_of_0(clauses):
    clauses = [*clauses, (1, [2])]

    def lines(hard):
        return "".join(f"{hard if w == HARD else w} {' '.join(map(str, c))} 0\n" for w, c in clauses)

    header = f"p wcnf 2 {len(clauses)} 99\n"
    for content in (header + lines(99), header + lines(100).replace("\n", " "), lines("h")):
        assert listed(Text("a.wcnf", content)) == (2, clauses)


@pytest.mark.parametrize(
    "content",
    [
        "c two\np cnf 3  2 \n 1 -2 0\n3 0\n%\n0\n\n",
        "p cnf 3 2\n1\n-2 0 3\n0\n0\n",
        "P CNF 3 2\nc between\n1 -2 0\n3",
        "p;cnf;3;2\n1;-2;0;\n3;0;;\n",
        "p,cnf,3,2\n1,-2,0,\n3,0,,\n",
        "p wcnf 3 2\n1 1 -2 0\n1 3 0\n",
    ],
)
def test_files_as_they_come(content):
    assert listed(Text("a", content)) == (3, [(1, [1, -2]), (1, [3])])


def test_a_weight_just_below_a_huge_top_is_soft():
    content = f"p wcnf 1 2 {2**63 - 1}\n{2**63 - 1} 1 0\n{2**63 - 2} -1 0\n"
    assert listed(Text("a", content))[1] == [(HARD, [1]), (2.0**63, [-1])]


def test_a_missing_header_is_said_aloud():
    with pytest.warns(UserWarning, match="no weights"):
        assert listed(Text("a.cnf", "3 -2 0\n")) == (3, [(1, [3, -2])])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("p cnf 2 3\n1 0\n2 0\n", "line 3: the header announces 3 clauses, but 2 follow"),
        ("p cnf 2 1\n1 0\n2 0\n1 0\n", "line 3: the header announces 1 clauses, but 3 follow"),
        ("p cnf 2 2\n1 2\n-1 2\n", "each must end with 0"),
        ("p cnf 2 2\n1 0\n-3 0\n", "line 3: -3 is no literal of the variables 1 to 2"),
        ("p cnf 2 1\n1.5 0\n", "1.5 is no literal"),
        ("p cnf 2 1\nx1 2 0\n", "line 2: 'x1' is not a finite number"),
        ("p cnf 2\n1 0\n", "line 1: expected p cnf and the numbers"),
        ("p cnf 9000000 1\n1 0\n", "far more than"),
        ("p wcnf 2 1 9\n-1 2 0\n", "line 2: a clause must begin with its weight"),
        ("h 1 2\nh 2 0\n", "line 2: h is no literal"),
        ("h 1 9000000 0\n", "line 1: variable 9000000 is out of all proportion"),
        ("h 1 0\n3 2", "line 2: the last clause does not end with 0"),
        ("1 2 0\n", "name it .cnf, or .wcnf"),
        ("p wcnf 9 1\n1,5 2 0\n", "write decimals with a point"),
        ("c nothing\n", "holds no clauses"),
    ],
)
def test_a_fault_is_named(content, message):
    with pytest.raises(InputError, match=message):
        read_clauses(Text("a", content))


@pytest.mark.parametrize(("ending", "packer"), [("gz", gzip), ("xz", lzma), ("bz2", bz2)])
def test_a_compressed_file_is_known_by_the_name_within(ending, packer, tmp_path):
    (path := tmp_path / f"a.wcnf.{ending}").write_bytes(packed := packer.compress(b"5 1 0\n"))
    assert listed(read_text(path)) == (1, [(5, [1])])
    for damaged in (packed[:-9], packed[:12] + bytes(20)):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match="damaged or cut short"):
            read_text(path)


@pytest.mark.parametrize("content", ["c x\ns SATISFIABLE\nv -2 1\nv 3 0\n", "o 4\ns OPTIMUM FOUND\nv 101\n"])
def test_a_solvers_output_is_an_assignment(content):
    assert read_assignment(Text("a", content)).tolist() == [1, 0, 1]


@pytest.mark.parametrize(("content", "message"), [("v 1 -1 0", "1 is listed twice"), ("v 1 3 0", "3 is not")])
def test_an_assignment_must_list_each_variable_once(content, message):
    with pytest.raises(InputError, match=message):
        read_assignment(Text("a", content))
