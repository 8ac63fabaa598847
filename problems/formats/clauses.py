"""Clauses in DIMACS CNF, and in both dialects of WCNF: with a "p wcnf" line, or with "h" for hard."""

import re

import attrs
import numpy as np

from .graph import most_sites, stated_size
from .text import MOST_EDGES, Text, suffix

PROBLEM_LINE = re.compile(r"(?im)^[ \t]*+p[ \t;,]++w?cnf\b")
HARD_LINE = re.compile(r"(?im)^[ \t]*+h(?=[ \t;,]++-?\d)")
_HARD = 1e308  # stands for the weight "h", among words that must all be numbers


@attrs.frozen(eq=False)
class Clauses:
    """Each literal is a variable's number from 1, negative if it is negated."""

    size: int
    literals: np.ndarray
    lengths: np.ndarray  # of the clauses, whose literals follow each other
    weights: np.ndarray  # inf for a hard clause


def read_clauses(text: Text) -> Clauses:
    """A clause ends at 0, wherever the lines break."""
    text = _plain(text)
    if found := PROBLEM_LINE.search(text.content):
        if titles := text.part(0, found.start()).head(1):
            text.warn(f"passing over the title {titles[0][:40]!r}.")
        header, body = text.part(found.start()).split_first_row()
        clauses = _announced(header, body)
    else:
        clauses = _unannounced(_with_hard_weights(text).without_titles())
    hard = int(np.isinf(clauses.weights).sum())
    text.report(f"{clauses.size:,} variables and {len(clauses.lengths):,} clauses, {hard:,} of them hard")
    return clauses


def _plain(text: Text) -> Text:
    """Without comments, the "%" and "0" with which SATLIB's files end, and a spreadsheet's separators."""
    content = re.sub(r"(?m)^[ \t]*+%[\s;,]*+0[\s;,]*+\Z", "", text.content)
    text = attrs.evolve(text, content=content).without_comments("cC#%")
    if ";" in text.content:
        return attrs.evolve(text, content=text.content.replace(",", ".").replace(";", " "))
    is_spaced = "," not in text.content or re.search(r"\d[ \t]++-?\d", text.content)
    return text if is_spaced else attrs.evolve(text, content=text.content.replace(",", " "))


def _with_hard_weights(text: Text) -> Text:
    return attrs.evolve(text, content=HARD_LINE.sub(repr(_HARD), text.content))


def _announced(header: Text, body: Text) -> Clauses:
    _, form, *numbers = header.content.lower().split()
    is_weighted = form == "wcnf"
    if not 2 <= len(numbers) <= 2 + is_weighted:
        holds = "the numbers of variables and of clauses" + ", and perhaps the hard weight" * is_weighted
        raise header.error(f"expected p {form} and {holds}.", header.first_line)
    count = header.count(numbers[1], "the header's count of clauses", least=0, most=MOST_EDGES)
    top = attrs.evolve(header, content=numbers[2]).numbers()[0] if numbers[2:] else _HARD
    if top >= 2**53 and re.fullmatch(r"\d{1,40}", numbers[-1], re.ASCII) and numbers[2:]:
        body, top = _with_exact_top(body, int(numbers[2])), _HARD
    body = _with_hard_weights(body) if is_weighted else body
    words = body.numbers()
    firsts, ends = _bounds(words, is_weighted)
    if len(ends) == count + 1 and firsts[-1] == len(words) - 1 and words[-1] == 0:  # a 0 that ends the file
        words, firsts, ends = words[:-1], firsts[:-1], ends[:-1]
    if len(ends) != count:
        hint = "; each must end with 0" if len(ends) == 1 else ""
        line = body.line_of(firsts[count] if len(ends) > count else len(words))
        raise body.error(f"the header announces {count} clauses, but {len(ends)} follow{hint}.", line)
    size = stated_size(header, numbers[0], len(words))
    return _clauses(body, words, firsts, ends, size, top if is_weighted else None)


