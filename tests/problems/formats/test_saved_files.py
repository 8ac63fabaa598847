"""Every reader, on one clean file each, saved again as people and their programs do."""

import gzip
import re
import tracemalloc
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vales.problems import bisection, maxcut, qap, qubo, tsp
from vales.problems.formats import text
from vales.template import InputError
from vales.template.storage.identity import digest
from vales.workbench.kinds import detect

CLEAN = {
    "a.tsp": (
        tsp.read,
        "NAME: a\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 30.5 0\n3 0 40\n",
    ),
    "a.csv": (tsp.read, "x y\n100.5 0\n300 7\n0 400\n"),
    "a.graph": (bisection.read, "4 3 1\n2 1.5\n1 1.5 3 2\n2 2 4 1\n3 1\n"),
    "a.edges": (bisection.read, "1 2 1.5\n2 3 2\n3 4 1\n"),
    "a.maxcut": (maxcut.read, "3 2\n1 2 1.5\n2 3 -1\n"),
    "a.qubo": (qubo.read, "2 2\n1 1 1.5\n1 2 -3\n"),
    "a.qap": (qap.read, "2\n0 1.5\n2 0\n0 5\n7 0\n"),
    "a.tour": (tsp.read_solution, "TOUR_SECTION\n1\n3\n2\n-1\n"),
    "a.sln": (qap.read_solution, "2 17\n2 1\n"),
    "a.part": (bisection.read_solution, "0\n1\n1\n"),
}
KINDS = {"a.tsp": "tsp", "a.graph": "bisection", "a.maxcut": "maxcut", "a.qubo": "qubo", "a.qap": "qap"}
EDITS = {
    "tabs": lambda content: content.replace(" ", "\t"),
    "lower case": str.lower,
    "blank rows": lambda content: f"\n\n{content}\n\n",
    "a title": lambda content: f"Données de Müller\n{content}",
    "a comment": lambda content: f"% café\n{content}",
    "semicolons": lambda content: re.sub(r"(?<!:) ", ";", content).replace(".", ","),
}


def outcome(folder, name, data):
    (folder / name).write_bytes(data)
    with warnings.catch_warnings(action="ignore"):
        return digest(CLEAN[name][0](folder / name))


@pytest.mark.parametrize("name", CLEAN)
@given(
    edits=st.lists(st.sampled_from(list(EDITS)), unique=True).map(
        lambda chosen: sorted(chosen, key=list(EDITS).index)
    ),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac-roman"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    packs=st.booleans(),
)
def test_a_variant_reads_as_the_clean_file(tmp_path_factory, name, edits, encoding, ending, packs):
    folder, content = tmp_path_factory.mktemp("variant"), CLEAN[name][1]
    expected = outcome(folder, name, content.encode())
    for edit in sorted(edits, key=lambda edit: edit != "semicolons"):
        content = EDITS[edit](content)
    data = content.replace("\n", ending).encode(encoding)
    assert outcome(folder, name, gzip.compress(data) if packs else data) == expected
    if name in KINDS:
        assert detect((folder / name).rename(folder / "nameless")).name == KINDS[name]


@pytest.mark.parametrize("name", CLEAN)
@settings(max_examples=80)
@given(place=st.integers(0, 99), length=st.integers(0, 4), noise=st.text(' \n\t,;."-09e%x²', max_size=4))
def test_a_mangled_file_is_read_or_refused_and_never_crashes(tmp_path_factory, name, place, length, noise):
    content, folder = CLEAN[name][1], tmp_path_factory.getbasetemp()
    place %= len(content)
    try:
        outcome(folder, name, (content[:place] + noise + content[place + length :]).encode())
    except InputError as error:
        message = str(error)
    else:
        return
    assert name in message


@pytest.mark.parametrize("size", [9_000_000, 10**12])
@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("a.tsp", "DIMENSION: {}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n"),
        (
            "a.tsp",
            "DIMENSION: {}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n"
            "EDGE_WEIGHT_SECTION\n1\n",
        ),
        ("a.graph", "{} 1\n2\n1\n"),
        ("a.maxcut", "5 {}\n1 2 1\n"),
        ("a.maxcut", "{} 1\n1 2 1\n"),
        ("a.qubo", "{} 1\n1 2 1\n"),
        ("a.qap", "{}\n1 2\n"),
    ],
)
def test_a_header_that_claims_too_much_is_refused_before_any_allocation(tmp_path, name, header, size):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="line"):
            outcome(tmp_path, name, header.format(size).encode())
        assert tracemalloc.get_traced_memory()[1] < 3 * 2**20
    finally:
        tracemalloc.stop()


def test_a_gzip_that_expands_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "_MOST_BYTES", 2**21)
    with pytest.raises(InputError, match="more than 2 MiB"):
        outcome(tmp_path, "a.tsp", gzip.compress(b" " * 2**24))
