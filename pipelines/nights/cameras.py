"""Chooses the cameras for a report's pictures."""
import math
from collections.abc import Sequence
from itertools import product

from plan import Json

FOV_DEGREES = 30
# The share of a picture's width or height that the model's box fills.
FILL = 0.94
# Where they look from: two opposite corners, and above.
DIRECTIONS = [(1, -1.3, 0.7), (-1.3, 1, 0.7), (0, -0.05, 1)]

Vector = Sequence[float]


def dot(first: Vector, second: Vector) -> float:
    return sum(a * b for a, b in zip(first, second))


def unit(vector: Vector) -> Vector:
    return [step / math.hypot(*vector) for step in vector]


def camera_from(direction: Vector, bounds: Json, aspect: float) -> Json:
    """As near as it can be with every corner of the box in view."""
    middle = [(low + high) / 2 for low, high in zip(bounds["min"], bounds["max"])]
    back = unit(direction)
    right = unit([-back[1], back[0], 0])
    up = [-back[2] * right[1], back[2] * right[0], back[0] * right[1] - back[1] * right[0]]
    slope = FILL * math.tan(math.radians(FOV_DEGREES / 2))
    corners = product(*((low - at, high - at) for low, at, high in zip(bounds["min"], middle, bounds["max"])))
    # The last 2 cm keep it all beyond the near plane.
    distance = max(dot(corner, back) + max(abs(dot(corner, right)) / aspect / slope, abs(dot(corner, up)) / slope, 0.02)
                   for corner in corners)
    return {"eye": [at + distance * step for at, step in zip(middle, back)], "target": middle}


def cameras_around(bounds: Json, aspect: float, count: int) -> Json:
    return {"fov": FOV_DEGREES, "frames": [camera_from(direction, bounds, aspect) for direction in DIRECTIONS[:count]]}
