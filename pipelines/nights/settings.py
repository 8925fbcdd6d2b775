"""Reads and checks the config of a nightly job."""
import re
import shutil
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BUILT_PROGRAM = Path(__file__).resolve().parents[2] / "build/bin/gangway"

REQUIRED = ("sources", "out")
# A value must have the type of its key's default.
DEFAULTS: dict[str, Any] = {
    "sources": [],
    "out": "",
    "name": "model",
    "recipe": "site",
    "work": "",
    "gangway": "",
    "cameras": "",
    "memory": "4G",
    "threads": 2,
    "retries": 2,
    "keep_last_good": True,
    "keep_stores": 3,
    # The folder or archive at the top.
    "shard_by": r"(?i)^[^/]*(?=/)|^[^/]*\.(zip|7z|tar(\.\w+)?|t[gx]z|tbz2?|tzst)$",
    "sources_per_job": 1,
    "pack_options": [],
    "slurm_options": [],
    "cell_jobs": 0,
    "cell_paths": [],
    "cell_options": [],
    "clash_rules": "",
    "web_folder": "",
    "web_url": "",
}
LEAST = {"threads": 1, "retries": 0, "keep_stores": 0, "sources_per_job": 1, "cell_jobs": 0}
TYPE_NAMES = {str: "text in quotes", int: "a whole number", bool: "true or false", list: "a list of texts in quotes"}


class ConfigError(Exception):
    """The message gives the cause and the remedy."""


@dataclass(frozen=True)
class Settings:
    """Every path is absolute."""
    sources: list[str]
    out: str
    name: str
    recipe: str
    work: str
    gangway: str
    cameras: str
    memory_mebibytes: int
    threads: int
    retries: int
    keep_last_good: bool
    keep_stores: int
    shard_by: str
    sources_per_job: int
    pack_options: list[str]
    slurm_options: list[str]
    cell_jobs: int
    cell_paths: list[str]
    cell_options: list[str]
    clash_rules: str
    web_folder: str
    web_url: str


def parse(file: Path) -> dict[str, Any]:
    try:
        data = file.read_bytes()
        return tomllib.loads(data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except OSError as error:
        raise ConfigError(f"{error.strerror}; name a config such as pipelines/nights/example.toml") from error
    except UnicodeError as error:
        raise ConfigError("it is not UTF-8; save it as that") from error
    except tomllib.TOMLDecodeError as error:
        raise ConfigError(f"{error}; correct it, as TOML") from error


def check_values(given: dict[str, Any]) -> None:
    for key, value in given.items():
        if key not in DEFAULTS:
            raise ConfigError(f"there is no key {key!r}; the keys are {', '.join(DEFAULTS)}")
        kind = type(DEFAULTS[key])
        if type(value) is not kind or (kind is list and not all(isinstance(item, str) for item in value)):
            raise ConfigError(f"{key} is {value!r}; give {TYPE_NAMES[kind]}")
        if key in LEAST and value < LEAST[key]:
            raise ConfigError(f"{key} is {value}; give at least {LEAST[key]}")
        if "\0" in "".join(value if kind is list else [str(value)]):
            raise ConfigError(f"{key} holds a NUL character; take it out")
    for key in REQUIRED:
        if not given.get(key):
            raise ConfigError(f"it gives no {key}; add a line such as {key} = \"folder\"")


def mebibytes_of(size: str) -> int:
    match = re.fullmatch(r"([0-9]+(?:\.[0-9]+)?) ?([MGT])(?:i?B)?", size, re.IGNORECASE)
    mebibytes = int(float(match[1]) * 1024 ** "MGT".index(match[2].upper())) if match else 0
    if mebibytes < 128:
        raise ConfigError(f"memory is {size!r}; give at least 128M, as in 512M or 4G")
    return mebibytes


def read_settings(file: Path) -> Settings:
    given = parse(file)
    if isinstance(given.get("sources"), str):
        given["sources"] = [given["sources"]] if given["sources"] else []
    check_values(given)
    values = DEFAULTS | given
    if values["recipe"] not in ("site", "batch"):
        raise ConfigError(f"recipe is {values['recipe']!r}; give \"site\" or \"batch\"")
    if not values["name"] or "/" in values["name"]:
        raise ConfigError(f"name is {values['name']!r}; give a file name, with no folder")
    if not values["cell_jobs"] and (values["cell_paths"] or values["cell_options"]):
        raise ConfigError("it says how to make cells, and cell_jobs is 0; add a line such as cell_jobs = 4")
    for key in ("clash_rules", "web_folder", "web_url"):
        if values[key] and values["recipe"] != "site":
            raise ConfigError(f"{key} needs one store of all the sources; give recipe = \"site\"")
    if values["web_url"] and not re.fullmatch(r"https?://[^\s#/][^\s#]*", values["web_url"]):
        raise ConfigError(f"web_url is {values['web_url']!r}; give an address such as https://cad.example.com/plant/")
    try:
        re.compile(values["shard_by"])
    except re.error as error:
        raise ConfigError(f"shard_by is no regular expression: {error}; correct it") from error

    def absolute(path: str) -> str:
        return str(file.absolute().parent / path) if path else ""

    usual = str(BUILT_PROGRAM) if BUILT_PROGRAM.exists() else shutil.which("gangway")
    values["gangway"] = absolute(values["gangway"]) or usual
    if not values["gangway"] or not shutil.which(values["gangway"]):
        raise ConfigError("the gangway program was not found; run scripts/build, or give its path as gangway")
    values["sources"] = [absolute(source) for source in values["sources"]]
    values["cell_paths"] = [absolute(path) for path in values["cell_paths"]]
    for key in ("out", "cameras", "clash_rules", "web_folder"):
        values[key] = absolute(values[key])
    # Hidden, so that it is never searched for sources.
    values["work"] = absolute(values["work"]) or f"{values['out']}/.work"
    values["memory_mebibytes"] = mebibytes_of(values.pop("memory"))
    return Settings(**values)
