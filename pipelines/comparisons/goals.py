"""The project's goals, and how the results stand against them."""
from collections.abc import Iterator
from dataclasses import dataclass

from plan import LAST_INDOOR_CAMERA, SMALL_BUDGET_BYTES
from steps import Json

Results = dict[str, Json]

# The most that may be missing, extra or a leak, in percent of the model's pixels.
EXACT = {"missing": 0.02, "extra": 0.02, "leak": 0.02}
TRUE_TO_SOURCE = {"missing": 0.5, "extra": 0.5, "leak": 0.1}
# What compare-frames gives a picture that is shifted by half a pixel, in percent.
LOOKS_THE_SAME = 0.1

JUDGED = {
    "stills-exact-frustum": ("Stills at error 0, `frustum`", EXACT),
    "stills-exact-hzb": ("Stills at error 0, `hzb`", EXACT),
    "stills-1px": ("Stills at 1 px", TRUE_TO_SOURCE),
    "stills-4px": ("Stills at 4 px", TRUE_TO_SOURCE),
    "walk-auto": ("Walk at 1 px", TRUE_TO_SOURCE),
    "real": ("Real model at 1 px", TRUE_TO_SOURCE),
}


@dataclass(frozen=True)
class Goal:
    figure: str
    value: float
    limit: float
    unit: str = ""
    at_least: bool = False

    @property
    def met(self) -> bool:
        return self.value >= self.limit if self.at_least else self.value <= self.limit


def speed_goals(results: Results) -> Iterator[Goal]:
    peer, ours, paced = results["osgwalk"], results["bench.auto"], results["bench.rate-30"]
    yield Goal("Mean frame, times faster than osgwalk", peer["ms_mean"] / ours["ms_mean"], 8, at_least=True)
    yield Goal("Worst frame, times faster than osgwalk's", peer["ms_max"] / ours["ms_max"], 6, at_least=True)
    yield Goal("Unrefined frames at `--rate 30`", 100 * paced["unrefined_frames"] / paced["frames"], 5, "%")
    pack = results["pack.gangway"]
    yield Goal("Time to pack, in gltfpack's times", pack["seconds"] / results["pack.gltfpack"]["seconds"], 2.5)
    yield Goal("Bytes a source triangle", pack["bytes"] / results["plant.flat"]["triangles"], 6)


def truth_goals(results: Results) -> Iterator[Goal]:
    for pictures, (title, limits) in JUDGED.items():
        if verdict := results.get(f"refcast.{pictures}"):
            for fault, limit in limits.items():
                yield Goal(f"{title}: {fault}", verdict[f"worst_{fault}"], limit, "%")
    yield Goal("Stills at 1 px that differ from error 0", results["compare.stills-1px"]["worst_different"], 3, "%")
    hzb = results["compare.walk-hzb"]["worst_different"]
    yield Goal("Walk with `hzb` that differs from `frustum`", hzb, LOOKS_THE_SAME, "%")


def size_goals(results: Results) -> Iterator[Goal]:
    for count in ("parts", "triangles"):
        yield Goal(f"Miscounted {count}", abs(results["info.mst"][count] - results["plant.instanced"][count]), 0)
    yield Goal("Triangles at 1 px, largest still", results["draw.stills-1px"]["triangles_max"], 1_000_000)
    yield Goal("Triangles at 1 px, mean of the walk", results["draw.walk-auto"]["triangles_mean"], 350_000)
    walk = results["draw.walk-small-budget"]
    mebibytes = SMALL_BUDGET_BYTES >> 20
    yield Goal(f"Peak cache with `--memory {mebibytes}M`", walk["cache_bytes_peak"] / (1 << 20), mebibytes, " MiB")
    frames = results["compare.walk-small-budget"]["frames"]
    indoors = max(frame["different"] for frame in frames if frame["frame"] * walk["every"] <= LAST_INDOOR_CAMERA)
    yield Goal(f"Indoor frames with `--memory {mebibytes}M` that differ from no limit", indoors, LOOKS_THE_SAME, "%")


def goals_of(results: Results) -> list[Goal]:
    """Those of the timed results, the untimed ones, or both."""
    timed = speed_goals(results) if "osgwalk" in results else ()
    untimed = (*truth_goals(results), *size_goals(results)) if "info.mst" in results else ()
    return [*timed, *untimed]
