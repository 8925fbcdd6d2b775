"""Each row of measurements yields its goals as it goes, and keeps its big files in the folder that it is given."""
import filecmp
import json
import math
import os
import shutil
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import glb
import mishaps
from goals import Goal
from steps import Command, Json, json_lines, load, output_of, save
from workbench import LARGE_CAP, MEBIBYTE, WALK_BUDGET, Packed, Scale, Workbench

# For each floor of each unit: its sources, its work folder and two stores.
FLOOR_BYTES = {"instanced": 75_000_000, "flat": 150_000_000}
JUMP_FRAMES = 10


def peak_goal(figure: str, packed: Packed, cap_mebibytes: int) -> Goal:
    return Goal(f"{figure}: peak memory", packed.usage.peak_bytes / MEBIBYTE, cap_mebibytes, " MiB")


def millions(packed: Packed) -> str:
    return f"{packed.info['triangles'] / 1e6:,.0f}M"


def cap(bench: Workbench, folder: Path) -> Iterator[Goal]:
    title = "The plant, `--memory 256M`"
    packed = bench.make(title, ["pack", bench.plant_model, "--memory", "256M"], folder / "capped.gway")
    yield peak_goal(title, packed, 256)
    differs = not filecmp.cmp(packed.store, bench.plant.store, shallow=False)
    yield Goal(f"{title}: stores that differ from `--memory {LARGE_CAP}`", differs, 0)


def flat(bench: Workbench, folder: Path) -> Iterator[Goal]:
    model = folder / "model"
    shutil.copytree(bench.generate(folder, bench.scale.flat_units, "flat"), model, copy_function=os.link)
    arguments: Command = ["pack", model, "--memory", "1G", "--work", folder / "work"]
    clean = bench.make("The flat model, `--memory 1G`", arguments, folder / "flat.gway")
    yield peak_goal(f"{millions(clean)} triangles, flat, `--memory 1G`", clean, 1024)

    def again(change: str, percent: float) -> Goal:
        os.sync()
        packed = bench.make(f"The flat model, {change}", arguments, clean.store)
        return Goal(f"The same, {change}: time against a clean pack",
                    100 * packed.usage.seconds / clean.usage.seconds, percent, "%")

    yield again("nothing changed", 3)
    smallest, *_, largest = sorted(model.iterdir(), key=lambda file: file.stat().st_size)
    glb.write_shifted(largest, largest, 0.0123)
    yield again("all of its largest file moved", 35)
    bounds = clean.info["bounds"]
    glb.write_shifted(smallest, model / "annex.glb", 2 * (bounds["max"][0] - bounds["min"][0]))
    yield again("a file added outside its bounds", 35)


def placements(bench: Workbench, folder: Path) -> Iterator[Goal]:
    glb.write_placements(folder / "rings.glb", glb.ring(), bench.scale.placements)
    title = f"{bench.scale.placements:,} placements of 1,000 triangles"
    packed = bench.make(title, ["pack", folder / "rings.glb"], folder / "rings.gway")
    yield Goal(f"{title}: bytes a placed triangle", packed.info["bytes"] / packed.info["triangles"], 1)


