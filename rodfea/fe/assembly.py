"""Matrices and load vectors of a solid. Unknown 3n + i is component i of node n."""

from collections.abc import Callable
from functools import partial
from operator import call
from typing import Any

import numpy as np
from scipy import sparse

from rodfea.arrays import Floats, Ints
from rodfea.fe import element
from rodfea.fe.solid import Solid, Strains
from rodfea.fe.tensors import square
from rodfea.threads import in_parallel


def scatter(index: Ints, values: Floats, size: int) -> Floats:
    """Sum the rows of `values` (entries, columns) into the rows `index` of a new array."""
    count = len(index)
    adder = sparse.csc_array((np.ones(count), index, np.arange(count + 1)), shape=(size, count))
    return adder @ values


def stiffness(solid: Solid) -> sparse.csr_array:
    """Return the upper triangle of the stiffness matrix, in N/mm."""
    return upper_triangle(stiffness_blocks(solid, solid.mesh.points, solid.mesh.tets))


def stiffness_blocks(solid: Solid, points: Floats, tets: Ints) -> sparse.bsr_array:
    """Return the 3 × 3 blocks on and above the diagonal, for elements of ten nodes or of four.

    With P = ∫ ∇Nₐ ∇Nᵦᵀ dV, the block of two nodes is λP + μPᵀ + μ tr(P) I. Each element's nodes
    are taken in ascending order, so that no other blocks are made.
    """
    count, size = len(points), tets.shape[1]
    (first, second), order = np.triu_indices(size), np.argsort(tets, axis=1)
    ascending = np.take_along_axis(tets, order, axis=1).astype(np.int64)
    lame_lambda, lame_mu = solid.lame(solid.mesh.part)
    blocks = np.empty((len(tets), len(first), 9))
    # Where each entry of each P lies in the product of an element's gradients with themselves.
    places = np.arange(9 * size**2).reshape(3, size, 3, size).transpose(1, 3, 0, 2)[first, second]

    def fill(batch: slice) -> None:
        grads, volume = element.gradients(points[tets[batch]])
        grads = np.take_along_axis(grads, order[batch, None, None], axis=3)
        grads = grads.reshape(*volume.shape, -1)
        outer = ((grads * volume[..., None]).swapaxes(1, 2) @ grads).reshape(len(grads), -1)
        hooke = _block_law(lame_lambda[batch], lame_mu[batch])
        np.matmul(outer.take(places.reshape(-1, 9), axis=1), hooke, out=blocks[batch])

    keys = ascending[:, first] * count + ascending[:, second]
    jobs: list[Callable[[], Any]] = [partial(np.unique, keys, return_inverse=True)]
    jobs += [partial(fill, batch) for batch in element.batches(len(tets), 500)]
    pairs, slot = in_parallel(call, jobs)[0]
    summed = scatter(slot.ravel(), blocks.reshape(-1, 9), len(pairs)).reshape(-1, 3, 3)
    rows, columns = np.divmod(pairs, count)
    starts = np.searchsorted(rows, np.arange(count + 1))
    arrays = summed, columns.astype(np.int32), starts.astype(np.int32)
    return sparse.bsr_array(arrays, shape=(3 * count, 3 * count))


def upper_triangle(blocks: sparse.bsr_array) -> sparse.csr_array:
    """Return the entries on and above the diagonal, zeros too, of a matrix with sorted blocks."""
    full = blocks.tocsr()
    rows = np.repeat(np.arange(full.shape[0], dtype=np.int32), np.diff(full.indptr))
    keep = full.indices >= rows
    counts = np.add.reduceat(keep, full.indptr[:-1], dtype=np.int32)
    starts = np.cumsum(np.append(0, counts), dtype=np.int32)
    return sparse.csr_array((full.data[keep], full.indices[keep], starts), shape=full.shape)


def _block_law(lame_lambda: Floats, lame_mu: Floats) -> Floats:
    """Return the (elements, 9, 9) maps from P to λP + μPᵀ + μ tr(P) I."""
    same = np.eye(9)
    transposed = same.reshape(3, 3, 9).swapaxes(0, 1).reshape(9, 9)
    trace = np.outer(np.eye(3), np.eye(3))
    return lame_lambda[:, None, None] * same + lame_mu[:, None, None] * (transposed + trace)


