"""The mesh's corner nodes as a coarse model, which steers an iteration on the whole mesh."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from rodfea.arrays import Floats, Ints, Mask
from rodfea.cad.quality import EDGES
from rodfea.fe.assembly import stiffness_blocks, upper_triangle
from rodfea.fe.links import Kind, Links
from rodfea.fe.solid import Solid
from rodfea.fe.solvers.factor import factorise
from rodfea.fe.supports import hold


@dataclass(frozen=True)
class Corners:
    """The same elements with four nodes each, which have about a sixth of the unknowns."""

    nodes: Ints
    spread: sparse.csr_array
    """P, (unknowns, corner unknowns). It keeps a linear field exact, along curved edges too."""
    straight: sparse.csr_array
    """The same from the two ends of each edge alone, which fills the links' rows far less."""
    matrix: sparse.bsr_array
    """Their stiffness, as `stiffness_blocks` gives it."""

    @classmethod
    def of(cls, solid: Solid) -> "Corners":
        """Assemble them."""
        mesh, count = solid.mesh, len(solid.mesh.points)
        owner = np.empty(count, dtype=int)
        owner[mesh.tets] = np.arange(len(mesh.tets))[:, None]
        around, places = mesh.tets[owner, :4], np.column_stack([mesh.points, np.ones(count)])
        weights = np.linalg.solve(places[around].swapaxes(1, 2), places[..., None]).ravel()
        nodes, columns = np.unique(around, return_inverse=True)
        by_node = sparse.csr_array(
            (weights * (np.abs(weights) > 1e-9), columns.ravel(), 4 * np.arange(count + 1))
        )
        by_node.eliminate_zeros()
        tets = np.searchsorted(nodes, mesh.tets[:, :4])
        ends = np.empty((count, 2), dtype=int)
        ends[nodes], ends[mesh.tets[:, 4:]] = np.arange(len(nodes))[:, None], tets[:, EDGES]
        halves = np.full(2 * count, 0.5), ends.ravel(), 2 * np.arange(count + 1)
        spread, straight = (
            _narrow(sparse.kron(weights, sparse.eye_array(3), format="csr"))
            for weights in (by_node, sparse.csr_array(halves))
        )
        return cls(nodes, spread, straight, stiffness_blocks(solid, mesh.points[nodes], tets))


class CoarseModel:
    """The corners' stiffness on two-way links, factorised."""

    def __init__(self, corners: Corners, links: Links, held: Mask) -> None:
        """`held` (nodes, 3) is what the mesh keeps at zero."""
        self.free = ~held[corners.nodes].reshape(-1, 1)
        springs = (links.matrix() @ corners.straight).multiply(self.free.T).tocsr()
        springs = springs.multiply(np.sqrt(links.stiffness)[:, None]).tocsr()
        # A hold spans a whole bore, and would fill the matrix. So a spring on one of its nodes is
        # factorised in its place, and Woodbury's identity exchanges the two.
        wide = springs[links.kind == Kind.HOLD].toarray()
        pins = np.zeros_like(wide)
        pins[np.arange(len(wide)), np.abs(wide).argmax(axis=1)] = wide.sum(axis=1)
        narrow = sparse.vstack([springs[links.kind != Kind.HOLD], sparse.csr_array(pins)]).tocsr()
        # Whole 3 × 3 blocks let a solver order the matrix by nodes.
        blocks = _narrow(narrow).tobsr((1, 3))
        coupling = blocks.T @ blocks
        coupling.sort_indices()
        upper = upper_triangle(corners.matrix + coupling)
        self._factor = factorise(hold(upper, ~self.free[:, 0]))
        self._exchanged = np.vstack([wide, pins])
        self._answers = self._factor.solve(self._exchanged.T) if len(wide) else wide.T
        signs = np.diag(np.repeat([1.0, -1.0], len(wide)))
        self._answers = self._answers @ np.linalg.inv(signs + self._exchanged @ self._answers)

    def solve(self, forces: Floats) -> Floats:
        """Return the displacements under forces (corner unknowns, columns)."""
        moved = self._factor.solve(forces * self.free)
        return moved - self._answers @ (self._exchanged @ moved)


class LocalModel:
    """The solid's diagonal D with the links' springs S, as D + SᵀS, solved by Woodbury's identity.

    The links are far stiffer than the elements under them, so their diagonal alone is too crude.
    """

    def __init__(self, diagonal: Floats, springs: sparse.csr_array) -> None:
        self._diagonal, self._yielding = diagonal, springs.multiply(1 / diagonal.T).tocsr()
        coupling = sparse.eye_array(springs.shape[0]) + self._yielding @ springs.T
        self._links = splu(coupling.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0)

    def solve(self, forces: Floats) -> Floats:
        """Return the displacements under forces (unknowns, columns)."""
        taken = self._links.solve(self._yielding @ forces)
        return forces / self._diagonal - self._yielding.T @ taken


def _narrow(matrix: sparse.csr_array) -> sparse.csr_array:
    """Return it with 32-bit indices, lest a product copy its other factor to widen those."""
    indices, starts = (index.astype(np.int32) for index in (matrix.indices, matrix.indptr))
    return sparse.csr_array((matrix.data, indices, starts), shape=matrix.shape)