def mixes(bench: Workbench, folder: Path) -> Iterator[Goal]:
    def capped(title: str, model: Path) -> Goal:
        title += ", `--memory 256M`"
        return peak_goal(title, bench.make(title, ["pack", model, "--memory", "256M"], folder / "mix.gway"), 256)

    yield capped("The plant as one mesh", bench.generate(folder, layout="ply"))
    # Apart, since the kernel would count this process's peak as that of every program that it starts afterwards.
    with ProcessPoolExecutor(1) as apart:
        apart.submit(glb.write_placements, folder / "specks.glb", glb.tetrahedron(),
                     20 * bench.scale.placements).result()
    yield capped(f"{20 * bench.scale.placements:,} tiny parts", folder / "specks.glb")
    files = folder / "files"
    files.mkdir()
    glb.write_placements(folder / "ring.glb", glb.ring(), 1)
    for number in range(bench.scale.placements // 50):
        glb.write_shifted(folder / "ring.glb", files / f"{number}.glb", number)
    yield capped(f"{bench.scale.placements // 50:,} files", files)


def merge(bench: Workbench, folder: Path) -> Iterator[Goal]:
    """The disciplines all overlap, which is the hardest case."""
    def parts(store: Path) -> set[tuple[str, str, int]]:
        listed = json_lines([bench.gangway, "parts", store, "--json"])
        return {(part["id"], part["path"], part["triangles"]) for part in listed}

    shards = {source: folder / f"{source.stem}.gway" for source in sorted(bench.plant_model.iterdir())}
    for source, shard in shards.items():
        output_of([bench.gangway, "pack", source, "-o", shard])
    title = f"The plant, merged from {len(shards)} disciplines"
    merged = bench.make(title, ["merge", *shards.values()], folder / "merged.gway")
    yield Goal("A merged store: parts that differ", len(parts(merged.store) ^ parts(bench.plant.store)), 0)
    yield Goal("A merged store: miscounted triangles", abs(merged.info["triangles"] - bench.plant.info["triangles"]), 0)
    whole = bench.plant_walk
    walk = bench.walk(title, merged.store, bench.plant_model.parent / "walk.json")
    yield Goal("A merged store: mean frame, in the whole one's", walk["ms_mean"] / whole["ms_mean"], 1.2)


def harm_goals(mishap: str, counts: dict[str, int], wanted: int) -> Iterator[Goal]:
    yield Goal(f"{mishap} that stopped a pack", counts["mishaps"], wanted, at_least=True)
    yield Goal(f"{mishap} that harmed the earlier store", counts["earlier_harmed"], 0)
    yield Goal(f"{mishap} after which the bytes differed", counts["resumed_wrong"], 0)


def kills(bench: Workbench, folder: Path) -> Iterator[Goal]:
    trial = mishaps.Trial(bench.gangway, bench.generate(folder, floors=1), folder)
    trial.kill(bench.scale.kills)
    yield from harm_goals("Kills", trial.counts, bench.scale.kills)


def full_disk(bench: Workbench, folder: Path) -> Iterator[Goal]:
    (folder / "disk").mkdir()
    counts = mishaps.on_full_disk(bench.gangway, bench.generate(folder, floors=1), folder / "disk")
    yield from harm_goals("Full disks", counts, 1)


def tour_of(walk: Json, site: Json, units: list[Json]) -> Json:
    """The walk, a view of the whole site, and the walk's start again in the unit that is farthest from the first."""
    middle = [(low + high) / 2 for low, high in zip(site["min"], site["max"])]
    reach = math.dist(site["min"], site["max"])
    overview = {"eye": [at + reach * step for at, step in zip(middle, (0.55, -0.7, 0.45))], "target": middle}
    offsets = [[far - near for far, near in zip(unit["min"], units[0]["min"])] for unit in units]
    offset = max(offsets, key=lambda steps: math.hypot(*steps))
    jump = [{key: [at + step for at, step in zip(point, offset)] for key, point in frame.items()}
            for frame in walk["frames"][:JUMP_FRAMES]]
    return {**walk, "frames": [*walk["frames"], overview, *jump]}


def pack_site(bench: Workbench, folder: Path) -> Packed:
    if bench.tried_site:
        raise OSError("the site could not be packed")
    bench.tried_site = True
    bench.site_store.unlink(missing_ok=True)
    model = bench.generate(folder, bench.scale.site_units)
    report = bench.site_store.with_suffix(".json")
    return bench.make(f"The site, `--memory {LARGE_CAP}`", ["pack", model, "--memory", LARGE_CAP, "--report", report],
                      bench.site_store)


def billion(bench: Workbench, folder: Path) -> Iterator[Goal]:
    plant, site = bench.plant, pack_site(bench, folder)
    title = f"{millions(site)} triangles, `--memory {LARGE_CAP}`"
    yield peak_goal(title, site, 4096)
    site_pace, plant_pace = (packed.usage.seconds / packed.info["triangles"] for packed in (site, plant))
    yield Goal(f"{title}: time for each triangle, in the plant's", site_pace / plant_pace, 1.3)


def tour(bench: Workbench, folder: Path) -> Iterator[Goal]:
    store = bench.site_store
    if not store.exists():
        pack_site(bench, folder)
    bounds = json.loads(output_of([bench.gangway, "info", store, "--json"]))["bounds"]
    # Every unit has the same steelwork.
    sources = load(store.with_suffix(".json"))["sources"]
    units = sorted((source["bounds"] for source in sources if "structure" in source["source"]),
                   key=lambda box: math.hypot(*box["min"]))
    save(folder / "tour.json", tour_of(load(bench.plant_model.parent / "walk.json"), bounds, units))
    os.sync()
    plant_walk = bench.plant_walk
    walk = bench.walk("The site, with an overview and a jump", store, folder / "tour.json")
    title = f"Walking the site, `--memory {WALK_BUDGET}`"
    yield Goal(f"{title}: peak memory", walk["peak_mebibytes"] * MEBIBYTE / 1e6, 1000, " MB")
    yield Goal(f"{title}: mean frame, in the plant's", walk["ms_mean"] / plant_walk["ms_mean"], 2)
    yield Goal(f"{title}: first frame, in the plant's", walk["first_frame_ms"] / plant_walk["first_frame_ms"], 2)
    whole = bench.draw("render", store, "--out", bench.kept or folder)
    yield Goal(f"The whole site, drawn to {whole['error']:.2g} px: triangles", whole["triangles"], 2_000_000)


def site_bytes(scale: Scale) -> int:
    return scale.site_units * scale.floors * FLOOR_BYTES["instanced"]


@dataclass(frozen=True)
class Row:
    measure: Callable[[Workbench, Path], Iterator[Goal]]
    # Besides the plant's.
    disk_bytes: Callable[[Scale], int] = lambda scale: 1 << 30


ROWS = {
    "cap": Row(cap),
    "mixes": Row(mixes, lambda scale: 3 << 30),
    "merge": Row(merge),
    "placements": Row(placements),
    "kills": Row(kills),
    "full-disk": Row(full_disk),
    "flat": Row(flat, lambda scale: scale.flat_units * scale.floors * FLOOR_BYTES["flat"]),
    "billion": Row(billion, site_bytes),
    "tour": Row(tour, site_bytes),
}
