"""The ten-node tetrahedron and its six-node face, from scikit-fem's scalar quadratic elements.

scikit-fem numbers both as VTK does, so connectivity passes through unchanged. Its vector basis
would evaluate a form 900 times over the mesh; batched products of scalar gradients give the same
matrices some forty times sooner.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np
from skfem.element import ElementTetP2, ElementTriP2
from skfem.quadrature import get_quadrature_tet

from rodfea.arrays import Floats
from rodfea.errors import AnalysisError

TET_FACES = np.array(
    [[0, 2, 1, 6, 5, 4], [0, 1, 3, 4, 8, 7], [1, 2, 3, 5, 9, 8], [2, 0, 3, 6, 7, 9]]
)
"""The four six-node faces of a tetrahedron, wound outwards."""
TET_NODES = ElementTetP2.doflocs.T
"""(3, 10): where an element's nodes lie in the unit tetrahedron."""
FACE_NODES = ElementTriP2.doflocs.T

STIFFNESS_ORDER = 2
"""Four points, as SOLID187 and C3D10 use."""
MASS_ORDER = 4
_BATCH = 4000
_LINEAR_GRADS = np.hstack([-np.ones((3, 1)), np.eye(3)])[None]


def shapes(local: Floats) -> tuple[Floats, Floats]:
    """Return shape values (points, nodes) and local gradients (points, dimension, nodes).

    `local` is (3, points) in the unit tetrahedron or (2, points) in the unit triangle.
    """
    element = ElementTetP2() if len(local) == 3 else ElementTriP2()
    values, grads = zip(
        *(element.lbasis(local, node) for node in range(len(element.doflocs))), strict=True
    )
    return np.array(values).T, np.array(grads).transpose(2, 1, 0)


@cache
def rule(order: int) -> tuple[Floats, Floats, Floats]:
    """Return the shape values, local gradients and weights of a quadrature rule."""
    local, weights = get_quadrature_tet(order)
    return (*shapes(local), weights)


@cache
def extrapolation() -> Floats:
    """Return the (10, 4) matrix that takes a linear field from the four points to the nodes."""
    local, _ = get_quadrature_tet(STIFFNESS_ORDER)
    at_nodes = np.column_stack([np.ones(10), ElementTetP2.doflocs])
    return at_nodes @ np.linalg.inv(np.column_stack([np.ones(4), local.T]))


def batches(count: int, size: int = _BATCH) -> Iterator[slice]:
    """Split a range into slices whose temporaries stay small."""
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def volumes(nodes: Floats, order: int) -> Floats:
    """Return the volume (elements, points) that each quadrature point stands for."""
    _, grads, weights = rule(order)
    jacobian = grads @ nodes[:, None]
    first, second, third = np.moveaxis(jacobian, 2, 0)
    return np.sum(first * np.cross(second, third), axis=-1) * weights


def gradients(nodes: Floats) -> tuple[Floats, Floats]:
    """Return shape gradients (elements, 4, 3, 10) and volumes (elements, 4) at the four points.

    `nodes` holds the coordinates, (elements, 10, 3). Four corners alone give one point.
    """
    _, grads, weights = rule(STIFFNESS_ORDER)
    if nodes.shape[1] == 4:
        grads, weights = _LINEAR_GRADS, weights.sum(keepdims=True)
    a, b, c = np.moveaxis(grads @ nodes[:, None], 2, 0)
    adjugate = np.stack([np.cross(b, c), np.cross(c, a), np.cross(a, b)], axis=-1)
    determinant = np.sum(a * adjugate[..., 0], axis=-1)
    if not np.all(determinant > 0):
        raise AnalysisError("the mesh holds an inverted element; try a smaller mesh.size_mm")
    return (adjugate / determinant[..., None, None]) @ grads, determinant * weights
