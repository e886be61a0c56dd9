"""Installs the build that $INGOT lies in, and uses it as users and other projects would."""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("INGOT", ROOT / "build/ingot")).resolve().parent
PETS = """@prefix : <http://example.org/> .
:Cat <http://www.w3.org/2000/01/rdf-schema#subClassOf> :Pet . :tom a :Cat ."""
SQUARES = "1000 statements\n1000 squares\nhttp://example.org/12\n"


def run(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, check=False, **options
    )
    assert done.returncode == 0, f"{command}: {done.stdout[-2000:]}{done.stderr[-2000:]}"
    return done.stdout


def without_the_checkout():
    """What goes before a command so that it finds the sources and the build empty."""
    hide = 'mount -t tmpfs none "$1" && mount -t tmpfs none "$2" && shift 2 && exec "$@"'
    for flags in ("--mount", "-mr"):
        command = ["unshare", flags, "sh", "-c", hide, "sh", str(BUILD), str(ROOT)]
        if subprocess.run([*command, "true"], capture_output=True, check=False).returncode == 0:
            return command
    raise unittest.SkipTest("hiding the checkout needs a mount namespace")


class Package(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        run("cmake", "--install", BUILD, "--prefix", cls.folder / "installed")
        cls.prefix = (cls.folder / "installed").rename(cls.folder / "moved")
        cls.ingot = cls.prefix / "bin/ingot"

    def setUp(self):
        self.here = Path(tempfile.mkdtemp(dir=self.folder))

    def test_it_loads_infers_and_serves_without_the_checkout(self):
        ingot = [*without_the_checkout(), self.ingot]
        (self.here / "pets.ttl").write_text(PETS)
        run(*ingot, "load", "-o", "pets", "pets.ttl", "--ruleset", "rdfs", cwd=self.here)
        serve = [*ingot, "serve", "pets", "--port", "0"]
        output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with subprocess.Popen(serve, cwd=self.here, text=True, **output) as server:
            try:
                found = (re.search(r"http://127\.0\.0\.1:\d+", line) for line in server.stdout)
                url = next(filter(None, found))[0]
                fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
                self.assertIn(b"<title>", fetch(url, timeout=30).read())
                ask = f"{url}/repositories/pets?query=ASK%7B:tom%20a%20:Pet%7D"
                self.assertIn(b"true", fetch(ask, timeout=30).read())
            finally:
                server.terminate()

    def test_a_project_builds_with_find_package(self):
        source = self.prefix / "share/doc/ingot/docs/example"
        run("cmake", "-S", source, "-B", self.here, f"-DCMAKE_PREFIX_PATH={self.prefix}")
        run("cmake", "--build", self.here)
        self.assertIn(SQUARES, run(self.here / "squares", cwd=self.folder))

    def test_a_program_builds_with_pkg_config(self):
        folder = next(self.prefix.rglob("ingot.pc")).parent
        environment = {**os.environ, "PKG_CONFIG_PATH": folder, "LD_LIBRARY_PATH": folder.parent}
        flags = run("pkg-config", "--cflags", "--libs", "ingot", env=environment).split()
        run("c++", "-std=c++20", ROOT / "docs/example/squares.cpp", *flags, cwd=self.here)
        self.assertIn(SQUARES, run("./a.out", cwd=self.here, env=environment))

    def test_a_project_builds_with_fetch_content(self):
        if not (ROOT / ".git").exists():
            self.skipTest("this is no git checkout")
        shutil.copy(ROOT / "docs/example/squares.cpp", self.here)
        (self.here / "CMakeLists.txt").write_text(f"""
            cmake_minimum_required(VERSION 3.22)
            project(Outside LANGUAGES CXX)
            include(FetchContent)
            FetchContent_Declare(Ingot GIT_REPOSITORY file://{ROOT}
              GIT_TAG {run("git", "-C", ROOT, "rev-parse", "HEAD")})
            FetchContent_MakeAvailable(Ingot)
            add_executable(squares squares.cpp)
            target_link_libraries(squares PRIVATE Ingot::ingot)""")
        quickly = ["-DCMAKE_BUILD_TYPE=None"]
        run("cmake", "-B", "build", "-G", "Ninja", *quickly, cwd=self.here)
        run("cmake", "--build", "build", "--target", "squares", cwd=self.here)
        self.assertIn(SQUARES, run("build/squares", cwd=self.here))

    def test_the_deb_depends_on_every_library_that_it_needs(self):
        run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.here)
        (deb,) = self.here.glob("ingot_*.deb")
        depends = set(re.findall(r"[a-z][\w.+-]+", run("dpkg-deb", "--field", deb, "Depends")))
        run("dpkg-deb", "--extract", deb, self.here / "root")
        usr = self.here / "root/usr"
        for program in (*usr.glob("bin/*"), next(usr.rglob("libingot.so"))):
            needed = re.findall(r"NEEDED.*\[(.*)\]", run("readelf", "--dynamic", program))
            self.assertIn("libc.so.6", needed)
            for library in needed:
                owners = re.findall(r"^[\w.+-]+", run("dpkg", "--search", f"*/{library}"), re.M)
                self.assertTrue(depends & set(owners), f"{program.name} needs {library}")
        self.assertIn("ingot 1.", run(usr / "bin/ingot", "--version"))

    def test_the_man_page_has_every_option(self):
        page = self.prefix / "share/man/man1/ingot.1"
        command = ["groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rHY=0", page]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        self.assertEqual(done.stderr, "")
        for option in set(re.findall(r"--[a-z-]+", run(self.ingot, "load", "--help"))) - {"--help"}:
            self.assertIn(option, done.stdout)

    def test_bash_completes_commands_options_and_choices(self):
        script = 'source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _ingot'
        completions = self.prefix / "share/bash-completion/completions/ingot"
        for typed, offered in {
            "ingot ex": "export",
            "ingot load --shared": "--shared-blank-nodes",
            "ingot query a --default-graph u": "union",
            "ingot load fi": "",
        }.items():
            command = ["bash", "-c", script + '; echo "${COMPREPLY[*]}"', "-", completions]
            self.assertEqual(run(*command, *typed.split()).strip(), offered)

    def test_zsh_completes_commands_options_and_choices(self):
        script = """zmodload zsh/zpty; zpty shell zsh -f -i
            zpty -w shell "fpath=($1 \\$fpath); autoload compinit; compinit -u -D"
            zpty -w shell 'ingot() echo :$*:'
            zpty -w shell $'ingot que\\t--default-g\\tun\\t'
            zpty -w shell exit; zpty -r shell"""
        folder = self.prefix / "share/zsh/vendor-completions"
        shown = run("zsh", "-f", "-c", script, "-", folder, cwd=self.here, timeout=60)
        self.assertIn(":query --default-graph union:", shown)


if __name__ == "__main__":
    unittest.main()
