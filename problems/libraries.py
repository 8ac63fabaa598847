"""The parts of scipy that some problems use. Together they take longer to import than all of vales."""

from typing import TYPE_CHECKING

from ..template.toolkit import LateImport

__all__ = ["csgraph", "optimize", "sparse", "spatial"]

if TYPE_CHECKING:
    from scipy import optimize, sparse, spatial
    from scipy.sparse import csgraph
else:
    csgraph, optimize = LateImport("scipy.sparse.csgraph"), LateImport("scipy.optimize")
    sparse, spatial = LateImport("scipy.sparse"), LateImport("scipy.spatial")
