#include <gtest/gtest.h>

#include "base/error.h"
#include "tests/format/stream/test_inputs.h"
#include "tests/support/folders.h"

namespace ingot {
namespace {

using namespace std::string_literals;

const DocumentOpenOptions kOneThread{.memory_bytes = kAmpleMemory};

InputDocument Open(const std::string& path, const DocumentOpenOptions& options = kOneThread) {
  return OpenDocuments(LocalFileSystem(), path, options)->Next().value_or(InputDocument{});
}

TEST(FormatDetection, SyntaxIsDetectedFromNameAndContent) {
  const std::string triple = "<urn:s> <urn:p> \"a \\\" b\"@en .\n";
  const std::string quad = "_:s <urn:p> \"1\"^^<urn:t> _:g.\n";
  const std::string turtle = "# Note\n@prefix : <urn:> .\n";
  const std::string rdf = "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'/>";
  const std::string cases[][3] = {
      {"a.nt", turtle, "nt"},
      {"a.TTL.GZ", quad, "ttl"},
      {"a.n3", turtle, "n3"},
      {"a.nq", "", "nq"},
      {"a", triple, "nq"},
      {"a", RandomTriples(200'000) + quad, "nq"},
      {"a", triple + "oops\n" + quad, "nq"},
      {"a", "<urn:s> <urn:p> <<( <urn:s> <urn:p> _:o )>> <urn:g> .", "nq"},
      {"a", triple + turtle, "trig"},
      {"a", "<s> <p> <o> .", "trig"},
      {"a", "PREFIX : <urn:>", "trig"},
      {"a.owl", turtle, "trig"},
      {"a.ttl", "<html> <p> </html2> .", "ttl"},
      {"a.ttl", "<s><p></o>.", "ttl"},
      {"a.trig", "{ <s> <p> <o> }", "trig"},
      {"a.nt", "<urn:s> <urn:p> \"\0\0\0\1\" ."s, "nt"},
      {"a.ttl", "#" + std::string(9000, 'x') + "\n" + turtle, "ttl"},
      {"a.ttl", rdf, "rdfxml"},
      {"a", "<?xml version='1.0'?><!DOCTYPE r [<!-- it's --><!ENTITY e '<html>'>]>" + rdf,
       "rdfxml"},
      {"a.xml", "<!-- <RDF> -->\n<TriX xmlns='urn:x'/>", "trix"},
      {"a.rdf", "<e:Thing xmlns:e='urn:e'/>", "rdfxml"},
      {"a.json", "[ {\"@id\": \"urn:s\"} ]", "jsonld"},
      {"a.jsonld", "[]", "jsonld"},
      {"a.jsonld", "{}", "jsonld"},
      {"a.jsonld", "[[{\"urn:p\": \"<b>\"}]]", "jsonld"},
      {"a.nt", "BRDF\0\0\0\2"s, "brf"},
  };
  const TestFolder folder;
  for (const auto& [name, content, syntax] : cases) {
    const InputDocument document = Open(folder.Write(name, content));
    EXPECT_EQ(document.not_rdf_reason, "") << content.substr(0, 80);
    EXPECT_EQ(SyntaxName(document.syntax), syntax) << content.substr(0, 80);
  }
  EXPECT_EQ(Open(folder.Write("a.nt", turtle), {.syntax = Syntax::kTurtle}).syntax,
            Syntax::kTurtle);
}

TEST(FormatDetection, NonRdfContentIsIdentified) {
  const std::string cases[][3] = {
      {"a.ttl", "\n<!DOCTYPE html>\n<title>404</title>", "HTML page"},
      {"a.nt.gz", "<html>\r\n<head><title>404 Not Found</title></head>", "HTML page"},
      {"a.rdf", "<HTML lang=en>", "HTML page"},
      {"a.ttl", "<?xml version='1.0'?><Error><Code>AccessDenied</Code></Error>", "<Error>"},
      {"a.ttl", "version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "Git LFS"},
      {"a.ttl", "{\"message\": \"Not Found\"}", "JSON"},
      {"a.owl", "<Ontology xmlns='http://www.w3.org/2002/07/owl#'/>", "OWL/XML"},
      {"a.owl", "Prefix(:=<urn:>)\nOntology()", "functional"},
      {"a.hdt", "$HDT\1<http://purl.org/HDT/hdt#HDTv1>", "HDT"},
      {"a.nt", "\x89PNG\r\n\x1A\n\0\0\0\rIHDR"s, "binary"},
      {"a.rdf", "<?xml version='1.0' encoding='runes'?><a/>", "runes"},
  };
  const TestFolder folder;
  for (const auto& [name, content, word] : cases) {
    const InputDocument document = Open(folder.Write(name, content));
    EXPECT_NE(document.not_rdf_reason.find(word), std::string::npos) << content;
    EXPECT_EQ(document.text, nullptr);
  }
}

TEST(Encodings, AllTextBecomesUtf8) {
  const std::string declaration = "<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?><!--";
  const std::string cases[][3] = {
      {"\xEF\xBB\xBF#é", "latin1", "#é"},
      {"\xFF\xFE#\0\xE9\0"s, "latin1", "#é"},
      {"\xFE\xFF\0#\xD8\x3D\xDE\0"s, "", "#😀"},
      {"#\0\x2D\x4E"s, "", "#中"},
      {"\0#\0\xE9"s, "", "#é"},
      {"\xFF\xFE\0\0#\0\0\0"s, "", "#"},
      {"\0\0\0#\0\0\0\xE9"s, "", "#é"},
      {"#\x80", "windows-1252", "#€"},
      {"#a", "cp1258", "#a"},
      {declaration + "\xE9", "", declaration + "é"},
      {"#\x81!", "windows-1252", "#\xFF!"},
      {"#\0\0\xD8!\0?"s, "", "#\xFF!\xFF"},
  };
  const TestFolder folder;
  for (const auto& [bytes, encoding, text] : cases) {
    EXPECT_EQ(ReadOnlyDocument(folder.Write("a.ttl", bytes), {.encoding = encoding}, 1), text);
  }
  EXPECT_NO_THROW(CheckEncoding("Shift_JIS"));
  EXPECT_THROW(CheckEncoding("runes"), UsageError);
  EXPECT_THROW(CheckEncoding("ASCII//IGNORE"), UsageError);
}

TEST(Encodings, ACharacterMaySpanTwoReads) {
  std::string bytes = "#\0"s;
  std::string text = "#";
  for (int i = 0; i < 50'000; ++i) {
    bytes += "\x3D\xD8\0\xDE"s;
    text += "😀";
  }
  const TestFolder folder;
  EXPECT_TRUE(ReadOnlyDocument(folder.Write("a.nt", bytes), kOneThread) == text);
}

TEST(DocumentIterator, OnlyAFileOfUtf8IsPlain) {
  const TestFolder folder;
  const InputDocument with_bom = Open(folder.Write("a b.nt", "\xEF\xBB\xBF# a"));
  EXPECT_NE(with_bom.plain_file, nullptr);
  EXPECT_EQ(with_bom.text_offset, 3);
  EXPECT_EQ(with_bom.iri, "file://" + folder / "a%20b.nt");

  const InputDocument compressed =
      Open(folder.Write("a b.nt.gz", CompressText(Compression::kGzip, "# a")));
  EXPECT_EQ(compressed.plain_file, nullptr);
  EXPECT_EQ(compressed.iri, with_bom.iri);
  EXPECT_EQ(ReadAll(*compressed.text), "# a");

  EXPECT_EQ(Open(folder.Write("a.nt", "#\0"s)).plain_file, nullptr);
  EXPECT_EQ(Open(FilledPipe("# a").path()).plain_file, nullptr);
}

}  // namespace
}  // namespace ingot
