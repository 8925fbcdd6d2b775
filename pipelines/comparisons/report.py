"""Gathers results into Markdown tables, and into one JSON file."""
import os
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path

import steps
from goals import JUDGED, Goal, Results, goals_of
from plan import WALKS
from steps import Json

Cell = str | float

WALK_COLUMNS = {
    "Mode": "cull",
    "Mean ms": "ms_mean",
    "Median ms": "ms_median",
    "Worst ms": "ms_max",
    "Latency ms": "latency_ms",
    "Triangles": "triangles_mean",
    "Objects": "objects_mean",
}
STAGE_COLUMNS = {
    "Select": "select_ms",
    "Occluders": "occluders_ms",
    "Cull": "cull_ms",
    "Draw": "draw_ms",
    "Wait": "wait_ms",
    "Frame": "ms_mean",
}
PAGING_COLUMNS = {
    "Frames": "frames",
    "Unrefined": "unrefined_frames",
    "Mean ms": "ms_mean",
    "First frame ms": "first_frame_ms",
    "Peak cache bytes": "cache_bytes_peak",
    "Bytes read": "read_bytes",
}
PAPER_ROWS = {
    "hzb": "HLODs and occlusion",
    "frustum": "HLODs alone",
    "occlusion-alone": "Occlusion alone",
    "frustum-alone": "Frustum alone",
}
MODE_ROWS = {mode: f"`--cull {mode}`" for mode in ("none", "frustum", "hzb", "cpu", "auto")}
CLUSTERING_ROWS = {"auto": "`--clustering mst`", "median": "`--clustering median`"}
PAGING_ROWS = {"auto": "`--wait`", "rate-30": "`--rate 30`", "small-budget": "`--wait --memory 64M`"}


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return f"{cell:,.0f}" if abs(cell) >= 100 else f"{cell:.3g}"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> str:
    lines: list[Sequence[Cell]] = [header, ["---", *["---:"] * (len(header) - 1)], *rows]
    return f"## {title}\n\n" + "".join("| " + " | ".join(map(text_of, line)) + " |\n" for line in lines)


def goal_row(goal: Goal) -> list[Cell]:
    limit = f"{'≥' if goal.at_least else '≤'} {text_of(goal.limit)}{goal.unit}"
    return [goal.figure, text_of(goal.value) + goal.unit, limit, "met" if goal.met else "**missed**"]


def walk_table(title: str, results: Results, rows: dict[str, str], columns: dict[str, str]) -> str:
    def row(walk: str) -> list[Cell]:
        note = f" (1 camera in {WALKS[walk].every})" if WALKS[walk].every > 1 else ""
        return [rows[walk] + note, *(results[f"bench.{walk}"][key] for key in columns.values())]

    return table(title, ["", *columns], map(row, rows))


def timed_tables(results: Results) -> list[str]:
    def pack_row(packer: str) -> list[Cell]:
        pack = results[f"pack.{packer}"]
        triangles = results["plant.flat"]["triangles"]
        return [packer, pack["seconds"], pack["peak_bytes"] / (1 << 20), pack["bytes"] / triangles]

    def peer_row(title: str, name: str) -> list[Cell]:
        return [title, *(results[name][key] for key in ("ms_mean", "ms_median", "ms_max"))]

    packers = map(pack_row, ("gangway", "gltfpack"))
    viewers = [peer_row("`gangway bench --wait`", "bench.auto"), peer_row("`osgwalk --queries 1`", "osgwalk")]
    floor = text_of(results["bench.auto"]["floor_ms"])
    return [
        table("Packing the flat plant", ["", "Seconds", "Largest process MiB", "Bytes a triangle"], packers),
        table(f"The walk, on {results['bench.auto']['renderer']}", ["", "Mean ms", "Median ms", "Worst ms"], viewers),
        walk_table("What each technique gains", results, PAPER_ROWS, WALK_COLUMNS),
        walk_table("Culling modes", results, MODE_ROWS, WALK_COLUMNS),
        walk_table("Where a frame's milliseconds go", results, MODE_ROWS, STAGE_COLUMNS),
        f"Stages may overlap. The floor, to shade each pixel once, is {floor} ms.\n",
        walk_table("Clustering", results, CLUSTERING_ROWS, WALK_COLUMNS),
        walk_table("Paging", results, PAGING_ROWS, PAGING_COLUMNS),
    ]


def untimed_tables(results: Results) -> list[str]:
    def judged_row(pictures: str) -> list[Cell]:
        verdict = results[f"refcast.{pictures}"]
        faults = (verdict[f"worst_{fault}"] for fault in ("missing", "extra", "leak"))
        return [JUDGED[pictures][0], len(verdict["frames"]), *faults, results[f"draw.{pictures}"]["triangles_max"]]

    def still_row(frame: int) -> list[Cell]:
        drawn = (results[f"draw.stills-{name}"]["frames"][frame]["triangles"] for name in ("exact-hzb", "1px", "4px"))
        return [frame, *drawn, results["compare.stills-1px"]["frames"][frame]["different"]]

    judged = [judged_row(pictures) for pictures in JUDGED if f"refcast.{pictures}" in results]
    stills = map(still_row, range(len(results["draw.stills-1px"]["frames"])))
    return [
        table("Against the source", ["", "Pictures", "Missing %", "Extra %", "Leak %", "Most triangles"], judged),
        table("Triangles in each still", ["Still", "Error 0, `hzb`", "1 px", "4 px", "Different at 1 px, %"], stills),
    ]


def machine() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    model = next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), "unknown")
    return f"{len(os.sched_getaffinity(0))} cores, {model}"


def markdown_of(results: Results, settings: Json) -> str:
    plant = results.get("plant.instanced") or results["plant.flat"]
    sections = [
        "# Comparisons\n",
        f"`plantgen --seed {settings['seed']} --floors {settings['floors']}`: {plant['parts']:,} parts and "
        f"{plant['triangles']:,} triangles. Machine: {machine()}.\n",
        table("Goals", ["Figure", "Measured", "Goal", ""], map(goal_row, goals_of(results))),
        *(timed_tables(results) if "osgwalk" in results else []),
        *(untimed_tables(results) if "info.mst" in results else []),
    ]
    return "\n".join(sections)


def write(files: list[Path], settings: Json, markdown: Path, json: Path) -> None:
    results = {file.stem: steps.load(file) for file in files}
    goals = [{**asdict(goal), "met": goal.met} for goal in goals_of(results)]
    steps.save(json, {"settings": settings, "machine": machine(), "goals": goals, "results": results})
    markdown.write_text(markdown_of(results, settings), encoding="utf-8")