def symmetric_product(upper: sparse.csr_array, block: Floats) -> Floats:
    """Multiply a symmetric matrix, given by its upper triangle, with (unknowns, columns)."""
    return upper @ block + upper.T @ block - upper.diagonal()[:, None] * block


def inertia_loads(solid: Solid) -> Floats:
    """Return d'Alembert's nodal forces (unknowns, 4) for unit a_x, a_y, ω² and α.

    Per volume they are -ρ(a_x - αy - ω²x, a_y + αx - ω²y, 0), about the z axis.
    """
    mesh = solid.mesh
    values, _, _ = element.rule(element.MASS_ORDER)
    density = solid.density(mesh.part)
    moments = np.empty((len(mesh.tets), 10, 3))
    for batch in element.batches(len(mesh.tets)):
        nodes = mesh.points[mesh.tets[batch]]
        mass = element.volumes(nodes, element.MASS_ORDER) * density[batch, None]
        weights = values @ nodes
        weights[..., 2] = 1
        moments[batch] = values.T @ (weights * mass[..., None])
    by_x, by_y, mass = scatter(mesh.tets.ravel(), moments.reshape(-1, 3), len(mesh.points)).T
    loads = np.zeros((len(mesh.points), 3, 4))
    loads[:, 0, 0] = loads[:, 1, 1] = -mass
    loads[:, 0, 2], loads[:, 1, 2] = by_x, by_y
    loads[:, 0, 3], loads[:, 1, 3] = by_y, -by_x
    return loads.reshape(-1, 4)


def stress_loads(solid: Solid, elements: Ints, stress: Floats) -> Floats:
    """Return ∫ ∇N · σ dV (unknowns,) for a stress (elements, 4 or 1, 6) in some elements."""
    mesh = solid.mesh
    tets = mesh.tets[elements]
    grads, volume = element.gradients(mesh.points[tets])
    forces = np.sum(grads.swapaxes(2, 3) @ (square(stress) * volume[..., None, None]), axis=1)
    return scatter(tets.ravel(), forces.reshape(-1, 3), len(mesh.points)).ravel()


def strain_loads(solid: Solid, strains: Strains) -> Floats:
    """Return the nodal forces (unknowns,) that stand for stress-free strains."""
    elements = np.flatnonzero(np.isin(solid.mesh.part, list(strains)))
    stress = solid.held_stress(strains, solid.mesh.part[elements])
    return stress_loads(solid, elements, stress[:, None])


def stress_stiffness(solid: Solid, displacement: Floats) -> sparse.csr_array:
    """Return ∫ ∇Nₐ · σ · ∇Nᵦ dV (nodes, nodes) for the stress of a displacement (nodes, 3).

    It acts alike on each of the three components.
    """
    mesh = solid.mesh
    lame_lambda, lame_mu = solid.lame(mesh.part)
    blocks = np.empty((len(mesh.tets), 10, 10))
    for batch in element.batches(len(mesh.tets)):
        grads, volume = element.gradients(mesh.points[mesh.tets[batch]])
        gradient = grads @ displacement[mesh.tets[batch]][:, None]
        swelling = np.trace(gradient, axis1=2, axis2=3) * lame_lambda[batch, None]
        stress = (gradient + gradient.swapaxes(2, 3)) * lame_mu[batch, None, None, None]
        stress += swelling[..., None, None] * np.eye(3)
        weighted = (stress * volume[..., None, None]) @ grads
        blocks[batch] = grads.reshape(-1, 12, 10).swapaxes(1, 2) @ weighted.reshape(-1, 12, 10)
    rows, columns = np.repeat(mesh.tets, 10, axis=1), np.tile(mesh.tets, 10)
    shape = (len(mesh.points),) * 2
    return sparse.coo_array((blocks.ravel(), (rows.ravel(), columns.ravel())), shape).tocsr()
