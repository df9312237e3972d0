"""What each stress site is: its region, its surface, and whether its stress can be believed."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from scipy.spatial import KDTree

from rodfea.arrays import Floats, Ints, Mask
from rodfea.assess.corners import FACE_EDGES, Corners, find_corners
from rodfea.cad.meshes import WAISTS, Mesh, Part
from rodfea.fe.joint_links import joint_axes
from rodfea.fe.model import Model
from rodfea.fe.recovery import Recovery
from rodfea.fe.surface import outer_faces
from rodfea.schema.rod import Rod

REGIONS = ("small_end", "shank", "big_end", "cap", "bolts")
INSERT = -1
"""The region of the bush, the shells and the pin, which are not assessed here."""
CORNER_RADIUS_MM = 0.2
"""The default of `finish.corner_radius_mm`: the tip of a sharp tool."""
_SPOILT, _AVERAGED = 0.6, 0.75
"""In elements: how far a singularity spoils the stress, and a corner's mean stress reaches."""
LEAST_REACH = 0.005
"""Neither is less than this share of the rod's length, so that refining a mesh comes to an end."""
_BOLT_REACH = 0.015
"""The same in a bolt, in the wall of its hole, and in the metal behind its thread and seat. There
the stress depends on the real shape of thread and head, and the joint's own margins take over."""
_CLAMPED = 0.55
"""In diameters of a bolt's head: how far from its axis, and from a face, the metal is clamped."""
_BEDDED = 0.1
"""The share of the eye's width over which the edge of its bore beds in."""


class Singular(IntEnum):
    """Why the FE's own stress at a site makes no hot spot. Most would not settle with the mesh."""

    NO = 0
    SHARP_CORNER = 1
    BONDED_EDGE = 2
    """The rim of a bush or shell, which is bonded here and only pressed in reality."""
    BOLT_CONTACT = 3
    """A thread or a head's seat, which the model bonds."""
    JOINT_FACE = 4
    CLAMPED = 5
    """Not singular itself, but right behind a seat, a thread or the joint, round a bolt. It counts
    in fatigue. Bedding in there is no failure, so limits on pressure replace that on yielding."""
    BORE_EDGE = 6
    """Where a bending pin presses on the edge of the eye. It counts in fatigue. A real edge is
    chamfered and beds in once, so yielding takes the mean stress round it."""

    @property
    def cause(self) -> str:
        """The reason in words."""
        return self.name.lower().replace("_", " ")


@dataclass(frozen=True)
class Edges:
    """The singular edges of rod and cap that have a method of their own."""

    corners: Corners
    radius_mm: float
    """What the corners are taken to have."""
    reach_mm: Floats
    """(corners,): the radius of the ball that the stress is averaged in."""
    rims: Ints
    """(edges, 3): the sites at both ends and the middle of each, where a bonded part ends."""
    pressed: tuple[Ints, Floats] | None = None
    """With an elastic pin: the sites on the edges of the eye's bore, and each one's reach."""


@dataclass(frozen=True)
class Zones:
    """A value for each site."""

    region: Ints
    """An index into `REGIONS`, or `INSERT`."""
    surface: Mask
    """On the surface of its part; the cut of a half model is none."""
    machined: Mask
    """In a bore, an oil way or a bolt hole, or on a joint face or a seat."""
    singular: Ints
    """A `Singular`."""
    edges: Edges | None = None
    """None in results from before these were judged."""

    def members(self) -> dict[str, Ints]:
        """Return the sites of each region that the rod has."""
        found = {name: np.flatnonzero(self.region == i) for i, name in enumerate(REGIONS)}
        return {name: sites for name, sites in found.items() if len(sites)}

    def trusted(self, sites: Ints) -> Ints:
        """Return those of the sites that are not singular, or all if every one is."""
        regular = sites[self.singular[sites] == Singular.NO]
        return regular if len(regular) else sites

    def mended(self, site: int) -> Singular:
        """Return the kind of singular edge whose own method judges a site, if any."""
        if self.edges is None:
            return Singular.NO
        kinds = {
            Singular.SHARP_CORNER: self.edges.corners.sites,
            Singular.BONDED_EDGE: self.edges.rims,
            Singular.BORE_EDGE: self.edges.pressed[0] if self.edges.pressed else (),
        }
        return next((kind for kind, sites in kinds.items() if site in sites), Singular.NO)


