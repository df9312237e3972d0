"""Element sizes, and meshing the current gmsh model."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import gmsh
import numpy as np

from rodfea.arrays import Floats, Ints
from rodfea.cad.extract import RawMesh
from rodfea.cad.joining import Solids
from rodfea.cad.meshes import Layout, Part, Refinement
from rodfea.cad.quality import can_be_repaired
from rodfea.errors import AnalysisError
from rodfea.schema.rod import Rod

_TRIANGLE6, _TET10 = 9, 11
_TO_VTK = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]
_MESH_ADAPT = 1
_GROWTH = 0.4
"""How fast the size grows with distance outside a refinement."""
_PER_TURN = 11
"""Elements in a full turn of a fillet at the default size."""
_ATTEMPTS = ((6, 1, 1.0), (5, 10, 0.9), (6, 1, 0.75), (1, 1, 0.6))
"""gmsh's surface and volume algorithms and a factor on all sizes, in the order they are tried."""


class _Zone(NamedTuple):
    """A cylinder, from centre - reach to centre + reach, with a largest element size."""

    centre: Sequence[float]
    reach: Sequence[float]
    radius: float
    size: float


def fineness(rod: Rod, size_mm: float) -> float:
    """Return how many times finer than the default, a 54th of the rod's length, a size is."""
    return rod.rod.length_mm / 54 / size_mm


def size_rod(
    rod: Rod,
    layout: Layout,
    size_mm: float,
    refinements: Sequence[Refinement],
    *,
    faces: Mapping[float, list[int]] | None = None,
    half: bool = True,
) -> None:
    """Set the element sizes for an assembled rod; sizes for `faces` replace those by curvature."""
    balls = [ball for ball in refinements if ball.size_mm < size_mm]
    zones = [*_ring_zones(rod), *_bolt_zones(rod, layout)]
    fields = [_ball(ball, size_mm, side) for ball in balls for side in ((1,) if half else (1, -1))]
    fields += [_cylinder(zone) for zone in zones]
    fields += [_field("Constant", SurfacesList=f, VIn=size) for size, f in (faces or {}).items()]
    gmsh.model.mesh.field.setAsBackgroundMesh(_field("Min", FieldsList=fields))
    holes = [hole / 3 for hole in (rod.small_end.oil_hole_mm, rod.shank.drilling_mm) if hole]
    asked = [ball.size_mm for ball in balls] + [zone.size for zone in zones]
    finest = min(size_mm / 5, *holes, *asked)
    per_turn = max(6, round(_PER_TURN * fineness(rod, size_mm)))
    set_sizes(size_mm, finest, per_turn if faces is None else 0)


def mind_narrow_faces(size_mm: float) -> None:
    """Have cylinders and cones that are too narrow for an inner node meshed by MeshAdapt.

    The frontal algorithm leaves such a face as a fan of long triangles, which fold when they are
    curved and then pass for a sharp corner.
    """
    model = gmsh.model
    for _, face in model.getEntities(2):
        if model.getEntityType(2, face) in ("Cylinder", "Cone"):
            curves = model.getBoundary([(2, face)], oriented=False)
            rim = sum(model.occ.getMass(1, curve) for _, curve in curves)
            if 2 * model.occ.getMass(2, face) / rim < size_mm / 2:
                model.mesh.setAlgorithm(2, face, _MESH_ADAPT)


def set_sizes(largest: float, least: float, per_turn: int) -> None:
    """Bound the element size (mm), and set how many elements a curved face gets in a full turn."""
    gmsh.option.setNumber("Mesh.MeshSizeMax", largest)
    gmsh.option.setNumber("Mesh.MeshSizeMin", least)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", per_turn)


def generate(solids: Solids) -> RawMesh:
    """Mesh the model with ten-node tetrahedra. If that fails, try other ways and finer sizes."""
    for attempt in _ATTEMPTS:
        if (fault := _attempt(*attempt)) is None:
            raw = _arrays([_elements(_TET10, 10, tag) for tag in solids], list(solids.values()))
            if can_be_repaired(raw.points, raw.tets):
                return raw
    reason = fault or "flat elements"
    raise AnalysisError(f"gmsh could not mesh the rod ({reason}). Try a smaller mesh.size_mm.")


