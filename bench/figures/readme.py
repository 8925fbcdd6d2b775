"""Writes the README's block of headline figures from the results."""
import re

from figures.page import wrapped
from figures.programs import Failure, Json
from figures.results import Results
from figures.section import Column, mebibytes, rounded, seconds, table
from figures.sections.walk import PROGRAMS

OPENING, CLOSING = "<!-- figures -->", "<!-- /figures -->"


def generated_rows(results: Results, section: str) -> list[Json]:
    return [row for batch in results.batches(section) if not batch.model for row in batch.rows]


def comparison(results: Results) -> list[str]:
    if not (batches := results.batches("walk")):
        return []
    # Times compare only within a run, so a real model's older rows are left out.
    walks = [row for batch in batches if batch.stamp == batches[0].stamp for row in batch.rows]
    rows: dict[str, Json] = {}

    def add(figure: str, program: str, cell: str) -> None:
        rows.setdefault(figure, {"figure": figure})[program] = cell

    for walk in walks:
        add(f"{walk['scene']}: mean frame", walk["program"], f"{rounded(walk['ms_mean'])} ms")
    for walk in (walk for walk in walks if walk["scene"] == walks[0]["scene"]):
        if "first_frame_ms" in walk:
            add(f"{walk['scene']}: first frame", walk["program"], f"{seconds(walk['first_frame_ms'])} s")
        if "peak_bytes" in walk:
            add(f"{walk['scene']}: memory", walk["program"], f"{mebibytes(walk['peak_bytes'])} MiB")
    columns = [Column("", "figure"), *(Column(head, program, str) for program, head in PROGRAMS.items())]
    return [wrapped(f"""These are walks at 1024×1024, on {batches[0].stamp.machine}. The plant is generated, and has
                    20.7 million triangles. [Performance](docs/performance.md) has the scenes, the method and the
                    rest."""),
            table(columns, rows.values())]


def sentences(results: Results) -> list[str]:
    said = []
    if packs := generated_rows(results, "pack"):
        ours, theirs = packs
        said.append(f"""With no mesh shared, the plant packs in {rounded(ours['seconds'])} s to
                    {rounded(ours['bytes_per_triangle'])} bytes a triangle, with every level of detail. gltfpack takes
                    {rounded(theirs['seconds'])} s and {rounded(theirs['bytes_per_triangle'])} bytes, with none.""")
    if judged := [row["missing"] for row in generated_rows(results, "truth") if row["error"] == 1]:
        said.append(f"Against a ray cast of the source, its worst picture lacks {rounded(max(judged))}% of its pixels.")
    if scales := generated_rows(results, "scale"):
        site = scales[-1]
        said.append(f"""{site['triangles'] / 1e9:.2g} billion triangles pack in {rounded(site['seconds'] / 60)}
                    minutes and {mebibytes(site['peak_bytes'])} MiB of memory, and are walked in
                    {mebibytes(site['walk_peak_bytes'])} MiB.""")
    return [wrapped(" ".join(said))] if said else []


def with_figures(readme: str, results: Results) -> str:
    block = "\n\n".join([OPENING, *comparison(results), *sentences(results), CLOSING])
    text, count = re.subn(f"{OPENING}.*?{CLOSING}", lambda _: block, readme, flags=re.DOTALL)
    if count != 1:
        raise Failure(f"README.md needs one block between {OPENING} and {CLOSING}; put those lines back")
    return text