def find_zones(rod: Rod, model: Model, recovery: Recovery) -> Zones:
    """Sort the sites of a model."""
    mesh, part, y = model.solid.mesh, recovery.part, recovery.points[:, 1]
    low, high = model.layout.shank_y_mm
    metal, in_bolt = np.isin(part, (Part.ROD, Part.CAP)), np.isin(part, (Part.BOLT, *WAISTS))
    tests = [part == Part.ROD, part == Part.CAP, in_bolt]
    region = np.select(tests, [(y < high) * 1 + (y < low), 3, 4], INSERT).astype(np.int8)

    exposed = np.isin(recovery.node, _off_cut(mesh, outer_faces(mesh.tets)))
    in_rod, in_insert, bolted, in_waist = (
        np.isin(recovery.node, recovery.node[chosen])
        for chosen in (metal, region == INSERT, in_bolt, np.isin(part, WAISTS))
    )
    on_joint = [faces for name, faces in mesh.faces.items() if name.startswith("joint")]
    jointed = np.isin(recovery.node, on_joint)
    skin = outer_faces(recovery.tets[region[recovery.tets[:, 0]] != INSERT])
    corners = find_corners(recovery.points, skin, mesh.half)
    # A bolt's waist ends in a kink that the real bolt has a radius for.
    sharp = exposed & in_waist & (part == Part.BOLT)
    sharp[corners.edges[exposed[corners.sites]]] = True

    length, sizes = rod.rod.length_mm, edge_lengths(mesh)[recovery.node]
    rim = exposed & in_rod & in_insert
    spoilers = {
        Singular.SHARP_CORNER: sharp,
        Singular.BONDED_EDGE: rim,
        Singular.BOLT_CONTACT: in_rod & bolted,
        Singular.JOINT_FACE: jointed,
    }
    in_hole, on_seat, clamped = _round_bolts(rod, model, recovery)
    singular = np.where(clamped & metal, Singular.CLAMPED, Singular.NO).astype(np.int8)
    gripped = in_hole | ~exposed
    # A bolt passes the joint and the walls of its hole without touching them.
    for body in (~in_bolt, in_bolt):
        for cause, spoiling in spoilers.items():
            if len(sources := np.flatnonzero(spoiling & body)):
                distance, nearest = KDTree(recovery.points[sources]).query(recovery.points[body])
                far = (in_bolt | (gripped & (cause == Singular.BOLT_CONTACT)))[body]
                least = length * np.where(far, _BOLT_REACH, LEAST_REACH)
                reach = np.maximum(least, _SPOILT * sizes[sources[nearest]])
                singular[np.flatnonzero(body)[distance < reach]] = cause

    corners = corners.only(np.flatnonzero((metal & exposed & ~bolted)[corners.sites]))
    sides = skin[:, FACE_EDGES].reshape(-1, 3)
    sides = sides[np.unique(sides[:, 2], return_index=True)[1]]
    rims = sides[np.all((rim & (singular <= Singular.BONDED_EDGE))[sides], axis=1)]
    radius = rod.finish.corner_radius_mm or CORNER_RADIUS_MM
    pressed = None
    if "pin_outer" in mesh.faces and len(ends := _bore_ends(rod, recovery.points, skin)):
        bedded = _BEDDED * rod.small_end.width_mm
        near = KDTree(recovery.points[ends]).query(recovery.points)[0] < bedded
        singular[near & metal & (singular == Singular.NO)] = Singular.BORE_EDGE
        ends = ends[singular[ends] == Singular.BORE_EDGE]
        pressed = ends, np.maximum(bedded, _AVERAGED * sizes[ends])
    reach = corner_reach(sizes[corners.sites], length, radius)
    edges = Edges(corners, radius, reach, rims, pressed)
    surface = exposed | (in_rod & (in_insert | bolted))
    machined = surface & (jointed | in_hole | on_seat | _bored(rod, recovery.points))
    return Zones(region, surface, machined, singular, edges)


