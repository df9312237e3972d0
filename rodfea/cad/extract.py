"""From gmsh's arrays to the solver's mesh: named faces, an open joint, and the mirror image."""

from dataclasses import dataclass, replace

import numpy as np

from rodfea.arrays import Floats, Ints
from rodfea.cad.bodies import shared_nodes
from rodfea.cad.meshes import WAISTS, Layout, Mesh, Part, Point, with_images
from rodfea.cad.quality import repair
from rodfea.errors import AnalysisError
from rodfea.schema.rod import Rod

_TOLERANCE_MM = 2e-3
TURNED_OVER = [0, 2, 1, 3, 6, 5, 4, 7, 9, 8]
"""The node order that makes a mirrored tetrahedron right-handed again."""


@dataclass(frozen=True)
class RawMesh:
    """A conforming mesh as gmsh made it, in the node order of `Mesh`."""

    points: Floats
    tets: Ints
    part: Ints
    triangles: Ints
    """(faces, 6), on every face of every solid."""


def running_surfaces(rod: Rod) -> dict[str, tuple[float, float]]:
    """Return the (y of the axis, diameter) of the surfaces that run on the pins, by name."""
    return {
        "small_bore": (0.0, rod.pin.outer_diameter_mm),
        "big_bore": (-rod.rod.length_mm, rod.crankpin_diameter_mm),
    }


def finish(raw: RawMesh, bores: dict[str, tuple[float, float]]) -> Mesh:
    """Return the half mesh, repaired, with a named face for each (y of its axis, diameter)."""
    points = raw.points.copy()
    points[abs(points[:, 2]) < 1e-6, 2] = 0.0
    faces = {}
    for name, (y, diameter) in bores.items():
        on_bore = abs(np.hypot(points[:, 0], points[:, 1] - y) - diameter / 2) < _TOLERANCE_MM
        faces[name] = raw.triangles[on_bore[raw.triangles].all(axis=1)]
        if not len(faces[name]):
            raise AnalysisError(f"The mesh has no {name} surface of {diameter:g} mm diameter.")
    points, quality = repair(points, raw.tets)
    return Mesh(points, raw.tets, raw.part, faces, True, quality)


def open_joint(mesh: Mesh, triangles: Ints, origin: Point, normal: Point) -> Mesh:
    """Give the cap and its shell their own nodes where they meet the rod and its shell."""
    shell = mesh.part == Part.SHELL
    lower = (mesh.points[mesh.tets].mean(axis=1) - origin) @ np.array(normal) < 0
    cap_side = (mesh.part == Part.CAP) | (shell & lower)
    rod_side = (mesh.part == Part.ROD) | (shell & ~lower)
    shared = shared_nodes(mesh, cap_side, rod_side)
    joint = triangles[np.isin(triangles, shared).all(axis=1)]
    if not len(joint):
        raise AnalysisError("The cap does not meet the rod at the joint face.")
    twin = np.arange(len(mesh.points))
    twin[shared] = len(mesh.points) + np.arange(len(shared))
    bore = mesh.faces["big_bore"]
    on_cap = np.isin(bore, mesh.tets[cap_side]).all(axis=1, keepdims=True)
    faces = mesh.faces | {
        "big_bore": np.where(on_cap, twin[bore], bore),
        "joint_rod": joint,
        "joint_cap": twin[joint],
    }
    tets = np.where(cap_side[:, None], twin[mesh.tets], mesh.tets)
    return replace(
        mesh, points=np.vstack([mesh.points, mesh.points[shared]]), tets=tets, faces=faces
    )


def mirror(mesh: Mesh) -> Mesh:
    """Return the whole mesh: the half's nodes and elements, followed by their images.

    A bolt that lies clear of the cut is one of four, and its image is a bolt of its own.
    """
    part = mesh.part.copy()
    for waist, other in zip(WAISTS[:2], WAISTS[2:], strict=True):
        if mesh.points[mesh.tets[mesh.part == waist], 2].all():
            part[mesh.part == waist] = other
    off_plane = np.flatnonzero(mesh.points[:, 2] != 0)
    image = np.arange(len(mesh.points))
    image[off_plane] = len(mesh.points) + np.arange(len(off_plane))
    return replace(
        mesh,
        points=np.vstack([mesh.points, mesh.points[off_plane] * [1, 1, -1]]),
        tets=np.vstack([mesh.tets, image[mesh.tets[:, TURNED_OVER]]]),
        part=np.append(mesh.part, part),
        faces={name: np.vstack([face, image[face]]) for name, face in mesh.faces.items()},
        half=False,
    )


def mirror_layout(layout: Layout) -> Layout:
    """Return the layout of `mirror`'s mesh, with the images of the bolts that lie off the cut."""
    return replace(layout, bolts=with_images(layout.bolts))
