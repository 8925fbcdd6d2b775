"""Packing, against gltfpack."""
from collections.abc import Iterator
from pathlib import Path

from figures.programs import Json, run
from figures.scenes import Scene
from figures.section import Column, Section, mebibytes, rounded
from figures.workbench import Workbench, settle

METHOD = """\
`gangway pack` builds every level of detail, on all cores. `gltfpack -cc -kn -vp 16` compresses each file in turn,
keeps the parts' names, and builds no levels of detail. The sources are already in the page cache. The size is for
each triangle of the source, as placed."""


def gltfpack(scene: Scene, out: Path) -> Json:
    settle(scene)
    jobs = [run("gltfpack", "-cc", "-kn", "-vp", "16", "-i", file, "-o", out / file.name) for file in scene.sources]
    return {"seconds": sum(job.seconds for job in jobs), "peak_bytes": max(job.peak_bytes for job in jobs),
            "bytes": sum((out / file.name).stat().st_size for file in scene.sources)}


def compare(bench: Workbench, scene: Scene) -> Iterator[Json]:
    with bench.scratch() as out:
        found = bench.medians({"gangway": lambda: bench.pack_afresh(scene, out / "store.gway"),
                               "gltfpack": lambda: gltfpack(scene, out)})
    for program, figures in found.items():
        yield figures | {"scene": scene.title, "program": program,
                         "bytes_per_triangle": figures["bytes"] / found["gangway"]["triangles"]}


SECTION = Section("pack", "Packing", METHOD, [
    Column("Scene", "scene"), Column("Program", "program"), Column("Seconds", "seconds", rounded),
    Column("Memory, MiB", "peak_bytes", mebibytes), Column("Bytes a triangle", "bytes_per_triangle", rounded),
], lambda bench: compare(bench, bench.scenes.plant("The flat plant", layout="flat")), compare, by_default=True)