def corner_reach(sizes_mm: Floats, length_mm: float, radius_mm: float) -> Floats:
    """Return the radius of the ball that a corner's stress is averaged in, by its elements' size.

    The mean in a smaller ball would depend on the mesh, and a larger one would blur gradients.
    """
    return np.maximum(_AVERAGED * sizes_mm, max(LEAST_REACH * length_mm, radius_mm / 2))


def _bore_ends(rod: Rod, points: Floats, skin: Ints) -> Ints:
    """Return the sites where the eye's bore ends, towards either face. Holes in it do not count."""
    (x, y, z), eye = points.T, rod.small_end
    in_bore = (np.hypot(x, y) < 0.501 * eye.bore_mm)[skin].all(axis=1)
    ends = np.intersect1d(skin[in_bore], skin[~in_bore])
    return ends[np.abs(z[ends]) > 0.3 * min(eye.width_mm, eye.top_width_mm)]


def _off_cut(mesh: Mesh, faces: Ints) -> Ints:
    return faces[np.any(mesh.points[faces, 2] != 0, axis=1)] if mesh.half else faces


def edge_lengths(mesh: Mesh) -> Floats:
    """Return the mean edge length of the elements at each node."""
    corners = mesh.points[mesh.tets[:, :4]]
    first, second = np.triu_indices(4, 1)
    length = np.linalg.norm(corners[:, first] - corners[:, second], axis=2).mean(axis=1)
    return np.bincount(mesh.tets.ravel(), np.repeat(length, 10)) / np.bincount(mesh.tets.ravel())


def _bored(rod: Rod, points: Floats) -> Mask:
    """Return which points lie in a bore, or in an oil way with its countersinks."""
    (x, y, z), eye, shank, length = points.T, rod.small_end, rod.shank, rod.rod.length_mm
    bores = ((0, eye.bore_mm), (-length, rod.big_end.bore_mm))
    ways = (
        (eye.oil_hole_mm, eye.oil_hole_chamfer_mm, y > 0),
        (shank.drilling_mm, shank.drilling_chamfer_mm, (y < 0) & (y > -length)),
    )
    found = [np.hypot(x, y - centre) < 0.501 * bore for centre, bore in bores]
    found += [along & (np.hypot(x, z) < 0.505 * way + eased) for way, eased, along in ways if way]
    return np.any(found, axis=0)


def _round_bolts(rod: Rod, model: Model, recovery: Recovery) -> tuple[Mask, Mask, Mask]:
    """Return which sites lie in a bolt's hole, on a seat or its radius, and in the clamped ends."""
    in_hole, on_seat, clamped = np.zeros((3, len(recovery.node)), dtype=bool)
    if not (rod.bolts and model.layout.bolts):
        return in_hole, on_seat, clamped
    normal, _ = joint_axes(model.layout)
    off_sides = np.abs(recovery.normals[:, 2]) < 0.95
    for bolt in model.layout.bolts:
        offset = recovery.points - bolt.origin
        along = offset @ normal
        aside = np.linalg.norm(offset - np.outer(along, normal), axis=1)
        in_hole |= aside < 0.501 * rod.bolts.hole_diameter_mm
        to_face = np.abs(along[:, None] - [bolt.seat_mm, 0, bolt.thread_mm]).min(axis=1)
        clamped |= np.maximum(aside, to_face) < _CLAMPED * rod.bolts.head_diameter_mm
        for seat in (bolt.seat_mm, bolt.thread_mm)[: 1 + rod.bolts.nuts]:
            height = (along - seat) * np.sign(seat)
            rounded = off_sides & (height > 0) & (height < rod.big_end.seat_radius_mm)
            on_seat |= ((np.abs(height) < 1e-3) | rounded) & (aside < rod.bolts.head_diameter_mm)
    return in_hole, on_seat, clamped
