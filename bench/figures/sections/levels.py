"""How much the levels of detail weigh."""
from collections.abc import Iterator

from figures.programs import Json, run
from figures.scenes import Scene
from figures.section import Column, Section, whole
from figures.workbench import Workbench

METHOD = """\
These are the triangles of the cut that are in view and may face the eye, from `render --cull frustum`. No occlusion is
culled, so this is what a graphics card or a network must carry. A strand counts as one. The last still is the
farthest."""


def weigh(bench: Workbench, scene: Scene) -> Iterator[Json]:
    side = bench.scenes.size.side_pixels
    with bench.scratch() as out:
        stills = run(bench.gangway, "render", bench.store_of(scene), "--path", scene.path_of(scene.stills), "--json",
                     "--size", f"{side}x{side}", "--cull", "frustum", "--out", out).json_lines
    yield {"scene": scene.title, "worst": max(still["triangles"] for still in stills), "last": stills[-1]["triangles"]}


SECTION = Section("levels", "The weight of the levels", METHOD, [
    Column("Scene", "scene"), Column("Worst still", "worst", whole), Column("Last still", "last", whole),
], lambda bench: weigh(bench, bench.scenes.plant_without("The open plant", "architecture")), weigh, by_default=True)
