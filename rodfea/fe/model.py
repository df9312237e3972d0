"""The one model of the rod, which the solver and every exporter read."""

from dataclasses import dataclass, replace

import numpy as np

from rodfea.arrays import Floats
from rodfea.cad.bodies import with_loose_inserts, with_pin
from rodfea.cad.meshes import WAISTS, Layout, Mesh, MeshedRod, Part
from rodfea.fe.cylinder_contact import boss_span, boss_struts, cylinder_links
from rodfea.fe.fits import fit_strains, interferences
from rodfea.fe.joint_links import joint_links
from rodfea.fe.links import Kind, Links, join
from rodfea.fe.solid import Solid, Strains
from rodfea.fe.struts import axial_hold, bore_struts, grid_samples
from rodfea.formulas.tightening import nominal_preload
from rodfea.schema.case import Case
from rodfea.schema.rod import Rod
from rodfea.schema.settings import Struts

SHRINK_PER_K = 1e-5
"""The expansion coefficient, along the bolt only, that turns a waist's shrink into a cooling."""


CONTACT_LAYER = 0.02
"""Parts that touch on a cylinder are as stiff as a layer of the rod's metal this share of the
diameter thick would be."""
AXIAL_FACES = ("small_bore", "big_bore", "small_seat", "big_seat", "pin_outer")
"""A cylinder of each body that a model may have, by which it is held along the pins."""


@dataclass(frozen=True)
class Contacts:
    """What the links between separate bodies are made of. Sizes are in mm, on the diameter."""

    bed_mpa_per_mm: dict[str, float]
    interference_mm: dict[str, float]
    """Warm. Like the bed, by `small_end` and `big_end`."""
    pressed_pin: bool
    boss_gap_mm: float
    boss_clearance_mm: float
    boss_bed_mpa_per_mm: float


@dataclass(frozen=True)
class Model:
    """Solid, links and stress-free strains, in rod axes.

    The solid is one body, or several that only links join: the rod with cap and bolts, the bush,
    the shells and the pin. The crankpin axis is held. The piston-pin axis, which an elastic pin
    has in its bosses, is rigid, held in x and z, and loaded along y.
    A half model (`solid.mesh.half`) is held in z on its cut and takes half of every force.

    As built, the model has no bolt shrink. The one in a `Solution` has it, and its bearings' gaps
    are set so that both bores are round once the rod is assembled, as honing leaves them.
    """

    solid: Solid
    layout: Layout
    links: Links
    strains: Strains
    struts: Struts
    """The settings that the struts were made with, the design force filled in."""
    preload_n: float
    """The target for one whole bolt; 0 on a one-piece rod."""
    contacts: Contacts | None = None
    """None where the pin is rigid and the fits are bonded."""
    eccentricity_mm: float = 0.0
    """The shells', which widens the big end's gap towards the joint."""

    def drawn_gaps(self, end: str, directions: Floats) -> Floats:
        """Return the gap in mm round a centred pin, along unit `directions` (..., 3)."""
        crown = np.array(self.layout.joint_normal or (0, 1, 0))
        relief = self.eccentricity_mm * (end == "big_end") * (1 - (directions @ crown) ** 2)
        return getattr(self.struts, end).clearance_mm / 2 + relief

    def bearing(self, end: str) -> Kind:
        """Return the kind of the links by which a pin bears on the `small_end` or `big_end`."""
        if end == "big_end":
            return Kind.BIG_STRUT
        if self.contacts is None or "pin_outer" not in self.solid.mesh.faces:
            return Kind.SMALL_STRUT
        return Kind.SMALL_FIT if self.contacts.pressed_pin else Kind.PIN

    @property
    def bolt_shares(self) -> Floats:
        """(bolts,): the share of each bolt that is meshed."""
        half = self.solid.mesh.half
        return np.array([0.5 if half and abs(b.origin[2]) < 1e-3 else 1 for b in self.layout.bolts])

    def strut_area_mm2(self, end: str) -> float:
        """Return the mean section of a strut of the rod's metal that reaches from axis to bore."""
        links, chosen = self.links, self.links.kind == self.bearing(end)
        grid = getattr(self.struts, end)
        faces = self.solid.mesh.faces["small_bore" if end == "small_end" else "big_bore"]
        radius = np.ptp(self.solid.mesh.points[faces, 0]) / 2
        stiffness = links.stiffness[chosen].sum() / self.solid.share / (grid.around * grid.rows)
        return float(stiffness * radius / self.solid.materials[Part.ROD].modulus_mpa)


def solid_of(rod: Rod, mesh: Mesh) -> Solid:
    """Give each part of a mesh its material."""
    materials = {
        Part.ROD: rod.material,
        Part.CAP: rod.material,
        Part.BUSH: rod.bush.material,
        Part.SHELL: rod.shells.material,
        Part.PIN: rod.pin.material,
    }
    if rod.bolts:
        materials |= dict.fromkeys((Part.BOLT, *WAISTS), rod.bolts.material)
    return Solid(mesh, {Part(part): materials[part] for part in np.unique(mesh.part)})


