import subprocess
import sys

import pytest

from vales.instantiations import simulated_annealing, tabu_search
from vales.problems import tsp
from vales.template import InputError, hooks, parse


def test_modules_can_be_left_out_and_lines_can_be_broken():
    text = """
        tabu_search(  # a comment
            OrOpt(), until=UntilScaled(+2),
        )
    """
    assert parse(text) == tabu_search(tsp.OrOpt(), until=hooks.UntilScaled(2))


def test_given_names_come_first():
    names = {"tabu_search": simulated_annealing, "moves": tsp.OrOpt()}
    assert parse("tabu_search(moves)", names=names) == simulated_annealing(tsp.OrOpt())


@pytest.mark.slow
def test_it_needs_no_import_but_its_own():
    code = "from vales.template import parse; print(parse('tabu_search(OrOpt())'))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "tabu_search(tsp.OrOpt())\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("multistart(tabu_serch())", "'tabu_serch' at column 12: .* did you mean 'tabu_search'"),
        ("multistart(\n  'é', tsp.TwoOp())", "'tsp.TwoOp' at line 2, column 8: .* did you mean 'tsp.TwoOpt'"),
        ("tabu_search(PartitionCrossover())", r"write maxcut\.PartitionCrossover or tsp\.Partition"),
        ("tabu_search(tenur=3)", "no parameter 'tenur'; did you mean 'tenure'"),
        ("tabu_search(tenure=3, tenure=4)", "'tenure=4' at column 23: give each keyword once"),
        ("tabu_search(**{})", "give each keyword once"),
        ("tabu_search(*[])", "only calls, names"),
        ("tabu_search(until=UntilCount(-1))", r"'UntilCount\(-1\)' at column 19: .* at least 1"),
        ("tabu_search(1, 2, 3)", "positional argument"),
        ("tabu_search(", "at column 12: .* never closed"),
        ("tabu_search", "must be called"),
        ("tabu_search | multistart()", "'tabu_search' at column 1: it must be called"),
        ("OrOpt()", "a OrOpt, and not an algorithm"),
        ("1 >> 2", "not a part or an algorithm"),
        ("math.inf()", "cannot be called"),
        ("tabu_search(tenure=9**9**9)", "only calls, names"),
        ("tabu_search().levels", "only the name of a part"),
        ("tabu_search.__globals__", "no part or algorithm of that name"),
        ("__import__('os')", "no part or algorithm of that name"),
        ("solve()", "no part or algorithm of that name"),
        ("this.Zen()", "no part or algorithm of that name"),
        ("[x for x in ()]", "only calls, names"),
        ("", "it is empty"),
        ("\0", "null"),
        ("'\ud800'", "surrogate"),
        (None, "takes a string"),
    ],
)
def test_anything_else_is_refused_at_its_place(text, message):
    with pytest.raises(InputError, match=message):
        parse(text)
    assert "this" not in sys.modules


@pytest.mark.parametrize("piece", ["(", "-", "multistart(", "UntilCount(1)|", "a.", "9", "[0],"])
@pytest.mark.parametrize("length", [20_000, 90_000, 2_000_000])
def test_huge_and_deep_text_is_refused_briefly(piece, length):
    with pytest.raises(InputError) as refusal:
        parse(piece * (length // len(piece)) + "UntilCount(1)")
    assert len(str(refusal.value)) < 400
