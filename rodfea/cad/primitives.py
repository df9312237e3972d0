"""Simple solids and checked boolean operations in gmsh's OpenCASCADE kernel. A solid is its tag."""

import math
from collections.abc import Callable, Iterable, Sequence

import gmsh

from rodfea.cad.meshes import Point
from rodfea.errors import AnalysisError
from rodfea.shape.contour import Edge, Point2

occ = gmsh.model.occ
Placement = Callable[[float, float], Point]
"""Where a point of a plane outline lies in space."""


def start_gmsh() -> None:
    """Start gmsh afresh, silent, on one thread and without the user's own settings."""
    if gmsh.isInitialized():
        gmsh.finalize()
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("General.NumThreads", 1)


def volumes(solids: Iterable[int]) -> list[tuple[int, int]]:
    """Return the solids as gmsh's (dimension, tag) pairs."""
    return [(3, solid) for solid in solids]


def polygon(*corners: Point2) -> list[Edge]:
    """Return the outline with straight edges through the corners."""
    return [Edge(corner) for corner in corners]


def prism(edges: Sequence[Edge], place: Placement, along: Point) -> int:
    """Return the outline extruded by the vector `along`."""
    return _solid(occ.extrude([(2, _face(edges, place))], *along))


def revolved(
    edges: Sequence[Edge], place: Placement, origin: Point, axis: Point, angle: float = math.tau
) -> int:
    """Return the outline turned about an axis by `angle` (rad, right-handed)."""
    return _solid(occ.revolve([(2, _face(edges, place))], *origin, *axis, angle))


def turned(profile: Sequence[Point2], origin: Point, axis: Point) -> int:
    """Return a solid of revolution about a unit axis parallel to the swing plane.

    `profile` holds (distance along the axis, radius). The seam lies at -z, outside a half model.
    """
    corners = polygon((profile[0][0], 0), *profile, (profile[-1][0], 0))
    return revolved(
        corners,
        lambda s, r: (origin[0] + s * axis[0], origin[1] + s * axis[1], origin[2] - r),
        origin,
        axis,
    )


def tube(y: float, inner: float, outer: float, width: float) -> int:
    """Return a tube of the given diameters, along z and centred on (0, y, 0)."""
    return cut(disc(y, outer, width), [disc(y, inner, 2 * width)])


def disc(y: float, diameter: float, width: float) -> int:
    """Return a cylinder along z, centred on (0, y, 0)."""
    return int(occ.addCylinder(0, y, -width / 2, 0, 0, width, diameter / 2))


def box(low: Point, high: Point) -> int:
    """Return the box between two opposite corners, given in any order."""
    sides = [abs(b - a) for a, b in zip(low, high, strict=True)]
    return int(occ.addBox(*map(min, low, high), *sides))


def with_opposite(tool: int) -> list[int]:
    """Return the solid and a copy of it turned half a turn about the y axis."""
    copy = occ.copy([(3, tool)])
    occ.rotate(copy, 0, 0, 0, 0, 1, 0, math.pi)
    return [tool, _solid(copy)]


def cut(solid: int, tools: Sequence[int]) -> int:
    """Return the solid less the tools, all of which are used up.

    OpenCASCADE can fail without raising, so the result must be one solid, and a smaller one.
    """
    before = occ.getMass(3, solid)
    result = _solid(occ.cut([(3, solid)], volumes(tools))[0])
    if not 0 < occ.getMass(3, result) < before:
        raise AnalysisError(_FAILED)
    return result


def common(solid: int, tool: int) -> int:
    """Return what two solids share; both are used up."""
    return _solid(occ.intersect([(3, solid)], [(3, tool)])[0])


_FAILED = (
    "OpenCASCADE could not build a solid from these dimensions. This happens when two edges "
    "nearly coincide: change a shank dimension or a blend radius by about 1 %."
)


def _solid(entities: Sequence[tuple[int, int]]) -> int:
    solids = [tag for dimension, tag in entities if dimension == 3]
    if len(solids) != 1:
        raise AnalysisError(_FAILED)
    return int(solids[0])


def _face(edges: Sequence[Edge], place: Placement) -> int:
    points = [occ.addPoint(*place(*edge.start)) for edge in edges]
    curves = []
    for edge, start, end in zip(edges, points, [*points[1:], points[0]], strict=True):
        if edge.via is None:
            curves.append(occ.addLine(start, end))
        else:
            via = occ.addPoint(*place(*edge.via))
            curves.append(occ.addCircleArc(start, via, end, center=False))
            occ.remove([(0, via)])
    return int(occ.addPlaneSurface([occ.addCurveLoop(curves)]))
