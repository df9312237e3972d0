"""Pins as trusses: compression-only radial struts, as stiff together as the oil film."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from rodfea.arrays import Floats, Ints
from rodfea.cad.meshes import Mesh
from rodfea.fe import surface
from rodfea.fe.links import Kind, Links, hats, spread, z_span
from rodfea.schema.settings import StrutGrid


def bore_struts(
    mesh: Mesh, faces: Ints, axis_y: float, kind: Kind, grid: StrutGrid, force_n: float
) -> Links:
    """Return the struts from a pin axis to its bore."""
    span = z_span(mesh.points[faces, 2], mesh.half)
    samples = grid_samples(mesh, faces, grid, span[1] - span[0])
    struts = radial_struts(samples, span, mesh.half, axis_y, grid)
    # The gas force presses the piston pin down its bore, and the crankpin up its own.
    way = 1 if kind == Kind.BIG_STRUT else -1
    share = 0.5 if mesh.half else 1
    return replace(
        on_film(struts, way, share * force_n / grid.film_mm), kind=np.full(len(struts), kind)
    )


def on_film(struts: Links, way: int, total: float) -> Links:
    """Scale struts so that those facing `way` (±1 along y) have a total stiffness along y.

    With total = F / film, the force F moves the pin by the film thickness against a rigid bore.
    On a full, uniform grid each strut then has k = 4F / (film · rows · around).
    """
    loaded = np.maximum(way * struts.direction[:, 1], 0)
    return replace(struts, stiffness=struts.stiffness * total / (struts.stiffness @ loaded**2))


def grid_samples(mesh: Mesh, faces: Ints, grid: StrutGrid, width_mm: float) -> surface.Samples:
    """Sample a cylinder finely enough for a grid of struts."""
    diameter = np.ptp(mesh.points[faces, 0])
    patch_mm = min(np.pi * diameter / grid.around, width_mm / grid.rows)
    return surface.sample(mesh.points, faces, surface.divisions_for(mesh.points, faces, patch_mm))


def radial_struts(
    samples: surface.Samples,
    span: tuple[float, float],
    half: bool,
    axis_y: float,
    grid: StrutGrid,
    graded: bool = False,
) -> Links:
    """Return struts that point away from an axis, with stiffnesses that are only relative.

    Each is as stiff as its patch is large, so a trapezoidal eye or one with an oil hole carries
    over its true area.
    """
    low, high = span
    around = hats(turns(samples.points, axis_y), grid.around, closed=True)
    patches = spread(samples, around, grid.rows, span, half, graded)
    # Aiming at the patch's centroid keeps the strut free of moment about the pin.
    direction = (patches.position - [0, axis_y, 0]) * [1, 1, 0]
    direction /= np.linalg.norm(direction, axis=1, keepdims=True)
    relative = patches.area.copy()
    if grid.profile == "parabolic":
        relative *= 1 - ((2 * patches.position[:, 2] - low - high) / (high - low)) ** 2
    return Links(
        kind=np.full(len(direction), Kind.SMALL_STRUT),
        **patches.weights(samples),
        direction=direction,
        position=patches.position,
        area=patches.area,
        stiffness=relative,
        gap=np.full(len(direction), grid.clearance_mm / 2),
    )


def turns(points: Floats, axis_y: float) -> Floats:
    """Return the angle about a pin axis in turns, from +y towards +x, within [0, 1]."""
    return np.arctan2(points[..., 0], points[..., 1] - axis_y) / (2 * np.pi) % 1


def axial_hold(mesh: Mesh, faces: Ints, stiffness: float) -> Links:
    """Return one link that holds a bore, on average, along its pin."""
    samples = surface.sample(mesh.points, faces)
    share = samples.area / samples.area.sum()
    return Links(
        kind=np.array([Kind.HOLD]),
        weights=sparse.csr_array((share @ samples.shapes)[None]),
        direction=np.array([[0.0, 0.0, 1.0]]),
        position=(share @ samples.points)[None],
        area=np.array([samples.area.sum()]),
        stiffness=np.array([stiffness]),
        gap=np.zeros(1),
    )
