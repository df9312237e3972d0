"""Drawing the pictures that every run writes."""

import io

import numpy as np

from rodfea.view import stage
from rodfea.view.overlay import MUTED, Layer
from rodfea.view.still import Still

SIZE = (1600, 900)


def draw(*stills: Still) -> list[bytes]:
    """Return a PNG of each, seen from the side that its mark is on."""
    return [_draw(still) for still in stills]


def _draw(still: Still) -> bytes:
    plotter = stage.new_plotter(SIZE, off_screen=True)
    mesh = stage.smooth_surface(still.points, still.faces)
    mesh["value"] = still.values[mesh["source"]]
    stage.paint(stage.add_surface(plotter, mesh), stage.colour_table(still.legend.scale))
    stage.add_lines(plotter, stage.sharp_edges(mesh))
    x, _, z = still.mark.position_mm
    eye = np.multiply(stage.EYE, (-1 if x > 0 else 1, 1, -1 if z < 0 else 1))
    stage.aim(plotter, still.points, (0.04, 0.04, 0.96, 0.74), eye)

    layer = Layer(plotter, (1000, 562))
    layer.text(still.title, (0.04, 0.9), 22, bold=True, width=480)
    layer.text(still.subtitle, (0.04, 0.855), 14, MUTED, width=480)
    layer.legend(still.legend, (0.56, 0.875, 0.95, 0.9))
    place = layer.project(still.mark.position_mm)
    across, up = float(np.clip(place[0], 0.47, 0.6)), 0.665
    layer.pointer(place, (across, up))
    layer.text(still.mark.heading, (across, up + 0.04), 20, align="centre", bold=True, backed=True)
    layer.text(still.mark.detail, (across, up + 0.005), 13, MUTED, align="centre", backed=True)

    file = io.BytesIO()
    stage.photograph(plotter).save(file, "PNG", compress_level=3)
    plotter.close()
    return file.getvalue()
