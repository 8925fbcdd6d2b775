"""What a larger picture, a section and ghosts add to a frame."""
from collections.abc import Iterator
from functools import partial

from figures.programs import Json
from figures.section import Column, Section, rounded
from figures.workbench import Workbench

METHOD = """\
This is the plant's walk with `--cull cpu`. The section box keeps the middle half of the plant each way. The ratio is to
the first row. The serial share is the part of selecting, culling and drawing that only one core can do."""


def section_box(bounds: Json) -> list[str]:
    flags = []
    for axis, (low, high) in enumerate(zip(bounds["min"], bounds["max"])):
        for sign, place in ((1, high - (high - low) / 4), (-1, low + (high - low) / 4)):
            normal = ",".join(str(sign * (axis == other)) for other in range(3))
            flags.append(f"--section={normal},{sign * place}")
    return flags


def measure(bench: Workbench) -> Iterator[Json]:
    scene = bench.scenes.plant()
    plays: dict[str, list[str]] = {
        "Plain": [],
        "At 1920×1080": ["--size", "1920x1080"],
        "The architecture hidden": ["--hide=*-architecture.glb"],
        "A section box": section_box(bench.info(bench.store_of(scene))["bounds"]),
        "All but the equipment ghosted": [f"--ghost=*-{name}.glb" for name in ("architecture", "structure", "piping")],
    }
    found = bench.medians({title: partial(bench.walk, scene, scene.walk, "--wait", "--cull=cpu", *flags)
                           for title, flags in plays.items()})
    for title, figures in found.items():
        busy_ms = figures["select_ms"] + figures["cull_ms"] + figures["draw_ms"]
        yield figures | {"play": title, "ratio": figures["ms_mean"] / found["Plain"]["ms_mean"],
                         "serial": 100 * (1 - figures["parallel_ms"] / busy_ms)}


SECTION = Section("frames", "What a frame costs", METHOD, [
    Column("Frames", "play"), Column("Mean frame, ms", "ms_mean", rounded), Column("Ratio", "ratio", rounded),
    Column("Worst, ms", "ms_max", rounded), Column("Serial share, %", "serial", rounded),
], measure, by_default=True)
