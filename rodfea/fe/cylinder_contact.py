"""Frictionless contact between cylinders, as radial compression-only links.

A link joins a patch of one surface to the same patch of the other, so the two bodies'
flexibilities add. Each surface is taken as a true cylinder: clearance and interference are gaps.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from rodfea.arrays import Ints
from rodfea.cad.meshes import Mesh
from rodfea.fe import surface
from rodfea.fe.links import Kind, Links, join, z_span
from rodfea.fe.struts import grid_samples, radial_struts, turns
from rodfea.schema.settings import StrutGrid


def cylinder_links(
    mesh: Mesh,
    bore: Ints,
    shaft: Ints,
    axis_y: float,
    kind: Kind,
    grid: StrutGrid,
    bed_mpa_per_mm: float,
    gap_mm: float,
) -> Links:
    """Return the links from a shaft to the bore round it, and a key against the shaft's spin.

    Parameters
    ----------
    bore, shaft
        Their faces. The shaft is at least as long as the bore, and its mesh may differ.
    axis_y
        The height of their common axis, in mm.
    bed_mpa_per_mm
        Pressure over overlap.
    gap_mm
        On the radius; an interference is negative.
    """
    span = z_span(mesh.points[bore, 2], mesh.half)
    on_bore = grid_samples(mesh, bore, grid, span[1] - span[0])
    if shaft.shape == bore.shape and np.array_equal(mesh.points[shaft], mesh.points[bore]):
        on_shaft = grid_samples(mesh, shaft, grid, span[1] - span[0]).shapes
    else:
        on_shaft = surface.on_cylinder(mesh.points, shaft, axis_y, on_bore.points)
    relative = replace(on_bore, shapes=on_bore.shapes - on_shaft)
    # The bending pin presses hardest at the eye's edges. The shells' rows match their struts'.
    links = radial_struts(relative, span, mesh.half, axis_y, grid, graded=not axis_y)
    links = replace(
        links,
        kind=np.full(len(links), kind),
        stiffness=bed_mpa_per_mm * links.area,
        gap=np.full(len(links), gap_mm),
    )
    return join([links, _key(links, 0.0 if axis_y else 0.5, mesh.half)])


def _key(links: Links, turn: float, half: bool) -> Links:
    """Return one tangential link on the shank's side of a bore.

    Radial links cannot hold a ring's spin. One more link makes that statically determinate, so it
    adds no stiffness, and carries only the torque of the ring's own inertia.
    """
    apart = np.abs((turns(links.direction, 0) - turn + 0.5) % 1 - 0.5)
    share = links.area * (apart < apart.min() + 1e-3)
    area = share.sum()
    share = share / area
    outward = share @ links.direction
    weights = sparse.csr_array(sparse.csr_array(share[None]) @ links.weights)
    weights.sort_indices()
    return Links(
        kind=np.array([Kind.KEY]),
        weights=weights,
        direction=np.cross([0, 0, 1.0], outward / np.linalg.norm(outward))[None],
        position=(share @ links.position)[None],
        area=np.array([area]),
        stiffness=np.array([links.stiffness[share > 0].sum()]),
        gap=np.zeros(1),
        mirrored=weights / 2 if half else None,
    )


def boss_span(rod: Mesh, gap_mm: float, length_mm: float) -> tuple[float, float]:
    """Return the distances from the swing plane between which the piston holds its pin.

    A fork's one boss lies between its prongs, and is `gap_mm` wide.
    """
    forked = gap_mm / 2 < np.abs(rod.points[rod.faces["small_bore"], 2]).min()
    return (0.0, gap_mm / 2) if forked else (gap_mm / 2, length_mm / 2)


def boss_struts(
    samples: surface.Samples, half: bool, span: tuple[float, float], grid: StrutGrid
) -> Links:
    """Return struts from the piston's axis inwards to a pin's outside, over both bosses.

    They lie within `boss_span` on each side, and the grid is that of one side. Each strut has its
    patch's area for its stiffness.
    """
    grid, groups = grid.model_copy(update={"profile": "uniform"}), []
    for side in (1,) if half else (1, -1):
        low, high = sorted(side * distance for distance in span)
        under = (low < samples.points[:, 2]) & (samples.points[:, 2] < high)
        in_boss = replace(samples, area=samples.area * under)
        groups.append(radial_struts(in_boss, (low, high), False, 0.0, grid))
    struts = join(groups)
    return replace(struts, kind=np.full(len(struts), Kind.BOSS_STRUT), direction=-struts.direction)
