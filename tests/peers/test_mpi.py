"""ingot-mpi under Open MPI's mpirun. It lies beside $INGOT, and these skip where it does not."""

import contextlib
import json
import os
import random
import shutil
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

INGOT = Path(os.environ.get("INGOT", Path(__file__).resolve().parents[2] / "build/ingot")).resolve()
INGOT_MPI = INGOT.with_name("ingot-mpi")
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--quiet"]
TCP = {"pml": "ob1", "btl": "self,tcp"}
ON_ONE_HOST = {**TCP, "plm": "isolated", "oob_tcp_if_include": "lo", "btl_tcp_if_include": "lo"}
# Each rank leaves its process id in pid.RANK.
NOTE_PID = 'echo $$ >new.$$ && mv new.$$ "pid.$OMPI_COMM_WORLD_RANK" && exec "$@"'
SLOWLY = ["--chunk", "2000", "--interval", "0.01"]
SECONDS = 120
RDFS = "http://www.w3.org/2000/01/rdf-schema#"


def turtle(subjects):
    """Large enough to be sliced, with a prefix that changes and strings that mislead."""
    chance = random.Random(1)
    lines = [f"<urn:C{n}> <{RDFS}subClassOf> <urn:C{n // 2}> ." for n in range(1, 8)]
    for n in range(subjects):
        if n % 9000 == 0:
            lines.append(f"@prefix : <http://example.org/{n}/> .")
        text = chance.randbytes(220).hex()
        lines.append(
            f':s{n} a <urn:C{n % 8}> ; :p :s{chance.randrange(subjects)} ; :q """{text} .\n'
            f':a :b :c .\n""", [ :r {n} ] .'
        )
    return "\n".join(lines) + "\n"


def content(image):
    return {path.name: path.read_bytes() for path in image.iterdir()}


def wait_until(condition):
    deadline = time.monotonic() + SECONDS
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.002)


def status_of(pid):
    """The fields of /proc/PID/stat from the state on, or None once the process has ended."""
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        return None if fields[0] == "Z" else fields
    return None


def ip(*words):
    subprocess.run(["ip", *words], check=True, capture_output=True, timeout=SECONDS)


