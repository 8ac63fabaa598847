import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vales.problems import tsp
from vales.template import InputError

NAMES = ["Köln", 'The "Hague", NL', "=1+1", "São Paulo; SP", "# 5"]
STYLES = st.sampled_from([(",", "."), ("\t", "."), (";", ","), (";", "."), (",", ","), ("\t", ",")])
ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    def read(content, encoding="utf-8", **options):
        (path := tmp_path_factory.mktemp("table") / "cities.csv").write_bytes(content.encode(encoding))
        return tsp.read(path, **options)

    return read


def saved(rows, style, ending="\n"):
    stream = io.StringIO()
    cells = ([f"{c:.4f}".replace(".", style[1]) if isinstance(c, float) else c for c in row] for row in rows)
    csv.writer(stream, delimiter=style[0], lineterminator=ending).writerows(cells)
    return stream.getvalue()


@given(
    st.integers(0, 99), STYLES, ENCODINGS, st.sampled_from(["\n", "\r\n", "\r"]), st.booleans(), st.booleans()
)
def test_points_come_back_however_they_were_saved(read, seed, style, encoding, ending, has_header, has_names):
    points = np.random.default_rng(seed).uniform(-9000, 9000, (5, 2)).round(4)
    rows = [["Name", "X", "y (m)"]] * has_header + [
        [n, *p] for n, p in zip(NAMES, points.tolist(), strict=True)
    ]
    rows = [row[1 - has_names :] for row in rows]
    problem = read(saved([*rows[:3], [], ["", ""], *rows[3:]], style, ending), encoding)
    assert problem.metric.points.tolist() == points.tolist()
    assert problem.labels == (NAMES if has_names else None)


@given(st.integers(0, 99), STYLES, st.booleans(), st.booleans(), st.sampled_from(["full", "upper", "lower"]))
def test_so_does_a_matrix(read, seed, style, has_header, has_names, half):
    upper = np.triu(np.random.default_rng(seed).uniform(0, 50, (5, 5)).round(4), 1)
    table = upper + upper.T
    is_left_out = {"full": lambda i, j: False, "upper": lambda i, j: j <= i, "lower": lambda i, j: j > i}[
        half
    ]
    rows = [
        [NAMES[i], *("" if is_left_out(i, j) else table[i, j].item() for j in range(5))] for i in range(5)
    ]
    rows[4][5] = 0.0
    problem = read(saved([row[1 - has_names :] for row in [["", *NAMES]] * has_header + rows], style))
    assert problem.metric.distances.tolist() == table.tolist()
    assert problem.labels == (NAMES if has_header or has_names else None)


def test_latitudes_and_longitudes_give_kilometres(read):
    with pytest.warns(UserWarning, match="passing over the title 'Capitals'"):
        problem = read(
            "Capitals;;;\n\nid;Longitude;Latitude;City\n1;2,3522;48,8566;Paris\n2;-0,1278;51,5074;London\n"
        )
    assert problem.distance(0, 1) == pytest.approx(343.6, abs=0.1)
    assert problem.decode([1, 0]) == ["London", "Paris"]
    with pytest.warns(UserWarning, match="taking the numbers for x and y"):
        read(bare := "48.8566 2.3522\n51.5074 -0.1278\n40.4 -3.7\n")
    assert read(bare, layout="geographic").distance(0, 1) == problem.distance(0, 1)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,y\n1,2\n3\n", "line 3: the row has 1 cells, and should have 2"),
        ("x,y\n1,5,2,5\n", "line 2: the row has 4 cells"),
        ("a,1,2\nb,3,4x\nc,5,6\n", "line 2: '4x' is not a finite number"),
        ("a,1o,2\nb,3,4\nc,5,6\n", "line 1: '1o' is not a finite number"),
        ("x,y,name\n1,,a\n", "line 2: a cell is empty"),
        ("x;y\n1.234;5.678\n", "line 2: '1.234' may have a decimal mark or a thousands mark"),
        ("x;y\n1,5;2.5\n", "line 2: '2.5' is not a finite number"),
        ("5,1,2\n7,3,4\n9,9,9\n2,2,2\n", "line 1: 3 columns hold numbers"),
        ("lat,lon\n120,30\n", r"line 2: \[120.0, 30.0\] is no latitude"),
        (",a,b,c\na,0,1,2\nb,1,0,3\nc,2,4,0\n", "line 3: the matrix is asymmetric: from b to c is 3"),
        ("0,1,\n1,0,3\n,3,0\n", "line 1: the distance to city 3 is missing"),
        ("0,5\n5,0\n", "two points or a matrix"),
        ('x,y\n"1,2\n3,4\n', "line 2: the quotes of a cell do not match"),
        ("x,y\n", "no city follows"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_thousands_marks_are_read_where_the_decimal_mark_is_known(read):
    assert read("x;y\n1.234;5.678\n", decimal=",").metric.points.tolist() == [[1234, 5678]]
    assert read("x;y\n1.234;5.678,5\n").metric.points.tolist() == [[1234, 5678.5]]


def test_a_tour_is_written_with_its_names_as_text(tmp_path):
    tsp.write_solution(path := tmp_path / "tour.csv", [2, 0, 1, 4, 3], NAMES)
    rows = list(csv.reader(path.read_text("utf-8-sig").splitlines()))
    assert rows[:4] == [["city", "name"], ["3", "'=1+1"], ["1", NAMES[0]], ["2", NAMES[1]]]
    assert tsp.read_solution(path).tolist() == [2, 0, 1, 4, 3]


def test_a_row_of_totals_is_no_city_but_a_city_may_be_called_so(read):
    with pytest.warns(UserWarning, match="line 4: passing over the totals"):
        assert read("city,lat,lon\na,50,1\nb,60,2\nTotal,110,3\n").labels == ["a", "b"]
    assert read("city,x,y\na,50,1\nb,60,2\nTotal,7,3\n").labels == ["a", "b", "Total"]
