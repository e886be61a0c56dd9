#include "tests/support/syntax/reading.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "base/file_system.h"
#include "format/rdf/utf8.h"

namespace ingot {
namespace {

// A copy of a piece with exactly the promised padding, full of what would mislead a parser that
// took it for text.
class PaddedPiece {
 public:
  PaddedPiece(std::string_view document, size_t from, size_t to)
      : bytes_(to - from + kTextPadding) {
    constexpr std::string_view kMisleading = "> .\n\" .\na:\x80\"\"\" <";
    document.copy(bytes_.data(), to - from, from);
    for (size_t i = 0; i < kTextPadding; ++i) {
      bytes_[to - from + i] = kMisleading[(to + i) % kMisleading.size()];
    }
    piece = {{bytes_.data(), to - from}, from};
  }

  TextPiece piece;

 private:
  std::vector<char> bytes_;
};

std::vector<std::string> SplitAt(char separator, std::string_view text) {
  std::vector<std::string> parts;
  while (!text.empty()) {
    parts.emplace_back(text.substr(0, text.find(separator)));
    text.remove_prefix(std::min(parts.back().size() + 1, text.size()));
  }
  return parts;
}

}  // namespace

void Reading::Add(const Batch& batch) {
  for (const auto& [subject, predicate, object, graph] : batch.statements) {
    std::string& line = statements.emplace_back(subject);
    line.append(" ").append(predicate).append(" ").append(object);
    if (!graph.empty()) line.append(" ").append(graph);
  }
  prefixes.insert(prefixes.end(), batch.prefixes.begin(), batch.prefixes.end());
  problems.insert(problems.end(), batch.problems.begin(), batch.problems.end());
  for (const auto& [kind, count] : batch.mended) mended[kind] += count;
  ++batches;
}

std::string Reading::AsNQuads() const {
  std::string text;
  for (const std::string& statement : statements) text.append(statement).append(" .\n");
  return text;
}

std::string Reading::Content() const {
  std::string text = AsNQuads();
  for (const auto& [name, iri] : prefixes) text += fmt::format("{}: {}\n", name, iri);
  for (const Problem& problem : problems) {
    text += fmt::format("{}\n{} at {}, fatal {}, skipped [{}]\n", Describe(problem, "", "error"),
                        problem.kind, problem.position.offset, problem.fatal, problem.skipped);
  }
  for (const auto& [kind, count] : mended) text += fmt::format("{}: {}\n", kind, count);
  return text;
}

Reading ReadText(std::string_view text, const ReadOptions& options, const Split& split) {
  static thread_local TextParser parser;
  Reading reading;
  Batch batch;
  TextState state = TextState::AtStart(options);
  std::vector<TextState> history;
  const TakePart take_part = [&](const Batch& part) {
    reading.Add(part);
    ++reading.parts;
  };
  for (size_t index = 0; index <= split.cuts.size(); ++index) {
    const bool last = index == split.cuts.size();
    const size_t end = last ? text.size() : split.cuts[index];
    history.push_back(state);
    ParsedPiece parsed{.end = ParsedPiece::End::kBatchFull};
    const auto take = [&] {
      reading.Add(batch);
      CHECK(parsed.state.position.offset == state.position.offset + parsed.consumed);
      state = split.save_states ? TextState::Restore(parsed.state.Save()) : parsed.state;
    };
    if (split.guess_lag > 0 && index > 0) {
      PaddedPiece padded(text, split.cuts[index - 1], end);
      padded.piece.last = last;
      const TextState& earlier = history[index + 1 - std::min(index + 1, split.guess_lag)];
      ParsedPiece guessed = parser.Guess(padded.piece, earlier, options, batch);
      ++reading.guesses;
      if (Confirm(state, guessed, batch)) {
        ++reading.confirmed;
        parsed = guessed;
        take();
      }
      batch.Clear();
    }
    while (parsed.end == ParsedPiece::End::kBatchFull) {
      PaddedPiece padded(text, state.position.offset, end);
      padded.piece.last = last;
      parsed = parser.Parse(padded.piece, state, options, batch,
                            split.takes_parts ? take_part : TakePart());
      take();
      batch.Clear();
    }
    if (parsed.end == ParsedPiece::End::kProblem) return reading;
    reading.most_unconsumed =
        std::max<size_t>(reading.most_unconsumed, end - state.position.offset);
  }
  CHECK(state.position.offset == text.size());
  return reading;
}

std::vector<size_t> CutsEvery(size_t bytes, std::string_view text) {
  std::vector<size_t> cuts;
  for (size_t at = bytes; at <= text.size(); at += bytes) cuts.push_back(at);
  return cuts;
}

std::vector<size_t> GuessedCuts(size_t bytes, std::string_view text, Syntax syntax) {
  std::vector<size_t> cuts;
  for (const size_t at : CutsEvery(bytes, text)) {
    if (const auto border = GuessBorder(syntax, text.substr(at, bytes)))
      cuts.push_back(at + *border);
  }
  return cuts;
}

ReadOptions OptionsFor(Syntax syntax) {
  return {.syntax = syntax, .base = "http://b/d/f", .blank_names = BlankNodeLabeler(0, true)};
}

std::string FaultAsNQuads(const Reading& reading) {
  const std::string text = reading.AsNQuads();
  const auto is_control = [](char c) { return c != '\n' && static_cast<uint8_t>(c) < 0x20; };
  if (!IsValidUtf8(text) || std::ranges::any_of(text, is_control)) return "bad bytes in " + text;
  const Reading again = ReadText(text, OptionsFor(Syntax::kNQuads));
  if (!again.problems.empty()) return Describe(again.problems[0], "output", "error");
  // Labels that look like those of anonymous nodes are set apart when they are read.
  const auto unmarked = [](std::string quads) {
    const std::string mark =
        fmt::format("_:{}_{}", BlankNodeLabeler::kAnonymousMarker, BlankNodeLabeler::kAnonymousMarker);
    for (size_t at = 0; (at = quads.find(mark, at)) != std::string::npos;) {
      quads.erase(at + 2, BlankNodeLabeler::kAnonymousMarker.size() + 1);
    }
    return quads;
  };
  return unmarked(again.AsNQuads()) == unmarked(text) ? "" : "not canonical: " + text;
}

std::multiset<std::string> WithoutLabels(const std::vector<std::string>& statements) {
  const std::set<std::string> distinct(statements.begin(), statements.end());
  std::map<std::string, size_t> colors;
  const auto spell = [&](const std::vector<std::string>& words, const std::string& self) {
    std::string text;
    for (const std::string& word : words) {
      text += !word.starts_with("_:") ? word : word == self ? "self" : std::to_string(colors[word]);
      text += ' ';
    }
    return text;
  };
  for (int round = 0; round < 3; ++round) {
    std::map<std::string, size_t> next;
    for (const std::string& statement : distinct) {
      if (statement.find("_:") == std::string::npos) continue;
      const std::vector<std::string> words = SplitAt(' ', statement);
      for (const std::string& word : words) {
        if (word.starts_with("_:")) next[word] += std::hash<std::string>()(spell(words, word));
      }
    }
    colors = std::move(next);
  }
  std::multiset<std::string> result;
  for (const std::string& statement : distinct) {
    result.insert(statement.find("_:") == std::string::npos ? statement
                                                            : spell(SplitAt(' ', statement), ""));
  }
  return result;
}

std::vector<std::vector<std::string>> Rows(const std::string& path) {
  std::vector<std::vector<std::string>> rows;
  for (const std::string& line : SplitAt('\n', ReadFile(LocalFileSystem(), path)))
    rows.push_back(SplitAt('\t', line));
  rows.erase(rows.begin());
  return rows;
}

}  // namespace ingot