@unittest.skipUnless(INGOT_MPI.exists() and shutil.which("mpirun"), "needs ingot-mpi and mpirun")
class Mpi(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.inputs = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.data = cls.inputs / "data.ttl"
        cls.data.write_text(turtle(40_000))
        subprocess.run(
            [INGOT, "load", "-o", cls.inputs / "alone", cls.data], check=True, capture_output=True
        )
        cls.expected = content(cls.inputs / "alone")

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "out").mkdir()
        self.image = self.folder / "out/image"
        self.launcher = MPIRUN
        self.settings = ON_ONE_HOST

    def start(self, ranks, *words, script=NOTE_PID, stdin=subprocess.DEVNULL):
        for old in self.folder.glob("pid.*"):
            old.unlink()
        settings = [word for pair in self.settings.items() for word in ("--mca", *pair)]
        load = [INGOT_MPI, "load", "-o", self.image, "--threads", "1", "--json", *words]
        job = subprocess.Popen(
            [*self.launcher, *settings, "-n", str(ranks), "sh", "-c", script, "sh", *load],
            cwd=self.folder,
            env={**os.environ, "TMPDIR": str(self.folder)},
            stdin=stdin,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.addCleanup(self.end, job)
        return job

    @staticmethod
    def end(job):
        with job:
            job.terminate()

    def finish(self, job, status=0):
        out, errors = job.communicate(timeout=SECONDS)
        self.assertEqual(job.returncode, status, errors)
        return json.loads(out) if status == 0 else errors

    def alone(self, *words):
        return subprocess.run(
            [INGOT, *words], capture_output=True, text=True, check=False, timeout=SECONDS
        )

    def pid(self, rank):
        note = self.folder / f"pid.{rank}"
        wait_until(note.exists)
        return int(note.read_text())

    def wait_for_the_journal(self, job, text):
        journal = self.folder / "out/image.ingot-work/journal"

        def holds_it():
            self.assertIsNone(job.poll(), f"the load ended before {text}")
            return journal.exists() and text.encode() in journal.read_bytes()

        wait_until(holds_it)

    def assert_the_image_of_one_process(self, expected=None):
        self.assertTrue(content(self.image) == (expected or self.expected), "the images differ")
        self.assertEqual(os.listdir(self.image.parent), ["image"])

    def test_one_to_eight_ranks_give_one_image_and_one_report(self):
        for ranks in range(1, 9):
            with self.subTest(ranks=ranks):
                report = self.finish(self.start(ranks, self.data, "--force", "--chunk", "20k"))
                self.assertEqual(report["ranks"], ranks)
                self.assertAlmostEqual(report["parsed_bytes"] / self.data.stat().st_size, 1, 1)
                self.assert_the_image_of_one_process()

    def test_indexes_and_inference_are_shared_out(self):
        options = [
            "--indexes",
            "spo,literals,predicate-lists",
            "--ruleset",
            "rdfs",
            "--chunk",
            "20k",
        ]
        self.assertEqual(
            self.alone("load", "-o", self.folder / "alone", self.data, *options).returncode, 0
        )
        count = '"$@" && grep wchar /proc/$$/io >"written.$OMPI_COMM_WORLD_RANK"'
        self.assertGreater(
            self.finish(self.start(2, self.data, *options, script=count))["inferred"], 0
        )
        self.assert_the_image_of_one_process(content(self.folder / "alone"))
        written = [int(path.read_text().split()[1]) for path in self.folder.glob("written.*")]
        self.assertEqual(len(written), 2)
        self.assertGreater(min(written), sum(written) / 10)

    def test_a_rank_killed_in_each_phase_resumes_on_other_ranks_and_alone(self):
        kills = [
            ("parse/chunks", 2, 1),
            ("merge terms", 3, 0),
            ("parts/dictionary", 4, 2),
            ("sort#", 2, 0),
            ("index/pso", 3, 1),
        ]
        for phase, ranks, victim in kills:
            job = self.start(ranks, self.data, *SLOWLY)
            self.wait_for_the_journal(job, phase)
            pids = [self.pid(rank) for rank in range(ranks)]
            os.kill(pids[victim], signal.SIGKILL)
            job.communicate(timeout=SECONDS)
            self.assertNotEqual(job.returncode, 0, phase)
            wait_until(lambda pids=pids: not any(map(status_of, pids)))
        done = self.alone("load", "-o", self.image, self.data, "--json")
        self.assertEqual(json.loads(done.stdout)["parsed_bytes"], 0)
        self.assert_the_image_of_one_process()

    def test_a_signal_to_one_rank_stops_all_at_a_checkpoint(self):
        job = self.start(3, self.data, *SLOWLY)
        self.wait_for_the_journal(job, "parse/chunks")
        os.kill(self.pid(2), signal.SIGTERM)
        self.assertEqual(self.finish(job, 143).count("Stopped. The work done is kept"), 1)
        self.assertTrue(self.finish(self.start(2, self.data))["resumed"])
        self.assert_the_image_of_one_process()

    def test_a_leftover_rank_does_the_next_job_no_harm(self):
        job = self.start(2, self.data, *SLOWLY, script="export INGOT_MPI_TIMEOUT=2; " + NOTE_PID)
        self.wait_for_the_journal(job, "sort#")
        leader, leftover = self.pid(0), self.pid(1)
        self.addCleanup(lambda: status_of(leftover) and os.kill(leftover, signal.SIGKILL))
        # While mpirun stands still, it does not end the other rank.
        self.addCleanup(job.send_signal, signal.SIGCONT)
        job.send_signal(signal.SIGSTOP)
        os.kill(leftover, signal.SIGSTOP)
        os.kill(leader, signal.SIGKILL)
        wait_until(lambda: not status_of(leader))
        later = self.start(2, self.data, *SLOWLY)
        self.wait_for_the_journal(later, "index/pso")
        os.kill(leftover, signal.SIGCONT)
        self.assertTrue(self.finish(later)["resumed"])
        job.send_signal(signal.SIGCONT)
        wait_until(lambda: not status_of(leftover))
        self.assert_the_image_of_one_process()

    def test_an_error_is_reported_once_as_one_process_would(self):
        bad = self.folder / "bad.ttl"
        bad.write_text(self.data.read_text() + "<urn:a> <urn:b> <urn:c d> .\n")
        expected = self.alone("load", "-o", self.image, bad).stderr
        self.assertIn("bad.ttl:120013:", expected)
        self.assertEqual(self.finish(self.start(4, bad), 1), expected)
        self.assertEqual(self.finish(self.start(3, bad, "--no-such"), 2).count("--no-such"), 1)
        self.assertEqual(os.listdir(self.image.parent), [])

    def test_rank_0_reads_a_pipe_while_the_others_sleep(self):
        job = self.start(3, "-", "--format", "nt", stdin=subprocess.PIPE)
        wait_until((self.folder / "out/image.ingot-work").exists)
        pids = [self.pid(1), self.pid(2)]

        def seconds_used():
            ticks = sum(int(field) for pid in pids for field in status_of(pid)[11:13])
            return ticks / os.sysconf("SC_CLK_TCK")

        before = seconds_used()
        time.sleep(2)
        self.assertLess(seconds_used() - before, 0.2)
        job.stdin.write("<urn:a> <urn:b> <urn:c> .\n")
        self.assertEqual(self.finish(job)["statements"], 1)

    def test_a_rank_that_cannot_see_a_folder_says_so(self):
        if subprocess.run(
            ["unshare", "--mount", "true"], capture_output=True, check=False
        ).returncode:
            self.skipTest("hiding a folder from a rank needs root")
        for hidden, message in (
            (self.inputs, "data.ttl: cannot open"),
            (self.image.parent, "cannot see the work directory"),
        ):
            hide = f'mount -t tmpfs none "{hidden}" && exec "$@"'
            script = f"""[ $OMPI_COMM_WORLD_RANK = 1 ] || exec "$@"
                exec unshare --mount sh -c '{hide}' sh "$@" """
            errors = self.finish(self.start(3, self.data, script=script), 1)
            self.assertEqual(errors.count(message), 1, errors)
            self.assertIn("(rank 1 on ", errors)
            self.assertEqual(os.listdir(self.image.parent), [])

    def make_nodes(self, count):
        """Network namespaces on one bridge, which lies in the first. Returns their names."""
        nodes = [f"ingot-{os.getpid()}-{number}" for number in range(1, count + 1)]
        for number, node in enumerate(nodes, 1):
            try:
                ip("netns", "add", node)
                self.addCleanup(self.remove_node, node)
                if number == 1:
                    ip("-n", node, "link", "add", "hub", "up", "type", "bridge")
                pair = ["type", "veth", "peer", "name", "wire", "netns", node]
                ip("-n", nodes[0], "link", "add", f"port{number}", *pair)
            except (OSError, subprocess.CalledProcessError):
                self.skipTest("network namespaces need root, iproute2, and bridges in the kernel")
            ip("-n", nodes[0], "link", "set", f"port{number}", "master", "hub", "up")
            ip("-n", node, "address", "add", f"192.0.2.{number}/24", "dev", "wire")
            ip("-n", node, "link", "set", "wire", "up")
            ip("-n", node, "link", "set", "lo", "up")
        # In place of ssh. The host name tells MPI that this is another machine.
        agent = self.folder / "agent"
        agent.write_text(
            "#!/bin/sh\nn=${1##*.}\nshift\n"
            f'exec ip netns exec ingot-{os.getpid()}-$n unshare --uts sh -c "hostname node$n; $*"\n'
        )
        agent.chmod(0o755)
        hosts = ",".join(f"192.0.2.{number}" for number in range(1, count + 1))
        self.launcher = ["ip", "netns", "exec", nodes[0], *MPIRUN, "--host", hosts]
        self.settings = {**TCP, "plm_rsh_agent": str(agent), "plm_rsh_no_tree_spawn": "1"}
        self.settings |= {"oob_tcp_if_include": "wire", "btl_tcp_if_include": "wire"}
        return nodes

    @staticmethod
    def remove_node(node):
        for pid in subprocess.check_output(["ip", "netns", "pids", node]).split():
            with contextlib.suppress(ProcessLookupError):
                os.kill(int(pid), signal.SIGKILL)
        ip("netns", "delete", node)

    def test_ranks_on_a_bridged_network_outlive_the_loss_of_a_node(self):
        nodes = self.make_nodes(3)
        job = self.start(3, self.data, *SLOWLY, script="export INGOT_MPI_TIMEOUT=3; " + NOTE_PID)
        self.wait_for_the_journal(job, "merge terms")
        pids = [self.pid(rank) for rank in range(3)]
        self.assertEqual(len({os.readlink(f"/proc/{pid}/ns/net") for pid in pids}), 3)
        ip("-n", nodes[0], "link", "set", "port3", "down")
        wait_until(lambda: not any(map(status_of, pids)))
        ip("-n", nodes[0], "link", "set", "port3", "up")
        self.assertIn("no message from rank 2 on node3", self.finish(job, 1))
        self.assertTrue(self.finish(self.start(3, self.data))["resumed"])
        self.assert_the_image_of_one_process()

    def test_ingot_itself_does_not_link_mpi(self):
        self.assertIn("libmpi", subprocess.check_output(["ldd", INGOT_MPI], text=True))
        self.assertNotIn("libmpi", subprocess.check_output(["ldd", INGOT], text=True))


if __name__ == "__main__":
    unittest.main()
