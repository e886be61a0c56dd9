// Compares the parser with the W3C test suites and with Serd.

#include <gtest/gtest.h>
#include <serd/serd.h>

#include <algorithm>
#include <set>

#include "base/file_system.h"
#include "format/rdf/term.h"
#include "tests/support/folders.h"
#include "tests/support/syntax/reading.h"

namespace ingot {
namespace {

std::optional<Syntax> TextSyntaxOf(const std::string& name) {
  const std::optional<Syntax> syntax = SyntaxOfExtension(name.substr(name.rfind('.') + 1));
  return syntax && IsTurtleFamily(*syntax) ? syntax : std::nullopt;
}

TEST(TextSuites, EveryW3cTestPassesSequentiallyAndInFragments) {
  const std::optional<std::string> root = OutsideSuite("w3c-rdf");
  if (!root) GTEST_SKIP() << "The W3C's RDF tests are absent.";
  const auto read = [&](const std::string& name) {
    return ReadFile(LocalFileSystem(), *root + "/" + name);
  };
  size_t tests = 0;
  for (const auto& row : ReadTsvRows(*root + "/index.tsv")) {
    const std::string &kind = row[2], &input = row[3], &expected = row[4];
    if (!TextSyntaxOf(input)) continue;
    SCOPED_TRACE(input);
    ++tests;
    ReadOptions options = OptionsFor(TextSyntaxOf(input).value_or(Syntax::kNQuads));
    options.base = row[5];
    const std::string text = read(input);
    const ReadResult result = ReadText(text, options);
    EXPECT_EQ(result.diagnostics.size(), kind == "negative" ? 1 : 0) << result.Content();
    if (kind == "c14n") {
      EXPECT_EQ(result.AsNQuads(), read(expected));
    } else if (kind == "eval") {
      EXPECT_EQ(WithoutLabels(result.statements),
                WithoutLabels(ReadText(read(expected), OptionsFor(Syntax::kNQuads)).statements));
    }
    options.lenient = kind != "negative";  // --lenient must not change valid input.
    EXPECT_EQ(ReadText(text, options, {BoundariesEvery(1 + text.size() / 16, text), 1}).Content(),
              result.Content());
  }
  EXPECT_GT(tests, 1000);
}

class SerdResult {
 public:
  SerdResult(const std::string& text, const ReadOptions& options) {
    const SerdNode base = serd_node_from_string(SERD_URI, Bytes(options.base));
    environment_.reset(serd_env_new(&base));
    const std::unique_ptr<SerdReader, decltype(&serd_reader_free)> reader(
        serd_reader_new(options.syntax == Syntax::kNQuads ? SERD_NQUADS : SERD_TRIG, this, nullptr,
                        OnBase, OnPrefix, OnStatement, nullptr),
        serd_reader_free);
    EXPECT_LE(serd_reader_read_string(reader.get(), Bytes(text)), SERD_FAILURE);
  }

  std::vector<std::string> statements;

 private:
  static const uint8_t* Bytes(const std::string& text) {
    return reinterpret_cast<const uint8_t*>(text.c_str());
  }
  static std::string Text(const SerdNode* node) {
    return {reinterpret_cast<const char*>(node->buf), node->n_bytes};
  }
  static SerdResult& Self(void* handle) { return *static_cast<SerdResult*>(handle); }

  static SerdStatus OnBase(void* handle, const SerdNode* iri) {
    return serd_env_set_base_uri(Self(handle).environment_.get(), iri);
  }
  static SerdStatus OnPrefix(void* handle, const SerdNode* name, const SerdNode* iri) {
    return serd_env_set_prefix(Self(handle).environment_.get(), name, iri);
  }
  static SerdStatus OnStatement(void* handle, SerdStatementFlags, const SerdNode* graph,
                                const SerdNode* subject, const SerdNode* predicate,
                                const SerdNode* object, const SerdNode* datatype,
                                const SerdNode* language) {
    SerdResult& self = Self(handle);
    std::string line = self.Resource(subject) + " " + self.Resource(predicate) + " ";
    if (object->type != SERD_LITERAL) {
      line += self.Resource(object);
    } else if (language != nullptr) {
      AppendLanguageLiteral(line, Text(object), Text(language));
    } else if (datatype != nullptr) {
      AppendTypedLiteral(line, Text(object), self.Resource(datatype));
    } else {
      AppendLiteral(line, Text(object));
    }
    self.statements.push_back(graph == nullptr ? line : line + " " + self.Resource(graph));
    return SERD_SUCCESS;
  }

  std::string Resource(const SerdNode* node) const {
    if (node->type == SERD_BLANK) return "_:" + Text(node);
    SerdNode full = serd_env_expand_node(environment_.get(), node);
    std::string term = "<" + Text(&full) + ">";
    serd_node_free(&full);
    return term;
  }

  std::unique_ptr<SerdEnv, decltype(&serd_env_free)> environment_{nullptr, serd_env_free};
};

TEST(TextSuites, PublishedFilesReadAsSerdReadsThem) {
  const std::optional<std::string> root = OutsideSuite("real");
  if (!root) GTEST_SKIP() << "The published files are absent.";
  size_t files = 0;
  for (const auto& row : ReadTsvRows(*root + "/expected.tsv")) {
    // Larger files would take long and add no coverage.
    if (!TextSyntaxOf(row[0]) || std::stoul(row[1]) > 20'000) continue;
    SCOPED_TRACE(row[0]);
    ++files;
    const ReadOptions options = OptionsFor(TextSyntaxOf(row[0]).value_or(Syntax::kNQuads));
    const std::string text = ReadFile(LocalFileSystem(), *root + "/" + row[0]);
    const auto ours = WithoutLabels(
        ReadText(text, options, {PredictedBoundaries(20'000, text, options.syntax), 2}).statements);
    EXPECT_EQ(ours.size(), std::stoul(row[1]));
    EXPECT_TRUE(ours == WithoutLabels(SerdResult(text, options).statements));
  }
  EXPECT_GT(files, 5);
}

}  // namespace
}  // namespace ingot
