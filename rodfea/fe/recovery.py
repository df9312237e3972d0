"""Nodal stresses: extrapolated from the four Gauss points, then averaged within each part."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from rodfea.arrays import Floats, Ints
from rodfea.cad.meshes import Part
from rodfea.fe import element
from rodfea.fe.solid import Solid, Strains
from rodfea.fe.surface import outer_faces
from rodfea.fe.tensors import COLUMNS, ROWS

_SHEARING = np.eye(9)[3 * ROWS + COLUMNS] + np.eye(9)[3 * COLUMNS + ROWS]
_SWELLING = np.outer(ROWS == COLUMNS, np.eye(3))
"""(6, 9): from a displacement's gradient to its stress, for a unit of μ and of λ."""


@dataclass(frozen=True)
class Recovery:
    """The map from displacements to stresses at *sites*.

    A site is a node as one part sees it. Stress jumps where two parts meet, so a node that they
    share is two sites.
    """

    solid: Solid
    node: Ints
    """(sites,), the mesh node of each."""
    part: Ints
    """(sites,)."""
    tets: Ints
    """(elements, 10), the mesh's elements in site numbers."""

    @classmethod
    def of(cls, solid: Solid) -> "Recovery":
        """Number the sites of a solid."""
        mesh = solid.mesh
        keys = mesh.tets.astype(np.int64) * len(Part) + mesh.part[:, None]
        sites, tets = np.unique(keys, return_inverse=True)
        node, part = np.divmod(sites, len(Part))
        return cls(solid, node, part, tets.reshape(-1, 10))

    @cached_property
    def points(self) -> Floats:
        """(sites, 3)."""
        return self.solid.mesh.points[self.node]

    @cached_property
    def operator(self) -> sparse.csr_array:
        """(3 · sites, nodes): row 3s + i gives ∂/∂xᵢ of a nodal field at site s."""
        mesh = self.solid.mesh
        grads = np.empty((len(mesh.tets), 10, 3, 10))
        for batch in element.batches(len(mesh.tets), 1000):
            grads[batch] = self._element_grads(batch)
        grads /= np.bincount(self.tets.ravel())[self.tets, None, None]
        count, nodes = grads.size // 10, np.tile(mesh.tets.astype(np.int32), 30).ravel()
        each = np.arange(count + 1, dtype=np.int32)
        rows = (3 * self.tets[..., None] + np.arange(3)).astype(np.int32).ravel()
        adder = sparse.csc_array((np.ones(count), rows, each), shape=(3 * len(self.node), count))
        shape = count, len(mesh.points)
        return adder.tocsr() @ sparse.csr_array((grads.ravel(), nodes, 10 * each), shape=shape)

    def _element_grads(self, elements: slice | Ints) -> Floats:
        """Return (elements, at node, 3, of node)."""
        mesh = self.solid.mesh
        grads, _ = element.gradients(mesh.points[mesh.tets[elements]])
        return (element.extrapolation() @ grads.reshape(-1, 4, 30)).reshape(-1, 10, 3, 10)

    @cached_property
    def normals(self) -> Floats:
        """(sites, 3), unit and outwards; zero inside a part, or on a half model's cut."""
        faces = outer_faces(self.tets)
        if self.solid.mesh.half:
            faces = faces[np.any(self.points[faces, 2] != 0, axis=1)]
        tangents = element.shapes(element.FACE_NODES)[1] @ self.points[faces][:, None]
        normals = np.zeros_like(self.points)
        np.add.at(normals, faces, _unit(np.cross(tangents[:, :, 0], tangents[:, :, 1])))
        return _unit(normals)

    def stress(self, fields: Floats, sites: Ints | None = None) -> Floats:
        """Return the stress (sites, 6, fields) of displacements (nodes, 3, fields).

        The result has the precision of `fields`. Stress-free strains are not taken off.
        """
        grads, part = self.operator, self.part
        if sites is not None:
            grads, part = self._rows(sites), part[sites]
        gradient = grads.astype(fields.dtype, copy=False) @ fields.reshape(len(fields), -1)
        return self._hooke(gradient.reshape(len(part), 3, 3, fields.shape[2]), part)

    def mixed_stress(self, fields: Floats, sites: Ints, mixes: Floats) -> Floats:
        """Return `stress` for a few mixes (mixes, fields), from the nodes near the sites alone."""
        grads = self._rows(sites)
        nodes, columns = np.unique(grads.indices, return_inverse=True)
        mixed = fields[nodes].reshape(3 * len(nodes), -1) @ mixes.T
        near = sparse.csr_array((grads.data.astype(mixed.dtype), columns, grads.indptr))
        gradient = near @ mixed.reshape(len(nodes), -1)
        return self._hooke(gradient.reshape(len(sites), 3, 3, -1), self.part[sites])

    def _rows(self, sites: Ints) -> sparse.csr_array:
        return self.operator[(3 * sites[:, None] + np.arange(3)).ravel()]

    def state(self, displacement: Floats, strains: Strains) -> Floats:
        """Return the stress (sites, 6) of one displacement (nodes, 3) with stress-free strains."""
        elastic = self.stress(displacement[..., None])[..., 0]
        return elastic - self.solid.held_stress(strains, self.part)

    def unaveraged(self, displacement: Floats, strains: Strains, site: int) -> Floats:
        """Return the stress (elements, 6) that each element around a site gives there."""
        elements, corner = np.nonzero(self.tets == site)
        grads = self._element_grads(elements)[np.arange(len(elements)), corner]
        gradient = grads @ displacement[self.solid.mesh.tets[elements]]
        part = self.solid.mesh.part[elements]
        elastic = self._hooke(gradient[..., None], part)[..., 0]
        return elastic - self.solid.held_stress(strains, part)

    def _hooke(self, gradient: Floats, part: Ints) -> Floats:
        lame_lambda, lame_mu = self.solid.lame(np.arange(len(Part)))
        laws = lame_lambda[:, None, None] * _SWELLING + lame_mu[:, None, None] * _SHEARING
        return laws.astype(gradient.dtype)[part] @ gradient.reshape(len(part), 9, gradient.shape[3])


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12))
