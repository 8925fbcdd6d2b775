"""A billion triangles, beside the plant."""
import json
import math
import shutil
from collections.abc import Iterator
from pathlib import Path

from figures.programs import Failure, Json
from figures.scenes import Scene
from figures.section import Column, Section, mebibytes, rounded, whole
from figures.workbench import Workbench, say

METHOD = """\
The plant is packed with `--memory 256M` and the site with `--memory 4G`, from 14 GB of sources. Both are walked with
`--memory 512M`. The site's walk is the plant's, followed by a view of the whole site and a jump to its farthest
plant."""

# For each floor of each unit: its sources, its work folder and its store.
FLOOR_DISK_BYTES = 75_000_000
# From the site's middle, in lengths of its diagonal.
OVERVIEW_EYE = (0.55, -0.7, 0.45)
CAMERAS_AFTER_JUMP = 10


def overview_of(site: Json) -> Json:
    middle = [(low + high) / 2 for low, high in zip(site["min"], site["max"])]
    diagonal = math.dist(site["min"], site["max"])
    return {"eye": [at + diagonal * share for at, share in zip(middle, OVERVIEW_EYE)], "target": middle}


def tour_of(walk: list[Json], site: Json, report: Path) -> list[Json]:
    # Every unit has the same steelwork, and the first stands at the origin.
    first, *_, farthest = sorted((source["bounds"]["min"] for source in json.loads(report.read_text())["sources"]
                                  if "structure" in source["source"]), key=lambda corner: math.hypot(*corner))
    jump = [{key: [at + far - near for at, far, near in zip(point, farthest, first)] for key, point in camera.items()}
            for camera in walk[:CAMERAS_AFTER_JUMP]]
    return [*walk, overview_of(site), *jump]


def walked(bench: Workbench, scene: Scene, cameras: list[Json], store: Path) -> Json:
    say(f"{scene.title}: walking")
    figures = bench.walk(scene, cameras, "--wait", "--memory", "512M", store=store)
    return {"scene": scene.title, "ms_mean": figures["ms_mean"], "walk_peak_bytes": figures["peak_bytes"]}


def check_room_for_site(bench: Workbench) -> None:
    size = bench.scenes.size
    needed_bytes = size.site_units * size.floors * FLOOR_DISK_BYTES
    if shutil.disk_usage(bench.scenes.work).free < needed_bytes:
        raise Failure(f"the site needs {needed_bytes / 1e9:.0f} GB free in {bench.scenes.work}; give another --work")


def measure(bench: Workbench) -> Iterator[Json]:
    check_room_for_site(bench)
    plant, site = bench.scenes.plant(), bench.scenes.plant("The site", units=bench.scenes.size.site_units)
    with bench.scratch() as folder:
        plant_store, site_store, report = folder / "plant.gway", folder / "site.gway", folder / "report.json"
        say("packing both")
        plant_pack = bench.pack_afresh(plant, plant_store, "--memory", "256M")
        site_pack = bench.pack_afresh(site, site_store, "--memory", "4G", "--report", report)
        yield plant_pack | walked(bench, plant, plant.walk, plant_store)
        yield site_pack | walked(bench, site, tour_of(site.walk, bench.info(site_store)["bounds"], report), site_store)


SECTION = Section("scale", "Scale", METHOD, [
    Column("Scene", "scene"), Column("Triangles", "triangles", whole), Column("Parts", "parts", whole),
    Column("Pack, s", "seconds", rounded), Column("Its memory, MiB", "peak_bytes", mebibytes),
    Column("Store, MiB", "bytes", mebibytes), Column("Mean frame, ms", "ms_mean", rounded),
    Column("Its memory, MiB", "walk_peak_bytes", mebibytes),
], measure)
