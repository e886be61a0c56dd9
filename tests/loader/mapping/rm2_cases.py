"""RM2 and its expressions, as they must work on every database. To be mixed into a MapCase."""

import random
from collections import defaultdict
from urllib.parse import unquote

from map_case import BASE, ROOT, TYPE, sql_text

SCHEMA = (ROOT / "configs/rm2/schema.sql").read_text(encoding="utf-8")
EXAMPLE = (ROOT / "configs/rm2/example.sql").read_text(encoding="utf-8")

# The rows of the worked examples in "Mapping of the descriptive logic into RDF using binary
# relational data model".
NAMES = {
    "Concept": {1: "C", 2: "D", 3: "E", 4: "F"},
    "Role": {56: "R", 67: "S", 89: "T", 34: "Z", 23: "U"},
    "CIndividual": dict(enumerate(["abc", "def", "aaa", "bbb", "ccc", "ddd"], 100)),
}
PAIRS = range(10, 16)
LINKS = [
    ("Domain", "CFK", "RFK", [(1, 56), (2, 67)]),
    ("Range", "CFK", "RFK", [(2, 56), (1, 67)]),
    ("LinkCI", "CFK", "CIFK", [(1, 100), (1, 101), (2, 102), (2, 103), (2, 104), (2, 101)]),
    ("LinkRRI", "RFK", "RIFK", list(zip([56, 56, 67, 67, 67, 56], PAIRS, strict=True))),
    ("Predecessor", "CIFK", "RIFK", list(zip([100, 101, 102, 103, 104, 100], PAIRS, strict=True))),
    ("Successor", "CIFK", "RIFK", list(zip([102, 103, 100, 101, 101, 104], PAIRS, strict=True))),
    ("ConceptEquivalence", "CForFK", "CIsFK", [(3, 4)]),
    ("ConceptNesting", "CInFK", "COutFK", [(3, 1)]),
    ("RoleNesting", "RInFK", "ROutFK", [(89, 56)]),
    ("RoleEquivalence", "RForFK", "RIsFK", [(89, 34)]),
    ("CIEquivalence", "CIForFK", "CIIsFK", [(105, 104)]),
]


def knowledge_base(names, pairs, links):
    script = SCHEMA
    for table, rows in names.items():
        for key, name in rows.items():
            transitive = {"Role": ", 'Yes'" if name == "U" else ", 'No'"}.get(table, "")
            script += f"INSERT INTO {table} VALUES ({key}, {sql_text(name)}{transitive});"
    script += "".join(f"INSERT INTO RIndividual VALUES ({key});" for key in pairs)
    for table, *_, rows in links:
        script += "".join(f"INSERT INTO {table} VALUES {row};" for row in rows)
    return script


