"""Reads the night's files, and puts files in place whole or not at all."""
import json
import os
import shutil
from pathlib import Path

from plan import Json


def load(file: Path) -> Json:
    """Empty if the step that writes it did not get that far."""
    found: Json = json.loads(file.read_bytes()) if file.exists() else {}
    return found


def flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def install(file: Path, target: Path) -> None:
    """A reader that has the old `target` open keeps it. Only one night at a time may write to a folder."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{target.name}.new")
    draft.unlink(missing_ok=True)
    try:
        try:
            os.link(file, draft)
        except OSError:  # another file system, or one without links
            shutil.copyfile(file, draft)
        flush(draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    flush(target.parent)
