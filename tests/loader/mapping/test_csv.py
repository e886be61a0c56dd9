"""ingot map on CSV files."""

import csv
import io
import json
import random

from map_case import MapCase, triples_map
from r2rml_cases import BY_ID, joined

NAMES = triples_map("t", BY_ID, 'rr:column "name"')


class Csv(MapCase):
    def map_text(self, content, *options):
        self.write("in/t.csv", content)
        return self.map("in", *self.mapping(NAMES), *options)

    def test_a_table_is_read_however_a_query_uses_it(self):
        self.write("in/t.csv", "id,name\n1,one\n2,two\n")
        self.write("in/u.csv", "id\n1\n")
        self.write("in/unused.csv", "id\nragged,row\n")
        for rest in (
            "JOIN u USING (id)",
            "NATURAL JOIN U",
            "WHERE id IN u",
            "WHERE CAST(id AS INT) = (SELECT count(*) FROM u)",
        ):
            with self.subTest(rest):
                query = f"SELECT t.id, name FROM t {rest}"
                self.map("in", *self.mapping(triples_map(query, BY_ID, 'rr:column "name"')))
                self.assertEqual(self.objects("p0"), {"1": '"one"'})

    def test_a_name_is_found_in_a_table_that_the_extension_does_not_need(self):
        self.write("in/CIndividual.csv", "CIPK,Name\n1,i\n")
        self.write("in/Role.csv", "RPK,Name\n1,r\n")
        self.map("in", "--concept", "Any=r min 0")
        self.assert_holds(":i a :Any .")
        self.assertIn('no Name "s"', self.map_error("in", "--concept", "Any=s min 0"))

    def test_random_tables_round_trip_in_every_dialect(self):
        rng = random.Random(2)
        maps, expected = [], ""
        for number in range(48):
            # The last table is long enough to cross the reader's buffers.
            rows = [
                [
                    str(row),
                    "".join(rng.choices('ab ,;\t|"\n\ré漢😀', k=rng.randrange(9))),
                    "z",
                ]
                for row in range(12_000 if number == 47 else rng.randrange(8))
            ]
            text = io.StringIO()
            # The writer quotes only members_of line breaks that it would write itself.
            ending = rng.choice(["\r\n", "\n", "\r"])
            some = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
            writer = csv.writer(
                text,
                delimiter=",;\t|"[number % 4],
                lineterminator=ending,
                quoting=some if ending == "\r\n" else csv.QUOTE_ALL,
            )
            for row in [["id", "full name", "last"], *rows]:
                writer.writerows([row] + [rng.choice([[], ["", "", ""]])] * rng.randrange(2))
            encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
            saved = text.getvalue().removesuffix(rng.choice([ending, ""]))
            self.write(f"in/t{number}.csv", saved.encode(encoding))
            subject = f'rr:template "{number}/{{id}}"'
            maps.append(triples_map(f"t{number}", subject, 'rr:column "full name"', name=number))
            for key, name, _ in (row for row in rows if row[1]):
                expected += f"<{number}/{key}> :p0 {json.dumps(name, ensure_ascii=False)} .\n"
        self.map("in", *self.mapping(*maps))
        self.assert_holds(expected)

    def test_spreadsheet_and_hand_written_variants_are_accepted(self):
        for content, options in [
            ("sep=;\r\nid;name\r\n007;é,b\r\n", ()),
            ('\n id , name ,,\n007, "é,b" ,,\n \n\x1a', ()),
            ('"","id","name"\n"1","007","é,b"\n', ()),
            ('"id"; "name"\n007; é,b\n', ()),
            ("n; id; name\n1; 007; é,b\n", ()),
            ("id;name;a,b,c,d\n007;é,b;,,\n", ("--delimiter", ";")),
            ("id;name\n007;é,b".encode("cp1252"), ("--encoding", "windows-1252")),
        ]:
            self.map_text(content, *options)
            self.assertEqual(self.objects("p0"), {"007": '"é,b"'}, content)

    def test_other_spaces_belong_to_their_values(self):
        self.map_text('id, name\n1," a"\n2,  b \n')
        self.assertEqual(self.objects("p0"), {"1": '" a"', "2": '" b "'})
        self.map_text("id,name\n1, a\n")
        self.assertEqual(self.objects("p0"), {"1": '" a"'})

    def test_an_error_is_located(self):
        for content, message in [
            ('id,name\n1,"a\nb"\n2,b,c\n', ":4:5: error: this row has 3 fields, but the header"),
            ("id;name\r\n\r\n1\r\n", ":3:2: error: this row has 1 field,"),
            ('id,name\n1,"a\n2,b\n', ":2:3: error: this quote is never closed"),
            ('id,name\n1,"a"b\n', ":2:6: error: there is text after a closing quote"),
            (b"id,name\n1,caf\xe9\n", ":2:6: error: the text is not valid UTF-8"),
            ("id,name,ID\n", ':1:9: error: duplicate column name "ID"'),
            ("id,,name\n", ":1:4: error: column 2 has no name"),
            ("id,name,\n1,a,b\n", ":2:5: error: there is a value in column 3"),
            ("Title\nid;name\n1;a\n", ":2:4: error: this row has 2 fields"),
            ('id,name\n1,"' + "x\n" * 2_000_000, ":2:1: error: this row exceeds the memory"),
        ]:
            self.write("in/t.csv", content)
            self.assertIn("in/t.csv" + message, self.map_error("in", "--memory", "64M"))

    def test_a_ragged_row_follows_on_error(self):
        content = "id,name\n1,a\n2,b,c\n\n3,d\n"
        report = self.map_text(content, "--on-error", "skip-statement", "--rejects", "bad")
        self.assertEqual(self.objects("p0"), {"1": '"a"', "3": '"d"'})
        self.assertEqual(report["errors"], {"ragged row": 1})
        self.assertEqual(report["left_out"], {"empty rows left out": 1})
        self.assertRegex((self.folder / "bad").read_text(), r"\A# in/t.csv:3:5: .*\n2,b,c\n\Z")
        report = self.map_text(content, "--on-error", "skip-file")
        self.assertEqual((report["statements"], report["skipped_files"]), (0, 1))

    def test_files_are_joined_and_those_not_needed_are_not_read(self):
        self.write("in/t.csv", "id,team\n1,r\n2,\n")
        self.write("in/Teams.TSV", "key\tid\nr\t9\n")
        self.write("in/ragged.csv", "a,b\n1\n")
        for name in ("in/notes.txt", "in/~$t.csv", "in/empty.csv"):
            self.write(name, "")
        maps = self.mapping(
            triples_map("t", BY_ID, joined("T", ("team", "key"))),
            triples_map("SELECT * FROM teams", BY_ID, name="T"),
        )
        self.assertEqual(self.map("in", *maps, "--temp", "scratch")["passed_over"], 3)
        self.assert_holds(":1 :p0 :9 .")
        self.assertEqual(list((self.folder / "scratch").iterdir()), [])

    def test_the_direct_mapping_of_one_file_has_a_blank_node_for_each_row(self):
        self.map(self.write("my list.csv", "rowid\n1\n1\n"))
        self.assert_holds('[] a <my%20list> ; <my%20list#rowid> "1" .' * 2)