class RandomInterpretation:
    """Generates expressions, and computes their extensions from the set-theoretic semantics."""

    def __init__(self, seed):
        rng = self.rng = random.Random(seed)
        self.all = {"a", "b", "c", "O'Neil", "x y", "7", "é"}
        order = sorted(self.all)
        self.square = {(a, b) for a in order for b in order}
        self.concepts = {n: set(rng.sample(order, rng.randrange(7))) for n in ("C", "D", "or")}
        sizes = {"R": 7, "has-part": 16, "S": rng.randrange(3)}
        self.roles = {n: set(rng.sample(sorted(self.square), k)) for n, k in sizes.items()}

    def script(self):
        keys = {name: key for key, name in enumerate(sorted(self.all))}
        # One pair is stored twice, and must count once.
        pairs = [(r, *pair) for r, role in enumerate(self.roles.values()) for pair in sorted(role)]
        pairs.append(pairs[0])
        members = [
            (c, keys[a]) for c, members_of in enumerate(self.concepts.values()) for a in members_of
        ]
        tables = {"Concept": self.concepts, "Role": self.roles, "CIndividual": keys}
        links = [
            ("LinkCI", members),
            ("LinkRRI", [(role, key) for key, (role, _, _) in enumerate(pairs)]),
            ("Predecessor", [(keys[a], key) for key, (_, a, _) in enumerate(pairs)]),
            ("Successor", [(keys[b], key) for key, (_, _, b) in enumerate(pairs)]),
        ]
        names = {table: dict(enumerate(rows)) for table, rows in tables.items()}
        return knowledge_base(names, range(len(pairs)), links)

    def pick(self, *choices):
        notations, extension = self.rng.choice(choices)
        return "(" + self.rng.choice(notations.split(" | ")) + ")", extension

    def concept(self, depth):
        if depth == 0:
            some = self.rng.sample(sorted(self.all), 2)
            return self.pick(
                ("Thing | ⊤", self.all),
                ("Nothing | ⊥", set()),
                ("{" + ", ".join(map(sql_text, some)) + "}", set(some)),
                ("C", self.concepts["C"]),
                ("D | 'D'", self.concepts["D"]),
                ('"or"', self.concepts["or"]),
            )
        (c, C), (d, D) = self.concept(depth - 1), self.concept(self.rng.randrange(depth))
        r, R = self.role(self.rng.randrange(depth))
        n = self.rng.randrange(4)

        def having(test):
            return {a for a in self.all if test({b for x, b in R if x == a})}

        return self.pick(
            (f"not {c} | ¬{c}", self.all - C),
            (f"{c} and {d} | {c}⊓{d}", C & D),
            (f"{c} or {d} | {c} ⊔ {d}", C | D),
            (f"{r} some {c} | ∃{r}.{c}", having(lambda next: next & C)),
            (f"{r} only {c} | ∀{r}.{c}", having(lambda next: next <= C)),
            (f"{r} value 7", having(lambda next: "7" in next)),
            (f"{r} min {n} | ≥{n}{r}", having(lambda next: len(next) >= n)),
            (f"{r} max {n} | <= {n} {r}", having(lambda next: len(next) <= n)),
            (f"{r} min {n} {c} | ≥{n} {r}.{c}", having(lambda next: len(next & C) >= n)),
            (f"{r} max {n} {c} | ≤{n}{r}.{c}", having(lambda next: len(next & C) <= n)),
            (f"{r} exactly {n} {c} | ={n}{r}.{c}", having(lambda next: len(next & C) == n)),
        )

    def role(self, depth):
        if depth == 0:
            return self.pick(*self.roles.items())
        (r, R), (s, S) = self.role(depth - 1), self.role(self.rng.randrange(depth))
        c, C = self.concept(depth - 1)

        def chain(first, second):
            return {(a, d) for a, b in first for c, d in second if b == c}

        closure = set(R)
        for _ in self.all:
            closure |= chain(closure, R)
        return self.pick(
            (f"inverse {r} | {r}⁻ | {r}¯ | {r}^-", {(b, a) for a, b in R}),
            (f"not {r} | ¬{r}", self.square - R),
            (f"{r} and {s} | {r} ⊓ {s}", R & S),
            (f"{r} or {s} | {r}⊔{s}", R | S),
            (f"{r} o {s} | {r}∘{s} | {r} ◦ {s}", chain(R, S)),
            (f"id{c}", {(a, a) for a in C}),
            (f"{r}+ | {r}⁺", closure),
            (f"{r}* | {r}∗", closure | {(a, a) for a in self.all}),
        )


