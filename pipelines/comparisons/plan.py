"""What is measured. A result's name is its step, a dot, and what that step was run on."""
from dataclasses import dataclass

SMALL_BUDGET_BYTES = 64 << 20
# plantgen's walk leaves the building after this camera.
LAST_INDOOR_CAMERA = 180


@dataclass(frozen=True)
class Drawing:
    error_pixels: float = 1
    cull: str = "auto"
    memory_bytes: int | None = None

    def flags(self) -> list[str]:
        memory = ["--memory", f"{self.memory_bytes >> 20}M"] if self.memory_bytes else []
        return ["--error", f"{self.error_pixels:g}", "--cull", self.cull, *memory]


@dataclass(frozen=True)
class Walk:
    drawing: Drawing = Drawing()
    flags: tuple[str, ...] = ("--wait",)
    store: str = "mst"
    # Plays each Nth camera. Only for a slow walk in which no frame gains from the one before.
    every: int = 1


WALKS = {
    "auto": Walk(flags=("--wait", "--floor")),
    "none": Walk(Drawing(cull="none"), every=4),
    "frustum": Walk(Drawing(cull="frustum")),
    "hzb": Walk(Drawing(cull="hzb")),
    "cpu": Walk(Drawing(cull="cpu")),
    "occlusion-alone": Walk(Drawing(0, "hzb")),
    "frustum-alone": Walk(Drawing(0, "frustum"), every=4),
    "median": Walk(store="median"),
    "rate-30": Walk(flags=("--rate", "30")),
    "small-budget": Walk(Drawing(memory_bytes=SMALL_BUDGET_BYTES)),
}

STILLS = {
    "exact-frustum": Drawing(0, "frustum"),
    "exact-hzb": Drawing(0, "hzb"),
    "1px": Drawing(1),
    "4px": Drawing(4),
}

SAVED_WALKS = {
    "auto": Drawing(),
    "frustum": Drawing(cull="frustum"),
    "hzb": Drawing(cull="hzb"),
    "small-budget": Drawing(memory_bytes=SMALL_BUDGET_BYTES),
}

# The pictures that each set should look like.
REFERENCES = {
    "stills-1px": "stills-exact-frustum",
    "walk-hzb": "walk-frustum",
    "walk-small-budget": "walk-auto",
}


def drawing_of(pictures: str) -> Drawing:
    kind, _, name = pictures.partition("-")
    return Drawing() if kind == "real" else {"stills": STILLS, "walk": SAVED_WALKS}[kind][name]


def timed_results() -> list[str]:
    return ["plant.flat", "pack.gltfpack", "pack.gangway", "osgwalk", *(f"bench.{name}" for name in WALKS)]


def untimed_results(with_real_model: bool) -> list[str]:
    judged = [*(f"stills-{name}" for name in STILLS), "walk-auto", *(["real"] if with_real_model else [])]
    return [
        "plant.instanced",
        "info.mst",
        "draw.walk-small-budget",
        *(f"{step}.{name}" for name in judged for step in ("draw", "refcast")),
        *(f"compare.{name}" for name in REFERENCES),
    ]
