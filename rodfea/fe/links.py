"""Springs with spread tips: the struts of the pins, and the patches where two parts touch."""

from dataclasses import dataclass, fields, replace
from enum import IntEnum
from typing import Any

import numpy as np
from scipy import sparse

from rodfea.arrays import Floats, Ints, Mask
from rodfea.fe.surface import Samples

SLIVER = 0.02
"""A patch with less than this share of the largest one's area is left out."""


class Kind(IntEnum):
    """What a link stands for."""

    SMALL_STRUT = 0
    """From the piston-pin axis, which is free along y only, to its bore. Compression only."""
    BIG_STRUT = 1
    """From the crankpin axis, which is held, to its bore. Compression only."""
    JOINT = 2
    """Across the cap joint, from the cap to the rod. Compression only."""
    TIE = 3
    """Along the cap joint, both ways."""
    HOLD = 4
    """From the ground to a whole bore, along the pin, both ways."""
    BOSS_STRUT = 5
    """From the piston-pin axis inwards to an elastic pin, in the bosses. Compression only."""
    PIN = 6
    """From an elastic pin to the bore that it runs in. Compression only."""
    SMALL_FIT = 7
    """From a sliding bush, or a pressed pin, to its seat in the eye. Compression only."""
    BIG_FIT = 8
    """From sliding shells to their seat. Compression only."""
    KEY = 9
    """Round a bore, both ways, against the spin of what lies in it."""


@dataclass(frozen=True)
class Links:
    """Straight springs of fixed direction.

    A link's tip moves with a weighted sum of nodal displacements. Its opening is
    gap + direction · (Σ weight · u - u of its pin axis), and it pushes its tip along `direction`
    with a force of -stiffness · opening. Between two bodies the weights are positive on the one
    that it pushes that way, the rod at the joint or the outer of two cylinders, and negative on
    the other. In a half model everything belongs to the meshed half.
    """

    kind: Ints
    weights: sparse.csr_array
    """(links, nodes)."""
    direction: Floats
    """(links, 3), unit vectors."""
    position: Floats
    """(links, 3), the centroid of each patch."""
    area: Floats
    """(links,), of each patch, in mm²."""
    stiffness: Floats
    """(links,), in N/mm."""
    gap: Floats
    """(links,), in mm."""
    mirrored: sparse.csr_array | None = None
    """The part of `weights` that stands for the unmeshed half, if there is any."""

    def __len__(self) -> int:
        return len(self.kind)

    @property
    def two_way(self) -> Mask:
        """The links that also carry tension."""
        return np.isin(self.kind, (Kind.TIE, Kind.HOLD, Kind.KEY))

    @property
    def struts(self) -> Mask:
        """The links that stand on the piston-pin axis or the crankpin axis."""
        return self.on_piston | (self.kind == Kind.BIG_STRUT)

    @property
    def on_piston(self) -> Mask:
        """The struts that stand on the piston-pin axis."""
        return np.isin(self.kind, (Kind.SMALL_STRUT, Kind.BOSS_STRUT))

    @property
    def running(self) -> Mask:
        """The links of the bearings, which carry nothing until the engine runs."""
        return self.struts | (self.kind == Kind.PIN)

    @property
    def pressed(self) -> Mask:
        """The one-way links that assembly closes: the joint's and the fits'."""
        return np.isin(self.kind, (Kind.JOINT, Kind.SMALL_FIT, Kind.BIG_FIT))

    @property
    def external(self) -> Mask:
        """The links that lead out of the assembled rod."""
        return self.running | (self.kind == Kind.HOLD)

    def only(self, chosen: Mask) -> "Links":
        """Return some of the links."""
        rows = np.flatnonzero(chosen)
        return Links(**{name: column[rows] for name, column in self.columns().items()})

    def columns(self) -> dict[str, Any]:
        """Return the fields by name, each with a row for each link."""
        found = {field.name: getattr(self, field.name) for field in fields(self)}
        if self.mirrored is None:
            found["mirrored"] = sparse.csr_array(self.weights.shape)
        return found

    def opposed(self) -> "Links":
        """Return the links for motions in which the unmeshed half moves against its image."""
        mirrored = self.columns()["mirrored"]
        return replace(self, weights=_tidy(self.weights - 2 * mirrored), mirrored=-mirrored)

    def matrix(self) -> sparse.csr_array:
        """Return (links, unknowns): how far each tip moves along its direction."""
        weights = self.weights
        row = np.repeat(np.arange(len(self)), np.diff(weights.indptr))
        matrix = sparse.csr_array(
            (
                (weights.data[:, None] * self.direction[row]).ravel(),
                (3 * weights.indices[:, None] + np.arange(3)).ravel(),
                3 * weights.indptr,
            ),
            shape=(len(self), 3 * weights.shape[1]),
        )
        matrix.eliminate_zeros()
        return matrix


