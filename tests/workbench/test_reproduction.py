import json

import numpy as np
import pytest
import samples
from typer.testing import CliRunner

from vales.workbench import cli, display, plots
from vales.workbench.reproduction import figures, voudouris_tsang

pytestmark = pytest.mark.slow

PLACE = "3", "row", "column"


def reproduce(*arguments):
    return CliRunner().invoke(
        cli.app, ["reproduce", *map(str, arguments)], catch_exceptions=False, env={"VALES_DATA": None}
    )


@pytest.mark.parametrize(
    ("table", "rows", "column", "average"),
    [
        ("3", 28, "GLS-FLS-2Opt optimal runs", 269 / 28),
        ("5", 20, "GLS-FLS-2Opt", 0.07949),
        ("6", 66, "DB-FI-LK", 0.20947),
        ("8", 20, "GLS-FLS-LK", 0.32994),
        ("9", 20, "DB-FI-2Opt", 1.675709),
        ("10", 20, "REP-FLS-2Opt", 5.219539),
    ],
)
def test_the_stored_cells_give_the_averages_that_the_paper_prints(table, rows, column, average):
    cells = [row[column] for row in voudouris_tsang.published_rows(table, quick=False).values()]
    assert (len(cells), np.mean(cells)) == (rows, pytest.approx(average, abs=1e-5))


def test_agreement_by_value_and_by_count():
    assert figures.mean_interval([1, 2, 3]) == pytest.approx(
        (2 - 4.3027 / 3**0.5, 2 + 4.3027 / 3**0.5), abs=1e-4
    )
    verdicts = [
        figures.by_value(PLACE, paper, 10, [1.0, 1.2] * 5, 0.005).agrees for paper in (0.9, 1.0, 1.2, 1.3)
    ]
    assert verdicts == [False, True, True, False]
    assert figures.by_value(PLACE, 1, 10, [1.0], 0).agrees is None
    assert [figures.by_count(PLACE, paper, 10, [True] * 10).agrees for paper in (8, 2)] == [True, False]


def test_agreement_by_ranking_ignores_the_scale_and_notices_a_reversal():
    paper, samples = {"a": 1, "b": 2, "c": 3}, {"a": [10, 10.1], "b": [30, 30.1], "c": [20, 20.1]}
    assert [figure.agrees for figure in figures.by_ranking("5", "row", paper, samples)] == [
        True,
        False,
        False,
    ]


def test_a_ranking_is_shown_and_drawn(tmp_path, capsys):
    ranking = [figures.Figure("11", "GLS-FI-LK", "average", 0.7, 0.2, (0.1, 0.3), False)]
    display.show_figures(ranking)
    assert "0.100 to 0.300" in capsys.readouterr().out
    plots.save_ranking(tmp_path / "ranking.svg", ranking)
    assert "GLS-FI-LK" in (tmp_path / "ranking.svg").read_text()


def test_a_table_with_a_work_budget_is_the_same_on_any_number_of_workers():
    command = "voudouris-tsang", "--table", 3, "--quick", "--json", "--data", samples.data("tsplib")
    one, two = (json.loads(reproduce(*command, "--workers", workers).stdout) for workers in (1, 2))
    assert one == two
    assert list(one[0]) == ["table", "row", "column", "paper", "ours", "interval", "agrees"]
    assert {"table": "3", "row": "total", "paper": 20, "ours": 20, "agrees": True}.items() <= one[-2].items()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["voudouris-tsang", "--table", 7, "--data", "."], "lacks eil51.tsp, kroA100.tsp, d198.tsp"),
        (["voudouris-tsang", "--quick"], "TSPLIB is published at http"),
        (["voudouris"], "did you mean 'voudouris-tsang'"),
        (["voudouris-tsang", "--table", 2], "--table cannot be '2'"),
        (["voudouris-tsang", "--workers", 0], "--workers must be above 0"),
    ],
)
def test_bad_input_exits_2(arguments, message):
    result = reproduce(*arguments)
    assert result.exit_code == 2
    assert message in result.stderr


def test_martin_and_ottos_table_3_has_its_columns_in_their_order():
    rows = json.loads(reproduce("martin-otto", "--table", 3, "--quick", "--runs", 1, "--json").stdout)
    assert [row["paper"] for row in rows[:5]] == pytest.approx([11.9, 5.42, 5.04, 4.4, 0.38])
    for single, hundred, chained, best, lead in np.reshape([row["ours"] for row in rows], (3, 5)):
        assert lead == pytest.approx(hundred - chained)
        assert single > max(hundred, chained) >= min(hundred, chained) >= best


def test_dasdans_empty_cells_are_filled_and_his_ranks_give_his_averages():
    rows = json.loads(reproduce("dasdan", "--table", 5, "--runs", 2, "--json").stdout)
    (empty,) = (row for row in rows if (row["row"], row["column"]) == ("F7: GA", "mean"))
    assert (empty["paper"], empty["agrees"]) == (None, None)
    assert 0 <= empty["ours"] < 1
    averages = [np.mean(ranks) for ranks in figures.published("dasdan")["ranks"].values()]
    assert averages == pytest.approx([4.29, 2.71, 4.0, 2.0, 2.71, 3.14], abs=0.005)


def test_greenes_table_2_finds_the_maximum_in_every_row():
    rows = json.loads(reproduce("greene", "--table", 2, "--quick", "--json").stdout)
    assert [(row["ours"], row["agrees"]) for row in rows if row["column"] == "best fitness"] == [
        (80, True)
    ] * 5
