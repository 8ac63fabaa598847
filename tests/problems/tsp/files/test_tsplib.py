import gzip
import math

import numpy as np
import pytest
import samples
from hypothesis import given, settings
from hypothesis import strategies as st

from vales.problems import tsp
from vales.template import InputError

HEADER = "NAME: é\nTYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\n"
CLEAN = HEADER + "NODE_COORD_SECTION\n1 0 0\n2 30 0\n3 0 40.0\nEOF\n"
EXPLICIT = "DIMENSION: {}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {}\nEDGE_WEIGHT_SECTION\n{}\n"


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "x.tsp").write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / "x.tsp"

    return save


@pytest.mark.parametrize(
    ("name", "length"),
    {
        "a280": 2579, "att48": 10628, "bayg29": 1610, "bays29": 2020, "berlin52": 7542, "brg180": 1950,
        "gr120": 6942, "gr24": 1272, "gr666": 294358, "pcb442": 50778, "pr1002": 259045,
        "fri26": 937, "ulysses22": 7013,
    }.items(),
)  # fmt: skip
def test_published_tours_have_their_published_lengths(name, length):
    problem = tsp.read(samples.data(f"tsplib/{name}.tsp"))
    assert problem.cost(tsp.read_solution(samples.data(f"tsplib/{name}.opt.tour"))) == length


def test_reads_every_symmetric_instance():
    for path in samples.data("tsplib").glob("*.tsp"):
        assert str(tsp.read(path).size) in path.name


@pytest.mark.parametrize(("name", "kind"), [("eil22.vrp", "a vehicle routing")])
def test_says_what_another_kind_of_file_is(name, kind):
    with pytest.raises(InputError, match=rf"line \d: the file holds {kind}"):
        tsp.read(samples.data(f"tsplib/{name}"))


@pytest.mark.parametrize("order", ["ROW", "COL"])
@pytest.mark.parametrize("diagonal", ["", "DIAG_"])
@pytest.mark.parametrize("triangle", ["UPPER", "LOWER"])
def test_every_layout_gives_the_full_matrix(saved, triangle, diagonal, order):
    full = np.triu(np.arange(25).reshape(5, 5), 1)
    full += full.T
    cells = [(i, j) if order == "ROW" else (j, i) for i in range(5) for j in range(5)]
    listed = [
        full[i, j] for i, j in cells if (i == j and diagonal) or (i < j if triangle == "UPPER" else i > j)
    ]
    problem = tsp.read(saved(EXPLICIT.format(5, f"{triangle}_{diagonal}{order}", " ".join(map(str, listed)))))
    assert (problem.distance(np.arange(5)[:, None], np.arange(5)) == full).all()


@pytest.mark.parametrize(
    ("metric", "point", "expected"),
    [
        ("EUC_2D", "1.5 2", 3),
        ("CEIL_2D", "3 4.1", 6),
        ("ATT", "10 0", 4),
        ("EUC_3D", "2 3 6.2", 7),
        ("MAN_2D", "1.3 -2.3", 4),
        ("MAN_3D", "1 2 3.4", 6),
        ("MAX_2D", "1 -2.6", 3),
        ("MAX_3D", "1 2 7.4", 7),
        ("GEO", "0 1.30", int(6378.388 * 1.5 * 3.141592 / 180 + 1)),
        ("GEOM", "90 17", int(6378388 * math.pi / 2 + 1)),
    ],
)
def test_every_metric(saved, metric, point, expected):
    origin = " 0" * len(point.split())
    text = f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n1{origin}\n2 {point}\n"
    assert tsp.read(saved(text)).distance(0, 1) == expected


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        gzip.compress(CLEAN.encode(), mtime=0),
        *(
            CLEAN.replace(*change)
            for change in [("\n", "\r\n"), ("\n", "\r"), ("\n", " \n\n"), (" ", "\t"), (":", " :")]
        ),
        CLEAN.lower(),
        CLEAN.removesuffix("\nEOF\n"),
        CLEAN.replace("1 0 0\n2 30 0", "2 3e1 0\n1 0 0"),
        CLEAN.replace("TSP", "TSP (M.~Hofmeister)"),
    ],
)
def test_files_as_people_save_them(saved, content):
    problem = tsp.read(saved(content))
    assert (problem.name, problem.distance([0, 1, 2], [1, 2, 0]).tolist()) == ("é", [30, 50, 40])


def test_an_unknown_key_gets_a_warning(saved):
    with pytest.warns(UserWarning, match="line 2: passing over the unknown key AUTHOR"):
        assert tsp.read(saved(CLEAN.replace("TYPE: TSP", "AUTHOR: me"))).name == "é"


