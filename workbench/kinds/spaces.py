"""The kinds that no file holds: bit strings, real variables, and any other problem of the user's."""

import numpy as np

from ... import instantiations
from ...problems import (
    bits,
    derived,
    floats,
    functions,
    integers,
    landscapes,
    mixed,
    permutations,
    reals,
    subsets,
)
from ...template import Problem, Result
from .kind import SIZE, Kind, Option

BITS: Kind[Problem] = Kind(
    name="bits",
    owner=bits.BitString,
    smallest=landscapes.ising,
    built_in={name: getattr(landscapes, name) for name in landscapes.__all__ if name.islower()},
    options=(SIZE,),
    recipe=instantiations.recommended_bits,
    parts=(bits,),
)
REALS: Kind[Problem] = Kind(
    name="reals",
    owner=reals.RealBits,
    smallest=functions.f1,
    built_in={name: getattr(functions, name) for name in functions.__all__},
    options=(Option("code", str, "Of the functions f1 to f7.", "binary|gray"),),
    recipe=instantiations.recommended_reals,
    parts=(reals, bits),
    describe=lambda _, result: {"decoded": np.asarray(result.decoded).tolist()},
)
FLOATS: Kind[Problem] = Kind(
    name="floats",
    owner=floats.FloatVector,
    smallest=floats.rastrigin,
    built_in={"rastrigin": floats.rastrigin, "rosenbrock": floats.rosenbrock},
    options=(SIZE,),
    parts=(floats,),
)


def _variables(_: Problem, result: Result) -> dict[str, object]:
    return {"decoded": result.decoded} if isinstance(result.decoded, dict) else {}


OWN = Kind(
    name="own", smallest=Problem, describe=_variables, parts=(permutations, integers, subsets, mixed, derived)
)
