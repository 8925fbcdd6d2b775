"""Writes the scenes that place one small shape very many times, into FOLDER/model and FOLDER/walk.json."""
import argparse
import json
import math
import random
import struct
from collections.abc import Sequence
from itertools import islice, product
from pathlib import Path
from typing import Any

Json = dict[str, Any]
Point = Sequence[float]

GLTF_FLOAT, GLTF_UNSIGNED_SHORT = 5126, 5123
GLB_HEADERS_BYTES = 28

# A ring has 1,000 triangles. Rings stand a metre apart, give or take the jitter.
RING_SIDES, TUBE_SIDES = 25, 20
RING_METRES, TUBE_METRES, JITTER_METRES = 0.3, 0.08, 0.1
RING_CAMERAS, STEP_METRES, START_METRES = 30, 0.3, -9

BOX_FILES, BOXES_IN_LINE = 10, 1000
BOX_METRES = (0.2, 1.0, 0.8)
BOX_CORNERS = [int(digit) for digit in "046062137175015054267273023031457476"]
# The camera sways over the boxes for longer than any review of them takes.
SWAY_CAMERAS, CAMERAS_IN_RADIAN = 20_000, 40


def write_glb(file: Path, points: Sequence[Point], indices: list[int], nodes: list[Json], roots: list[int]) -> None:
    """The nodes may place one mesh, whose number is 0."""
    positions = b"".join(struct.pack("<3f", *point) for point in points)
    corners = struct.pack(f"<{len(indices)}H", *indices)
    data = positions + corners
    text = json.dumps({
        "asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": roots}], "nodes": nodes,
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [{"bufferView": 0, "componentType": GLTF_FLOAT, "type": "VEC3", "count": len(points),
                       "min": [min(axis) for axis in zip(*points)], "max": [max(axis) for axis in zip(*points)]},
                      {"bufferView": 1, "componentType": GLTF_UNSIGNED_SHORT, "type": "SCALAR", "count": len(indices)}],
        "bufferViews": [{"buffer": 0, "byteLength": len(positions)},
                        {"buffer": 0, "byteOffset": len(positions), "byteLength": len(corners)}],
        "buffers": [{"byteLength": len(data)}]}).encode()
    text += b" " * (-len(text) % 4)
    head = struct.pack("<4sIII4s", b"glTF", 2, GLB_HEADERS_BYTES + len(text) + len(data), len(text), b"JSON")
    file.write_bytes(head + text + struct.pack("<I4s", len(data), b"BIN\0") + data)


def ring() -> tuple[list[Point], list[int]]:
    points: list[Point] = []
    indices = []
    for i, j in product(range(RING_SIDES), range(TUBE_SIDES)):
        around, across = math.tau * i / RING_SIDES, math.tau * j / TUBE_SIDES
        reach = RING_METRES + TUBE_METRES * math.cos(across)
        points.append((reach * math.cos(around), reach * math.sin(around), TUBE_METRES * math.sin(across)))
        indices += [(i + di) % RING_SIDES * TUBE_SIDES + (j + dj) % TUBE_SIDES
                    for di, dj in ((0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1))]
    return points, indices


def write_rings(model: Path, count: int) -> list[Json]:
    """A porous cloud, as bolts, rebar and fittings are in a real model. Returns cameras that fly into it."""
    chance = random.Random(1)
    side = math.ceil(count ** (1 / 3))
    nodes = []
    for number, cell in enumerate(islice(product(range(side), repeat=3), count)):
        turn = [chance.gauss(0, 1) for _ in range(4)]
        nodes.append({"name": f"RING-{number}", "mesh": 0, "rotation": [part / math.hypot(*turn) for part in turn],
                      "translation": [round(at + chance.uniform(-JITTER_METRES, JITTER_METRES), 4) for at in cell]})
    write_glb(model / "rings.glb", *ring(), nodes, list(range(count)))
    # Between two rows of rings, and looking a little aside from them.
    lane, aside = side // 2 + 0.5, 0.2
    return [{"eye": [STEP_METRES * i + START_METRES, -lane, lane], "target": [side, aside - lane, lane + aside]}
            for i in range(RING_CAMERAS)]


def write_boxes(model: Path, count: int) -> list[Json]:
    """Floors of boxes in lines. Each has a name and a property of its own, and half of the lines carry steam."""
    points = [[BOX_METRES[axis] * (corner >> axis & 1) for axis in range(3)] for corner in range(8)]
    for floor in range(BOX_FILES):
        nodes: list[Json] = []
        lines = []
        for line in range(count // BOX_FILES // BOXES_IN_LINE):
            first = len(nodes)
            nodes += [{"name": f"U{floor}-VALVE-{line * BOXES_IN_LINE + box}", "mesh": 0,
                       "translation": [box * 0.25, 0, 0], "extras": {"DN": str(25 << box % 4)}}
                      for box in range(BOXES_IN_LINE)]
            lines.append(len(nodes))
            nodes.append({"name": f"L-{line}", "children": list(range(first, first + BOXES_IN_LINE)),
                          "translation": [0, floor * 3, -line], "extras": {"Service": ["Steam", "Water"][line % 2]}})
        write_glb(model / f"unit-{floor}.glb", points, BOX_CORNERS, nodes, lines)
    sways = (math.sin(step / CAMERAS_IN_RADIAN) for step in range(SWAY_CAMERAS))
    return [{"eye": [120 + x, 40, 40], "target": [120 + x, 50, 28]} for x in sways]


def main() -> None:
    scenes = {"rings": write_rings, "boxes": write_boxes}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", metavar="FOLDER", type=Path)
    parser.add_argument("scene", choices=scenes)
    parser.add_argument("count", metavar="COUNT", type=int, help="of parts; for boxes, a multiple of 10,000")
    given = parser.parse_args()
    (given.folder / "model").mkdir(parents=True, exist_ok=True)
    frames = scenes[given.scene](given.folder / "model", given.count)
    (given.folder / "walk.json").write_text(json.dumps({"fov": 60, "frames": frames}))


if __name__ == "__main__":
    main()