def test_rounding_that_erases_distances_gets_a_warning(saved):
    with pytest.warns(UserWarning, match="erases most distances"):
        assert tsp.read(saved(CLEAN.replace("30", "0.3").replace("40.0", "0.2"))).cost(range(3)) == 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (b"\x89PNG\0\0\0\0", "not a text file"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "damaged or cut short"),
        ("1 2 3", "not a TSPLIB file"),
        (CLEAN.replace("3 0 40.0\n", ""), "line 7: DIMENSION is 3, but the section lists 2"),
        (CLEAN.replace("N: 3", "N: 2"), "line 8: DIMENSION is 2, but the section lists 3"),
        (
            CLEAN.replace("N: 3", "N: 99999999999"),
            "line 3: DIMENSION must be a whole number from 1 to 10,000,000",
        ),
        (CLEAN.replace("DIMENSION: 3\n", ""), "DIMENSION is missing"),
        (CLEAN.replace("TYPE: TSP", "DIMENSION: 4"), "line 3: DIMENSION appears a second time"),
        (CLEAN.replace("30", "NaN"), "line 7: 'NaN' is not a finite number"),
        (CLEAN.replace("40.0", "40,5"), "line 8: .* decimals with a point"),
        (CLEAN.replace("2 30 0", "2 30"), "line 7: expected a city and its coordinates"),
        (CLEAN.replace("2 30", "1 30"), "line 7: city 1 appears a second time"),
        (CLEAN.replace("2 30", "4 30"), "line 7: city 4 is not one of 1 to 3"),
        (CLEAN.replace("EUC_2D", "EUC2D"), "line 4: .* did you mean 'EUC_2D'"),
        (CLEAN.replace("EOF", "FIXED_EDGES_SECTION\n2 2\n-1"), "line 9: the fixed edge 2-2 is a loop"),
        (EXPLICIT.format(2, "FULL_MATRIX", "0 1\n2 0"), "line 5: .* from city 1 to 2 is 1, and back is 2"),
        (EXPLICIT.format(2, "FULL_MATRIX", "0 1\nnan 0"), "line 6: 'nan' is not a finite number"),
        (EXPLICIT.format(9_000_000, "UPPER_ROW", "1 2"), "line 5: .* but the section has 2"),
    ],
)
def test_a_bad_file_gets_one_sentence_with_its_line(saved, content, message):
    with pytest.raises(InputError, match=rf"x\.tsp.*{message}"):
        tsp.read(saved(content))


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=300)
@given(st.integers(0, len(CLEAN)), st.integers(0, 9), st.text("0123456789 \n:.-eE_,x\x0c٣²", max_size=4))
def test_a_mangled_file_is_read_or_refused_and_never_crashes(saved, position, length, inserted):
    try:
        problem = tsp.read(saved(CLEAN[:position] + inserted + CLEAN[position + length :]))
    except InputError as error:
        message = str(error)
        assert "x.tsp" in message or "too large" in message
    else:
        assert math.isfinite(problem.cost(range(problem.size)))


@given(st.permutations(range(9)))
def test_a_written_tour_reads_back(tmp_path, tour):
    tsp.write_solution(tmp_path / "a.tour", tour)
    assert tsp.read_solution(tmp_path / "a.tour").tolist() == tour


def test_tours_may_have_many_cities_on_a_line_but_none_twice(saved):
    assert tsp.read_solution(saved("TOUR_SECTION\n3 1\n2 -1\n-1\n")).tolist() == [2, 0, 1]
    with pytest.raises(InputError, match="line 3: city 3 appears a second time"):
        tsp.read_solution(saved("TOUR_SECTION\n3 1\n3 -1\n"))


@pytest.mark.parametrize("end", ["", "EOF\n"])
def test_a_file_with_no_keys_is_a_table(saved, end):
    assert tsp.read(saved(f"1 0 0\n2 30 0\n3 30 40\n{end}")).cost(range(3)) == 120


@pytest.mark.parametrize(("kind", "z"), [("EXACT_2D", ""), ("EXACT_3D", " 7")])
def test_exact_distances_are_not_rounded(saved, kind, z):
    content = f"{HEADER.replace('EUC_2D', kind)}NODE_COORD_SECTION\n1 0 0{z}\n2 .3 0{z}\n3 .3 .4{z}\n"
    assert tsp.read(saved(content)).cost(range(3)) == pytest.approx(1.2)
