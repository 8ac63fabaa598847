"""The front that a run reports."""

import itertools
import logging
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..history import plots
from ..history.tables import extra
from ..protocols import Problem
from ..storage.files import FilePath, as_csv, write_file

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure


@attrs.frozen(eq=False, repr=False)
class Front:
    """Feasible solutions of which none dominates another, from the best in the first objective on.

    Args:
        costs: A row for each solution and a column for each objective, in the problem's own sense.
        solutions: A row for each.
        decoded: What each stands for: see `Problem.decode`.
        names: Those of the objectives.
        maximize: For each objective, whether higher is better.
    """

    costs: np.ndarray
    solutions: np.ndarray
    decoded: list[Any]
    names: tuple[str, ...]
    maximize: tuple[bool, ...]

    @classmethod
    def of(cls, problem: Problem, costs: np.ndarray, solutions: np.ndarray) -> "Front":
        signs = problem.objective_signs()
        names = problem.objective_names or tuple(f"objective {number + 1}" for number in range(len(signs)))
        decoded = [problem.decode(values) for values in solutions]
        return cls(costs, solutions, decoded, tuple(names), tuple((signs < 0).tolist()))

    def __len__(self) -> int:
        return len(self.costs)

    def __iter__(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The costs and the values of each solution."""
        return zip(self.costs, self.solutions, strict=True)

    def __repr__(self) -> str:
        columns = zip(self.names, self.costs.T, strict=True) if len(self) else ()
        ranges = "".join(f", {name} from {costs.min():.10g} to {costs.max():.10g}" for name, costs in columns)
        return f"<Front of {len(self):,} solution{'s' * (len(self) != 1)}{ranges}>"

    def hypervolume(self, reference: ArrayLike) -> float:
        """The volume that the front dominates, up to a point that is worse in each objective. Needs moocore.

        Args:
            reference: That point, in the problem's own sense. A solution that is not better adds nothing.
        """
        point = reference_point(reference, len(self.names))
        signs = np.where(self.maximize, -1.0, 1.0)
        if not len(self):
            return 0.0
        if not (volume := float(require_moocore().hypervolume(self.costs * signs, ref=point * signs))):
            logging.getLogger("vales").warning(
                "The front has no volume up to %s. The reference must be worse in every objective.",
                point.tolist(),
            )
        return volume

    def to_frame(self) -> "pandas.DataFrame":
        """A column for each objective, and one with each decoded `solution`."""
        pandas = extra("pandas", "to_frame needs pandas: pip install pandas.")
        frame = pandas.DataFrame(self.costs, columns=list(self.names))
        frame.insert(
            len(self.names), "solution", pandas.Series(self.decoded, dtype=object), allow_duplicates=True
        )
        return frame

    def to_csv(self, path: FilePath) -> None:
        """Write a row for each solution: its costs, and then its entries."""
        entries = list(map(_entries, self.decoded, self.solutions))
        if any(row.keys() != entries[0].keys() for row in entries):
            entries = list(map(_entries, self.solutions, self.solutions))
        rows = [[*self.names, *(entries[0] if entries else ())]]
        rows += ([*costs, *row.values()] for costs, row in zip(self.costs.tolist(), entries, strict=True))
        write_file(path, as_csv(rows))

    def plot(self) -> "Figure":
        """A matplotlib figure with a panel for each pair of objectives."""
        figure, side = plots.new_figure(None), len(self.names) - 1
        for x, y in itertools.combinations(range(side + 1), 2):
            axes = figure.add_subplot(side, side, (y - 1) * side + x + 1)
            axes.scatter(self.costs[:, x], self.costs[:, y], s=max(24 - len(self) ** 0.5, 3), linewidths=0)
            for label, objective in ((axes.set_xlabel, x), (axes.set_ylabel, y)):
                sense = "maximised" if self.maximize[objective] else "minimised"
                label(f"{self.names[objective]} ({sense})", parse_math=False)
            plots.tidy(axes)
        return figure


def require_moocore() -> Any:
    return extra("moocore", "A hypervolume needs moocore: pip install 'vales[pareto]'.")


def reference_point(reference: object, objectives: int) -> np.ndarray:
    try:
        point = np.asarray(reference, np.float64)
    except (TypeError, ValueError):
        point = np.zeros(0)
    if point.shape != (objectives,) or not np.isfinite(point).all():
        raise InputError(
            f"A reference point is {objectives} finite numbers, one for each objective, not {reference!r}."
        )
    return point


def _entries(decoded: object, values: np.ndarray) -> dict[str, object]:
    """By the headings of their columns. What is no vector is given by its values."""
    variables = decoded if isinstance(decoded, Mapping) else {"x": decoded}
    if not all(
        isinstance(item, np.ndarray | list) and all(map(np.isscalar, item)) for item in variables.values()
    ):
        variables = {"x": values}
    return {
        f"{name}[{site}]": entry
        for name, vector in variables.items()
        for site, entry in enumerate(np.asarray(vector).tolist())
    }
