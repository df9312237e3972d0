"""A free body factorised once, and reduced to its links."""

from dataclasses import dataclass

from scipy import sparse

from rodfea.arrays import Floats
from rodfea.cad.meshes import Mesh
from rodfea.fe.links import Links
from rodfea.fe.solvers.factor import Factor, factorise
from rodfea.fe.supports import Supports, hold, release


@dataclass(frozen=True)
class Superelement:
    """Everything that the links' stiffness and gaps and the size of the loads leave unchanged.

    Under loads F·c and link forces λ in equilibrium, the body moves by K⁻¹(Fc + Bᵀλ) + Rq, where
    K is held just enough to be factorised and R are the rigid motions.
    """

    supports: Supports
    matrix: sparse.csr_array
    """The upper triangle of the free body's stiffness matrix."""
    rows: sparse.csr_array
    """B, (links, unknowns)."""
    loads: Floats
    """F, (unknowns, loads)."""
    factor: Factor
    responses: Floats
    """K⁻¹ F."""
    tips: Floats
    """B K⁻¹ F."""
    work: Floats
    """Fᵀ K⁻¹ F."""

    @property
    def rigid_tips(self) -> Floats:
        """B R."""
        return self.rows @ self.supports.rigid

    @property
    def resultants(self) -> Floats:
        """Rᵀ F."""
        return self.supports.rigid.T @ self.loads

    def forces(self, amounts: Floats, link_forces: Floats) -> Floats:
        """Return Fc + Bᵀλ, (unknowns, columns)."""
        return self.loads @ amounts + self.rows.T @ link_forces

    def displacements(self, amounts: Floats, link_forces: Floats) -> Floats:
        """Return K⁻¹(Fc + Bᵀλ), (unknowns, columns): how the held body moves."""
        moved = self.factor.push(link_forces)
        moved += (amounts.T @ self.responses.T).T
        return moved


def condense(mesh: Mesh, matrix: sparse.csr_array, links: Links, loads: Floats) -> Superelement:
    """Factorise a free body and reduce it to its links, by the flexibility (force) method.

    The unknowns are the displacements in mm along x, y and z of one node after another.

    Parameters
    ----------
    mesh
        The body, in rod axes.
    matrix
        K in N/mm, (unknowns, unknowns): the upper triangle, with nothing held.
    links
        Only their tips and directions count here, not their stiffness or gaps.
    loads
        F, (unknowns, loads): the nodal forces in N of a unit amount of each load.
    """
    supports = Supports.of(mesh)
    rows = links.matrix()
    free_rows, free_loads = release(rows, supports.held), loads * ~supports.held[:, None]
    factor = factorise(hold(matrix, supports.held), free_rows)
    responses = factor.solve(free_loads)
    tips, work = free_rows @ responses, free_loads.T @ responses
    return Superelement(supports, matrix, rows, loads, factor, responses, tips, work)
