"""The real program, under real limits and signals."""

import json
import os
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from program import INGOT, content, ingot, turtle


class Program(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.shared = cls.new_folder(cls.addClassCleanup)
        cls.data = cls.shared / "data.ttl"
        cls.data.write_bytes(turtle(2_000_000))
        ingot("load", "-o", cls.shared / "clean", cls.data)
        cls.clean = content(cls.shared / "clean")

    @staticmethod
    def new_folder(add_cleanup):
        folder = tempfile.TemporaryDirectory(prefix="ingot-test-")
        add_cleanup(folder.cleanup)
        return Path(folder.name)

    def setUp(self):
        self.folder = self.new_folder(self.addCleanup)
        self.image = self.folder / "image"
        self.load = ["load", "-o", str(self.image), str(self.data), "--json"]

    def assert_finishes(self, *more, under=()):
        done = ingot(*self.load, *more, under=under)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertTrue(content(self.image) == self.clean)
        return json.loads(done.stdout)

    def test_a_disk_that_fills_up_resumes_once_there_is_room(self):
        mount = ["mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", self.folder]
        if subprocess.run(mount, capture_output=True, check=False).returncode != 0:
            self.skipTest("mounting a tmpfs needs root")
        self.addCleanup(subprocess.run, ["umount", self.folder])
        errors = ""
        for megabytes in range(24, 200, 8):
            done = ingot(*self.load, "--interval", 0.01, "--chunk", "100k")
            errors += done.stderr
            if done.returncode == 0:
                break
            self.assertEqual(done.returncode, 1, done.stderr)
            self.assertRegex(done.stderr, r"image.ingot-work/.*No space.*\nAbout .* more is needed")
            subprocess.run(["mount", "-o", f"remount,size={megabytes}m", self.folder], check=True)
        self.assertIn("warning: this load will need about", errors)
        self.assertTrue(json.loads(done.stdout)["resumed"])
        self.assertTrue(content(self.image) == self.clean)

    def test_after_a_kill_for_memory_a_lower_budget_finishes(self):
        under = self.memory_group(80 << 20)
        killed = ingot(*self.load, "--memory", "4G", "--threads", 2, under=under)
        self.assertEqual(killed.returncode, -signal.SIGKILL, killed.stderr)
        self.assert_finishes("--memory", "64M", under=under)

    def memory_group(self, limit):
        """A command prefix that runs in a new control group below this process's own."""
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controller, own = line.split(":", 2)
            name = {"memory": "memory.limit_in_bytes", "": "memory.max"}.get(controller)
            group = Path(f"/sys/fs/cgroup/{controller}{own}/ingot-test-{os.getpid()}")
            if name is None or not (group.parent / "cgroup.procs").exists():
                continue
            try:
                group.mkdir()
                self.addCleanup(group.rmdir)
                (group / name).write_text(str(limit))
            except OSError:
                continue
            if len(Path("/proc/swaps").read_text().splitlines()) == 1:
                return ["sh", "-c", 'echo $$ > "$0/cgroup.procs" && exec "$@"', group]
        return self.skipTest("a memory kill needs root, a memory controller and no swap")

    def test_a_signal_stops_at_a_checkpoint_that_info_describes(self):
        command = [INGOT, *self.load, "--chunk", "5k"]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as run:
            while not any(self.folder.glob("*/*.tmp")):
                time.sleep(0.001)
            run.send_signal(signal.SIGINT)
            self.assertIn("the same command resumes", run.communicate()[1])
        self.assertEqual(run.returncode, 130)
        work = json.loads(ingot("info", self.image, "--json").stdout)["unfinished"]
        self.assertGreater(work["bytes"], 0)
        path = f"{Path(INGOT).parent}:{os.environ['PATH']}"
        resumed = subprocess.check_output(["sh", "-c", work["command"]], env={"PATH": path})
        self.assertTrue(json.loads(resumed)["resumed"])
        self.assertTrue(content(self.image) == self.clean)

    def test_many_threads_stay_within_the_memory_and_64_open_files(self):
        for megabytes in (64, 200):
            options = ["--threads", 64, "--memory", f"{megabytes}M", "--force"]
            report = self.assert_finishes(*options, under=["prlimit", "--nofile=64"])
            self.assertLessEqual(report["peak_memory_bytes"], megabytes << 20)

    def test_a_limit_on_address_space_is_enough_for_the_default_memory(self):
        for options in ([], ["--threads", 32], ["--memory", "2G", "--threads", 32]):
            self.assert_finishes(*options, "--force", under=["prlimit", f"--as={4 << 30}"])

    def test_wrong_usage_is_rejected(self):
        for wrong in (["--memory", "1M"], ["--threads", "-1"], ["--base", "a b"], ["--nonsense"]):
            done = ingot(*self.load, *wrong)
            self.assertEqual(done.returncode, 2, wrong)
            self.assertIn(wrong[0], done.stderr)
        self.assertEqual(list(self.folder.iterdir()), [])


if __name__ == "__main__":
    unittest.main()
