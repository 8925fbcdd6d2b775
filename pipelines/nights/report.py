"""Writes a night's report, as one HTML file that needs no other."""
import base64
import math
import re
import shutil
from pathlib import Path

import jinja2

from files import install
from links import viewer_from
from outcome import Outcome
from plan import Json, Plan


def readable_seconds(seconds: float) -> str:
    if seconds < 60:
        return f"{seconds:.1f} s"
    hours, rest = divmod(round(seconds), 3600)
    return f"{hours} h {rest // 60} min" if hours else f"{rest // 60} min {rest % 60} s"


def readable_date(date: str) -> str:
    return f"{date[:10]} {date[11:16]} UTC"


def picture_address(file: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(file.read_bytes()).decode()


def readable_path(path: str) -> str:
    """Where a name holds a slash, arrows part the names."""
    return " › ".join(name.replace("\\/", "/") for name in re.split(r"(?<!\\)/", path)) if "\\/" in path else path


def details_of(item: Json) -> list[str]:
    old, new, changes = item["old"], item["new"], item["changes"]
    details = [item["label"]] if item["label"] != item["name"] else []
    if not old or not new:
        return details
    if "moved" in changes and old["bounds"] and new["bounds"]:
        centres = ([(low + high) / 2 for low, high in zip(box["min"], box["max"])]
                   for box in (old["bounds"], new["bounds"]))
        details.append(f"by {math.dist(*centres):,.4f} m")
    if old["parts"] != new["parts"]:
        details.append(f"{old['parts']:,} → {new['parts']:,} parts")
    if "renamed" in changes:
        details.append(f"was {readable_path(old['path'])}")
    for key, values in item["properties"].items():
        details.append(f"{key}: " + " → ".join("(not set)" if text is None else text for text in values.values()))
    return details


def write_report(plan: Plan, outcome: Outcome, seconds: float) -> Path:
    folder, out = Path(plan.folder), Path(plan.settings.out)
    changes = f"reports/{folder.name}-changes.jsonl"
    if outcome.change_files:
        with (folder / "changes.jsonl").open("wb") as joined:
            for file in outcome.change_files:
                with file.open("rb") as lines:
                    shutil.copyfileobj(lines, joined)
        install(folder / "changes.jsonl", out / changes)

    templates = jinja2.Environment(loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True,
                                   undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    templates.filters.update(count="{:,}".format, seconds=readable_seconds, date=readable_date,
                             picture=picture_address, details=details_of, path=readable_path)
    # Links lead only to a viewer that has tonight's store.
    linked = (plan.settings.web_folder or plan.settings.web_url) and outcome.status != 1 and not outcome.web_failed
    for draft, report in (("kept.html", out / f"reports/{folder.name}.html"), ("report.html", out / "report.html")):
        page = templates.get_template("report.html.j2").render(
            name=plan.settings.name, night=folder.name, outcome=outcome, seconds=seconds, changes=changes,
            viewer=viewer_from(report, plan.settings) if linked else None)
        (folder / draft).write_text(page, encoding="utf-8", errors="replace")
        install(folder / draft, report)
    return out / "report.html"
