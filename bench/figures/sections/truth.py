"""How true the pictures are to the source."""
from collections.abc import Iterator
from pathlib import Path

from figures.programs import Json, Word, run
from figures.scenes import Scene, runs_of
from figures.section import FAULT_COLUMNS, Column, Section, rounded, whole
from figures.workbench import Workbench, say, worst_of

METHOD = """\
The judge, `refcast`, reads the source files with Assimp and casts nine rays for each pixel at full detail. It
compares gangway's depth image with what they meet, within one pixel more than the allowed error. Each figure is a
percentage of the pixels that the model covers, in the worst picture.

- **Missing**: the model has a surface there, and the picture has nothing as near.
- **Extra**: the picture has a surface there, and the model has nothing as near.
- **Leak**: the picture sees farther than the model allows, through a crack or a lost part.

Depth says nothing of colour. So the last column compares the stills with those at `--error 0`, and counts the blocks
of 16×16 pixels whose mean colour differs by more than 24 of 255. Pictures of a walk are judged as they were shown in
motion."""

ERRORS = (0, 1, 4)
# Of each stretch of the walk the last camera is judged, and those before it lead up to it.
STRETCHES, STRETCH_CAMERAS = 4, 4


def save_pictures(bench: Workbench, scene: Scene, out: Path, *flags: Word) -> list[Json]:
    """The stills, and then some frames of the walk. Returns their cameras."""
    stills = scene.stills
    bench.draw("render", bench.store_of(scene), scene.path_of(stills), "--depth", "--out", out, *flags)
    cameras = [camera for stretch in runs_of(scene.walk, STRETCHES, STRETCH_CAMERAS) for camera in stretch]
    lasts = range(STRETCH_CAMERAS - 1, len(cameras), STRETCH_CAMERAS)
    return stills + bench.save_shown(scene, cameras, lasts, out, *flags, first=len(stills))


def judge(bench: Workbench, scene: Scene) -> Iterator[Json]:
    with bench.scratch() as scratch:
        errors = {scratch / str(error): error for error in ERRORS}
        for out, error in errors.items():
            say(f"{scene.title}: drawing at {error} px")
            cameras = save_pictures(bench, scene, out, "--error", str(error))
        stills = len(scene.stills)
        for (out, error), verdicts in zip(errors.items(), bench.judge(scene, cameras, errors)):
            row = {"scene": scene.title, "error": error}
            compared = run(bench.tools / "compare-frames", out, scratch / "0").json_lines if error else []
            colour = {"different": max(each["different"] for each in compared)} if compared else {}
            yield row | {"kind": "Stills"} | worst_of(verdicts[:stills]) | colour
            if error == 1 and verdicts[stills:]:
                yield row | {"kind": "Walk"} | worst_of(verdicts[stills:])


SECTION = Section("truth", "Trueness to the source", METHOD, [
    Column("Scene", "scene"), Column("Of", "kind"), Column("`--error`", "error", whole),
    Column("Pictures", "pictures", whole), *FAULT_COLUMNS, Column("Colour differs, %", "different", rounded),
], lambda bench: judge(bench, bench.scenes.plant()), judge, by_default=True)
