"""What viewpoint cells cost to make, and what they gain."""
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from figures.programs import Json
from figures.scenes import Scene
from figures.section import FAULT_COLUMNS, Column, Section, rounded, whole
from figures.sections.culling import add_cells
from figures.workbench import Workbench, worst_of

METHOD = """\
Cells are made along the indoor part of the walk, which is then played with and without `--cull cells`. In the plant,
one frame in ten from cells is [judged](#trueness-to-the-source), at an error of four pixels."""

JUDGE_EVERY, JUDGED_ERROR_PIXELS = 10, 4


def make_and_walk(bench: Workbench, scene: Scene, store: Path) -> Json:
    made = add_cells(bench, scene, scene.indoor_walk, store)
    walk = partial(bench.walk, scene, scene.indoor_walk, "--wait", store=store)
    ordinary, from_cells = bench.medians({"without cells": walk, "from cells": partial(walk, "--cull=cells")}).values()
    return {"scene": scene.title, "cells": made["cells"], "seconds": made["seconds"],
            "cell_kilobytes": made["bytes"] / made["cells"] / 1000, "ordinary_ms": ordinary["ms_mean"],
            "ms_mean": from_cells["ms_mean"]}


def measure(bench: Workbench) -> Iterator[Json]:
    plant = bench.scenes.plant()
    with bench.scratch() as folder:
        store, out = folder / "cells.gway", folder / "shown"
        figures = make_and_walk(bench, plant, store)
        kept = range(JUDGE_EVERY // 2, len(plant.indoor_walk), JUDGE_EVERY)
        cameras = bench.save_shown(plant, plant.indoor_walk, kept, out, "--cull=cells", store=store)
        yield figures | worst_of(bench.judge(plant, cameras, {out: JUDGED_ERROR_PIXELS})[0])
        yield make_and_walk(bench, bench.scenes.plant("The large plant", units=bench.scenes.size.large_units), store)


SECTION = Section("cells", "Viewpoint cells", METHOD, [
    Column("Scene", "scene"), Column("Cells", "cells", whole), Column("Making them, s", "seconds", rounded),
    Column("Each, kB", "cell_kilobytes", rounded), Column("Frame without, ms", "ordinary_ms", rounded),
    Column("Frame from cells, ms", "ms_mean", rounded), *FAULT_COLUMNS[:2],
], measure)
