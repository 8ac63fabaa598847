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


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        (",101,205,307\n101,0,3,5\n205,3,0,4\n307,5,4,0\n", "101 205 307"),
        ("id,9,2,7\n9,,3,5\n2,3,,4\n7,5,4,\n", "9 2 7"),
        ("9,2,7\n9,0,3,5\n2,3,0,4\n7,5,4,0\n", "9 2 7"),
        ("9,0,3,5\n2,3,0,4\n7,5,4,0\n", "9 2 7"),
        ("0,1,2\n0,3,5\n3,0,4\n5,4,0\n", "0 1 2"),
        (",a,b,c\n0,0,3,5\n1,3,0,4\n2,5,4,0\n", "a b c"),
        (",0,1,2\na,0,3,5\nb,3,0,4\nc,5,4,0\n", "a b c"),
        (",p_x,p_y,p_z\np_x,0,3,5\np_y,3,0,4\np_z,5,4,0\n", "p_x p_y p_z"),
        ("track_section,x,y\nN,0,0\nW,3,0\nS,3,4\n", "N W S"),
        ("tour_section,x,y\nN,0,0\nW,3,0\nS,3,4\n", "N W S"),
        ("n,posY,posX,load\nN,0,0,1\nW,3,0,1\nS,3,4,1\n", "N W S"),
        (",0,1\n0,0,0\n1,3,0\n2,3,4\n", "0 1 2"),
    ],
)
def test_names_and_headers_are_told_from_data(read, content, labels):
    problem = read(content)
    assert (problem.labels, problem.cost(range(3))) == (labels.split(), 12)


@pytest.mark.parametrize("mark", ["", "9999", "inf", "Inf", "NA", "-1", "1e+30", "77"])
@pytest.mark.parametrize("content", [",a,b,c\na,?,3,5\nb,3,?,4\nc,5,4,?\n", "?,3,5\n3,?,4\n5,4,?\n"])
def test_the_diagonal_may_hold_anything(read, content, mark):
    assert read(content.replace("?", mark)).cost(range(3)) == 12


@pytest.mark.filterwarnings("ignore:.*passing over the title")
def test_a_diagonal_of_numbers_does_not_make_a_matrix(read):
    assert read("1,2,3\n2,5,7\n3,7,9\n").labels == ["1", "2", "3"]
    assert read("-1,5\n2,-1\n7,7\n").metric.points.tolist() == [[-1, 5], [2, -1], [7, 7]]
    with pytest.raises(InputError):
        read("1\n2,1\n3,2,1\n4,3,2,1\n")


def test_ids_that_could_be_distances_get_a_warning(read):
    with pytest.warns(UserWarning, match="if they are ids"):
        assert read(",101,205,307\n101,,3,5\n205,3,,4\n307,5,4,\n").size == 4


def test_the_numbered_header_of_pandas_gets_a_warning(read):
    with pytest.warns(UserWarning, match="taking '0 1' for a header"):
        assert read("0,1\n10,10\n40,10\n40,50\n").cost(range(3)) == 120
    with pytest.warns(UserWarning, match="taking '0 1' for data"):
        assert read("0,1\n0,0\n1,0\n1,1\n").cost(range(4)) == 4


@pytest.mark.parametrize("layout", [None, "geographic"])
@pytest.mark.parametrize(
    "titles", ["stop_lon,stop_lat", "pickup_longitude,pickup_latitude", "gpsLng,gpsLat", "lon_deg,Latitude"]
)
def test_an_axis_is_found_among_the_words_of_a_title(read, titles, layout):
    rows = "a1,N,24.94,60.17\na2,W,18.07,59.33\na3,S,24.75,59.44\n"
    problem = read(f"stop_id,stop_name,{titles}\n{rows}", layout=layout)
    assert (problem.labels, round(problem.cost(range(3)), 2)) == (["N", "W", "S"], 855.99)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (",a,b,c\na,0,3,5\nB.,3,0,4\nc,5,4,0\n", r"line 1: the names above .*: 'b' and 'B\.'"),
        ("from_lat,from_lon,to_lat,to_lon\n1,2,3,4\n", "both 'from_lat' and 'to_lat' may be the latitude"),
    ],
)
def test_a_refusal_names_the_titles_at_fault(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_empty_rows_and_long_lines_take_linear_time(read):
    """At these sizes, quadratic time is minutes."""
    assert read("name,x,y\na,0,0\nb,30,0\nc,30,40\n" + ",,\n" * 30_000).cost(range(3)) == 120
    for content in ("1," * 200_000, "x,y\n1," + "1" * 100_000 + "x", "0" * 100_000 + "x,1\n1,0"):
        with pytest.raises(InputError):
            read(content)


def test_too_many_rows_are_refused_before_they_are_parsed(read, monkeypatch):
    monkeypatch.setattr(tsp.files.formats, "MOST_SITES", 10)
    assert read("x,y\n1,2\n" + ",\n" * 500).size == 1
    with pytest.raises(InputError, match="more rows than the limit of 10 cities"):
        read("x,y\n" + "1,2\n" * 500 + '"')
