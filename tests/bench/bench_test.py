"""Runs bench/measure and its judges on a small plant. $GANGWAY is the program, and $BENCH_TOOLS has the tools."""
import json
import os
import shutil
import subprocess
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory

TOP = Path(__file__).resolve().parents[2]
GANGWAY, TOOLS = Path(os.environ["GANGWAY"]), Path(os.environ["BENCH_TOOLS"])


def json_lines(*command):
    return [json.loads(line) for line in subprocess.check_output(command, text=True).splitlines()]


class Bench(unittest.TestCase):
    def setUp(self):
        scratch = TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.top = Path(scratch.name)
        self.results = self.top / "bench/results"
        shutil.copytree(TOP / "bench/results", self.results)

    def measure(self, *words, tools=TOOLS):
        return subprocess.run([TOP / "bench/measure", *words, "--gangway", GANGWAY, "--tools", tools, "--out", self.top,
                               "--work", self.top], capture_output=True, text=True)

    def test_the_judges_pass_a_true_picture_and_catch_a_lost_part_and_an_added_one(self):
        plant, store = self.top / "plant", self.top / "plant.gway"
        counts, = json_lines(TOOLS / "plantgen", plant, "1", "1", "instanced")
        self.assertEqual(counts, {"parts": 2153, "triangles": 1925636})
        subprocess.run([GANGWAY, "pack", plant / "model", "-o", store], check=True, capture_output=True)
        stills = plant / "views.json"
        for name, flags in {"whole": [], "lacking": ["--hide", "U1-RACK-1"]}.items():
            json_lines(GANGWAY, "render", store, "--path", stills, "--size", "128x96", "--depth", "--json",
                       "--out", self.top / name, *flags)

        def worst(name):
            verdicts = json_lines(TOOLS / "refcast", plant / "model", stills, self.top / name, "1")
            self.assertEqual(len(verdicts), 8)
            return {fault: max(each[fault] for each in verdicts) for fault in ("missing", "extra", "leak")}

        def different(name):
            return max(each["different"]
                       for each in json_lines(TOOLS / "compare-frames", self.top / name, self.top / "whole"))

        self.assertLess(max(worst("whole").values()), 0.1)
        lacking = worst("lacking")
        self.assertGreater(lacking["missing"], 2)
        self.assertGreater(lacking["leak"], 0.1)
        self.assertLess(lacking["extra"], 0.1)
        self.assertEqual(different("whole"), 0)
        self.assertGreater(different("lacking"), 2)
        (plant / "model/unit1-equipment.glb").unlink()
        self.assertGreater(worst("whole")["extra"], 2)

    def test_the_page_and_the_readme_are_those_that_the_kept_results_give(self):
        self.assertEqual(self.measure("--write-only").returncode, 0)
        for name in ("docs/performance.md", "README.md"):
            self.assertEqual((self.top / name).read_text(), (TOP / name).read_text(), "run bench/measure --write-only")

    def test_a_section_replaces_its_own_rows_and_keeps_those_of_real_models_and_of_a_section_that_fails(self):
        stamp = {"build": "commit earlier", "machine": "another machine"}
        (self.results / "truth.json").write_text(json.dumps([
            {"model": "", "stamp": stamp, "rows": [{"scene": "An old row"}]},
            {"model": "A ship", "stamp": stamp, "rows": [{"scene": "A ship", "missing": 0.25}]}]))
        (self.results / "readers.json").write_text(json.dumps([
            {"model": "", "stamp": stamp, "rows": [{"format": "A kept row"}]}]))
        tools = self.top / "tools"
        tools.mkdir()
        for name in ("plantgen", "refcast", "compare-frames"):
            (tools / name).symlink_to(TOOLS.resolve() / name)

        done = self.measure("--quick", "truth", "readers", tools=tools)
        self.assertEqual(done.returncode, 1)
        self.assertIn("terraingen", done.stderr)
        self.assertIn("these sections failed: readers\n", done.stderr)
        page = (self.top / "docs/performance.md").read_text()
        self.assertNotIn("An old row", page)
        self.assertIn("| The plant | Stills | 1 | 8 |", page)
        self.assertIn("| A ship |  |  |  | 0.25 |", page)
        self.assertIn('"A ship" were measured with commit earlier, on another machine.', " ".join(page.split()))
        self.assertIn("| A kept row |", page)

    def test_the_card_section_runs_doctor_and_sets_gpu_against_another_build(self):
        done = self.measure("--quick", "card", "--release", GANGWAY)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("Devices:", done.stdout)
        rows = json.loads((self.results / "card.json").read_text())[0]["rows"]
        self.assertEqual([row["scene"] for row in rows], ["The plant", "The open plant", "The rings"])
        for row in rows:
            self.assertAlmostEqual(row["ratio"] * row["gpu"] / row["release"], 1, delta=0.01)


if __name__ == "__main__":
    unittest.main()