def _with_exact_top(body: Text, top: int) -> Text:
    """Floats cannot tell so large a weight from the next one below."""
    content = re.sub(
        r"(?<!\S)[0-9]{16,40}(?!\S)",
        lambda word: repr(_HARD) if int(word[0]) >= top else word[0],
        body.content,
    )
    return attrs.evolve(body, content=content)


def _unannounced(body: Text) -> Clauses:
    words, ending = body.numbers(), suffix(body.path)
    if not len(words):
        raise body.error("the file holds no clauses.")
    is_weighted = ending == ".wcnf" or bool((words == _HARD).any())
    if not is_weighted and ending != ".cnf":
        raise body.error(
            "it has no line p cnf or p wcnf; name it .cnf, or .wcnf if its clauses have weights."
        )
    if not is_weighted:
        body.warn("it has no line p cnf, so its clauses are taken to have no weights.")
    firsts, ends = _bounds(words, is_weighted)
    if ends[-1] == len(words):
        raise body.error(
            "the last clause does not end with 0; is the file cut short?", body.line_of(len(words))
        )
    variables = np.where(words == _HARD, 0, np.abs(words))
    variables[firsts if is_weighted else []] = 0
    if (size := max(variables.max(), 1)) > most_sites(len(words)):
        message = f"variable {size:.15g} is out of all proportion to the file's {len(words):,} numbers."
        raise body.error(message, body.line_of(int(variables.argmax())))
    return _clauses(body, words, firsts, ends, int(size), _HARD if is_weighted else None)


def _bounds(words: np.ndarray, is_weighted: bool) -> tuple[np.ndarray, np.ndarray]:
    """The place of each clause's first word, and of its 0, which the last clause may lack."""
    ends = np.flatnonzero(words == 0)
    if is_weighted:  # in a run of zeros, every second one is a weight
        zeros = np.append(-1, ends)
        run_starts = np.maximum.accumulate(np.where(np.diff(zeros, prepend=-3) > 1, zeros, -1))
        ends = zeros[(zeros - run_starts) % 2 == 0][1:]
    if len(words) > (ends[-1] + 1 if len(ends) else 0):
        ends = np.append(ends, len(words))
    return np.append(0, ends + 1)[:-1], ends


def _clauses(
    body: Text, words: np.ndarray, firsts: np.ndarray, ends: np.ndarray, size: int, top: float | None
) -> Clauses:
    """Weights of `top` or more are hard. It is None if there are no weights."""
    is_literal, weights = words != 0, np.ones(len(ends))
    if top is not None:
        is_literal[firsts], weights = False, np.where(words[firsts] >= top, np.inf, words[firsts])
    if len(wrong := np.flatnonzero(weights < 0)):
        message = f"a clause must begin with its weight, and {weights[wrong[0]]:.15g} is negative."
        raise body.error(message, body.line_of(firsts[wrong[0]]))
    if len(wrong := np.flatnonzero(is_literal & ((np.abs(words) > size) | (words % 1 != 0)))):
        word = "h" if words[wrong[0]] == _HARD else f"{words[wrong[0]]:.15g}"
        message = f"{word} is no literal of the variables 1 to {size}."
        raise body.error(message, body.line_of(wrong[0]))
    return Clauses(size, words[is_literal].astype(np.int64), ends - firsts - (top is not None), weights)


def read_assignment(text: Text) -> np.ndarray | None:
    """The bits on a solver's "v" lines, which list literals or hold a string of bits. None if it has none."""
    if not re.search(r"(?im)^[ \t]*+v\s", text.content):
        return None
    text = attrs.evolve(text, content=re.sub(r"(?im)^[ \t]*+(?:v(?=\s)|[^v\s].*)", "", text.content))
    if re.fullmatch(r"\s*+[01]++\s*+", text.content):
        return np.frombuffer(text.content.strip().encode(), np.uint8).astype(np.int64) - ord("0")
    literals = np.trim_zeros(text.numbers(), "b")
    variables = text.indices(np.abs(literals), len(literals), "variable")
    if (counts := np.bincount(variables, minlength=1)).max() > 1:
        raise text.error(f"variable {counts.argmax() + 1} is listed twice.")
    return (literals[variables.argsort()] > 0).astype(np.int64)
