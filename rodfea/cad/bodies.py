"""Parting a mesh into bodies that only touch: bush, shells and piston pin. It needs no gmsh."""

from dataclasses import replace

import numpy as np

from rodfea.arrays import Ints, Mask
from rodfea.cad.meshes import Mesh, Part

_TET_FACES = [[0, 2, 1, 6, 5, 4], [0, 1, 3, 4, 8, 7], [1, 2, 3, 5, 9, 8], [2, 0, 3, 6, 7, 9]]
_INSERTS = {
    Part.BUSH: ("small_bore", "small_seat", "bush_back"),
    Part.SHELL: ("big_bore", "big_seat", "shell_back"),
}


def with_loose_inserts(mesh: Mesh) -> Mesh:
    """Give bush and shells nodes of their own.

    The faces `small_seat` and `bush_back`, and `big_seat` and `shell_back`, are row for row the
    same places, on the rod and on the insert. The two shells become one ring: their crush keeps
    their ends together for as long as they press on their seat at all. An insert that a
    groove or a fork parts into several rings stays bonded.
    """
    for part, names in _INSERTS.items():
        if _is_one_ring(mesh, part):
            mesh = _loosened(mesh, part, *names)
    return _without_unused_nodes(mesh)


def with_pin(mesh: Mesh, pin: Mesh) -> Mesh:
    """Return one mesh of the rod and its piston pin, whose outside is the face `pin_outer`."""
    count = len(mesh.points)
    return Mesh(
        np.vstack([mesh.points, pin.points]),
        np.vstack([mesh.tets, pin.tets + count]),
        np.append(mesh.part, pin.part),
        mesh.faces | {"pin_outer": pin.faces["outer"] + count},
        mesh.half,
        min(mesh.min_scaled_jacobian, pin.min_scaled_jacobian),
    )


def shared_nodes(mesh: Mesh, first: Mask, second: Mask) -> Ints:
    """Return the nodes, in rising order, that two sets of elements have in common."""
    used = np.zeros((2, len(mesh.points)), dtype=bool)
    used[0, mesh.tets[first]] = used[1, mesh.tets[second]] = True
    return np.flatnonzero(used.all(axis=0))


def _is_one_ring(mesh: Mesh, part: Part) -> bool:
    """Return whether a part is there, and leaves no gap along the pins."""
    z = mesh.points[mesh.tets[mesh.part == part], 2]
    if not len(z):
        return False
    z = z[z.min(axis=1).argsort()]
    reached = np.maximum.accumulate(np.append(0 if mesh.half else z.min(), z.max(axis=1)))
    return bool((z.min(axis=1) < reached[:-1] + 1e-6).all())


def _loosened(mesh: Mesh, part: Part, bore: str, seat: str, back: str) -> Mesh:
    own, count = mesh.part == part, len(mesh.points)
    shared = shared_nodes(mesh, own, ~own)
    sides = mesh.tets[own][:, _TET_FACES].reshape(-1, 6)
    contact = sides[np.isin(sides, shared).all(axis=1)]
    twin = np.arange(count)
    twin[shared] = count + np.arange(len(shared))

    faces = dict(mesh.faces)
    if "joint_rod" in faces:
        ends = np.isin(faces["joint_rod"], mesh.tets[own]).all(axis=1)
        twin[faces["joint_cap"][ends]] = twin[faces["joint_rod"][ends]]
        faces |= {name: faces[name][~ends] for name in ("joint_rod", "joint_cap")}
    faces |= {bore: twin[faces[bore]], seat: contact, back: twin[contact]}
    tets = np.where(own[:, None], twin[mesh.tets], mesh.tets)
    points = np.vstack([mesh.points, mesh.points[shared]])
    return replace(mesh, points=points, tets=tets, faces=faces)


def _without_unused_nodes(mesh: Mesh) -> Mesh:
    used = np.flatnonzero(np.bincount(mesh.tets.ravel()))

    def renumbered(nodes: Ints) -> Ints:
        return np.searchsorted(used, nodes)

    faces = {name: renumbered(nodes) for name, nodes in mesh.faces.items()}
    return replace(mesh, points=mesh.points[used], tets=renumbered(mesh.tets), faces=faces)
