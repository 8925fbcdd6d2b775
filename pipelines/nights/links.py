"""Makes a report's links into the web viewer."""
import os
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from cameras import DIRECTIONS, Vector, camera_from
from changes import bounds_of, with_surroundings
from plan import Json
from settings import Settings


def point_text(point: Vector) -> str:
    return ",".join(f"{metres:.4f}" for metres in point)


@dataclass(frozen=True)
class Viewer:
    address: str

    def at_clash(self, clash: Json) -> str:
        return f"{self.address}#clash={quote(clash['id'], safe='')}"

    def at_change(self, item: Json) -> str | None:
        """What is gone cannot be selected, so its link looks at where it was."""
        if item["new"]:
            return f"{self.address}#part={quote(item['new']['first_part'], safe='')}"
        if not (bounds := bounds_of(item)):
            return None
        camera = camera_from(DIRECTIONS[0], with_surroundings(bounds), aspect=1)
        return f"{self.address}#eye={point_text(camera['eye'])}&target={point_text(camera['target'])}"


def viewer_from(report: Path, settings: Settings) -> Viewer:
    """As a report at that path reaches it."""
    page = Path(settings.web_folder) / "index.html"
    return Viewer(settings.web_url or quote(os.fsencode(os.path.relpath(page, report.parent))))
