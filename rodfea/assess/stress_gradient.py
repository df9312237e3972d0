"""How steeply a cycle's stress falls below the surface."""

import numpy as np
from scipy import sparse

from rodfea.arrays import Floats, Ints
from rodfea.fe import element
from rodfea.fe.recovery import Recovery
from rodfea.fe.solution import Solution
from rodfea.fe.tensors import projector, square

_BATCH = 400


def outward_slopes(recovery: Recovery, sites: Ints) -> sparse.csr_array:
    """Return the (chosen, all sites) weights of a field's derivative along the outward normal."""
    row = np.full(len(recovery.node), -1)
    row[sites] = np.arange(len(sites))
    elements, corner = np.nonzero(row[recovery.tets] >= 0)
    around, at = recovery.tets[elements], recovery.tets[elements, corner]
    local = element.shapes(element.TET_NODES)[1][corner]
    jacobian = local @ recovery.points[around]
    # Weighting by the Jacobian keeps out an element that is nearly flat at this node.
    size = np.maximum(np.linalg.det(jacobian), 0)
    jacobian[size == 0] = np.eye(3)
    weights = (recovery.normals[at, None] @ np.linalg.solve(jacobian, local))[:, 0]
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


def cycle_gradients(solution: Solution, sites: Ints, swings: Floats) -> Floats:
    """Return the relative gradient at each site of its own mix (sites, modes) of the modes."""
    recovery = solution.recovery
    slopes = outward_slopes(recovery, sites).astype(np.float32)
    found, order = np.empty((2, len(sites), 6)), np.argsort(recovery.points[sites, 1])
    for batch in element.batches(len(sites), _BATCH):
        rows = order[batch]
        # Neighbours mostly swing between the same two steps.
        known: dict[bytes, int] = {}
        mix = np.array([known.setdefault(swings[row].tobytes(), len(known)) for row in rows])
        mixes = swings[rows[np.unique(mix, return_index=True)[1]]]
        near = np.unique(np.append(slopes[rows].indices, sites[rows]))
        stress = recovery.mixed_stress(solution.modes, near, mixes)
        sloping = (slopes[rows][:, near] @ stress.reshape(len(near), -1)).reshape(len(rows), 6, -1)
        own = stress[np.searchsorted(near, sites[rows]), :, mix]
        found[:, rows] = own, sloping[np.arange(len(rows)), :, mix]
    return relative_gradient(*found)
