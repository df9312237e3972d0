"""Holding free bodies just enough to factorise them, and the rigid motions that this takes away."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components

from rodfea.arrays import Floats, Ints, Mask
from rodfea.cad.meshes import Mesh


@dataclass(frozen=True)
class Supports:
    """Unknowns that are kept at zero in the factorised matrix."""

    on_cut: Mask
    """(unknowns,): held by the symmetry of a half model."""
    held: Mask
    """(unknowns,): those, and one more for each rigid motion. The latter carry no force."""
    rigid: Floats
    """(unknowns, motions): the rigid motions of each body in turn, about 1 mm large."""

    @classmethod
    def of(cls, mesh: Mesh) -> "Supports":
        """Choose supports."""
        arms = mesh.points / np.abs(mesh.points).max()
        slides = [np.broadcast_to(axis, arms.shape) for axis in np.eye(3)]
        turns = [np.cross(axis, arms) for axis in np.eye(3)]
        rigid, on_cut = np.stack(slides + turns, axis=-1).reshape(-1, 6), held_on_cut(mesh)
        if mesh.half:
            rigid = rigid[:, [0, 1, 5]]
        held, body, motions = on_cut.ravel().copy(), np.repeat(bodies(mesh), 3), []
        for number in range(body.max() + 1):
            own = np.flatnonzero(body == number)
            # Pivoting picks the unknowns that hold those motions with the longest levers.
            _, order = linalg.qr(rigid[own].T, mode="r", pivoting=True)
            held[own[order[: rigid.shape[1]]]] = True
            motions.append(rigid * (body == number)[:, None])
        return cls(on_cut.ravel(), held, np.hstack(motions))


def held_on_cut(mesh: Mesh, parity: int = 1) -> Mask:
    """Return what a half model's cut holds, (nodes, 3); `parity` is -1 for antisymmetric motion."""
    return (mesh.half & (mesh.points[:, 2:] == 0)) & (np.array([-1, -1, 1]) == parity)


def bodies(mesh: Mesh) -> Ints:
    """Return (nodes,): the number of the body, a set of elements that hang together, of each."""
    first, others = np.repeat(mesh.tets[:, 0], 9), mesh.tets[:, 1:].ravel()
    joins = sparse.coo_array((np.ones(len(first)), (first, others)), shape=(len(mesh.points),) * 2)
    return connected_components(joins, directed=False)[1]


def hold(upper: sparse.csr_array, held: Mask) -> sparse.csr_array:
    """Return the matrix with the held unknowns uncoupled from the rest, in the same pattern."""
    data = upper.data.copy()
    data[held[upper.indices] | np.repeat(held, np.diff(upper.indptr))] = 0
    diagonal = upper.indptr[:-1][held]
    data[diagonal] = upper.data[diagonal]
    return sparse.csr_array((data, upper.indices, upper.indptr), shape=upper.shape)


def release(rows: sparse.csr_array, held: Mask) -> sparse.csr_array:
    """Return rows without their entries at held unknowns."""
    free = rows.copy()
    free.data[held[free.indices]] = 0
    free.eliminate_zeros()
    return free
