"""The cap joint: tied along its face, free to open across it."""

from dataclasses import replace

import numpy as np

from rodfea.arrays import Floats
from rodfea.cad.meshes import Layout, Mesh
from rodfea.fe import surface
from rodfea.fe.links import Kind, Links, hats, join, spread, z_span

PATCHES_ACROSS = 8
PATCH_ROWS = 10
"""Even, so that no row lies on the cut of a half model."""
LAYER = 0.005
"""The joint is as stiff as a layer of the rod's metal this share of the face's breadth thick."""


def joint_axes(layout: Layout) -> tuple[Floats, Floats]:
    """Return the joint's normal, and the direction within its face that leads across the bore."""
    normal = np.array(layout.joint_normal)
    return normal, np.cross(normal, [0.0, 0.0, 1.0])


def joint_links(mesh: Mesh, layout: Layout, modulus_mpa: float) -> Links:
    """Return a compression-only link and two ties for each patch of the two joint faces."""
    normal, across = joint_axes(layout)
    reach = (mesh.points - [0, -layout.body.length_mm, 0]) @ across
    rod_faces, cap_faces = mesh.faces["joint_rod"], mesh.faces["joint_cap"]
    groups = []
    for side in (-1, 1):
        chosen = side * reach[rod_faces[:, 3]] > 0
        faces = rod_faces[chosen]
        near, breadth = reach[faces].min(), np.ptp(reach[faces])
        span = z_span(mesh.points[faces, 2], mesh.half)
        patch_mm = min(breadth / PATCHES_ACROSS, (span[1] - span[0]) / PATCH_ROWS)
        divisions = surface.divisions_for(mesh.points, faces, patch_mm)
        on_rod = surface.sample(mesh.points, faces, divisions)
        on_cap = surface.sample(mesh.points, cap_faces[chosen], divisions)
        relative = replace(on_rod, shapes=on_rod.shapes - on_cap.shapes)
        columns = hats((on_rod.shapes @ reach - near) / breadth, PATCHES_ACROSS)
        patches = spread(on_rod, columns, PATCH_ROWS, span, mesh.half)
        count = len(patches.area)
        groups += [
            Links(
                kind=np.full(count, kind),
                **patches.weights(relative, parity),
                direction=np.tile(direction, (count, 1)),
                position=patches.position,
                area=patches.area,
                stiffness=modulus_mpa * patches.area / (LAYER * breadth),
                gap=np.zeros(count),
            )
            for kind, direction, parity in (
                (Kind.JOINT, normal, 1),
                (Kind.TIE, across, 1),
                (Kind.TIE, np.array([0.0, 0.0, 1.0]), -1),
            )
        ]
    return join(groups)