def _links(solid: Solid, layout: Layout, struts: Struts, contacts: Contacts | None) -> Links:
    """Return the links of every contact that a solid's named faces call for."""
    mesh, faces, force = solid.mesh, solid.mesh.faces, struts.design_force_n
    assert force is not None
    axes = {"small_end": 0.0, "big_end": -layout.body.length_mm}

    def rigid_pin(end: str, bore: str, kind: Kind) -> Links:
        return bore_struts(mesh, faces[bore], axes[end], kind, getattr(struts, end), force)

    def touching(end: str, bore: str, shaft: str, kind: Kind) -> Links:
        assert contacts is not None
        grid, bed = getattr(struts, end), contacts.bed_mpa_per_mm[end]
        if kind == Kind.BIG_FIT and layout.bolts:
            # The shells bridge a joint that opens, and then press on a narrow strip beside it.
            grid = grid.model_copy(update={"around": 2 * grid.around})
        gap = grid.clearance_mm if kind == Kind.PIN else -contacts.interference_mm[end]
        return cylinder_links(mesh, faces[bore], faces[shaft], axes[end], kind, grid, bed, gap / 2)

    if contacts and "pin_outer" in faces:
        kind = Kind.SMALL_FIT if contacts.pressed_pin else Kind.PIN
        sizes = {"rows": -(-struts.small_end.rows // 2), "clearance_mm": contacts.boss_clearance_mm}
        grid = struts.small_end.model_copy(update=sizes)
        length = 2 * mesh.points[faces["pin_outer"], 2].max()
        span = boss_span(mesh, contacts.boss_gap_mm, length)
        samples = grid_samples(mesh, faces["pin_outer"], grid, span[1] - span[0])
        bosses = boss_struts(samples, mesh.half, span, grid)
        groups = [
            replace(bosses, stiffness=contacts.boss_bed_mpa_per_mm * bosses.area),
            touching("small_end", "small_bore", "pin_outer", kind),
        ]
    else:
        groups = [rigid_pin("small_end", "small_bore", Kind.SMALL_STRUT)]
    groups.append(rigid_pin("big_end", "big_bore", Kind.BIG_STRUT))
    fits = (
        ("small_end", "small_seat", "bush_back", Kind.SMALL_FIT),
        ("big_end", "big_seat", "shell_back", Kind.BIG_FIT),
    )
    groups += [touching(*fit) for fit in fits if fit[1] in faces]
    if layout.bolts:
        groups.append(joint_links(mesh, layout, solid.materials[Part.ROD].modulus_mpa))
    if not mesh.half:
        # Nothing loads a body along the pins, so one hold on each carries no force.
        held = [
            "big_bore",
            *(name for name in ("big_seat", "bush_back", "pin_outer") if name in faces),
        ]
        groups += [axial_hold(mesh, faces[name], force / struts.big_end.film_mm) for name in held]
    return join(groups)


def build_model(case: Case, meshed: MeshedRod, peak_force_n: float) -> Model:
    """Give a mesh its bodies, materials, links and fits, in mm, N and tonne. Nothing is solved.

    Parameters
    ----------
    case
        For the rod's materials, fits and preload, and the tables `[model]` and `[struts]`.
    meshed
        As `mesh_rod` gives it, in rod axes: the origin on the piston-pin axis, the crankpin axis
        at y = −length, and z along the pins.
    peak_force_n
        The largest force on either end of the whole rod, positive. It sizes the struts where the
        case gives no design force.
    """
    rod, mesh = case.rod, meshed.mesh
    sliding, elastic = case.model.fits == "sliding", case.model.pin == "elastic"
    if sliding:
        mesh = with_loose_inserts(mesh)
    if elastic:
        mesh = with_pin(mesh, meshed.pin)
    grids = {
        end: getattr(case.struts, end).model_copy(
            update={"clearance_mm": getattr(rod, end).clearance_mm}
        )
        for end in ("small_end", "big_end")
    }
    struts = Struts(design_force_n=case.struts.design_force_n or peak_force_n, **grids)
    solid, contacts = solid_of(rod, mesh), _contacts(case) if sliding or elastic else None
    backs = {Part.BUSH: "bush_back", Part.SHELL: "shell_back"}
    loose = [part for part, back in backs.items() if back in mesh.faces]
    model = Model(
        solid,
        meshed.layout,
        _links(solid, meshed.layout, struts, contacts),
        {part: strain for part, strain in fit_strains(rod).items() if part not in loose},
        struts,
        nominal_preload(rod),
        contacts,
        rod.shells.eccentricity_mm,
    )
    links = model.links
    gaps = np.where(
        links.kind == Kind.BIG_STRUT, model.drawn_gaps("big_end", links.direction), links.gap
    )
    return replace(model, links=replace(links, gap=gaps))


def _contacts(case: Case) -> Contacts:
    rod, pin = case.rod, case.rod.pin
    modulus = case.model.contact_stiffness * rod.material.modulus_mpa / CONTACT_LAYER
    return Contacts(
        bed_mpa_per_mm={
            end: modulus / getattr(rod, end).bore_mm for end in ("small_end", "big_end")
        },
        interference_mm=interferences(rod),
        pressed_pin=pin.interference_mm > 0,
        boss_gap_mm=pin.boss_gap_mm,
        boss_clearance_mm=pin.boss_clearance_mm,
        boss_bed_mpa_per_mm=2 * pin.boss_modulus_mpa / pin.outer_diameter_mm,
    )
