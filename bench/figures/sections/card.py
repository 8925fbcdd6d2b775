"""The conservative modes on a graphics card, against the first release's `hzb`."""
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from figures.programs import Failure, Json, call, run
from figures.release import RELEASE
from figures.scenes import Scene
from figures.section import Column, Section, rounded, whole
from figures.workbench import Workbench

METHOD = f"""\
These are mean frames in milliseconds, on a card that has passed `gangway doctor`. `auto` is `gpu` there, and `cpu` does
not use the card. The first release, commit {RELEASE}, draws with `hzb`, its default on a card, from a store that it has
packed itself. The ratio is its mean frame over that of `gpu`. The rings' walk is cut short, since some modes take a
second for each frame, so loading weighs more in it than elsewhere."""

COMPARED = ("gpu", "cpu", "hzb", "hom", "switch", "frustum")
RING_CAMERAS = 4


def check_card(gangway: Path, software_will_do: bool) -> None:
    """Shows doctor's report."""
    call(gangway, "doctor")
    devices = run(gangway, "doctor", "--json").json["devices"]
    if not software_will_do and not any(device.get("card") for device in devices):
        raise Failure("there is no graphics card; --quick tries the section without one")


def check_fair(found: dict[str, Json]) -> None:
    for mode in COMPARED:
        if found[mode]["cull"] != mode:
            raise Failure(f"`{mode}` fell back to `{found[mode]['cull']}`; run `gangway doctor` to see why")
    ours, theirs = found["gpu"]["renderer"], found["release"]["renderer"]
    if ours != theirs:
        raise Failure(f"this build drew with {ours}, but the release with {theirs}")


def compare(bench: Workbench, scene: Scene, most_cameras: int | None = None) -> Iterator[Json]:
    assert bench.release
    release = replace(bench, gangway=bench.release, stores={}, warmed_modes=set())
    cameras = scene.walk if bench.every_camera else scene.walk[:most_cameras]
    with bench.scratch() as folder:
        store = folder / "release.gway"
        release.pack_afresh(scene, store)
        for size in bench.scenes.size.card_pixels:
            flags = ("--wait", "--size", size)
            trials = {mode: partial(bench.walk, scene, cameras, *flags, f"--cull={mode}") for mode in COMPARED}
            trials["release"] = partial(release.walk, scene, cameras, *flags, "--cull=hzb", store=store)
            named = {f"{scene.title} at {size}: {name}": trial for name, trial in trials.items()}
            found = dict(zip(trials, bench.medians(named).values()))
            check_fair(found)
            # The last walk may have been that of `cpu`.
            bench.renderer = found["gpu"]["renderer"]
            yield {name: figures["ms_mean"] for name, figures in found.items()} | {
                "scene": scene.title, "size": size.replace("x", "×"), "frames": len(cameras),
                "ratio": found["release"]["ms_mean"] / found["gpu"]["ms_mean"]}


def measure(bench: Workbench) -> Iterator[Json]:
    scenes = bench.scenes
    yield from compare(bench, scenes.plant())
    yield from compare(bench, scenes.plant_without("The open plant", "architecture"))
    yield from compare(bench, scenes.placements("The rings", "rings", scenes.size.rings), RING_CAMERAS)


SECTION = Section("card", "On a graphics card", METHOD, [
    Column("Scene", "scene"), Column("Size", "size"), Column("Cameras", "frames", whole),
    *(Column(f"`{mode}`", mode, rounded) for mode in COMPARED),
    Column("The release", "release", rounded), Column("Ratio", "ratio", rounded),
], measure, compare, needs_card=True)
