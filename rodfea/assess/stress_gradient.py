"""How steeply a cycle's stress falls below the surface."""

import numpy as np
from scipy import sparse

from rodfea.arrays import Floats, Ints
from rodfea.fe import element
from rodfea.fe.recovery import Recovery
from rodfea.fe.solution import Solution
from rodfea.fe.surface import outer_faces
from rodfea.fe.tensors import projector, square

_CORNERS = np.eye(4)[1:]
_TET_NODES = np.hstack(
    [_CORNERS, (_CORNERS[:, [0, 1, 2, 0, 1, 2]] + _CORNERS[:, [1, 2, 0, 3, 3, 3]]) / 2]
)
"""(3, 10): where an element's nodes lie in the unit tetrahedron."""
_FACE_NODES = _TET_NODES[:2, [0, 1, 2, 4, 5, 6]]


def outward_normals(recovery: Recovery) -> Floats:
    """Return each site's unit normal (sites, 3); zero inside a part, or on a half model's cut."""
    faces = outer_faces(recovery.tets)
    if recovery.solid.mesh.half:
        faces = faces[np.any(recovery.points[faces, 2] != 0, axis=1)]
    tangents = element.shapes(_FACE_NODES)[1] @ recovery.points[faces][:, None]
    normals = np.zeros_like(recovery.points)
    np.add.at(normals, faces, _unit(np.cross(tangents[:, :, 0], tangents[:, :, 1])))
    return _unit(normals)


def outward_slopes(recovery: Recovery, normals: Floats, sites: Ints) -> sparse.csr_array:
    """Return the (chosen, all sites) weights of a field's derivative along the outward normal."""
    row = np.full(len(recovery.node), -1)
    row[sites] = np.arange(len(sites))
    elements, corner = np.nonzero(row[recovery.tets] >= 0)
    around, at = recovery.tets[elements], recovery.tets[elements, corner]
    local = element.shapes(_TET_NODES)[1][corner]
    jacobian = local @ recovery.points[around]
    # Weighting by the Jacobian keeps out an element that is nearly flat at this node.
    size = np.maximum(np.linalg.det(jacobian), 0)
    jacobian[size == 0] = np.eye(3)
    weights = (normals[at, None] @ np.linalg.solve(jacobian, local))[:, 0]
    weights *= (size / np.maximum(np.bincount(row[at], size)[row[at]], 1e-30))[:, None]
    entries = weights.ravel(), (np.repeat(row[at], 10), around.ravel())
    return sparse.csr_array(entries, shape=(len(sites), len(row)))


def relative_gradient(swing: Floats, slope: Floats) -> Floats:
    """Return G = σ′/σ in 1/mm, at least 0, from a stress range (sites, 6) and its outward slope.

    σ is the normal stress in the direction of the range's greatest principal value.
    """
    values, axes = np.linalg.eigh(square(swing))
    rows, greatest = np.arange(len(swing)), np.abs(values).argmax(axis=1)
    way, value = axes[rows, :, greatest], values[rows, greatest]
    change = np.sum(projector(way, way) * slope, axis=1)
    return np.asarray(np.maximum(change * value / np.maximum(value**2, 1e-12), 0))


def cycle_gradients(solution: Solution, normals: Floats, sites: Ints, swings: Floats) -> Floats:
    """Return the relative gradient at each site of its own mix (sites, modes) of the modes."""
    slopes = outward_slopes(solution.recovery, normals, sites).astype(np.float32)
    found, order = np.empty((2, len(sites), 6)), np.argsort(solution.recovery.points[sites, 1])
    for batch in element.batches(len(sites), max(16, 100_000 // swings.shape[1])):
        rows = order[batch]
        near = np.unique(np.append(slopes[rows].indices, sites[rows]))
        modal = solution.recovery.stress(solution.modes, near)
        sloping = (slopes[rows][:, near] @ modal.reshape(len(near), -1)).reshape(len(rows), 6, -1)
        own = modal[np.searchsorted(near, sites[rows])]
        found[:, rows] = (np.stack([own, sloping]) @ swings[rows, :, None])[..., 0]
    return relative_gradient(*found)


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12))
