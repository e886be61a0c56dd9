// Tests the semantics of queries, their error messages, and the result formats.

#include <gtest/gtest.h>

#include "format/image/index_names.h"
#include "tests/support/loader/test_image.h"

namespace ingot {
namespace {

struct Case {
  const char* query;
  const char* expected;
};

constexpr Case kExpressions[] = {
    {"1 + 2 * 3 -1", "6"},
    {"1 / 3", "0.333333333333333333"},
    {"4 / 2", "2.0"},
    {"1 / 0", "-"},
    {"-1 / 0e0", R"("-INF"^^xsd:double)"},
    {"0.1 + 0.2 = 0.3", "true"},
    {"(1 / 3) * (1 / 3) * (1 / 3) > 0.037", "true"},
    {"9223372036854775807 + 1", "9223372036854775808"},
    {"9999999999999999999999999999999999999 + 1", "-"},
    {"100000000000000000000000000000000000000001 > 100000000000000000000000000000000000000000",
     "true"},
    {"'0.1'^^xsd:float = 0.1", "true"},
    {"'0.1'^^xsd:float = 0.1e0", "false"},
    {"'NaN'^^xsd:double != 'NaN'^^xsd:double", "true"},
    {"isNumeric('128'^^xsd:byte)", "false"},
    {"ROUND(-2.5)", "-2.0"},
    {"ROUND(0.49999999999999994e0)", "0.0E0"},
    {"CEIL(-0.5) + FLOOR(-0.5) + ABS(-3)", "2.0"},
    {"xsd:integer(' 012 ')", "12"},
    {"xsd:integer(-1.9e0)", "-1"},
    {"xsd:decimal('1e3')", "-"},
    {"xsd:unsignedByte(256)", "-"},
    {"xsd:string(1.0e2)", R"("100")"},
    {"xsd:boolean('0')", "false"},
    {"xsd:date('2024-02-28T24:00:00-05:00'^^xsd:dateTime)", R"("2024-02-29-05:00"^^xsd:date)"},
    {"xsd:date('2023-02-29')", "-"},
    {"YEAR('-0044-03-15'^^xsd:date)", "-44"},
    {"SECONDS('2020-01-01T00:00:01.25Z'^^xsd:dateTime)", "1.25"},
    {"TIMEZONE('2020-01-01T00:00:00+05:30'^^xsd:dateTime)", R"("PT5H30M"^^xsd:dayTimeDuration)"},
    {"'2020-01-01T01:00:00+01:00'^^xsd:dateTime = '2020-01-01T00:00:00Z'^^xsd:dateTime", "true"},
    {"'2020-01-01T01:00:00'^^xsd:dateTime > '2020-01-01T00:00:00Z'^^xsd:dateTime", "-"},
    {"NOW() = NOW() && NOW() > '2020-01-01T00:00:00Z'^^xsd:dateTime", "true"},
    {"SUBSTR('a😀cd'@en, 2, 2)", R"("😀c"@en)"},
    {"SUBSTR('abc', -1, 3)", R"("a")"},
    {"UCASE('straße')", R"("STRASSE")"},
    {"STRLEN('a\\n\\u00e9')", "3"},
    {"CONCAT('a'@en, 'b'@de)", R"("ab")"},
    {"STRBEFORE('abc'@en, 'x')", R"("")"},
    {"CONTAINS('abc'@en, 'b'@de)", "-"},
    {"ENCODE_FOR_URI('é /')", R"("%C3%A9%20%2F")"},
    {"MD5('abc')", R"("900150983cd24fb0d6963f7d28e17f72")"},
    {"REGEX('é٣', '^\\\\w\\\\d$')", "true"},
    {"REGEX('a', '(')", "-"},
    {"REPLACE('abab', '(a)b', '$1\\\\$')", R"("a$a$")"},
    {"REPLACE('ab', 'x*', '')", "-"},
    {"IRI('a b:c')", "-"},
    {"STRLANGDIR('a', 'EN', 'rtl')", R"("a"@en--rtl)"},
    {"CONCAT(LANG('a'@en--rtl), LANGDIR('a'@en--rtl))", R"("enrtl")"},
    {"<<( :a :b 01 )>> = TRIPLE(:a, :b, 1.0)", "true"},
    {"OBJECT(<<( :a :b <<( :c :d 'e f' )>> )>>)", R"(<<( :c :d "e f" )>>)"},
    {"TRIPLE(1, :b, :c)", "-"},
    {"1/0 || true", "true"},
    {"1/0 && true", "-"},
    {"2 IN (1/0, 2)", "true"},
    {"2 NOT IN (1/0, 3)", "-"},
    {"COALESCE(:unknown(1), IF(1, 'a', 1/0))", R"("a")"},
    {"sameTerm(BNODE('a'), BNODE('a')) && BNODE() != BNODE() && UUID() != UUID()", "true"},
};

TEST(Query, ExpressionsHaveTheValuesThatSparqlGivesThem) {
  const TestImage image("");
  for (const auto& [expression, expected] : kExpressions) {
    EXPECT_EQ(image.InOrder(std::string("SELECT (") + expression + " AS ?v) {}"), expected)
        << expression;
  }
}

constexpr char kData[] = R"(
  :a :p :b ; :n 1, 02 ; :has _:x .  :b :p :c ; :n 2.5 .  :c :p :a ; :n "ten" .  _:x :n 7 .
  :a :likes :b ~ :r {| :since 2020 |} .
  :g { :a :p :b, :d }  :h { :a :p :d . :d :in :h })";

constexpr Case kPatterns[] = {
    {"SELECT ?o { :a :p ?o }", ":b | :d"},
    {"SELECT ?g ?o { GRAPH ?g { :a :p ?o } }", ":g :b | :g :d | :h :d"},
    {"SELECT ?o FROM :g FROM :h { :a :p ?o }", ":b | :d"},
    {"SELECT ?g FROM NAMED :h { GRAPH ?g {} }", ":h"},
    {"SELECT ?s { GRAPH ?g { ?s ?p ?g } }", ":d"},
    {"SELECT ?g ?n { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s :p ?g } } }", ":g 2 | :h 1"},
    {"SELECT ?p { :a ?p :b }", ":likes | :p"},
    {"SELECT ?s ?p { ?s ?p :a }", ":c :p"},
    {"SELECT ?n { :a :n ?n FILTER(?n = 2) }", "02"},
    {"SELECT ?n { ?s :n ?n FILTER(?n > 1 && 2.5 >= ?n) }", "02 | 2.5"},
    {"SELECT ?s { ?s :p ?o FILTER(?o IN (:a, :a, :none)) }", ":c"},
    {"SELECT ?s { BIND(3 + 4 AS ?n) ?s :n ?n }", "_:x"},
    {"SELECT DISTINCT (COALESCE(?n, 3 + 4) AS ?v) { { _:any :has/:n ?n } UNION {} }", "7"},
    {"SELECT ?s ?n { ?s :p [] OPTIONAL { ?s :n ?n FILTER(?n > 2) } }",
     ":a - | :a - | :b 2.5 | :c -"},
    {"SELECT ?s { ?s :p :c { FILTER(BOUND(?s)) } }", ""},
    {"SELECT ?s { ?s :p :c MINUS { ?x :p ?y } }", ":b"},
    {"SELECT ?s { ?s :p ?o MINUS { VALUES (?s ?o) { (:a UNDEF) (UNDEF :a) } } }", ":b"},
    {"SELECT ?o { :a :p ?o FILTER NOT EXISTS { ?x :n ?n FILTER(?x = ?o) } }", ":d"},
    {"SELECT ?o { :b :p+ ?o }", ":a | :b | :c | :d"},
    {"SELECT ?s { ?s :p? :none }", ":none"},
    {"SELECT ?x { VALUES ?x { :none 7 } ?x :p* ?x }", "7"},
    {"SELECT ?x { ?x :p+ ?x }", ":a | :b | :c"},
    {"SELECT ?g ?o { GRAPH ?g { :a (:p|:in)+ ?o } }", ":g :b | :g :d | :h :d | :h :h"},
    {"SELECT ?o { :c !(:n|^:likes) ?o }", ":a | :b"},
    {"SELECT ?s (SUM(?n) AS ?t) (MAX(?n) AS ?m) { ?s :n ?n } GROUP BY ?s HAVING isIRI(?s)",
     R"(:a 3 02 | :b 2.5 2.5 | :c - "ten")"},
    {"SELECT (COUNT(*) AS ?n) (COUNT(DISTINCT ?s) AS ?d) (AVG(?x) AS ?v) { ?s :p ?o }", "4 3 -"},
    {"SELECT ?o ?y { << :a :likes ?o >> :since ?y }", ":b 2020"},
    {"SELECT ?r { ?s :likes ?o ~ ?r {| :since 2020 |} }", ":r"},
    {"SELECT ?t { :r ?p ?t FILTER isTRIPLE(?t) }", "<<( :a :likes :b )>>"},
    {"CONSTRUCT { ?s :q <<( ?s :p ?o )>>, 1 . 1 :q ?s } { VALUES ?s { :a } ?s :p ?o }",
     ":a :q 1 | :a :q <<( :a :p :b )>> | :a :q <<( :a :p :d )>>"},
    {"DESCRIBE ?s { ?s :has [] }",
     ":a :has _:x | :a :likes :b | :a :n 02 | :a :n 1 | :a :p :b | :a :p :d | _:x :n 7"},
    {"ASK { :a :p :c }", "no"},
};

TEST(Query, PatternsGiveTheSameSolutionsWithAnyIndexes) {
  for (const std::vector<std::string>& indexes : {{"pso", "pos"}, AllIndexes()}) {
    const TestImage image(kData, indexes);
    for (const auto& [query, expected] : kPatterns) {
      EXPECT_EQ(image.Sorted(query), expected) << query << " with " << JoinIndexes(indexes);
    }
  }
}

TEST(Query, OrderBySortsAcrossKindsOfTerms) {
  const TestImage image("");
  const std::string query =
      "SELECT ?v { VALUES ?v { 'a\\u0000' 'a' 10 -2 -2.5e0 9.5 0 true :a\\/b :a UNDEF } } ORDER "
      "BY ";
  EXPECT_EQ(image.InOrder(query + "?v"),
            R"(- | :a | :a/b | -2.5e0 | -2 | 0 | 9.5 | 10 | true | "a" | "a\u0000")");
  EXPECT_EQ(image.InOrder(query + "DESC(?v) LIMIT 3 OFFSET 1"), R"("a" | true | 10)");
}

TEST(Query, OptionsSelectTheVisibleStatements) {
  const TestImage image(":a :p 1 . :g { :a :p 2 }", {"pso", "pos"}, ":a :p 3 . :h { :a :p 1 }");
  const std::string query = "SELECT ?o { :a :p ?o }";
  EXPECT_EQ(image.Sorted(query), "1 | 2 | 3");
  EXPECT_EQ(image.Sorted(query, {.union_default_graph = false}), "1 | 3");
  EXPECT_EQ(image.Sorted(query, {.inferred = false}), "1 | 2");
  EXPECT_EQ(image.Sorted(query, {.dataset = {{"http://e/g"}}}), "2");
  EXPECT_EQ(image.Sorted(query, {.dataset = {{"http://www.ontotext.com/implicit"}}}), "1 | 3");
  EXPECT_EQ(image.Sorted("SELECT ?g { GRAPH ?g {} }", {.inferred = false}), ":g");
}

TEST(Query, ErrorsGiveLineAndColumn) {
  static constexpr Case kErrors[] = {
      {"SELECT * {\n  ?é ?p }", "query:2:9: error: expected a variable or a term, but found \"}\""},
      {"SELECT *\r\n{\r\n\r  ?é ?p }", "query:4:9: error: expected a variable or a term"},
      {"SELECT * { ?s ?p 'a }", "query:1:18: error: unterminated string"},
      {"ASK { ?s x:p ?o }", "query:1:10: error: the prefix \"x:\" is not declared"},
      {"ASK { <a> ?p ?o }", "query:1:7: error: this IRI is relative"},
      {"ASK { \xFF }", "query:1:7: error: invalid UTF-8"},
      {"INSERT DATA {}", "query:1:1: error: INSERT is SPARQL Update"},
      {"ASK { SERVICE :x {} }", "query:1:7: error: SERVICE is not supported"},
      {"SELECT ?o { ?s ?p ?o } GROUP BY ?s", "query:1:8: error: ?o is not a grouping key"},
      {"ASK { FILTER(SUM(1)) }", "query:1:14: error: an aggregate is not allowed here"},
      {"ASK { FILTER STR() }", "query:1:14: error: STR takes 1 argument"},
  };
  for (const auto& [query, expected] : kErrors) {
    try {
      TestImage::Parse(query);
      ADD_FAILURE() << query;
    } catch (const LocatedError& error) {
      EXPECT_TRUE(std::string(error.what()).starts_with(expected)) << error.what();
    }
  }
}

TEST(Query, AnExpressionThatAlwaysFailsGetsOneWarning) {
  const Query query = TestImage::Parse("ASK { FILTER(:f(1) || :f(2) || REGEX('a', '(a)\\\\1')) }");
  ASSERT_EQ(query.warnings().size(), 2);
  EXPECT_TRUE(
      query.warnings()[0].starts_with("query:1:14: warning: unknown function <http://e/f>"));
  EXPECT_TRUE(query.warnings()[1].starts_with("query:1:32: warning: this regular expression"));
}

TEST(Query, EachFormatEscapesSpecialText) {
  const TestImage image("");
  const std::string query =
      R"(SELECT * { VALUES (?a ?b) { ('=1,"<\n'@en -5) (UNDEF <<( :s :p 'x' )>>) } })";
  EXPECT_EQ(image.Written(query, "csv"),
            "a,b\r\n\"'=1,\"\"<\n\",-5\r\n,\"<<( <http://e/s> <http://e/p> \"\"x\"\" )>>\"\r\n");
  EXPECT_EQ(image.Written(query, "tsv"),
            "?a\t?b\n\"\\u003D1,\\\"<\\n\"@en\t-5\n\t<<( <http://e/s> <http://e/p> \"x\" )>>\n");
  EXPECT_EQ(
      image.Written(query, "json"),
      R"({"head":{"vars":["a","b"]},"results":{"bindings":[
{"a":{"type":"literal","value":"=1,\"<\n","xml:lang":"en"},)"
      R"("b":{"type":"literal","value":"-5","datatype":"http://www.w3.org/2001/XMLSchema#integer"}},
{"b":{"type":"triple","value":{"subject":{"type":"uri","value":"http://e/s"},)"
      R"("predicate":{"type":"uri","value":"http://e/p"},"object":{"type":"literal","value":"x"}}}}
]}}
)");
  const std::string xml = image.Written(query, "xml");
  EXPECT_NE(xml.find("<literal xml:lang=\"en\">=1,\"&lt;\n</literal>"), std::string::npos);
  EXPECT_NE(xml.find("<object><literal>x</literal></object></triple></binding>"),
            std::string::npos);
  EXPECT_THROW(image.Written("SELECT ('\\u0001' AS ?a) {}", "xml"), Error);
  EXPECT_EQ(image.Written("SELECT ('\\u001b\\u009b' AS ?a) (:b AS ?b) {}", "table"),
            "?a              ?b\n--------------  --\n\"\\u001B\\u009B\"  :b\n(1 row)\n");
  EXPECT_EQ(image.Written("CONSTRUCT { :s :p [] } {}", "nt"),
            "<http://e/s> <http://e/p> _:new-1 .\n");
}

}  // namespace
}  // namespace ingot
