"""What `solve` reports, during a run and after it."""

import html
import math
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from ..declaration import Algorithm
from ..history import History, plots
from .front import Front

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TRACE = np.dtype([("seconds", "f8"), ("iterations", "i8"), ("evaluations", "i8"), ("cost", "f8")])


@attrs.frozen
class Progress:
    """A run so far: its `seconds`, `iterations`, `evaluations`, best `cost` and the `fraction` spent."""

    seconds: float
    iterations: int
    evaluations: int
    cost: float  # the best so far
    fraction: float  # of the time, iterations or evaluations allowed; 0 if none of them is limited


@attrs.frozen
class Counts:
    """What one level did."""

    generations: int = 0
    iterations: int = 0
    evaluations: int = 0
    accepted: int = 0


@attrs.frozen
class Seconds:
    """The time that a run spent on `setup`, `compile` and `search`."""

    setup: float
    compile: float  # with the import of numba and the loading of cached code; not held against a limit
    search: float


@attrs.frozen(eq=False)
class Result:
    """`stop` is the limit that was reached, or "finished" if the algorithm ended, or "interrupted"."""

    solution: np.ndarray = attrs.field(repr=False)
    cost: (
        int | float
    )  # recomputed from the solution, unless the problem is noisy; a tuple for several objectives
    stop: str
    seed: int
    levels: tuple[Counts, ...]
    seconds: Seconds
    trace: np.ndarray = attrs.field(repr=False)  # the best cost as it fell, with the fields of TRACE
    algorithm: Algorithm = attrs.field(repr=False)  # with the problem's choices in place of defaults
    decoded: Any = attrs.field(repr=False)  # what the solution stands for: see `Problem.decode`
    bound: int | float | None = None  # a cost that no solution beats, if `solve` was asked for it
    violations: dict[str, int | float] = attrs.Factory(dict)  # see `feasible`
    history: History | None = attrs.field(default=None, repr=False)  # if `solve` was asked for it
    front: Front | None = attrs.field(
        default=None, repr=False
    )  # with several objectives; `solution` is its first

    @property
    def feasible(self) -> bool:
        """False if the run found no solution that keeps all constraints. `violations` names those broken."""
        return not self.violations

    @property
    def gap(self) -> float | None:
        """The most by which the cost can differ from the optimum, as a share of the bound."""
        if self.bound is None or not self.feasible:
            return None
        if isinstance(self.bound, float) and math.isclose(self.cost, self.bound, rel_tol=1e-12):
            return 0.0  # rounding
        return abs(self.cost - self.bound) / abs(self.bound) if self.bound else math.inf if self.cost else 0.0

    @property
    def iterations(self) -> int:
        return self.levels[0].iterations

    @property
    def evaluations(self) -> int:
        return sum(level.evaluations for level in self.levels)

    def plot(self) -> "Figure":
        """A matplotlib figure of the history, or without one, of the best cost as it fell."""
        plots.draw(figure := plots.new_figure(self.history), self.trace, self.evaluations, self.history)
        return figure

    def _repr_html_(self) -> str:
        rows = {
            "cost": self.cost,
            "stop": f"{self.stop}, after {self.iterations:,} iterations and {self.evaluations:,} evaluations",
            "seconds": ", ".join(f"{name} {spent:.2f}" for name, spent in attrs.asdict(self.seconds).items()),
            "seed": self.seed,
            "solution": np.array2string(np.asarray(self.decoded), threshold=20, edgeitems=8),
        } | ({} if self.gap is None else {"bound": f"{self.bound}, a gap of {self.gap:.3%}"})
        if self.front is not None:
            rows["front"] = repr(self.front).strip("<>")
        if not self.feasible:
            rows["not feasible"] = ", ".join(f"{name} by {by:g}" for name, by in self.violations.items())
        cells = "".join(
            f'<tr><th>{name}</th><td style="text-align: left">{html.escape(str(value))}</td></tr>'
            for name, value in rows.items()
        )
        levels = self.algorithm._repr_html_()
        return f"<table>{cells}</table><details><summary>algorithm</summary>{levels}</details>"
