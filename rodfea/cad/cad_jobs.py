"""What the child process can be asked to do. See `rodfea.cad.build` for the arguments."""

import math
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import gmsh

from rodfea.cad import extract, forging, inserts, joining, mesher
from rodfea.cad.importing import fitting
from rodfea.cad.joining import Solids
from rodfea.cad.meshes import Layout, Mesh, MeshedRod, Part, Refinement, with_images
from rodfea.cad.primitives import occ, volumes
from rodfea.engine.body import Body
from rodfea.schema.fitted_parts import Pin
from rodfea.schema.rod import Rod
from rodfea.shape.ends import hull_height

_STEP_FILES = {
    "rod.step": (Part.ROD,),
    "cap.step": (Part.CAP,),
    "bush.step": (Part.BUSH,),
    "shells.step": (Part.SHELL,),
}
_PIN_CELLS = 330
"""Volume of half a piston pin, in cubes of its element size."""


def rod_body(rod: Rod) -> Body:
    """Weigh the solids."""
    if rod.cad:
        return fitting.weigh_imported(rod, fitting.whole_solids(rod))
    return joining.weigh(rod, _assemble(rod, half=True), half=True)


def mesh_rod(
    rod: Rod, size_mm: float, symmetry: bool, refinements: Sequence[Refinement]
) -> MeshedRod:
    """Mesh the rod and its pin: half of each if `symmetry` is set and the rod has it."""
    mesh, layout = (fitting.mesh_imported if rod.cad else _mesh_half)(rod, size_mm, refinements)
    pin, pin_mass = _mesh_pin(rod.pin, mesher.fineness(rod, size_mm))
    if mesh.half and not symmetry:
        mesh, layout = extract.mirror(mesh), extract.mirror_layout(layout)
    return MeshedRod(mesh, layout, pin if mesh.half else extract.mirror(pin), pin_mass)


def write_step(rod: Rod, folder: Path) -> list[str]:
    """Write the whole solids, and return the names of the files."""
    solids = fitting.whole_solids(rod) if rod.cad else _assemble(rod, half=False)
    files = {
        name: [tag for tag, part in solids.items() if part in parts]
        for name, parts in _STEP_FILES.items()
    }
    if rod.bolts:
        screws = solids
        if not rod.cad:
            axes = with_images(forging.bolt_axes(rod))
            screws = inserts.screws(rod.bolts, axes, forging.joint_normal(rod))
        first, *others = volumes(tag for tag, part in screws.items() if part >= Part.BOLT)
        files["bolts.step"] = [tag for _, tag in occ.fuse([first], others)[0]]
    files["pin.step"] = list(inserts.piston_pin(rod.pin))
    occ.synchronize()
    files = {name: tags for name, tags in files.items() if tags}
    for name, tags in files.items():
        joining.write_solids(tags, str(folder / name))
    return list(files)


def _mesh_half(rod: Rod, size_mm: float, refinements: Sequence[Refinement]) -> tuple[Mesh, Layout]:
    length, solids = rod.rod.length_mm, _assemble(rod, half=True)
    layout = Layout(
        joining.weigh(rod, solids, half=True),
        (hull_height(rod.big_end, rod.bolts) - length, -rod.small_end.outer_diameter_mm / 2),
        forging.joint_normal(rod) if rod.bolts else None,
        forging.bolt_axes(rod),
    )
    mesher.size_rod(rod, layout, size_mm, refinements)
    chamfers = rod.small_end.oil_hole_chamfer_mm, rod.shank.drilling_chamfer_mm
    if rod.format > 1 or rod.big_end.seat_radius_mm or any(chamfers):
        mesher.mind_narrow_faces(size_mm)  # Any other rod keeps the mesh of release 1.0.0.
    raw = mesher.generate(solids)
    mesh = extract.finish(raw, extract.running_surfaces(rod))
    if layout.joint_normal:
        mesh = extract.open_joint(mesh, raw.triangles, (0, -length, 0), layout.joint_normal)
    return mesh, layout


def _assemble(rod: Rod, half: bool) -> Solids:
    whole = forging.forge(rod) | inserts.bearings(rod)
    if rod.bolts:
        axes = forging.bolt_axes(rod) if half else with_images(forging.bolt_axes(rod))
        whole |= inserts.screws(rod.bolts, axes, forging.joint_normal(rod))
    solids = joining.halve(whole, 5 * rod.rod.length_mm) if half else whole
    return joining.join(solids, forging.late_cuts(rod))


@lru_cache(maxsize=1)
def _mesh_pin(pin: Pin, fineness: float) -> tuple[Mesh, float]:
    """Return half of the pin, which a coarse rod mesh leaves as it is, and its whole mass (t)."""
    gmsh.clear()
    outer, inner = pin.outer_diameter_mm, pin.inner_diameter_mm
    solids = joining.join(joining.halve(inserts.piston_pin(pin), outer + pin.length_mm))
    volume = math.pi / 4 * (outer**2 - inner**2) * pin.length_mm
    size = (volume / 2 / _PIN_CELLS) ** (1 / 3) / math.sqrt(max(fineness, 1))
    mesher.set_sizes(size, 0, 10)
    mesh = extract.finish(mesher.generate(solids), {"outer": (0, outer), "inner": (0, inner)})
    return mesh, volume * pin.material.density_kg_m3 * 1e-12