def join(groups: list[Links]) -> Links:
    """Return the links of several groups, in order."""
    tables = [group.columns() for group in groups]
    joined = {name: [table[name] for table in tables] for name in tables[0]}
    matrices = {name: sparse.vstack(joined.pop(name), "csr") for name in ("weights", "mirrored")}
    return Links(**matrices, **{name: np.concatenate(parts) for name, parts in joined.items()})


def _tidy(weights: sparse.csr_array) -> sparse.csr_array:
    weights.data[np.abs(weights.data) < 1e-12] = 0
    weights.eliminate_zeros()
    weights.sort_indices()
    return weights


def hats(place: Floats, count: int, *, closed: bool = False) -> tuple[Ints, Floats]:
    """Return the two hat functions (indices, values; each (samples, 2)) at each place in [0, 1].

    On an open line the hats peak at the centres of equal cells and the outer two stay at 1 up to
    the ends, so that all have the same integral. On a closed one the first peaks at 0.
    """
    scaled = place * count if closed else np.clip(place * count - 0.5, 0, count - 1)
    lower = np.floor(scaled).astype(int)
    index = np.column_stack([lower, lower + 1])
    values = np.column_stack([1 - (scaled - lower), scaled - lower])
    return (index % count if closed else np.minimum(index, count - 1)), values


@dataclass(frozen=True)
class Patches:
    """A grid of overlapping patches on a surface, in rows along z."""

    direct: sparse.csr_array
    """(patches, samples): weights that sum to 1 together with `mirrored`."""
    mirrored: sparse.csr_array
    """The same for the samples' mirror images; empty in a whole model."""
    position: Floats
    area: Floats
    """The part of each patch that the model carries: half of it for a row on the cut."""

    def weights(self, samples: Samples, parity: int = 1) -> dict[str, sparse.csr_array]:
        """Return `weights` and `mirrored` for a component that mirroring multiplies by `parity`."""
        mirrored = parity * (self.mirrored @ samples.shapes)
        return {"weights": _tidy(self.direct @ samples.shapes + mirrored), "mirrored": mirrored}


def spread(
    samples: Samples,
    across: tuple[Ints, Floats],
    rows: int,
    span: tuple[float, float],
    half: bool,
    graded: bool = False,
) -> Patches:
    """Lay patches on a surface: the products of the hats `across` and `rows` hats over z.

    The rows are even, or `graded`: crowded towards both ends as a cosine is.
    """
    count = len(samples.area)
    shape = ((across[0].max() + 1) * rows, count)

    def integrate(z: Floats) -> sparse.csr_array:
        place = (z - span[0]) / (span[1] - span[0])
        if graded:
            place = np.arccos(np.clip(1 - 2 * place, -1, 1)) / np.pi
        row, along = hats(place, rows)
        patch = across[0][:, :, None] * rows + row[:, None, :]
        values = across[1][:, :, None] * along[:, None, :] * samples.area[:, None, None]
        entries = (values.ravel(), (patch.ravel(), np.repeat(np.arange(count), 4)))
        return sparse.coo_array(entries, shape).tocsr()

    direct = integrate(samples.points[:, 2])
    mirrored = integrate(-samples.points[:, 2]) if half else sparse.csr_array(shape)
    area = direct.sum(axis=1) + mirrored.sum(axis=1)
    side = 2 * (np.arange(shape[0]) % rows) + 1 - rows
    share = (1 + np.sign(side)) / 2 if half else np.ones(shape[0])
    kept = np.flatnonzero((area > SLIVER * area.max()) & (share > 0))
    scale = sparse.diags_array(1 / area[kept])
    direct, mirrored = (sparse.csr_array(scale @ part[kept]) for part in (direct, mirrored))
    position = direct @ samples.points + mirrored @ (samples.points * [1, 1, -1])
    return Patches(direct, mirrored, position, (area * share)[kept])


def z_span(z: Floats, half: bool) -> tuple[float, float]:
    """Return the extent along the pins of a whole surface, from its meshed nodes' heights."""
    return (-float(z.max()) if half else float(z.min())), float(z.max())
