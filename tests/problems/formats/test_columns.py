"""Tables as other programs save them, and the choice of their columns."""

import numpy as np
import openpyxl
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vales.problems import tsp
from vales.template import InputError

NAMES = ["Köln", 'a "b",\nc', "# 5", "d;e"]


@pytest.mark.parametrize("name", ["t.csv", "t.xlsx"])
@given(
    seed=st.integers(0, 99), order=st.permutations(range(5)), index=st.booleans(), sep=st.sampled_from(",;\t")
)
def test_a_data_frame_comes_back(tmp_path_factory, name, seed, order, index, sep):
    points, path = (
        np.random.default_rng(seed).uniform(0, 900, (4, 2)).round(4),
        tmp_path_factory.mktemp("t") / name,
    )
    frame = pandas.DataFrame(
        {"name": NAMES, "x": points[:, 0], "y": points[:, 1], "load": 7, "note": ""}
    ).iloc[:, order]
    frame.to_csv(path, index=index, sep=sep) if name == "t.csv" else frame.to_excel(
        path, index=index, startcol=1
    )
    problem = tsp.read(path)
    assert problem.metric.points.tolist() == points.tolist()
    assert list(map(str.split, problem.labels)) == list(map(str.split, NAMES))


@pytest.mark.parametrize("columns", ["p,q,who", ["P", "q"], [3, 4], "y=q,x=p,name=2"])
def test_columns_are_chosen_by_title_or_number(tmp_path, columns):
    (path := tmp_path / "t.csv").write_text("load,who,p,q\n9,a,0,0\n8,b,3,0\n5,c,3,4\n")
    problem = tsp.read(path, columns=columns)
    assert (problem.labels, problem.metric.points.tolist()) == (list("abc"), [[0, 0], [3, 0], [3, 4]])


@pytest.mark.parametrize(
    "options",
    [{"columns": "to_lon,to_lat"}, {"columns": "lon=4,lat=3"}, {"columns": "3,4", "layout": "geographic"}],
)
def test_chosen_columns_keep_their_meaning(tmp_path, options):
    (path := tmp_path / "t.csv").write_text(
        "from_lat,from_lon,to_lat,to_lon\n1,2,60.17,24.94\n1,2,59.33,18.07\n1,2,59.44,24.75\n"
    )
    assert round(tsp.read(path, **options).cost(range(3)), 2) == 855.99


def test_a_workbook_keeps_names_as_text_and_a_damaged_one_is_refused(tmp_path):
    tsp.write_solution(path := tmp_path / "tour.xlsx", [1, 0], ["a", "=1+1"])
    cell = openpyxl.load_workbook(path).active["B2"]
    assert (cell.value, cell.data_type, tsp.read_solution(path).tolist()) == ("=1+1", "s", [1, 0])
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="damaged"):
        tsp.read(path)
