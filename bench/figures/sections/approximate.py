"""What the modes with reference pipes leave out while the camera moves."""
from collections.abc import Iterator

from figures.modes import MODES
from figures.programs import Json
from figures.section import Column, Section, rounded, whole
from figures.workbench import Workbench, say, worst_of

METHOD = """\
These modes may leave something out while the camera moves, and are exact at rest. Each plays the plant's whole walk,
and one frame in 20 is [judged](#trueness-to-the-source) as it was shown. The splats of `--reproject` also make thin
things thicker, which this figure does not count."""

JUDGED_MODES = ("ids", "histogram", "reproject")
JUDGE_EVERY = 20


def measure(bench: Workbench) -> Iterator[Json]:
    scene = bench.scenes.plant()
    kept = range(JUDGE_EVERY // 2, len(scene.walk), JUDGE_EVERY)
    with bench.scratch() as scratch:
        for name in JUDGED_MODES:
            say(name)
            cameras = bench.save_shown(scene, scene.walk, kept, scratch / name, *MODES[name].flags)
        judged = bench.judge(scene, cameras, {scratch / name: 1 for name in JUDGED_MODES})
    for name, verdicts in zip(JUDGED_MODES, judged):
        yield worst_of(verdicts) | {"mode": MODES[name].title}


SECTION = Section("approximate", "What approximate modes leave out", METHOD, [
    Column("Mode", "mode"), Column("Pictures", "pictures", whole),
    Column("Missing from the worst, %", "missing", rounded),
], measure)
