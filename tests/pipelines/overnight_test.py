"""Runs pipelines/overnight as a user would. $GANGWAY is the program under test."""
import json
import math
import os
import re
import shutil
import signal
import subprocess
import sys
import time
import unittest
from html import unescape
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock
from urllib.parse import parse_qs, unquote, urljoin, urlsplit
from zipfile import ZipFile

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))
from stand_in_viewer import write_stand_in_viewer  # noqa: E402

PIPELINES = Path(__file__).resolve().parents[2] / "pipelines"
GANGWAY = str(Path(os.environ["GANGWAY"]).absolute())
AWKWARD = "-a b's \"{job}\" $(touch made) `x` <b>& Ø管"
BROKEN = "f 1 2 3\n"
NO_NAMESPACES = 77


def wedge(name: str, x: float) -> str:
    return (f"o {name}\nv {x} 0 0\nv {x + 2} 0 0\nv {x} 2 0\nv {x} 0 2\n"
            "f -4 -2 -3\nf -4 -3 -1\nf -3 -2 -1\nf -2 -4 -1\n")


class Nights(unittest.TestCase):
    def setUp(self) -> None:
        scratch = TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.top = Path(scratch.name)
        self.home = self.top / AWKWARD
        self.out = self.home / "out"
        self.store = self.out / "model.gway"
        self.config = self.home / "night.toml"
        self.home.mkdir()
        self.configure()

    def configure(self, **settings: object) -> None:
        usual = {"sources": "in", "out": "out", "gangway": GANGWAY, "memory": "512M", "threads": 1, "retries": 0}
        lines = [f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in (usual | settings).items()]
        self.config.write_text("".join(lines), encoding="utf-8")

    def export(self, name: str, text: str) -> None:
        file = self.home / "in" / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text, encoding="utf-8")

    def wrapper(self, script: str) -> str:
        """A program that runs `script` and then gangway, to make a step go wrong at a known moment."""
        file = self.top / "gangway"
        file.write_text(f'#!/bin/bash\n{script}\nexec "$GANGWAY" "$@"\n')
        file.chmod(0o755)
        return str(file)

    def start(self, *options: str, within: tuple[Path, ...] = ()) -> subprocess.Popen[str]:
        # With CI set, Snakemake looks for finished cluster jobs each second, and not each ten.
        environment = os.environ | {"CI": "true", "GANGWAY": GANGWAY, "PYTHONDONTWRITEBYTECODE": "1",
                                    "GANGWAY_WEB": str(self.top / "viewer")}
        return subprocess.Popen([*within, PIPELINES / "overnight", self.config, *options], env=environment,
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8")

    def night(self, status: int, *options: str, within: tuple[Path, ...] = ()) -> str:
        process = self.start(*options, within=within)
        said = process.communicate()[0]
        if within and process.returncode == NO_NAMESPACES:
            self.skipTest(said)
        self.assertEqual(process.returncode, status, said)
        self.assertEqual(list(self.top.rglob("made")), [])
        return said

    def report(self) -> str:
        return (self.out / "report.html").read_text(encoding="utf-8")

    def table(self, name: str) -> list[list[str]]:
        table = re.search(f'<table id="{name}">(.*?)</table>', self.report(), re.DOTALL)
        rows = [re.findall("<td.*?>(.*?)</td>", row, re.DOTALL) for row in table[1].split("<tr>")] if table else []
        return [[unescape(re.sub("<.*?>", "", cell)) for cell in row] for row in rows if row]

    def parts(self, store: Path) -> list[str]:
        lines = subprocess.check_output([GANGWAY, "parts", store, "--json"]).splitlines()
        return sorted(json.loads(line)["name"] for line in lines)


class Site(Nights):
    def test_cells_are_made_in_shares_and_a_refusal_only_warns(self) -> None:
        self.export("east/pumps.obj", wedge("pump", 3))
        frames = [{"eye": [x, -3, 1], "target": [x, 0, 1]} for x in range(7)]
        (self.home / "tour.json").write_text(json.dumps({"frames": frames}))
        quick = ["--rays=10000", "--texture=32"]
        self.configure(cell_jobs=2, cell_paths=["tour.json"], cell_options=quick)
        self.night(0)
        info = json.loads(subprocess.check_output([GANGWAY, "info", self.store, "--json"]))
        self.assertGreaterEqual(info["cells"]["count"], 2)
        self.assertEqual(len(list(self.out.glob(".work/nights/*/share/*.json"))), 2)

        self.export("east/pumps.obj", wedge("pump", 4))
        self.configure(cell_jobs=1, cell_options=quick)
        self.assertIn("no floor", self.night(0))
        self.assertIsNone(json.loads(subprocess.check_output([GANGWAY, "info", self.store, "--json"]))["cells"])

    def test_a_clash_is_followed_from_night_to_night(self) -> None:
        def clash(*options: str) -> list[dict[str, str]]:
            said = subprocess.check_output([GANGWAY, "clash", self.store, *options], stderr=subprocess.DEVNULL)
            return [json.loads(line) for line in said.splitlines()]

        rules = self.home / "rules.toml"
        rules.write_text("[[test]]\nname = 'All'\n")
        self.configure(clash_rules=rules.name)
        self.export("east/pumps.obj", wedge("<i>pump", 0))
        self.export("west/steel.obj", wedge("beam", 1))
        self.night(0)
        self.assertRegex(self.report(), r'(?s)id="clashes">\s*<figure><img.*?>new</span> <b>&lt;i&gt;pump</b>')
        [first] = clash("--last", "--json")
        clash("--id", first["id"], "--status", "approved")

        self.export("west/steel.obj", BROKEN)
        self.night(3)
        self.assertIn("<b>1</b>undecided", self.report())

        self.export("west/steel.obj", wedge("beam", 5))
        self.night(0)
        self.assertIn("beam was moved or reshaped in west/steel.obj", self.report())
        self.assertIn(f"{first['id']},All,resolved", (self.out / "clashes.csv").read_text(encoding="utf-8"))

        rules.write_text("[[test]]\n")
        self.assertIn("the test has no name", self.night(3))
        self.assertIn("could not be tested", self.report())

    def test_good_and_bad_nights(self) -> None:
        self.export(f"{AWKWARD}.obj", wedge("<i>odd", 0))
        self.export("east/pumps.obj", wedge("pump", 3) + wedge("spare", 6))
        self.export("east/old.obj", wedge("old", 9))
        self.export("west/steel.obj", wedge("beam", 1))
        self.export("west/notes.pdf", "")
        self.night(0)
        self.assertEqual(self.parts(self.store), ["<i>odd", "beam", "old", "pump", "spare"])
        self.assertEqual([row[0] for row in self.table("sources")],
                         [f"{AWKWARD}.obj", "east/old.obj", "east/pumps.obj", "west/steel.obj"])
        self.assertEqual(self.report().count('src="data:image/png;base64,'), 3)
        self.assertIn("1 .pdf.", self.report())
        self.assertNotIn("<b>&", self.report())
        first = self.store.read_bytes()

        self.export("east/pumps.obj", wedge("spare", 6) + wedge("pump", 3.5))
        self.export("west/steel.obj", BROKEN)
        self.export("north/never.obj", BROKEN)
        self.export("east/new.obj", wedge("<i>new", 12))
        (self.home / "in/east/old.obj").unlink()
        with self.store.open("rb") as viewer:
            self.night(3)
            self.assertEqual(viewer.read(), first)
        self.assertEqual(self.parts(self.store), ["<i>new", "<i>odd", "beam", "pump", "spare"])
        self.assertEqual([row[0] for row in self.table("stale")], ["west/steel.obj"])
        self.assertEqual([row[0] for row in self.table("omissions")], ["north/never.obj"])
        self.assertEqual(self.table("changed-parts"), [["east/new.obj/<i>new", "added", ""],
                                                       ["east/old.obj/old", "removed", ""],
                                                       ["east/pumps.obj/pump", "moved", "by 0.5000 m"]])
        self.assertEqual(self.table("sources")[0][1], "unchanged")
        second = self.store.read_bytes()

        self.export("east/new.obj", wedge("newer", 12))
        self.configure(gangway=self.wrapper('[[ $1 == verify ]] && truncate --size=-1 "$2"'))
        self.night(1)
        self.assertEqual(self.store.read_bytes(), second)
        self.assertIn("The <b>verify</b> step", self.report())

        self.configure(keep_last_good=False)
        self.night(3)
        self.assertNotIn("beam", self.parts(self.store))
        self.assertIn(["west/steel.obj", "failed", "1 missing"], self.table("changed-sources"))
        fourth = self.store.read_bytes()

        shutil.rmtree(self.home / "in")
        (self.home / "in").mkdir()
        self.export("../other/tank.obj", wedge("tank", 0))
        self.configure(sources=["in", "other"])
        self.night(1)
        self.assertEqual(self.store.read_bytes(), fourth)
        self.assertIn("no sources", self.report())
        self.assertEqual(len(list(self.out.glob("reports/*.html"))), 5)

    def test_stores_are_kept_and_the_report_has_geometry_first(self) -> None:
        def export(night: int) -> None:
            self.export("a.obj", "mtllib a.mtl\nusemtl paint\n" + "".join(wedge(f"p{i}", 3 * i) for i in range(600)))
            self.export("a.mtl", f"newmtl paint\nKd 0.{night} 0 0\n")
            self.export("z.obj", "".join(wedge(f"m{i}", 3 * i + night / 4) for i in range(40)))

        def kept() -> list[bytes]:
            return [file.read_bytes() for file in sorted(self.out.glob("model.gway.earlier/*.gway"))]

        self.configure(keep_stores=2)
        stores = []
        for night in range(1, 5):
            export(night)
            self.night(0)
            stores.append(self.store.read_bytes())
        self.assertEqual(kept(), stores[1:3])
        self.assertEqual([row[1] for row in self.table("changed-parts")], ["moved"] * 40 + ["recoloured"] * 460)
        self.assertIn("There are 140 more", self.report())
        self.assertEqual(self.report().count('src="data:image/png;base64,'), 3 + 6)
        self.night(0)
        self.assertEqual(kept(), stores[1:3])

    def test_a_shrunken_source_is_kept_until_a_night_accepts_it(self) -> None:
        def row(first: int, end: int) -> str:
            return "".join(wedge(f"p{i}", 3 * i) for i in range(first, end))

        self.export("east/a.obj", row(0, 9))
        self.export("west/b.obj", row(20, 23) + wedge("lost", 90000))
        self.assertIn("part 'west/b.obj/lost' lies far", self.night(0))
        cameras = json.loads(next(self.out.glob(".work/nights/*/thumbnails/1.cameras")).read_text())
        self.assertLess(cameras["frames"][0]["target"][0], 70)

        # The published store is enough to keep it from.
        shutil.rmtree(self.out / ".work")
        self.export("east/a.obj", row(0, 4))
        (self.home / "in/west/b.obj").rename(self.home / "in/west/b_revB.obj")
        self.assertIn("--accept east/a.obj", self.night(3))
        self.assertEqual(len(self.parts(self.store)), 13)
        since = json.loads(subprocess.check_output([GANGWAY, "info", self.store, "--json"]))["source_list"][0]
        self.assertIn(since["stale_since"][:10], self.table("stale")[0][2])
        self.assertIn("west/b_revB.obj, was west/b.obj", [row[0] for row in self.table("changed-sources")])
        self.assertEqual(self.table("changed-parts"), [])

        self.night(0, "--accept", os.path.relpath(self.home / "in/east/a.obj"))
        self.assertEqual(len(self.parts(self.store)), 8)
        self.assertEqual(list(self.out.glob("*.stale.json")), [])

        self.export("east/a.obj", row(0, 1))
        self.export("north/c.obj", row(1, 4))
        (self.home / "in/west/b_revB.obj").unlink()
        self.assertIn("west/b_revB.obj is gone", self.night(0))
        self.assertEqual(self.parts(self.store), ["p0", "p1", "p2", "p3"])

    def test_the_anchor_is_the_same_for_every_shard_and_night(self) -> None:
        wall = (PIPELINES.parent / "tests/package/exports/wall.ifc").read_text()

        def wall_at(easting: int) -> str:
            head, _, tail = wall.rpartition("ENDSEC;")
            return (f"{head}#901=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);\n#902=IFCPROJECTEDCRS('Map',$,$,$,$,$,#901);\n"
                    f"#903=IFCMAPCONVERSION($,#902,{easting}.,400000.,0.,1.,0.,$);\nENDSEC;{tail}")

        def places() -> list[int]:
            lines = subprocess.check_output([GANGWAY, "parts", self.store, "--json"]).splitlines()
            return [round(json.loads(line)["bounds"]["min"][0]) for line in lines]

        self.export("west/m.ifc", wall_at(100000))
        self.night(0)
        own, = places()
        self.export("east/a.ifc", wall_at(100020))
        self.export("north/b.ifc", wall_at(100020))
        self.night(0)
        self.assertEqual(places(), [own + 20, own + 20, own])
        self.assertIn("in the frame of west/m.ifc", self.report())

    def test_a_broken_archive_loses_nothing_in_any_shard(self) -> None:
        self.configure(shard_by=r"unit\d")
        self.export("site.zip", "")
        with ZipFile(self.home / "in/site.zip", "w") as archive:
            for unit in (1, 2):
                archive.writestr(f"unit{unit}.obj", wedge(f"pump {unit}", 5 * unit))
        self.night(0)
        self.export("site.zip", "PK\3\4 cut short")
        for _ in range(2):
            self.assertIn("site.zip/unit2.obj is stale: ", self.night(3))
            self.assertEqual(self.parts(self.store), ["pump 1", "pump 2"])

    def test_a_stopped_night_carries_on_and_replaces_a_damaged_store(self) -> None:
        self.export("a.obj", wedge("a", 0))
        self.out.mkdir()
        self.store.write_text("no store")
        self.configure(gangway=self.wrapper(f"[[ $1 == verify ]] && touch {self.top}/waiting && exec sleep 600"))
        process = self.start()
        while not (self.top / "waiting").exists() and process.poll() is None:
            time.sleep(0.05)
        self.assertIn("another run is using it", self.night(1))
        process.send_signal(signal.SIGINT)
        self.assertIn("stopped by SIGINT", process.communicate()[0])
        self.assertEqual(self.store.read_text(), "no store")

        self.configure()
        self.night(0)
        self.assertEqual(self.parts(self.store), ["a"])
        self.assertEqual(self.table("sources")[0][1], "unchanged")
        self.assertIn("The diff step failed", self.report())


class Web(Nights):
    def setUp(self) -> None:
        super().setUp()
        self.viewer = write_stand_in_viewer(self.top / "viewer")
        self.site = self.home / f"{AWKWARD} #?%41"
        self.export("east/pumps.obj", wedge("<i>pump", 0) + wedge("spare", 40))
        self.export("west/steel.obj", wedge("beam", 5))

    def links(self, report: Path | None = None) -> dict[str, str]:
        """Where each leads, by its text."""
        report = report or self.out / "report.html"
        found = re.findall('<a href="(.*?)".*?>(.*?)</a>', report.read_text(encoding="utf-8"))
        return {unescape(re.sub("<.*?>", "", text)): urljoin(report.as_uri(), unescape(to)) for to, text in found}

    def site_files(self) -> dict[Path, int]:
        return {file: file.stat().st_mtime_ns for file in self.site.rglob("*")}

    def shows_the_store(self) -> bool:
        return self.store.read_bytes()[:48].hex() in (self.site / "index.html").read_text(encoding="utf-8")

    def test_the_report_links_each_clash_and_change_into_the_site(self) -> None:
        (self.home / "rules.toml").write_text("[[test]]\nname = 'All'\n")
        self.configure(clash_rules="rules.toml", web_folder=self.site.name)
        self.night(0)
        self.export("east/pumps.obj", wedge("<i>pump", 4))
        self.night(0)
        self.assertTrue(self.shows_the_store())
        links = self.links()
        self.assertEqual(self.links(max(self.out.glob("reports/*.html"))), links)
        self.assertEqual({Path(unquote(urlsplit(to).path)) for to in links.values()}, {self.site / "index.html"})
        places = {text: parse_qs(urlsplit(to).fragment) for text, to in links.items()}

        clash = json.loads(subprocess.check_output([GANGWAY, "clash", self.store, "--last", "--json"],
                                                   stderr=subprocess.DEVNULL))
        self.assertEqual(places["<i>pump against beam"], {"clash": [clash["id"]]})
        self.assertTrue(any(clash["id"] in file.read_text(encoding="utf-8") for file in self.site.glob("review/*")))
        pump = json.loads(subprocess.check_output([GANGWAY, "parts", self.store, "--find=*pump", "--json"]))
        self.assertEqual([places["<i>pump"], places["east/pumps.obj/<i>pump"]], [{"part": [pump["id"]]}] * 2)
        eye, target = ([*map(float, places["east/pumps.obj/spare"][key][0].split(","))] for key in ("eye", "target"))
        self.assertEqual(target, [41, 1, 1])
        self.assertTrue(2 < math.dist(eye, target) < 10, eye)

    def test_an_item_of_several_parts_is_linked_by_one_of_them(self) -> None:
        (self.home / "plant.toml").write_text("[[source]]\npath = 'in/skid.obj'\nitems = 'skid'\n")
        self.configure(sources="plant.toml", web_url="http://cad:7080/key/")
        for x in (0, 1):
            self.export("skid.obj", "o skid\n" + (wedge("motor", x) + wedge("pump", x + 3)).replace("o ", "g "))
            self.night(0)
        motor = json.loads(subprocess.check_output([GANGWAY, "parts", self.store, "--find=motor", "--json"]))
        self.assertEqual(self.links()["in/skid.obj/skid"], f"http://cad:7080/key/#part={motor['id']}")

    def test_it_is_written_only_when_it_would_differ(self) -> None:
        self.configure(web_folder=self.site.name, web_url="https://cad.example.com/a&b/")
        self.night(0)
        self.assertEqual(self.links(), {"Open the model": "https://cad.example.com/a&b/"})
        first = self.site_files()
        self.night(0)
        self.assertEqual(self.site_files(), first)

        lost = next(self.site.glob("chunks/*/*"))
        lost.unlink()
        (self.viewer / "program/newer-4567.js").touch()
        self.night(0)
        self.assertTrue(lost.exists() and (self.site / "program/newer-4567.js").exists())

    def test_a_fault_loses_nothing_else_and_the_next_night_mends_it(self) -> None:
        self.configure(web_folder=self.site.name)
        self.night(0)
        first = self.site_files()
        for night, (script, said) in enumerate((("GANGWAY_WEB=/absent", "scripts/build-web"),
                                                ("[[ $1 == publish ]] && kill -9 $$", "the web step failed"))):
            self.export("west/steel.obj", wedge(f"beam {night}", 5))
            self.configure(web_folder=self.site.name, gangway=self.wrapper(script))
            self.assertIn(said, self.night(3))
            self.assertIn(f"beam {night}", self.parts(self.store))
            self.assertEqual(len(self.table("changed-parts")), 1)
            self.assertIn("site is not of this store", self.report())
            self.assertEqual((self.links(), self.site_files()), ({}, first))
        self.configure(web_folder=self.site.name)
        self.night(0)
        self.assertTrue(self.shows_the_store())


class Batch(Nights):
    def test_each_export_gets_a_store(self) -> None:
        self.configure(recipe="batch")
        self.export(f"vendor/{AWKWARD}.obj", wedge("odd", 0))
        self.export("gone.obj", wedge("gone", 0))
        self.export("bad.obj", BROKEN)
        self.night(3)
        self.assertEqual(self.parts(self.out / f"stores/vendor/{AWKWARD}.obj.gway"), ["odd"])
        self.assertFalse((self.out / "stores/bad.obj.gway").exists())
        self.assertEqual([row[0] for row in self.table("omissions")], ["bad.obj"])
        self.assertIn(["stores/bad.obj.gway", "not made", "", "", ""], self.table("stores"))

        self.export("bad.obj", wedge("mended", 0))
        (self.home / "in/gone.obj").unlink()
        self.night(0)
        self.assertEqual([row[1] for row in self.table("stores")], ["new", "replaced"])
        self.assertIn("stores/gone.obj.gway has no export", self.report())


class Config(Nights):
    def test_a_fault_is_named(self) -> None:
        faults: list[tuple[dict[str, object], str]] = [
            ({"source": "in"}, "no key 'source'"), ({"threads": "2"}, "a whole number"), ({"threads": 0}, "at least 1"),
            ({"memory": "4"}, "512M or 4G"), ({"out": ""}, "no out"), ({"recipe": "x"}, "batch"),
            ({"shard_by": "("}, "regular expression"), ({"gangway": "in"}, "not found"), ({"name": "a/b"}, "no folder"),
            ({"web_url": "javascript:x"}, "give an address"), ({"web_url": "https://cad/#a"}, "give an address"),
            ({"web_folder": "web", "recipe": "batch"}, "web_folder needs one store")]
        for settings, message in faults:
            self.configure(**settings)
            self.assertIn(message, self.night(2))
        self.configure()
        self.assertIn("give another as work", self.night(2, "--slurm"))
        self.assertFalse(self.out.exists())

    def test_the_snakemake_on_the_path_is_run(self) -> None:
        self.export("a.obj", wedge("a", 0))
        (self.top / "snakemake").write_text(f"#!/bin/sh\ntouch {self.top}/ran\nexit 1\n")
        (self.top / "snakemake").chmod(0o755)
        with mock.patch.dict(os.environ, PATH=f"{self.top}:{os.environ['PATH']}"):
            self.night(1)
        self.assertTrue((self.top / "ran").exists())


@unittest.skipUnless(shutil.which("systemd-analyze"), "systemd is not installed")
class Timer(Nights):
    def test_systemd_accepts_the_timer(self) -> None:
        units = [self.top / f"gangway-overnight.{kind}" for kind in ("service", "timer")]
        for unit in units:
            example = (PIPELINES / "nights" / unit.name).read_text()
            unit.write_text(example.replace("/opt/gangway", str(PIPELINES.parent)))
        done = subprocess.run(["systemd-analyze", "verify", *units], capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotIn("gangway-overnight", done.stderr)


@unittest.skipUnless(shutil.which("slurmctld", path=os.environ["PATH"] + ":/usr/sbin"), "Slurm is not installed")
class Slurm(Nights):
    def test_a_killed_job_is_retried_and_gives_the_local_bytes(self) -> None:
        self.export(f"{AWKWARD}.obj", wedge("odd", 0))
        self.export("east/pumps.obj", wedge("pump", 1))
        self.night(0)
        local = self.store.read_bytes()
        shutil.rmtree(self.out)

        cancel_once = f"[[ $1 == merge ]] && mkdir {self.top}/killed && scancel -s KILL $SLURM_JOB_ID && sleep 60"
        self.configure(gangway=self.wrapper(cancel_once), work=str(self.top / "work"), retries=1,
                       slurm_options=[f"--comment={AWKWARD}"])
        self.night(0, "--slurm", within=(PIPELINES / "local-slurm",))
        self.assertEqual(self.store.read_bytes(), local)
        self.assertEqual([(step, places.count("Slurm job")) for step, _, places, _ in self.table("jobs")],
                         [("convert", 1), ("convert", 1), ("pack", 1), ("pack", 1), ("merge", 2), ("verify", 1),
                          ("diff", 1), ("thumbnails", 1), ("publish", 0)])

    def test_the_report_says_why_slurm_refused(self) -> None:
        self.export("a.obj", wedge("a", 0))
        self.configure(work=str(self.top / "work"), slurm_options=["--partition=nowhere"])
        self.night(1, "--slurm", within=(PIPELINES / "local-slurm",))
        self.assertIn("invalid partition specified: nowhere", self.report())


if __name__ == "__main__":
    unittest.main()
