// Tests fragmentation, speculative parsing and the parser's limits.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

#include "base/error.h"
#include "tests/support/syntax/reading.h"

namespace ingot {
namespace {

std::string Repeat(std::string_view text, size_t times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

// Generates valid documents, and optionally corrupts them.
class DocumentGenerator {
 public:
  DocumentGenerator(uint32_t seed, Syntax syntax) : random_(seed), syntax_(syntax) {}

  std::string Document(bool corrupted) {
    std::string text = syntax_ < Syntax::kTurtle ? "" : "@prefix p: <x:> . @prefix : <y:> .\n";
    for (int i = 0; i < 12; ++i) text += syntax_ < Syntax::kTurtle ? Line() : Block();
    for (int i = 0; corrupted && i < 4; ++i) {
      text.replace(RandomBelow(text.size()), RandomBelow(3),
                   Pick({"", "\"", "\\", " ", "\n", "\r", "<", ">", "{", "}", ".", "\xC3", "–", "_",
                         "#", "'''"}));
    }
    return text;
  }

  size_t RandomBelow(size_t limit) { return random_() % limit; }

 private:
  std::string Pick(std::initializer_list<const char*> choices) {
    return choices.begin()[RandomBelow(choices.size())];
  }
  std::string LineEnd() { return Pick({"\n", "\n", "\r\n", "\r", " # é <x:a> .\n\n"}); }
  std::string Resource() {
    if (syntax_ < Syntax::kTurtle)
      return Pick({"<x:a>", "<x:a>", "<http://e/数>", "_:b", "_:b.c", "<x:\\u00e9>"});
    return Pick({"p:a", "p:a.b", ":é", "p:", "<r>", "<x:a>", "_:b", "[]", "p:%41\\,"});
  }
  std::string Literal() {
    return Pick({"\"\"", "\"a . b\"", "\"😀\\n\\\"\"", "\"\\u0041\t\""}) +
           Pick({"", "", "@en", "@en-GB--ltr", "^^<x:t>"});
  }
  std::string Line() {
    std::string line = Resource() + " <x:p> ";
    line += RandomBelow(2) == 0   ? Resource()
            : RandomBelow(8) == 0 ? "<<( _:b <x:p> \"\" )>>"
                                  : Literal();
    if (syntax_ == Syntax::kNQuads && RandomBelow(2) == 0) line += " " + Resource();
    return line + " ." + LineEnd();
  }
  std::string Object(int depth) {
    switch (RandomBelow(depth > 1 ? 5 : 9)) {
      case 0:
        return Literal();
      case 1:
        return Pick({"1", "123456789.5", "-2e3", "true", "'a'^^p:t", "\"1\"^^p:t",
                     "'''a .\r\n<x:a> <x:b> <x:c> .\n'''"});
      case 5:
        return "[ " + Properties(depth + 1) + " ]";
      case 6:
        return "(" + Object(depth + 1) + " " + Resource() + ")";
      case 7:
        return "<< p:a p:p " + Literal() + " ~ >>";
      case 8:
        return syntax_ == Syntax::kN3 ? "p:a!p:p" : "<<( p:a a 1 )>>";
      default:
        return Resource();
    }
  }
  std::string Properties(int depth) {
    std::string text = Pick({"a ", "p:p ", "<x:p>\t"});
    text += Object(depth);
    if (RandomBelow(3) == 0) text += ", " + Object(depth);
    if (RandomBelow(10) == 0) text += " {| p:p 1 |}";
    if (RandomBelow(2) == 0) return text;
    text += " ;" + LineEnd();
    return text + "  " + Properties(depth + 1);
  }
  std::string Triples() {
    std::string text = Resource() + " ";
    text += Properties(0) + " .";
    return text + (RandomBelow(5) == 0 ? " " : LineEnd());
  }
  std::string Block() {
    if (RandomBelow(5) == 0)
      return Pick({"@prefix p: <x:> .\n", "PREFIX p: <z/>\n", "@base <s/> .\n"});
    if (syntax_ != Syntax::kTriG || RandomBelow(3) == 0) return Triples();
    std::string text = Pick({"", "p:g ", "GRAPH _:g ", "<h> "}) + "{\n";
    for (size_t i = RandomBelow(4); i > 0; --i) text += Triples();
    return text + "}\n";
  }

  std::mt19937 random_;
  Syntax syntax_;
};

TEST(TextFragments, AnyFragmentationMatchesASequentialParse) {
  size_t speculations = 0, validated = 0, diagnostics = 0, fixes = 0;
  for (uint32_t seed = 0; seed < 600; ++seed) {
    ReadOptions options = OptionsFor(static_cast<Syntax>(seed % 5));
    DocumentGenerator generator(seed, options.syntax);
    const bool corrupted = seed % 3 != 0;
    const std::string text = generator.Document(corrupted);
    SCOPED_TRACE(text);
    options.keep_going = generator.RandomBelow(4) != 0;
    options.lenient = generator.RandomBelow(2) == 0;
    const ReadResult reference = ReadText(text, options);
    ASSERT_TRUE(corrupted || reference.diagnostics.empty()) << reference.Content();
    ASSERT_EQ(CheckCanonicalNQuads(reference), "");
    diagnostics += reference.diagnostics.size();
    fixes += reference.fixes.size();
    if (generator.RandomBelow(3) == 0) options.batch_bytes = 1 + generator.RandomBelow(500);
    for (const FragmentPlan& plan :
         {FragmentPlan{BoundariesEvery(1 + generator.RandomBelow(60), text),
                       generator.RandomBelow(3), true},
          FragmentPlan{PredictedBoundaries(40 + generator.RandomBelow(100), text, options.syntax),
                       1 + generator.RandomBelow(3)}}) {
      const ReadResult result = ReadText(text, options, plan);
      ASSERT_EQ(result.Content(), reference.Content()) << seed;
      speculations += result.speculations;
      validated += result.validated;
    }
  }
  // Otherwise one of the cases was hardly exercised.
  EXPECT_GT(std::min({validated, speculations - validated, diagnostics, fixes}), 30);
}

TEST(TextFragments, StreamingAStatementInPartsChangesNothing) {
  size_t parts = 0;
  for (uint32_t seed = 0; seed < 900; ++seed) {
    ReadOptions options =
        OptionsFor(std::array{Syntax::kTurtle, Syntax::kTriG, Syntax::kN3}[seed % 3]);
    DocumentGenerator generator(seed, options.syntax);
    const std::string text = generator.Document(generator.RandomBelow(2) == 0);
    SCOPED_TRACE(text);
    options.keep_going = generator.RandomBelow(4) != 0;
    options.lenient = generator.RandomBelow(2) == 0;
    options.verify = generator.RandomBelow(4) == 0;
    const ReadResult reference = ReadText(text, options);
    options.max_unstreamed_bytes = generator.RandomBelow(300);
    const ReadResult streamed = ReadText(text, options,
                                         {BoundariesEvery(1 + generator.RandomBelow(400), text),
                                          generator.RandomBelow(3), true, true});
    ASSERT_EQ(streamed.Content(), reference.Content()) << seed;
    parts += streamed.parts;
  }
  EXPECT_GT(parts, 1000);
}

TEST(TextFragments, AStreamedStatementContinuesFromItsCommitPointsAndSkipsTheSameRange) {
  const std::string objects = Repeat("p:o, (p:a 1), ", 25'000);
  const std::string text =
      fmt::format("PREFIX p: <x:> p:g {{ p:s p:p {0} q:bad, {0} 1 }}", objects);
  ReadOptions options = OptionsFor(Syntax::kTriG);
  options.keep_going = true;
  const ReadResult reference = ReadText(text, options);
  ASSERT_EQ(reference.diagnostics.size(), 1);
  options.max_unstreamed_bytes = options.max_statement_bytes = 10'000;
  const ReadResult streamed = ReadText(text, options, {.streams = true});
  EXPECT_GT(streamed.parts, 100);
  EXPECT_TRUE(streamed.Content() == reference.Content());
}

TEST(TextFragments, SpeculationSucceedsOnTheLayoutsOfRealDumps) {
  const auto triples = [](int n) {
    return fmt::format("p:s{} a p:C ;\n  p:text \"\"\"It ends.\nOr not.\n\"\"\" .\n", n);
  };
  const std::string header = "@prefix p: <x:> .\n";
  std::string top = header, repeated, one_line = header, huge = header + "p:g {\n", medium = header,
              small = header, changing;
  for (int n = 0; n < 600; ++n) {
    top += triples(n);
    repeated += (n % 50 == 0 ? header : "") + triples(n);
    one_line += fmt::format("p:s{} p:text \"It ends. Or not.\" . ", n);
    huge += triples(n);
    medium += (n % 100 == 0 ? fmt::format("p:g{} {{\n", n) : "") + triples(n) +
              (n % 100 == 99 ? "}\n" : "");
    small += fmt::format("p:g{0} {{ p:s{0} a p:C }}\n", n);
    changing += fmt::format("@prefix p: <x:{}/> .\np:g {{\n{}}}\n", n, triples(n));
  }
  for (const std::string& text : {top, repeated, one_line, huge + "}", medium, small, changing}) {
    SCOPED_TRACE(text.substr(0, 100));
    const ReadOptions options = OptionsFor(Syntax::kTriG);
    const ReadResult result =
        ReadText(text, options, {PredictedBoundaries(1000, text, options.syntax), 3});
    EXPECT_EQ(result.Content(), ReadText(text, options).Content());
    EXPECT_GE(result.speculations, text.size() / 1000 - 1);
    // Two fragments precede the known prefix.
    EXPECT_GE(result.validated, result.speculations - 2);
  }
}

TEST(TextFragments, CommentsAndSpaceDoNotAccumulateAcrossFragments) {
  const std::string text =
      "#" + Repeat("comment ", 500) + "\r" + Repeat(" \r\n", 500) + "<x:s> <x:p> ?";
  for (const Syntax syntax : {Syntax::kNTriples, Syntax::kTurtle}) {
    const ReadResult result = ReadText(text, OptionsFor(syntax), {BoundariesEvery(50, text), 1});
    EXPECT_LE(result.max_unconsumed, 13);
    EXPECT_EQ(result.diagnostics.at(0).position, (TextPosition{text.size() - 1, 502, 13}));
  }
}

TEST(TextFragments, AVeryLongStatementHasTheSameCommitPointsInAnyFragmentation) {
  const std::string object = '"' + Repeat("o", 997) + "\",";
  const std::string objects = Repeat(object, 600);
  const std::string text =
      "[] <x:p> " + objects + "1; <x:q> " + objects + "oops," + objects + "2 . <x:s> <x:p> 3 .";
  ReadOptions options = OptionsFor(Syntax::kTurtle);
  options.keep_going = true;
  const ReadResult reference = ReadText(text, options);
  // The 256 KB of objects between two commit points are skipped.
  ASSERT_EQ(reference.diagnostics.size(), 1);
  EXPECT_EQ(reference.statements.size(), 1803 - 263);
  EXPECT_TRUE(reference.statements.end()[-2].starts_with("_:ingot-anon-a0-0 <x:q> \"2\""));
  const ReadResult plan = ReadText(text, options, {BoundariesEvery(70'001, text), 1, true});
  EXPECT_TRUE(plan.Content() == reference.Content());
  EXPECT_LT(plan.max_unconsumed, 270'000);
}

TEST(TextFragments, ARepeatedTermIsTheSameView) {
  const std::pair<Syntax, std::string> cases[] = {
      {Syntax::kNQuads,
       "_:s <x:p> <x:1> <x:g> .\n_:s <x:p> \"\\u0032\" <x:g> .\n_:s <x:p> <x:3> <x:g> .\n"},
      {Syntax::kTriG, "PREFIX : <x:> :g { :s :p 1 . :s :p '2' } :g { :s :p 3 }"}};
  for (const auto& [syntax, text] : cases) {
    const std::string padded = text + std::string(kTextPadding, ' ');
    const ReadOptions options = OptionsFor(syntax);
    StatementBatch batch;
    TextParser().Parse({{padded.data(), text.size()}, 0, true}, TextState::AtStart(options),
                       options, batch);
    ASSERT_EQ(batch.statements.size(), 3);
    for (const Statement& statement : batch.statements) {
      for (const auto term : {&Statement::subject, &Statement::predicate, &Statement::graph}) {
        EXPECT_EQ(static_cast<const void*>((statement.*term).data()),
                  (batch.statements[0].*term).data());
      }
    }
  }
}

TEST(TextFragments, ThousandsOfPrefixesKeepTheirLatestMeaning) {
  std::string text, expected;
  for (int n = 0; n < 2000; ++n) {
    text += fmt::format("@prefix p{}: <x:{}/> . p{}: a p{}:o .\n", n % 1500, n, n % 1500,
                        n / 3 + 500 * (n / 1500));
    expected +=
        fmt::format("<x:{}/> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <x:{}/o> .\n", n,
                    n / 3 + 500 * (n / 1500));
  }
  for (const size_t bytes : {size_t{700}, text.size()}) {
    EXPECT_TRUE(
        ReadText(text, OptionsFor(Syntax::kTurtle), {BoundariesEvery(bytes, text), 2}).AsNQuads() ==
        expected);
  }
}

TEST(TextFragments, AFullBatchEndsAtAStatement) {
  for (const std::string_view line : {"<x:s> <x:p> <x:o> .\n", "bad .\n"}) {
    for (const Syntax syntax : {Syntax::kNTriples, Syntax::kTurtle}) {
      ReadOptions options = OptionsFor(syntax);
      options.keep_going = true;
      options.batch_bytes = 1;
      EXPECT_EQ(ReadText(Repeat(line, 20), options).batches, 20);
    }
  }
}

TEST(TextFragments, ADamagedStateIsRejected) {
  const std::string saved = TextState::AtStart(OptionsFor(Syntax::kTurtle)).Save();
  for (size_t size = 0; size < saved.size(); ++size) {
    EXPECT_THROW(TextState::Restore(saved.substr(0, size)), DecodeError);
  }
}

TEST(TextLimits, NestingGoesToTheLimitAndNoFurther) {
  const std::pair<std::string_view, std::string_view> brackets[] = {
      {"[ a ", "]"}, {"(", ")"}, {"<< [] a ", ">>"}, {"<<( [] a ", ")>>"}, {"1 {| a ", "|}"}};
  ReadOptions options = OptionsFor(Syntax::kTurtle);
  options.keep_going = true;
  for (const auto& [open, close] : brackets) {
    for (const size_t depth : {kMaxNesting, kMaxNesting + 1}) {
      const ReadResult result =
          ReadText("[] a " + Repeat(open, depth) + "1 " + Repeat(close, depth) + ".", options);
      ASSERT_EQ(result.diagnostics.size(), depth - kMaxNesting) << open;
      EXPECT_EQ(result.statements.empty(), depth > kMaxNesting);
      for (const Diagnostic& diagnostic : result.diagnostics) {
        EXPECT_TRUE(diagnostic.fatal && diagnostic.message.find("nest") != std::string::npos);
      }
    }
  }
}

TEST(TextLimits, AnOversizedTermIsRejectedWithoutWaitingForItsEnd) {
  std::string text = "<x:s> <x:p> \"";
  text.resize(kMaxTermBytes + 100 + kTextPadding, 'a');
  const ReadOptions options = OptionsFor(Syntax::kNTriples);
  StatementBatch batch;
  const TextFragment fragment{std::string_view(text).substr(0, text.size() - kTextPadding)};
  EXPECT_EQ(TextParser().Parse(fragment, TextState::AtStart(options), options, batch).end,
            ParsedFragment::End::kError);
  EXPECT_EQ(batch.diagnostics.at(0).kind, "term too long");
  EXPECT_EQ(batch.diagnostics.at(0).position.column, 13);
}

TEST(TextLimits, AStatementThatExceedsTheMemoryLimitThrows) {
  const std::string text = "[] a 1 .\n\n[] a (" + Repeat("1 ", 1000) + ") .";
  ReadOptions options = OptionsFor(Syntax::kTurtle);
  options.max_statement_bytes = options.max_unstreamed_bytes = 10'000;
  try {
    ReadText(text, options, {{9}, 1});
    FAIL();
  } catch (const TooLargeForMemoryError& error) {
    EXPECT_EQ(error.line, 3);  // A speculative parse would count lines from the fragment.
    EXPECT_GT(error.bytes, options.max_statement_bytes);
  }
}

}  // namespace
}  // namespace ingot
