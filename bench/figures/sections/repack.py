"""What packing again costs after a change, and what merging costs."""
import json
import os
import shutil
import struct
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from figures.programs import Json, run
from figures.section import Column, Section, mebibytes, rounded
from figures.workbench import Workbench, say, settle

METHOD = """\
The large plant, with no mesh shared, is 16 files. It is packed with `--memory 1G` and a work folder, and then again
after each change. The last row merges stores that all overlap, which is the hardest case for `gangway merge`."""

# It is no multiple of the grid's step, so every vertex changes.
NUDGE_METRES = 0.0123
GLB_HEAD = struct.Struct("<4sIII4s")


def write_shifted(source: Path, target: Path, metres: float) -> None:
    """A copy of a GLB with everything moved along X. `target` may be `source`."""
    draft = target.with_suffix(".draft")
    with source.open("rb") as old, draft.open("wb") as new:
        magic, version, file_bytes, text_bytes, kind = GLB_HEAD.unpack(old.read(GLB_HEAD.size))
        document = json.loads(old.read(text_bytes))
        scene = document["scenes"][0]
        document["nodes"].append({"translation": [metres, 0, 0], "children": scene["nodes"]})
        scene["nodes"] = [len(document["nodes"]) - 1]
        text = json.dumps(document).encode()
        text += b" " * (-len(text) % 4)
        new.write(GLB_HEAD.pack(magic, version, file_bytes - text_bytes + len(text), len(text), kind) + text)
        shutil.copyfileobj(old, new)
    draft.replace(target)


def repack(bench: Workbench, folder: Path) -> Iterator[Json]:
    scene = bench.scenes.plant(units=bench.scenes.size.large_units, layout="flat")
    model, store = folder / "model", folder / "large.gway"
    shutil.copytree(scene.model, model, copy_function=os.link)
    settle(scene)

    def pack(title: str) -> Json:
        say(title)
        os.sync()
        return bench.make_store(store, "pack", model, "--memory", "1G", "--work", folder / "work") | {"job": title}

    def again(change: str) -> Json:
        figures = pack(f"Again, with {change}")
        return figures | {"percent": 100 * figures["seconds"] / first["seconds"]}

    def shift(source: Path, target: Path, metres: float) -> None:
        # Apart, since the kernel would count this process's peak as that of every program that it starts afterwards.
        with ProcessPoolExecutor(1) as apart:
            apart.submit(write_shifted, source, target, metres).result()

    first = pack("The large plant, packed for the first time")
    yield first | {"percent": 100}
    yield again("nothing changed")
    smallest, *_, largest = sorted(model.iterdir(), key=lambda file: file.stat().st_size)
    shift(largest, largest, NUDGE_METRES)
    yield again("all of its largest file moved")
    bounds = bench.info(store)["bounds"]
    shift(smallest, model / "annex.glb", 2 * (bounds["max"][0] - bounds["min"][0]))
    yield again("a file added outside its bounds")


def merge(bench: Workbench, folder: Path) -> Json:
    title = "The plant, merged from its four disciplines"
    say(title)
    shards = {source: folder / f"{source.stem}.gway" for source in bench.scenes.plant().sources}
    for source, shard in shards.items():
        run(bench.gangway, "pack", source, "-o", shard)
    return bench.make_store(folder / "merged.gway", "merge", *shards.values()) | {"job": title}


def measure(bench: Workbench) -> list[Json]:
    with bench.scratch() as folder:
        return [*repack(bench, folder), merge(bench, folder)]


SECTION = Section("repack", "Repacking and merging", METHOD, [
    Column("Job", "job"), Column("Seconds", "seconds", rounded), Column("Of the first pack, %", "percent", rounded),
    Column("Memory, MiB", "peak_bytes", mebibytes), Column("Store, MiB", "bytes", mebibytes),
], measure)
