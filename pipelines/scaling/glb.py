"""Writes and alters the binary glTF files that the measurements need."""
import json
import math
import random
import shutil
import struct
from pathlib import Path

from steps import Json

RING_SIDES, TUBE_SIDES = 25, 20


def head(document: Json, rest_bytes: int) -> bytes:
    """A GLB up to the end of its JSON."""
    text = json.dumps(document, separators=(",", ":")).encode()
    text += b" " * (-len(text) % 4)
    return struct.pack("<4sIII4s", b"glTF", 2, 20 + len(text) + rest_bytes, len(text), b"JSON") + text


def write_shifted(source: Path, target: Path, metres: float) -> None:
    """A copy with everything moved along X. `target` may be `source`."""
    draft = target.with_suffix(".draft")
    with source.open("rb") as old, draft.open("wb") as new:
        file_bytes, text_bytes = struct.unpack("<8xII4x", old.read(20))
        document = json.loads(old.read(text_bytes))
        scene = document["scenes"][0]
        document["nodes"].append({"translation": [metres, 0, 0], "children": scene["nodes"]})
        scene["nodes"] = [len(document["nodes"]) - 1]
        new.write(head(document, file_bytes - 20 - text_bytes))
        shutil.copyfileobj(old, new)
    draft.replace(target)


def ring() -> tuple[list[float], list[int]]:
    """A torus of 1,000 triangles."""
    def corner(i: int, j: int) -> int:
        return i % RING_SIDES * TUBE_SIDES + j % TUBE_SIDES

    positions, indices = [], []
    for i in range(RING_SIDES):
        for j in range(TUBE_SIDES):
            around, across = math.tau * i / RING_SIDES, math.tau * j / TUBE_SIDES
            reach = 0.3 + 0.08 * math.cos(across)
            positions += [reach * math.cos(around), reach * math.sin(around), 0.08 * math.sin(across)]
            a, b, c, d = corner(i, j), corner(i + 1, j), corner(i + 1, j + 1), corner(i, j + 1)
            indices += [a, b, c, a, c, d]
    return positions, indices


def tetrahedron() -> tuple[list[float], list[int]]:
    return [0, 0, 0, 0.2, 0, 0, 0, 0.2, 0, 0, 0, 0.2], [0, 2, 1, 0, 1, 3, 1, 2, 3, 0, 3, 2]


def write_placements(file: Path, shape: tuple[list[float], list[int]], count: int) -> None:
    """One shape, placed by `count` named nodes that stand about a metre apart, each turned at random."""
    chance = random.Random(1)
    side = math.ceil(count ** (1 / 3))
    nodes = []
    for number in range(count):
        turn = [chance.gauss(0, 1) for _ in range(4)]
        cell = (number % side, number // side % side, number // side ** 2)
        nodes.append({"name": f"part {number}", "mesh": 0, "rotation": [part / math.hypot(*turn) for part in turn],
                      "translation": [at + chance.uniform(-0.1, 0.1) for at in cell]})

    positions, indices = shape
    points, corners = struct.pack(f"<{len(positions)}f", *positions), struct.pack(f"<{len(indices)}I", *indices)
    axes = [positions[axis::3] for axis in range(3)]
    document = {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": list(range(count))}],
        "nodes": nodes,
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": len(positions) // 3,
                       "min": [min(axis) for axis in axes], "max": [max(axis) for axis in axes]},
                      {"bufferView": 1, "componentType": 5125, "type": "SCALAR", "count": len(indices)}],
        "bufferViews": [{"buffer": 0, "byteLength": len(points)},
                        {"buffer": 0, "byteOffset": len(points), "byteLength": len(corners)}],
        "buffers": [{"byteLength": len(points + corners)}],
    }
    binary = struct.pack("<I4s", len(points + corners), b"BIN\0") + points + corners
    file.write_bytes(head(document, len(binary)) + binary)
