"""Von Mises stress at the slider's angles: rounded on the surface, and exact at its peaks."""

from dataclasses import dataclass

import numpy as np

from rodfea.arrays import Floats, Ints
from rodfea.assess.analysis import Analysis
from rodfea.cad.meshes import Part
from rodfea.report.drawn_surface import Sampling
from rodfea.view.colours import Scale

LEVELS = 200
"""The byte that stands for the top of a colour scale."""
SINGULAR = "singular"
"""Beside the regions, the group of the rod's and the cap's sites that are not counted."""


@dataclass(frozen=True)
class Frames:
    """One operating point, at the sampled steps."""

    colours: Ints
    """(steps, sampled sites), as bytes."""
    peaks_mpa: Floats
    """(groups, steps), over all of a group's sites, on the surface or under it."""
    sites: Ints
    """(groups, steps): where each peak is."""


def levels(values: Floats, scale: Scale) -> Ints:
    """Return values as bytes on a scale, with some room above its top."""
    share = np.nan_to_num((values - scale.low) / (scale.high - scale.low), nan=2)
    return np.clip(share * LEVELS + 0.5, 0, 255).astype(np.uint8)


def peak_groups(analysis: Analysis) -> dict[str, Ints]:
    """Return the sites that count in each region and an elastic pin, and last the singular ones."""
    members = analysis.zones.members()
    groups = {name: analysis.zones.trusted(sites) for name, sites in members.items()}
    rest = [np.setdiff1d(members[name], groups[name]) for name in members if name != "bolts"]
    singular = np.concatenate(rest)
    others = {
        "pin": np.flatnonzero(analysis.solution.recovery.part == Part.PIN),
        SINGULAR: singular,
    }
    return groups | {name: sites for name, sites in others.items() if len(sites)}


def cycle_frames(analysis: Analysis, sampling: Sampling, scale: Scale) -> dict[str, Frames]:
    """Return the frames of each point.

    After the surface, only those other sites are visited whose envelope reaches a peak so far.
    """
    groups = peak_groups(analysis)
    group = np.full(len(analysis.zones.region), -1)
    for number, sites in enumerate(groups.values()):
        group[sites] = number
    found = {
        name: Frames(
            np.empty((len(steps), len(sampling.sites)), np.uint8),
            np.zeros((len(groups), len(steps))),
            np.zeros((len(groups), len(steps)), int),
        )
        for name, steps in sampling.steps.items()
    }

    def visit(sites: Ints, drawn: bool) -> None:
        for batch in analysis.solution.batches(len(sites)):
            for name, stress in analysis.solution.von_mises(sites[batch], sampling.steps):
                _raise_peaks(found[name], stress, sites[batch], group[sites[batch]])
                if drawn:
                    found[name].colours[:, batch] = levels(stress, scale).T

    visit(sampling.sites, drawn=True)
    may_peak = [
        analysis.envelopes[name].von_mises_mpa >= frames.peaks_mpa.min(axis=1)[group]
        for name, frames in found.items()
    ]
    rivals = np.flatnonzero(np.any(may_peak, axis=0) & (group >= 0))
    visit(np.setdiff1d(rivals, sampling.sites), drawn=False)
    return found


def _raise_peaks(frames: Frames, stress: Floats, sites: Ints, group: Ints) -> None:
    for number in np.unique(group[group >= 0]):
        rows = stress[group == number]
        peak = rows.max(axis=0)
        higher = peak > frames.peaks_mpa[number]
        frames.peaks_mpa[number, higher] = peak[higher]
        frames.sites[number, higher] = sites[group == number][rows[:, higher].argmax(axis=0)]
