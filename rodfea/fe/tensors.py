"""Symmetric tensors stored as six components: xx, yy, zz, xy, yz, zx, along the last axis."""

import numpy as np

from rodfea.arrays import Floats

ROWS = np.array([0, 1, 2, 0, 1, 2])
COLUMNS = np.array([0, 1, 2, 1, 2, 0])
MIRROR = np.array([1, 1, 1, 1, -1, -1], dtype=np.int8)
"""What mirroring in the swing plane does to each component."""
DEVIATOR = np.diag(np.sqrt([0.75, 0.25, 3, 3, 3])) @ np.vstack(
    [[1, -1, 0, 0, 0, 0], [1, 1, -2, 0, 0, 0], np.eye(6)[3:]]
)
"""(5, 6): gives a vector whose length is the von Mises stress."""
_SQUARE = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


def square(tensor: Floats) -> Floats:
    """Return (..., 3, 3) matrices."""
    return tensor[..., _SQUARE]


def von_mises(stress: Floats) -> Floats:
    """Return √(3 J₂)."""
    xx, yy, zz, xy, yz, zx = np.moveaxis(stress, -1, 0)
    normal = (xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2
    return np.sqrt(0.5 * normal + 3 * (xy * xy + yz * yz + zx * zx))


def projector(first: Floats, second: Floats) -> Floats:
    """Return the six weights that give first · tensor · second, for (..., 3) vectors."""
    weights = first[..., ROWS] * second[..., COLUMNS]
    weights[..., 3:] += first[..., COLUMNS[3:]] * second[..., ROWS[3:]]
    return weights


def greatest_principal(stress: Floats) -> Floats:
    """Return the greatest principal value of (..., 6), from the invariants and Lode's angle."""
    xx, yy, zz, xy, yz, zx = np.moveaxis(stress, -1, 0).astype(float)
    mean = (xx + yy + zz) / 3
    xx, yy, zz = xx - mean, yy - mean, zz - mean
    size = np.sqrt((xx**2 + yy**2 + zz**2) / 6 + (xy**2 + yz**2 + zx**2) / 3)
    third = xx * yy * zz + 2 * xy * yz * zx - xx * yz**2 - yy * zx**2 - zz * xy**2
    angle = np.arccos(np.clip(third / np.maximum(2 * size**3, 1e-300), -1, 1)) / 3
    return np.asarray(mean + 2 * size * np.cos(angle), dtype=stress.dtype)
