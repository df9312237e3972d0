"""The part of a results folder that lets it reopen without solving again."""

import json
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import numpy as np

from rodfea.arrays import Floats
from rodfea.assess.analysis import Analysis
from rodfea.case.loading import load_case, save_case
from rodfea.errors import InputError
from rodfea.fe.element import batches
from rodfea.fe.solution import Solution
from rodfea.folders import recover_folder
from rodfea.migration import Migration, migrate
from rodfea.results import migrations
from rodfea.results.codec import decode, encode
from rodfea.results.summary import Summary

_RESOLUTION = 4e-11
"""Stored modes are rounded to this share of the rod's length, which moves a stress by 0.1 MPa."""
_WIDTHS = (np.int8, np.int16, np.int32)


def store(analysis: Analysis, folder: Path, modes: dict[str, Floats] | None = None) -> None:
    """Write `inputs/` and `model/`. `modes` are those of `pack_modes`, if they are at hand."""
    save_case(analysis.case, folder / "inputs")
    arrays = dict(modes or pack_modes(analysis.solution))
    bare = replace(analysis.solution, modes=cast(Any, None))
    data = encode(replace(analysis, case=cast(Any, None), solution=bare), arrays)
    (folder / "model").mkdir()
    text = json.dumps({"format": migrations.FORMAT, "analysis": data})
    (folder / "model" / "analysis.json").write_text(text, encoding="utf-8")
    np.savez(folder / "model" / "arrays.npz", allow_pickle=False, **arrays)


def restore(folder: Path) -> tuple[Analysis, Summary]:
    """Return the analysis and the summary that a results folder holds, in today's format."""
    recover_folder(folder)
    if not (folder / "summary.json").is_file():
        raise InputError(f"{folder}: is not a results folder; make one with `rodfea run`")
    try:
        summary = cast(Summary, _read(folder / "summary.json", migrations.SUMMARY))
        data = _read(folder / "model" / "analysis.json", migrations.ANALYSIS)["analysis"]
        with np.load(folder / "model" / "arrays.npz", allow_pickle=False) as arrays:
            modes = _unpack_modes(arrays)
            solution = decode(Solution, data.pop("solution"), arrays, modes=modes)
            case = load_case(folder / "inputs" / "case.toml")
            return decode(Analysis, data, arrays, case=case, solution=solution), summary
    except InputError:
        raise
    except (
        OSError,
        EOFError,
        ValueError,
        KeyError,
        TypeError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise InputError(
            f"{folder}: is damaged or incomplete ({error}); solve it again with "
            f"`rodfea run {folder / 'inputs' / 'case.toml'}`"
        ) from error


def _read(path: Path, steps: Sequence[Migration]) -> dict[str, Any]:
    return migrate(json.loads(path.read_bytes()), steps, path)


def pack_modes(solution: Solution) -> dict[str, Floats]:
    """Round the modes to whole numbers of the narrowest type. Most are faint and need one byte."""
    modes = solution.modes.reshape(-1, solution.modes.shape[2])
    weights = np.vstack([cycle.weights for cycle in solution.cycles.values()])
    peak = np.maximum(modes.max(axis=0), -modes.min(axis=0)).astype(float)
    levels = (
        peak * np.abs(weights).max(axis=0) / (_RESOLUTION * solution.model.layout.body.length_mm)
    )
    most = np.array([127, 32767, 2**30])
    width = np.minimum(np.searchsorted(most, levels), len(most) - 1)
    unit = (np.maximum(peak, 1e-30) / most[width]).astype(np.float32)
    packed = [np.empty((len(modes), np.sum(width == n)), kind) for n, kind in enumerate(_WIDTHS)]
    for rows in batches(len(modes), 500):
        rounded = np.rint(modes[rows] / unit)
        for number, block in enumerate(packed):
            block[rows] = rounded.compress(width == number, axis=1)
    blocks = {f"modes_{number}": block for number, block in enumerate(packed)}
    return {"mode_unit": unit, "mode_width": width} | blocks


def _unpack_modes(arrays: Any) -> Floats:
    width, blocks = arrays["mode_width"], [arrays[f"modes_{n}"] for n in range(len(_WIDTHS))]
    modes = np.empty((len(blocks[0]), len(width)), dtype=np.float32)
    for number, block in enumerate(blocks):
        modes[:, width == number] = block
    modes *= arrays["mode_unit"]
    return modes.reshape(-1, 3, len(width))