def _attempt(surface: int, volume: int, factor: float) -> str | None:
    """Mesh with the given algorithms, and return gmsh's first error if there is one."""
    gmsh.option.setNumber("Mesh.Algorithm", surface)
    gmsh.option.setNumber("Mesh.Algorithm3D", volume)
    gmsh.option.setNumber("Mesh.MeshSizeFactor", factor)
    gmsh.model.mesh.clear()
    # Errors go to the log: after raising one, gmsh stays locked and meshes nothing more.
    gmsh.option.setNumber("General.AbortOnError", 1)
    gmsh.logger.start()
    gmsh.model.mesh.generate(3)
    gmsh.model.mesh.setOrder(2)
    log = gmsh.logger.get()
    gmsh.logger.stop()
    gmsh.option.setNumber("General.AbortOnError", 2)
    faults = [line for line in log if line.startswith("Error")]
    if not all(len(_elements(_TET10, 10, tag)) for _, tag in gmsh.model.getEntities(3)):
        faults.append("a solid was left empty")
    return faults[0] if faults else None


def node_places() -> Floats:
    """Return the coordinates (greatest tag + 1, 3) of the mesh's nodes, by their tags."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)
    return points


def triangles_of(face: int = -1) -> Ints:
    """Return the node tags (triangles, 6) of the mesh on one face, or on all."""
    return _elements(_TRIANGLE6, 6, face)


def _arrays(blocks: list[Ints], parts: list[Part]) -> RawMesh:
    points, tets = node_places(), np.concatenate(blocks)[:, _TO_VTK]
    used = np.flatnonzero(np.bincount(tets.ravel()))
    index = np.full(len(points), -1)
    index[used] = np.arange(len(used))
    triangles = index[triangles_of()]
    part = np.repeat(np.array(parts), [len(block) for block in blocks])
    return RawMesh(points[used], index[tets], part, triangles[(triangles >= 0).all(axis=1)])


def _elements(kind: int, nodes: int, tag: int = -1) -> Ints:
    return np.array(gmsh.model.mesh.getElementsByType(kind, tag)[1], np.int64).reshape(-1, nodes)


def _ring_zones(rod: Rod) -> Iterator[_Zone]:
    """Keep the thin rings round both bores round, however coarse the mesh."""
    for end, y, running in (
        (rod.small_end, 0, rod.pin.outer_diameter_mm),
        (rod.big_end, -rod.rod.length_mm, rod.crankpin_diameter_mm),
    ):
        bore, outer = end.bore_mm, end.outer_diameter_mm
        wall = min(step / 2 for step in (bore - running, outer - bore) if step > 0)
        yield _Zone((0, y, 0), (0, 0, end.width_mm), 0.505 * outer, _chord(bore, wall, 14))


def _bolt_zones(rod: Rod, layout: Layout) -> Iterator[_Zone]:
    """Keep each waist's area true, and its facets clear of the hole's."""
    if rod.bolts and layout.joint_normal:
        hole, waist = rod.bolts.hole_diameter_mm, rod.bolts.waist_diameter_mm
        size = min(_chord(hole, hole - waist, 8), math.pi * waist / 7)
        for axis in layout.bolts:
            reach = 1.01 * max(abs(axis.seat_mm), abs(axis.thread_mm) + 1.2 * hole)
            yield _Zone(axis.origin, [reach * n for n in layout.joint_normal], 0.51 * hole, size)


def _chord(diameter: float, wall: float, per_turn: int) -> float:
    """Return the longest edge on a circle that sags by no more than a quarter of `wall`."""
    return min(math.sqrt(diameter * wall), math.pi * diameter / per_turn)


def _ball(ball: Refinement, size_mm: float, side: int) -> int:
    x, y, z = ball.centre
    centre = {"XCenter": x, "YCenter": y, "ZCenter": side * abs(z)}
    grown = {"Thickness": (size_mm - ball.size_mm) / _GROWTH, "VIn": ball.size_mm, "VOut": size_mm}
    return _field("Ball", Radius=ball.radius_mm, **centre, **grown)


def _cylinder(zone: _Zone) -> int:
    place = {f"{name}Center": value for name, value in zip("XYZ", zone.centre, strict=True)}
    place |= {f"{name}Axis": value for name, value in zip("XYZ", zone.reach, strict=True)}
    return _field("Cylinder", Radius=zone.radius, VIn=zone.size, VOut=1e22, **place)


def _field(kind: str, **options: float | list[int]) -> int:
    fields = gmsh.model.mesh.field
    tag = int(fields.add(kind))
    for name, value in options.items():
        (fields.setNumbers if isinstance(value, list) else fields.setNumber)(tag, name, value)
    return tag
