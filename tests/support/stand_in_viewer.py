"""A folder in the form of the built web viewer, for tests that open no browser."""
from pathlib import Path


def write_stand_in_viewer(folder: Path) -> Path:
    (folder / "program").mkdir(parents=True)
    for page in ("index.html", "single.html"):
        (folder / page).write_text(f"<!DOCTYPE html><title>{page}</title><!--publication-->")
    for name in ("script-0123.bin", "code-0123.bin", "notices-0123.txt"):
        (folder / "program" / name).write_text(f"This stands in for {name}.")
    return folder
