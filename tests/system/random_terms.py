"""Seeded random terms in N-Quads form, most of them near a limit of a datatype or of a store."""

XSD = "http://www.w3.org/2001/XMLSchema#"
INTEGERS = """integer integer integer long int short byte positiveInteger negativeInteger
    nonNegativeInteger nonPositiveInteger unsignedLong unsignedInt unsignedShort
    unsignedByte""".split()
CHARACTERS = "aX z|\"\\'\n\r\t\f\b\0\x7f\xa0é€\u2028\ufffd\uffff😀"
SUBTAGS = """gb us latn hant 419 1996 a1 a1b2 abc min oed u x x a 1 co phonebk valencia
    toolongsubtag""".split()
ESCAPES = {code: f"\\u{code:04X}" for code in (*range(32), ord('"'), ord("\\"), 0xFFFF)}


def quoted(text):
    return f'"{text.translate(ESCAPES)}"'


class RandomTerms:
    def __init__(self, chance, rdf_1_2=False):
        self.chance = chance
        self.rdf_1_2 = rdf_1_2

    def pick(self, *choices):
        return self.chance.choice(choices)

    def rarely(self, usual, *others):
        return self.pick(*others) if self.chance.random() < 0.12 else usual

    def string(self, alphabet, most):
        return "".join(self.chance.choices(alphabet, k=self.chance.randint(0, most)))

    def digits(self, most):
        return self.string("00123456789", most)

    def sign(self):
        return self.pick("", "", "", "-", "-", "+")

    def integer(self):
        edge = 2 ** self.pick(0, 7, 8, 15, 16, 31, 32, 55, 56, 63, 64) + self.pick(-1, 0, 1)
        zeros = self.rarely("", "0", "0" * 17, "0" * 18)
        return self.sign() + zeros + self.pick(str(edge), self.digits(2), self.digits(21))

    def decimal(self):
        edge = str(2**47 + self.pick(-1, 0, 1))
        point = self.chance.randint(0, len(edge))
        return self.sign() + self.pick(
            self.digits(15),
            f"{self.digits(2)}.{self.digits(3)}",
            f"{self.digits(9)}.{self.digits(9)}",
            f"{edge[:point]}.{edge[point:]}{self.rarely('', '0')}",
            f"0.{'0' * self.chance.randint(124, 128)}{self.digits(2)}",
        )

    def floating_point(self):
        # Before Java 19, many numbers from 1E7 to 1E28 are printed with more digits than they need.
        exponent = self.pick(-324, -308, -78, -77, -46, -38, -4, -3, 0, 6, 38, 39, 76, 77, 308, 309)
        return self.sign() + self.pick(
            self.pick("INF", "NaN", "inf", "0.0", "0.0e0", "0", "4.9E-324", "1.4E-45", "1.0E7"),
            f"{self.digits(7)}.{self.digits(4)}{self.pick('', 'e0')}",
            f"0.00{self.digits(4)}{self.pick('', 'e0')}",
            f"{self.chance.randint(1, 9)}.{self.digits(5)}{self.rarely('E', 'e')}{exponent}",
            f"{self.chance.random() * 1000!r}{self.pick('', 'e0')}",
        )

    def date(self):
        year = self.rarely(
            f"{self.chance.randint(1, 8100):04}",
            *("0000", "-0000", "-0044", "7999", "8000", "02020", "999", "12020", "1900"),
            *("1000002020", "-1000000000", "2147483647", "3000002020"),
        )
        month = self.rarely(self.chance.randint(1, 12), 0, 2, 2, 13)
        return f"{year}-{month:02}-{self.rarely(self.chance.randint(1, 28), 0, 29, 30, 31, 32):02}"

    def time(self):
        clock = ":".join(f"{self.chance.randrange(limit):02}" for limit in (24, 60, 60))
        clock = self.rarely(clock, "24:00:00", "24:00:00", "24:00:01", "23:59:60", "1:02:03")
        fraction = self.pick("", "", f".{self.digits(4)}")
        tiny = f".{'0' * self.pick(20, 330)}1"
        return clock + self.rarely(fraction, f".{self.digits(9)}", ".5000000000000", tiny)

    def zone(self):
        hours, minutes = self.pick(0, 0, 1, 5, 13, 14), self.rarely(self.pick(0, 15, 30, 45), 1, 60)
        return self.pick("", "Z", f"+{hours:02}:{minutes:02}", f"-{hours:02}:{minutes:02}")

    def typed_literal(self):
        datatype, form = self.pick(
            (self.pick(*INTEGERS), self.integer),
            ("decimal", self.decimal),
            (self.pick("double", "float"), self.floating_point),
            ("date", lambda: self.date() + self.zone()),
            ("dateTime", lambda: f"{self.date()}T{self.time()}{self.zone()}"),
            ("dateTimeStamp", lambda: f"{self.date()}T{self.time()}{self.zone()}"),
            self.pick(
                ("boolean", lambda: self.pick("true", "false", "1", "0", "TRUE", "01", "")),
                ("time", lambda: self.time() + self.zone()),
                ("gYear", lambda: self.digits(5) + self.zone()),
                ("duration", lambda: f"P{self.digits(3)}DT{self.digits(2)}10.{self.digits(4)}S"),
                (self.pick("token", "anyURI", "hexBinary", "unknown"), self.integer),
            ),
        )
        text = form()
        at = self.chance.randint(0, len(text))
        text = self.rarely(text, text[:at] + self.pick(*"0.-+eZT: x٣") + text[at + 1 :])
        spaces = (" ", "\t", "\r\n", "\f", "\xa0")
        text = self.rarely("", *spaces) + text + self.rarely("", *spaces)
        return f"{quoted(text)}^^<{XSD}{datatype}>"

    def text(self):
        return quoted(self.string(CHARACTERS, self.rarely(8, 200)))

    def tagged_literal(self):
        language = self.pick("en", "zh", "sgn", "x", "i", "abcd", "english")
        tag = "-".join([language, *self.chance.choices(SUBTAGS, k=self.chance.randint(0, 5))])
        # Jena cannot hold two literals that differ only in their direction.
        direction = self.pick("", ("--ltr", "--rtl")[len(tag) % 2]) if self.rdf_1_2 else ""
        return f"{self.text()}@{tag}{direction}"

    def iri(self):
        return "<http://example.org/" + self.string("ab/#é😀\x7f", 4) + ">"

    def resource(self):
        return self.pick(self.iri(), self.iri(), "_:n" + self.string("aX_-é€😀", 3))

    def object(self):
        if self.rdf_1_2 and self.chance.random() < 0.2:
            return f"<<( {self.resource()} {self.iri()} {self.object()} )>>"
        return self.pick(
            *[self.typed_literal] * 8,
            self.tagged_literal,
            self.text,
            self.resource,
            lambda: f"{self.text()}^^{self.iri()}",
        )()
