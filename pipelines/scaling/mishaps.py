"""Kills packs and fills their disk, and counts the harm. As a program, it fills a disk of its own."""
import json
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

from steps import Command, output_of

DISK_BYTES = 2 << 30
FULL_DISKS = 3


class Trial:
    """Packs a model over an earlier store, in a folder of its own."""

    def __init__(self, gangway: Path, model: Path, folder: Path) -> None:
        self.store, self.work = folder / "store.gway", folder / "work"
        self.command: Command = [gangway, "pack", model, "-o", self.store, "--work", self.work]
        self.chance = random.Random(1)
        self.counts = Counter(mishaps=0, earlier_harmed=0, resumed_wrong=0)
        output_of([gangway, "pack", min(model.iterdir()), "-o", self.store])
        self.earlier = self.store.read_bytes()
        start = time.perf_counter()
        output_of(self.command)
        self.seconds = time.perf_counter() - start
        self.clean = self.store.read_bytes()

    def reset(self) -> None:
        shutil.rmtree(self.work)
        self.store.write_bytes(self.earlier)

    def start(self) -> subprocess.Popen[bytes]:
        """Returns at a random moment of the job, or when it has ended."""
        process = subprocess.Popen(self.command, stdout=subprocess.DEVNULL, start_new_session=True)
        try:
            process.wait(self.chance.uniform(0, self.seconds))
        except subprocess.TimeoutExpired:
            pass
        return process

    def holds(self, *stores: bytes) -> bool:
        return self.store.exists() and self.store.read_bytes() in stores

    def resume(self) -> None:
        status = subprocess.run(self.command, stdout=subprocess.DEVNULL).returncode
        self.counts["resumed_wrong"] += status != 0 or not self.holds(self.clean)

    def kill(self, times: int) -> None:
        """A job that resumes may be killed again. The main process alone is killed, or all its group."""
        self.reset()
        while self.counts["mishaps"] < times:
            process = self.start()
            if process.returncode is None:
                self.chance.choice([os.kill, os.killpg])(process.pid, signal.SIGKILL)
            if process.wait() == -signal.SIGKILL:
                self.counts["mishaps"] += 1
                # The kill may come after the new store is in place.
                self.counts["earlier_harmed"] += not self.holds(self.earlier, self.clean)
            else:
                self.counts["resumed_wrong"] += process.returncode != 0 or not self.holds(self.clean)
                self.reset()
        self.resume()

    def fill_disk(self, times: int) -> None:
        """The disk fills while the job runs, since the job refuses to start on a full one."""
        ballast = self.store.with_name("ballast")
        for _ in range(4 * times):
            if self.counts["mishaps"] == times:
                break
            self.reset()
            process = self.start()
            with ballast.open("wb", buffering=0) as stream:
                while process.poll() is None:
                    take_free_space(stream.fileno())
                    time.sleep(0.01)
            ballast.unlink()
            if process.returncode != 0:
                self.counts["mishaps"] += 1
                self.counts["earlier_harmed"] += not self.holds(self.earlier)
            self.resume()


def take_free_space(descriptor: int) -> None:
    disk = os.fstatvfs(descriptor)
    try:
        os.posix_fallocate(descriptor, os.fstat(descriptor).st_size, disk.f_bavail * disk.f_frsize * 7 // 8 + 1)
    except OSError:  # the job took some of it first, or it is full
        pass


def on_full_disk(gangway: Path, model: Path, folder: Path) -> dict[str, int]:
    """The disk is a tmpfs in a mount namespace of its own, which needs no privilege and vanishes afterwards."""
    command: Command = ["unshare", "--map-root-user", "--mount", sys.executable, __file__, gangway, model, folder]
    counts: dict[str, int] = json.loads(output_of(command))
    return counts


def main(gangway: Path, model: Path, folder: Path) -> None:
    output_of(["mount", "-t", "tmpfs", "-o", f"size={DISK_BYTES}", "tmpfs", folder])
    trial = Trial(gangway, model, folder)
    trial.fill_disk(FULL_DISKS)
    print(json.dumps(trial.counts))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
