"""The plant with its building hidden."""
from functools import partial

from figures.programs import Json
from figures.section import FAULT_COLUMNS, Column, Section, rounded, whole
from figures.sections.truth import save_pictures
from figures.workbench import Workbench, worst_of

METHOD = """\
What is hidden no longer hides anything, so more must be drawn. This is the plant's walk with `--memory 256M`. The
stills and some frames of the walk are [judged](#trueness-to-the-source) against the files that remain."""

HIDDEN = ("architecture", "structure")


def measure(bench: Workbench) -> list[Json]:
    scene = bench.scenes.plant()
    hide = [f"--hide=*-{discipline}.glb" for discipline in HIDDEN]
    walk = partial(bench.walk, scene, scene.walk, "--wait", "--memory", "256M")
    shown, hidden = bench.medians({"nothing hidden": walk, "the building hidden": partial(walk, *hide)}).values()
    with bench.scratch() as out:
        cameras = save_pictures(bench, scene, out, *hide)
        verdicts, = bench.judge(bench.scenes.plant_without("What remains", *HIDDEN), cameras, {out: 1})
    return [shown | {"hidden": "Nothing"}, hidden | worst_of(verdicts) | {"hidden": "Architecture and structure"}]


SECTION = Section("hiding", "Hiding", METHOD, [
    Column("Hidden", "hidden"), Column("Mean frame, ms", "ms_mean", rounded),
    Column("Triangles drawn", "triangles_mean", whole), *FAULT_COLUMNS,
], measure)
