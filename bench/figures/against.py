"""Times two builds of gangway in turns, to see whether a change has made it slower."""
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

from figures.programs import Json
from figures.scenes import Scene
from figures.section import MEBIBYTE, Column, rounded, table
from figures.workbench import Workbench, take_turns

# Each figure's key, and what to divide it by.
PACK_FIGURES = {"pack, s": ("seconds", 1), "pack, processor s": ("processor_seconds", 1),
                "pack, MiB": ("peak_bytes", MEBIBYTE), "store, MiB": ("bytes", MEBIBYTE)}
WALK_FIGURES = {"mean frame, ms": ("ms_mean", 1), "worst frame, ms": ("ms_max", 1),
                "first frame, ms": ("first_frame_ms", 1), "walk, MiB": ("peak_bytes", MEBIBYTE)}
COLUMNS = [Column("Scene", "scene"), Column("Figure", "figure"), Column("This build", "ours", rounded),
           Column("The other", "theirs", rounded), Column("Ratio", "ratio", "{:.3f}".format),
           Column("Ratios of the rounds", "ratios")]


def rows_of(scene: Scene, figures: dict[str, tuple[str, int]], rounds: dict[str, list[Json]]) -> Iterator[Json]:
    for figure, (key, unit) in figures.items():
        ours, theirs = ([each[key] / unit for each in build] for build in rounds.values())
        ratios = [one / other for one, other in zip(ours, theirs)]
        yield {"scene": scene.title, "figure": figure, "ours": median(ours), "theirs": median(theirs),
               "ratio": median(ratios), "ratios": ", ".join(f"{ratio:.2f}" for ratio in ratios)}


def compare_builds(bench: Workbench, other: Path, scenes: list[Scene]) -> str:
    """Each build walks the store that it packed. A ratio over 1 means that this build takes more."""
    builds = {"this build": bench, "the other": replace(bench, gangway=other, warmed_modes=set())}
    rows: list[Json] = []
    for scene in scenes:
        with bench.scratch() as folder:
            packs = {f"{scene.title}: {name} packs": partial(build.pack_afresh, scene, folder / f"{name}.gway")
                     for name, build in builds.items()}
            rows += rows_of(scene, PACK_FIGURES, take_turns(packs, bench.rounds))
            walks = {f"{scene.title}: {name} walks":
                     partial(build.walk, scene, scene.walk, "--wait", store=folder / f"{name}.gway")
                     for name, build in builds.items()}
            rows += rows_of(scene, WALK_FIGURES, take_turns(walks, bench.rounds))
    return table(COLUMNS, rows)
