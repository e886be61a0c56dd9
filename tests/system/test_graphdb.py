"""GraphDB's command lines and configurations, and ingot diff, through the real program."""

import json
import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

from program import INGOT, content

TEMPLATES = Path(__file__).resolve().parents[2] / "configs"
STORAGE = "data/repositories/zoo/storage"
CAT = "<urn:tom> <urn:is> <urn:cat> .\n"
DOG = "<urn:rex> <urn:is> <urn:dog> .\n"


def config(settings="", ruleset='g:ruleset "empty" ;', name="zoo"):
    return f"""@prefix rep: <http://www.openrdf.org/config/repository#> .
        @prefix g: <http://www.ontotext.com/trree/owlim#> .
        [] rep:repositoryID "{name}" ; rep:repositoryImpl [ {ruleset} {settings} ] ."""


class GraphDb(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="ingot-test-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.write("zoo.ttl", config())
        self.write("cat.nt", CAT)

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text, encoding="utf-8")

    def ingot(self, line, status=0, program=INGOT):
        command = [program, *shlex.split(line)]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, status, f"{line}\n{done.stderr}")
        return done

    def exported(self, image=STORAGE):
        return self.ingot(f"export {image}").stdout

    def info(self, image=STORAGE):
        return json.loads(self.ingot(f"info {image} --json").stdout)

    def test_every_spelling_makes_the_image_of_a_native_load(self):
        self.ingot("load -o native --config zoo.ttl cat.nt")
        for line in (
            "preload -c zoo.ttl -a 64 -b 20m -t 2 -q q -y 9 -x -r -s",
            "preload --configFile zoo.ttl --iter.cache auto --chunk auto --parsing.tasks 1"
            " --queue.folder q --interval 9 --restart --partialLoad --stopOnFirstError",
            "importrdf preload --config-file zoo.ttl --iterator-cache 1 --parsing-tasks 1"
            " --queue-folder q --recovery-point-interval 9 --partial-load --stop-on-error",
            "loadrdf -i zoo -m serial -v -p",
            "importrdf -Dgraphdb.home=. load --id zoo --mode parallel --verbose",
        ):
            self.ingot(f"{line} --force cat.nt")
            self.assertEqual(content(self.folder / STORAGE), content(self.folder / "native"), line)
        repository = (self.folder / STORAGE).parent
        self.assertEqual(sorted(os.listdir(repository)), ["config.ttl", "storage"])

    def test_the_tools_answer_to_a_symbolic_link(self):
        for name, line in (
            ("preload", "-c zoo.ttl"),
            ("loadrdf", "-f -i zoo"),
            ("importrdf", "load -f -i zoo"),
        ):
            (self.folder / name).symlink_to(INGOT)
            self.ingot(f"{line} cat.nt", program=self.folder / name)
        (self.folder / "storage-tool").symlink_to(INGOT)
        self.ingot(f"scan -s {STORAGE}", program=self.folder / "storage-tool")

    def test_properties_say_where_repositories_go(self):
        self.write("zoo.ttl", config('g:storage-folder "store"'))
        self.ingot("preload -Dgraphdb.home=h -c zoo.ttl cat.nt")
        done = self.ingot(
            "preload -Dgraphdb.home.data=d -Dgraphdb.home=h -Dx.y=1 -c zoo.ttl cat.nt"
        )
        self.assertIn("ignored properties: x.y\n", done.stderr)
        for data in ("h/data", "d"):
            self.assertEqual(self.exported(f"{data}/repositories/zoo/store"), CAT)

    def test_settings_shape_the_image(self):
        settings = """g:base-URL "http://b.example/" ; g:enable-context-index true ;
            g:enablePredicateList "TRUE" ; g:enable-literal-index "false" ; g:query-timeout 30 ;
            g:query-limit-results "-1" ; g:read-only "true" ; g:entity-id-size "40" """
        self.write("zoo.ttl", config(settings))
        self.write("relative.ttl", "<a> <urn:p> <urn:o> .")
        done = self.ingot("load -o a --config zoo.ttl --indexes spo relative.ttl")
        self.assertEqual(
            done.stderr, "ingot: note: ignored settings of zoo.ttl: entity-id-size, read-only\n"
        )
        info = self.info("a")
        self.assertEqual(info["settings"], {"id": "zoo", "query-timeout": "30"})
        self.assertEqual(set(info["indexes"]), {"pso", "pos", "spo", "cpso", "predicate-lists"})
        self.assertEqual(self.exported("a"), "<http://b.example/a> <urn:p> <urn:o> .\n")

    def test_the_templates_load(self):
        templates = sorted(TEMPLATES.glob("repository*.ttl"))
        self.assertEqual(len(templates), 2)
        for template in templates:
            done = self.ingot(f"loadrdf -f -c {shlex.quote(str(template))} cat.nt")
            self.assertEqual(done.stderr, "")

    def test_imports_are_read_only_and_urls_are_named(self):
        self.write("conf/one.ttl", "<#a> <urn:p> <urn:o> .")
        self.write("t wo.nt", DOG)
        imports = f"one.ttl; http://x.invalid/o.ttl;{(self.folder / 't wo.nt').as_uri()}"
        bases = "http://one.example/;urn:x:;urn:y:"
        self.write("conf/zoo.ttl", config(f'g:imports "{imports}" ; g:defaultNS "{bases}"'))
        for line in ("load -o a --config", "preload -c"):
            done = self.ingot(f"{line} conf/zoo.ttl cat.nt", status=3)
            self.assertIn("http://x.invalid/o.ttl", done.stderr)
        self.assertIn("<http://one.example/#a>", self.exported())
        pso = json.loads(self.ingot(f"scan {STORAGE} --json").stdout)["tables"]["pso"]
        self.assertEqual((pso["read_only"], pso["explicit"]), (2, 1))

    def test_a_bad_configuration_is_rejected_before_anything_is_made(self):
        for text, message in (
            ("[] <urn:p> oops .", "bad.ttl:1:"),
            (CAT, "not a repository configuration"),
            (config(name="../out"), "repositoryID must be"),
            (config('g:storage-folder "../out"'), "storage-folder must be"),
            (config('g:ruleset "rdfs"'), 'ruleset is both "empty" and "rdfs"'),
            (config('g:enable-context-index "yes"'), "must be true or false"),
            (config('g:entity-id-size "64"'), "must be 32 or 40"),
            (config('g:query-timeout "1m"'), "must be an integer"),
            (config('g:base-URL "a b"'), "must be an absolute IRI"),
            (config('g:imports "none.ttl"'), "none.ttl, which does not exist"),
            (config('g:imports "cat.nt" ; g:defaultNS "u:a;u:b"'), "2 namespaces"),
            ("#" * 2**21, "too large"),
        ):
            self.write("bad.ttl", text)
            self.assertIn(message, self.ingot("preload -c bad.ttl cat.nt", status=1).stderr)
        self.assertFalse((self.folder / "data").exists())

    def test_only_preload_passes_over_a_rule_set(self):
        self.write("zoo.ttl", config(ruleset='g:read-only "false"'))
        self.ingot("loadrdf -c zoo.ttl cat.nt")
        self.ingot("load -o a --config zoo.ttl cat.nt")
        self.assertEqual(self.info()["settings"]["ruleset"], "rdfsplus-optimized")
        self.assertEqual(content(self.folder / "a"), content(self.folder / STORAGE))
        self.ingot("load -o b --config zoo.ttl --ruleset empty cat.nt")
        self.assertIn("rdfsplus-optimized", self.ingot("preload -f -c zoo.ttl cat.nt").stderr)
        self.assertEqual((self.info()["inferred"], self.info("b")["inferred"]), (0, 0))

    def test_a_configuration_names_its_own_rules_and_how_they_apply(self):
        self.write("own/rules.pie", "Rules { Consistency: no-dogs\n x <urn:is> <urn:dog>\n --- }")
        switches = 'g:check-for-inconsistencies "true" ; g:disable-sameAs "true"'
        self.write("own/zoo.ttl", config(switches, ruleset='g:ruleset "rules.pie" ;'))
        self.ingot("loadrdf -c own/zoo.ttl cat.nt")
        self.assertNotIn("same-as-aliases", self.info()["settings"])
        self.write("dog.nt", DOG)
        self.assertIn("no-dogs", self.ingot("loadrdf -f -c own/zoo.ttl dog.nt", status=1).stderr)
        self.assertEqual(self.exported(), CAT)

    def test_a_rejected_load_leaves_the_repository_as_it_was(self):
        self.ingot("preload -c zoo.ttl cat.nt")
        self.write("new.ttl", config('g:query-timeout "1"'))
        self.ingot("preload -c new.ttl cat.nt", status=1)
        saved = (self.folder / STORAGE).with_name("config.ttl")
        self.assertEqual(saved.read_text(), config())
        self.ingot("preload -f -c new.ttl cat.nt")
        self.assertIn("query-timeout", saved.read_text())
        self.write("data/repositories/real/storage/entities", "GraphDB's own")
        self.write("data/repositories/real/config.ttl", config(name="real"))
        self.assertIn("never overwritten", self.ingot("preload -f -i real cat.nt", status=1).stderr)

    def test_every_corrupt_file_is_named(self):
        for number in range(9):
            self.write(f"in/{number}.nt", DOG + "oops\n")
        rejects = (self.folder / STORAGE).with_name("rejects.txt")
        self.ingot("preload -s -c zoo.ttl cat.nt in", status=1)
        self.ingot("preload -c zoo.ttl cat.nt in", status=3)
        self.assertEqual(self.exported(), CAT)
        self.assertIn("in/8.nt", rejects.read_text())
        self.ingot("preload -f -p -c zoo.ttl cat.nt in")
        self.assertEqual(self.exported(), DOG + CAT)
        self.ingot("preload -f -c zoo.ttl cat.nt")
        self.assertFalse(rejects.exists())

    def test_preload_enters_folders_only_when_told(self):
        self.write("in/cat.nt", CAT)
        self.write("in/deeper/dog.nt", DOG)
        self.assertIn("without -r", self.ingot("preload -c zoo.ttl in/").stderr)
        self.assertEqual(self.exported(), CAT)
        for line in ("preload -r", "loadrdf"):
            self.ingot(f"{line} -f -i zoo in")
            self.assertEqual(self.exported(), DOG + CAT)

    def test_the_storage_tool_takes_both_spellings(self):
        self.ingot("load -o a cat.nt")
        for line in (
            "-command=scan -storage=a -srcIndex=pso -esize=40 -pageCacheSize=10 -sortBufferSize=9",
            "scan -s a -c -i 60 -p 10 --threads 1",
            "-command=rebuild -storage=a -destIndex=predicates",
            "rebuild --storage a --src-index pso --dest-index pso",
            "rebuild -s a -r pos -d cpso",
            "-command=replace -storage=a -origURI=<urn:tom> -replURI=<urn:x>",
            "replace -s a -o urn:x -n urn:%zz",
            "repair -s a",
            "export -s a -r pos -f out.nq",
        ):
            self.ingot(f"storage-tool {line}")
        self.assertIn("cpso", self.info("a")["indexes"])
        self.assertEqual((self.folder / "out.nq").read_text(), CAT.replace("tom", "%zz"))
        self.assertTrue(self.ingot("storage-tool epool -s a").stdout.endswith("\n<urn:%zz>\n"))

    def test_wrong_usage_is_rejected(self):
        for line in (
            "preload cat.nt",
            "preload -i ../zoo cat.nt",
            "preload -c zoo.ttl -i other cat.nt",
            "preload -c zoo.ttl -b -1 cat.nt",
            "loadrdf -c zoo.ttl -m quick cat.nt",
            "importrdf -c zoo.ttl cat.nt",
            "storage-tool -storage=a",
            "storage-tool polish -s a",
            "storage-tool scan",
            "storage-tool rebuild -s a",
            "storage-tool replace -s a -o urn:a",
            "storage-tool epool -s a --fix",
            "storage-tool export -s a -f a.nq -v 2",
        ):
            self.ingot(line, status=2)

    def test_diff_fails_on_a_difference_even_if_nobody_reads_it(self):
        self.write("dog.nt", DOG)
        self.ingot("load -o a cat.nt")
        self.ingot("load -o b dog.nt")
        self.assertEqual(self.ingot("diff a a").stdout, "")
        self.assertEqual(self.ingot("diff a b", status=1).stdout, f"- {CAT}+ {DOG}")
        report = json.loads(self.ingot("diff a b --json", status=1).stdout)
        self.assertEqual((report["verdict"], report["only_in_second"]), ("different", 1))
        reader, writer = os.pipe()
        os.close(reader)
        done = subprocess.run(
            [INGOT, "diff", "a", "b"], cwd=self.folder, stdout=writer, check=False
        )
        os.close(writer)
        self.assertEqual(done.returncode, 1)


if __name__ == "__main__":
    unittest.main()
