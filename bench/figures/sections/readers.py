"""Reading mesh formats, against Assimp."""
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from figures.programs import Failure, Json, run
from figures.section import Column, Section, mebibytes, rounded
from figures.workbench import Workbench, settle

METHOD = """\
One surface of two million triangles, with normals, is written in each format and read from the page cache on one
thread. Times are processor seconds.

The two programs do different amounts of work. gangway's figures are those of `pack --convert-only`, the first stage
of packing, which also splits the surface into objects and writes them to its work folder. Assimp only reads the file
into memory, with no post-processing."""

FORMATS = {"GLB": "terrain.glb", "OBJ": "terrain.obj", "STL, binary": "binary.stl", "STL, ASCII": "ascii.stl",
           "PLY, binary": "binary.ply", "PLY, ASCII": "ascii.ply"}


def with_gangway(bench: Workbench, file: Path) -> Json:
    with bench.scratch() as work:
        job = run(bench.gangway, "pack", file, "--convert-only", "--work", work, "--threads", "1")
    return {"seconds": job.processor_seconds, "peak_bytes": job.peak_bytes}


def with_assimp(bench: Workbench, file: Path) -> Json:
    job = run(bench.tools / "assimpread", file)
    if job.json["triangles"] < bench.scenes.size.terrain_triangles:
        raise Failure(f"Assimp found only {job.json['triangles']} triangles in {file.name}")
    return {"assimp_seconds": job.processor_seconds, "assimp_peak_bytes": job.peak_bytes}


def measure(bench: Workbench) -> Iterator[Json]:
    scene = bench.scenes.terrain()
    settle(scene)
    for title, name in FORMATS.items():
        file = scene.model / name
        ours, theirs = bench.medians({f"{title}: gangway": partial(with_gangway, bench, file),
                                      f"{title}: Assimp": partial(with_assimp, bench, file)}).values()
        yield {"format": title, "bytes": file.stat().st_size} | ours | theirs


SECTION = Section("readers", "Reading mesh formats", METHOD, [
    Column("Format", "format"), Column("File, MiB", "bytes", mebibytes), Column("gangway, s", "seconds", rounded),
    Column("Assimp, s", "assimp_seconds", rounded), Column("gangway, MiB", "peak_bytes", mebibytes),
    Column("Assimp, MiB", "assimp_peak_bytes", mebibytes),
], measure, by_default=True)