class Rm2Cases:
    def extensions(self, database, concepts=(), roles=()):
        args = [f"--concept=c{index}={text}" for index, text in enumerate(concepts)]
        args += [f"--role=r{index}={text}" for index, text in enumerate(roles)]
        self.map(database, *args)
        found = defaultdict(set)
        for line in self.statements():
            s, p, o = (unquote(term[len(BASE) + 1 : -1]) for term in line.split(" "))
            found[o if TYPE in line else p].add(s if TYPE in line else (s, o))
        names = [f"c{i}" for i in range(len(concepts))] + [f"r{i}" for i in range(len(roles))]
        return [found[name] for name in names]

    def test_random_expressions_match_their_set_semantics(self):
        for seed in range(4):
            model = RandomInterpretation(seed)
            concepts = [model.concept(1 + i % 4) for i in range(40)]
            roles = [model.role(1 + i % 4) for i in range(20)]
            texts = [[text for text, _ in some] for some in (concepts, roles)]
            found = self.extensions(self.database(model.script()), *texts)
            for (text, expected), actual in zip(concepts + roles, found, strict=True):
                self.assertEqual(actual, expected, f"seed {seed}: {text}")

    def test_the_tables_of_the_paper_give_its_graph(self):
        self.map(self.database(knowledge_base(NAMES, PAIRS, LINKS)), "--mapping", "rm2")
        tables = {key: table for table, rows in NAMES.items() for key in rows}
        tables |= dict.fromkeys(PAIRS, "RIndividual")

        def node(key, table=None):
            return f"<http://example.com/Ch#/{table or tables[key]}/{key}>"

        graph = "@prefix ex: <http://example.com/Ch#> ."
        for key, table in tables.items():
            own = f"ex:RIPK {key}" if key in PAIRS else f'ex:name "{NAMES[table][key]}"'
            if table == "Role":
                own += ' ; ex:IsTransitive "Yes"' if key == 23 else ' ; ex:IsTransitive "No"'
            graph += f"{node(key)} a ex:{table} ; {own} .\n"
        for table, first, second, rows in LINKS:
            for a, b in rows:
                graph += f"{node(f'{a};{b}', table)} a ex:{table} ;"
                graph += f" ex:{first} {node(a)} ; ex:{second} {node(b)} .\n"
        self.assert_holds(graph)

    def test_the_expressions_of_the_paper_give_the_graph_of_their_owl_assertions(self):
        everyone = " ".join(NAMES["CIndividual"].values())
        concepts = {
            "C": "abc def",
            "¬C": "aaa bbb ccc ddd",
            "C ⊔ D": "abc def aaa bbb ccc",
            "C ⊓ D": "def",
            # The paper gives bbb and aaa for these two, but neither has an R-successor.
            "∃R.C": "",
            "≥2R.C": "",
            "∃S.C": "aaa bbb ccc",
            # The paper's formula would give the empty set.
            "∀R.C": "aaa bbb ccc ddd",
            "≥2R": "abc",
            "≤1R": "def aaa bbb ccc ddd",
            "≤1R.C": everyone,
        }
        args = [f"--concept=c{index}={text}" for index, text in enumerate(concepts)]
        database = self.database(knowledge_base(NAMES, PAIRS, LINKS))
        self.map(database, *args, "--role", "r=R", "--role", "<urn:back>=R⁻")
        graph = ":abc :r :aaa, :ccc . :def :r :bbb ."
        graph += " :aaa <urn:back> :abc . :ccc <urn:back> :abc . :bbb <urn:back> :def ."
        for index, names in enumerate(concepts.values()):
            graph += "".join(f" :{name} a :c{index} ." for name in names.split())
        self.assert_holds(graph)

    def test_operators_bind_as_documented(self):
        concepts = {
            "Town and liesOn min 2 River": {"Passau", "Belgrade", "Koblenz"},
            "Sea or Town and Capital": {"Black Sea", "North Sea", "Belgrade", "Vienna"},
            "not flowsInto some River and River": {"Danube", "Rhine"},
            "inverse liesOn some Capital": {"Danube", "Sava"},
            "∃liesOn∘flowsInto⁺.{'North Sea'} ⊔ {Wien}": {"Koblenz", "Wien"},
            "≥2 flowsInto- ⊓ River": {"Danube"},
        }
        found = self.extensions(self.database(SCHEMA + EXAMPLE), list(concepts))
        self.assertEqual(dict(zip(concepts, found, strict=True)), concepts)

    def test_long_and_deep_expressions_are_answered(self):
        texts = ["¬" * 998 + "Sea", " or ".join(["Sea"] * 500), "∃flowsInto" + "+" * 30 + ".Sea"]
        found = self.extensions(self.database(SCHEMA + EXAMPLE), texts)
        self.assertEqual([len(members_of) for members_of in found], [2, 2, 6])

    def test_a_bad_expression_is_shown_with_its_position(self):
        database = self.database(SCHEMA + EXAMPLE)
        for text, status, cause in [
            ("X=Town and Rivr", 1, 'Concept has no Name "Rivr"\n  Town and Rivr\n           ^'),
            ("X=Town some Town", 1, 'Role has no Name "Town"'),
            ("X={Paris}", 1, 'CIndividual has no Name "Paris"'),
            ("X=(Town", 2, 'expected ")"\n  (Town\n       ^'),
            ("X=liesOn+", 2, "expected a concept, but this is a role"),
            ("X=liesOn min 99999999999999999999", 2, "a smaller number"),
            ("X=" + "(" * 5000, 2, "1,000 names and symbols"),
            ("Town", 2, "NAME=EXPRESSION"),
        ]:
            self.assertIn(cause, self.map_error(database, "--concept", text, status=status))
