#include <gtest/gtest.h>

#include "tests/support/syntax/documents.h"

namespace ingot {
namespace {

using namespace std::string_literals;

std::string Version1(const std::string& records) { return "BRDF\0\0\0\1"s + records + '\x7F'; }
std::string Version2(const std::string& records) {
  return "BRDF\0\0\0\2\5UTF-8"s + records + '\x7F';
}

std::string Utf16(std::u16string_view text) {
  std::string bytes = "\0\0\0"s + static_cast<char>(text.size());
  for (const char16_t unit : text) bytes += {static_cast<char>(unit >> 8), static_cast<char>(unit)};
  return bytes;
}

ReadResult ReadBinary(const std::string& bytes) {
  ReadOptions options = OptionsFor(Syntax::kBinaryRdf);
  options.keep_going = true;
  return ReadDocument(bytes, options);
}

TEST(BinaryRdf, BothVersionsAreReadAndOnlyBadStatementsAreSkipped) {
  const std::string iri = "\1\3x:i";
  const std::string good = "\1" + iri + iri + iri + '\0';
  const std::string wide = "\1" + Utf16(u"x:i");
  const std::pair<std::string, std::string_view> cases[] = {
      {"", ""},
      {Version1("\2" + Utf16(u"note") + "\3\0\0\0\x2A"s + wide + "\1\6\0\0\0\x2A"s + wide + "\4" +
                Utf16(u"é😀\n") + Utf16(u"EN") + "\2" + Utf16(u"g")),
       R"(<x:i> <x:i> "é😀\n"@en _:g)"},
      {Version1("\1" + wide + wide + "\3" + Utf16(u"\xD83D") + '\0'), "!0:0 bad character"},
      {Version2("\3\x81\1" + iri + "\3\x81\1\2\1z\1\6\x81\1" + iri + "\5\1z\3x:t\0"s),
       R"(_:z <x:i> "z"^^<x:t>)"},
      {Version2("\1" + iri + iri + "\7" + iri + iri + "\7" + iri + iri + "\3\0\0"s),
       R"(<x:i> <x:i> <<( <x:i> <x:i> <<( <x:i> <x:i> "" )>> )>>)"},
      {Version2("\1\7" + iri + iri + iri + iri + iri + '\0' + good),
       "<x:i> <x:i> <x:i>; !0:0 misplaced term"},
      {Version2("\3\1\1\3x: " + good + "\1\6\1" + iri + iri + '\0'),
       "<x:i> <x:i> <x:i>; !0:0 bad IRI"},
      {Version2("\1" + iri + iri + "\3\1\xFF\0"s), "!0:0 bad character"},
      {Version2("\1\6\5"), "!!0:0 bad BinaryRDF"},
      {Version2("\1" + iri + iri + "\3\xFF\xFF\xFF\xFF\7"), "!!0:0 term too large"},
      {Version2("\1" + Repeat("\7", kMaxNesting + 1)), "!!0:0 nesting too deep"},
      {Version1("") + Version2(good), "<x:i> <x:i> <x:i>"},
      {Version2("") + "x", "!!0:0 bad BinaryRDF"},
      {"BRDF\0\0\0\3\x7F"s, "!!0:0 bad BinaryRDF"},
  };
  for (const auto& [bytes, expected] : cases) {
    EXPECT_EQ(Summary(ReadBinary(bytes)), expected) << testing::PrintToString(bytes);
  }
}

TEST(BinaryRdf, AFileThatIsTruncatedAnywhereIsRejected) {
  const std::string reference = Version2("\0\1x\2x:\1\1\3x:s\1\3x:p\3\1o\0"s);
  ASSERT_EQ(ReadBinary(reference).Content(), "<x:s> <x:p> \"o\" .\nx: x:\n");
  for (size_t size = 1; size < reference.size(); ++size) {
    EXPECT_TRUE(ReadBinary(reference.substr(0, size)).diagnostics.at(0).fatal) << size;
  }
}

}  // namespace
}  // namespace ingot
