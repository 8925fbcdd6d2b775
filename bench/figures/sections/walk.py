"""Frame times, against the peers."""
from collections.abc import Iterator
from statistics import fmean, median

from figures.programs import Json, private_display, run
from figures.scenes import Scene, runs_of
from figures.section import Column, Section, mebibytes, rounded, seconds, whole
from figures.workbench import Workbench, settle

METHOD = """\
Each program plays the same walk. The peers hold the whole model in memory and draw it at full detail.

- **raywalk** casts a ray for each pixel with Embree. It is the fastest way that we know to draw a large model with
  no graphics card. It shades by the face's normal, and leaves out transparent parts.
- **OpenSceneGraph** culls by the frustum, drops parts under two pixels, and tests each part of over 2,000 triangles
  with an occlusion query. Where it has fewer cameras than the others, it played short stretches that are evenly
  spaced along the walk, with the first camera of each untimed. Its figures are then estimates. It runs under
  Xvfb, and so never uses a graphics card.

The first frame is timed from the start of the program, and is not in the mean. The peers read the source files in
that time, while gangway opens a store that was [packed](#packing) beforehand. The ratio is the mean frame over
gangway's."""

# Each program's name in the results, and its heading in the README.
PROGRAMS = {"gangway": "gangway", "raywalk": "raywalk (Embree ray casting)", "OpenSceneGraph": "OpenSceneGraph"}
# How many stretches OpenSceneGraph plays, and how many cameras each has. Its frames are slow and quick by turns
# where it makes queries, so an even number of them is timed.
USUAL_SAMPLE, OPEN_PLANT_SAMPLE, RINGS_SAMPLE = (10, 3), (5, 3), (2, 2)


def play_peer(bench: Workbench, peer: str, scene: Scene, stretches: list[list[Json]]) -> Json:
    """The first camera of a stretch is a jump, after which occlusion queries know nothing, so it is not counted."""
    settle(scene)
    path = scene.path_of([camera for stretch in stretches for camera in stretch])
    played = run(bench.tools / peer, scene.model, path, str(bench.scenes.size.side_pixels))
    times = played.json["frame_ms"]
    counted = [place > 0 for stretch in stretches for place in range(len(stretch))]
    later = [time for time, counts in zip(times, counted) if counts]
    figures = {"frames": len(times), "first_frame_ms": times[0], "ms_mean": fmean(later), "ms_median": median(later),
               "peak_bytes": played.peak_bytes}
    # A sample may well miss the worst frame.
    return figures | ({"ms_max": max(later)} if len(stretches) == 1 else {})


def compare(bench: Workbench, scene: Scene, sample: tuple[int, int] = USUAL_SAMPLE) -> Iterator[Json]:
    walk = scene.walk
    stretches = [walk] if bench.every_camera else runs_of(walk, *sample)
    bench.store_of(scene)
    with private_display():
        found = bench.medians({
            f"{scene.title}: raywalk": lambda: play_peer(bench, "raywalk", scene, [walk]),
            f"{scene.title}: gangway": lambda: bench.walk(scene, walk, "--wait"),
            f"{scene.title}: OpenSceneGraph": lambda: play_peer(bench, "osgwalk", scene, stretches)})
    ours = found[f"{scene.title}: gangway"]
    for program in PROGRAMS:
        figures = found[f"{scene.title}: {program}"]
        yield figures | {"scene": scene.title, "program": program, "ratio": figures["ms_mean"] / ours["ms_mean"]}


def measure(bench: Workbench) -> Iterator[Json]:
    scenes = bench.scenes
    yield from compare(bench, scenes.plant())
    yield from compare(bench, scenes.plant_without("The open plant", "architecture"), OPEN_PLANT_SAMPLE)
    yield from compare(bench, scenes.placements("The rings", "rings", scenes.size.rings), RINGS_SAMPLE)


SECTION = Section("walk", "Walking", METHOD, [
    Column("Scene", "scene"), Column("Program", "program"), Column("Cameras", "frames", whole),
    Column("Mean frame, ms", "ms_mean", rounded), Column("Ratio", "ratio", rounded),
    Column("Median, ms", "ms_median", rounded), Column("Worst, ms", "ms_max", rounded),
    Column("First frame, s", "first_frame_ms", seconds), Column("Memory, MiB", "peak_bytes", mebibytes),
], measure, compare, by_default=True)
