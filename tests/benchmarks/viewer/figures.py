#!/usr/bin/env python3
"""Measures the viewer in its real window, and prints the figures of docs/viewer.md.

It sends keys and clicks, so give it a display of its own: xvfb-run -a -s '-screen 0 1920x1200x24' figures.py ...
"""
import argparse
import json
import math
import os
import statistics
import struct
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

Json = dict[str, Any]
Word = str | Path

TOP = Path(__file__).resolve().parents[3]
WINDOW = "1440x900"
SOURCES, LINES, PARTS = 10, 100, 1000
# xdotool's words for each stretch of the review. A second passes after each.
REVIEW = {
    "nothing": ["sleep 2"] * 3,
    "search": ["key ctrl+f", "type --delay 150 valve-3", "key ctrl+a", "type --delay 150 service=steam", "key Escape"],
    "pick": [f"mousemove {x} 600 click 1" for x in range(500, 1100, 100)],
    "hide": ["key h", "key ctrl+f", "type service=steam", "key Return sleep 2", "key h", "key ctrl+z", "key ctrl+y"],
}


def run_json(*command: Word) -> Json:
    result: Json = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout)
    return result


def xdotool(words: str) -> None:
    subprocess.run(["xdotool", *words.split()], check=True)


def measure_panels(gangway: Path, store: Path, path: Path, rounds: int) -> None:
    print("| Picture | `view` ms | `bench` ms | Ratio |\n| --- | ---: | ---: | ---: |")
    ratios = []
    for _ in range(rounds):
        view = run_json(gangway, "view", store, "--bench", "--path", path, "--size", WINDOW)
        bench = run_json(gangway, "bench", store, "--json", "--path", path, "--size", view["size"])
        ratios.append(view["ms_mean"] / bench["ms_mean"])
        print(f"| {view['size']} | {view['ms_mean']:.1f} | {bench['ms_mean']:.1f} | {ratios[-1]:.2f} |", flush=True)
    print(f"\nThe median ratio is {statistics.median(ratios):.2f}; the goal is at most 1.2.")


def write_source(file: Path, unit: int) -> None:
    """A floor of LINES rows of PARTS boxes, each with a name and a property of its own, and one from its row."""
    nodes: list[Json] = []
    lines = []
    for line in range(LINES):
        first = len(nodes)
        nodes += [{"name": f"U{unit}-VALVE-{line * PARTS + part}", "mesh": 0, "translation": [part * 0.25, 0, 0],
                   "extras": {"DN": str(25 << part % 4)}} for part in range(PARTS)]
        lines.append(len(nodes))
        nodes.append({"name": f"L-{line}", "children": list(range(first, first + PARTS)),
                      "translation": [0, unit * 3, -line], "extras": {"Service": ["Steam", "Water"][line % 2]}})
    size = [0.2, 1.0, 0.8]
    points = [size[axis] * (corner >> axis & 1) for corner in range(8) for axis in range(3)]
    corners = [int(digit) for digit in "046062137175015054267273023031457476"]
    binary = struct.pack("<24f36H", *points, *corners)
    text = json.dumps({
        "asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": lines}], "nodes": nodes,
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 8, "min": [0] * 3, "max": size},
                      {"bufferView": 1, "componentType": 5123, "type": "SCALAR", "count": 36}],
        "bufferViews": [{"buffer": 0, "byteLength": 96}, {"buffer": 0, "byteOffset": 96, "byteLength": 72}],
        "buffers": [{"byteLength": len(binary)}]}).encode()
    text += b" " * (-len(text) % 4)
    head = struct.pack("<4sIII4s", b"glTF", 2, 28 + len(text) + len(binary), len(text), b"JSON")
    file.write_bytes(head + text + struct.pack("<I4s", len(binary), b"BIN\0") + binary)


def pack_million(gangway: Path, folder: Path) -> Path:
    store = folder / "million.gway"
    if not store.exists():
        (folder / "exports").mkdir(parents=True, exist_ok=True)
        for unit in range(SOURCES):
            write_source(folder / "exports" / f"unit-{unit}.glb", unit)
        subprocess.run([gangway, "pack", folder / "exports", "-o", store], check=True, stdout=subprocess.DEVNULL)
    return store


def review_in_motion(command: list[Word], acts: list[str]) -> Json:
    """Ends by saving a view, which shows that the input was acted on."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as viewer:
        assert viewer.stderr is not None
        if not any("Timing" in line for line in iter(viewer.stderr.readline, "")):
            raise SystemExit("the viewer ended before its first frame")
        xdotool("search --onlyvisible --class gangway windowmove 0 0 windowfocus")
        for words in [*acts, "key ctrl+s", "key Return", "key ctrl+q"]:
            xdotool(words)
            time.sleep(1)
        result: Json = json.loads(viewer.communicate()[0])
    return result


def measure_million(gangway: Path, folder: Path, scratch: Path) -> None:
    store = pack_million(gangway, folder)
    sways = (math.sin(step / 40) for step in range(20000))
    path = scratch / "path.json"
    path.write_text(json.dumps({"frames": [{"eye": [120 + x, 40, 40], "target": [120 + x, 50, 28]} for x in sways]}))
    print("| While moving | Frames | Median ms | Longest ms | Longest outside drawing, ms | Parts left shown |")
    print("| --- |" + " ---: |" * 5)
    for name, acts in REVIEW.items():
        views = scratch / f"{name}.json"
        times = review_in_motion([gangway, "view", store, "--bench", "--path", path, "--size", WINDOW,
                                  "--views", views], acts)
        shown = run_json(gangway, "views", store, "--views", views, "--json")["parts"]
        print(f"| {name} | {times['frames']} | {times['ms_median']:.0f} | {times['ms_max']:.0f} | "
              f"{times['interface_ms_max']:.1f} | {shown:,} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gangway", type=Path, default=TOP / "build/bin/gangway")
    tables = parser.add_subparsers(dest="table", required=True)
    panels = tables.add_parser("panels", help="a moving frame with the panels open, against bench's")
    panels.add_argument("store", type=Path)
    panels.add_argument("cameras", type=Path)
    panels.add_argument("--rounds", type=int, default=3)
    million = tables.add_parser("million", help="frame times while searching, picking and hiding a million parts")
    million.add_argument("folder", type=Path, help="where the model is made, and kept for the next run")
    arguments = parser.parse_args()
    with TemporaryDirectory() as scratch:
        os.environ["XDG_STATE_HOME"] = scratch
        if arguments.table == "panels":
            measure_panels(arguments.gangway, arguments.store, arguments.cameras, arguments.rounds)
        else:
            measure_million(arguments.gangway, arguments.folder, Path(scratch))


if __name__ == "__main__":
    main()
