#include "tests/support/syntax/reading.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"
#include "base/file_system.h"
#include "format/rdf/utf8.h"

namespace ingot {
namespace {

// A copy of a fragment with exactly the required padding, filled with bytes that would mislead a
// parser that read them as text.
class PaddedFragment {
 public:
  PaddedFragment(std::string_view document, size_t from, size_t to)
      : bytes_(to - from + kTextPadding) {
    constexpr std::string_view kMisleading = "> .\n\" .\na:\x80\"\"\" <";
    document.copy(bytes_.data(), to - from, from);
    for (size_t i = 0; i < kTextPadding; ++i) {
      bytes_[to - from + i] = kMisleading[(to + i) % kMisleading.size()];
    }
    fragment = {{bytes_.data(), to - from}, from};
  }

  TextFragment fragment;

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

void ReadResult::Add(const StatementBatch& batch) {
  for (const auto& [subject, predicate, object, graph] : batch.statements) {
    std::string& line = statements.emplace_back(subject);
    line.append(" ").append(predicate).append(" ").append(object);
    if (!graph.empty()) line.append(" ").append(graph);
  }
  prefixes.insert(prefixes.end(), batch.prefixes.begin(), batch.prefixes.end());
  diagnostics.insert(diagnostics.end(), batch.diagnostics.begin(), batch.diagnostics.end());
  for (const auto& [kind, count] : batch.fixes) fixes[kind] += count;
  ++batches;
}

std::string ReadResult::AsNQuads() const {
  std::string text;
  for (const std::string& statement : statements) text.append(statement).append(" .\n");
  return text;
}

std::string ReadResult::Content() const {
  std::string text = AsNQuads();
  for (const auto& [name, iri] : prefixes) text += fmt::format("{}: {}\n", name, iri);
  for (const Diagnostic& diagnostic : diagnostics) {
    text += fmt::format("{}\n{} at {}, fatal {}, skipped [{}]\n",
                        FormatDiagnostic(diagnostic, "", "error"), diagnostic.kind,
                        diagnostic.position.offset, diagnostic.fatal, diagnostic.skipped);
  }
  for (const auto& [kind, count] : fixes) text += fmt::format("{}: {}\n", kind, count);
  return text;
}

ReadResult ReadText(std::string_view text, const ReadOptions& options, const FragmentPlan& plan) {
  static thread_local TextParser parser;
  ReadResult result;
  StatementBatch batch;
  TextState state = TextState::AtStart(options);
  std::vector<TextState> history;
  const PartialBatchSink sink = [&](const StatementBatch& part) {
    result.Add(part);
    ++result.parts;
  };
  for (size_t index = 0; index <= plan.boundaries.size(); ++index) {
    const bool last = index == plan.boundaries.size();
    const size_t end = last ? text.size() : plan.boundaries[index];
    history.push_back(state);
    ParsedFragment parsed{.end = ParsedFragment::End::kBatchFull};
    const auto take = [&] {
      result.Add(batch);
      CHECK(parsed.state.position.offset == state.position.offset + parsed.consumed);
      state = plan.save_states ? TextState::Restore(parsed.state.Save()) : parsed.state;
    };
    if (plan.speculation_lag > 0 && index > 0) {
      PaddedFragment padded(text, plan.boundaries[index - 1], end);
      padded.fragment.last = last;
      const TextState& earlier = history[index + 1 - std::min(index + 1, plan.speculation_lag)];
      ParsedFragment speculative =
          parser.ParseSpeculatively(padded.fragment, earlier, options, batch);
      ++result.speculations;
      if (ValidateSpeculation(state, speculative, batch)) {
        ++result.validated;
        parsed = speculative;
        take();
      }
      batch.Clear();
    }
    while (parsed.end == ParsedFragment::End::kBatchFull) {
      PaddedFragment padded(text, state.position.offset, end);
      padded.fragment.last = last;
      parsed = parser.Parse(padded.fragment, state, options, batch,
                            plan.streams ? sink : PartialBatchSink());
      take();
      batch.Clear();
    }
    if (parsed.end == ParsedFragment::End::kError) return result;
    result.max_unconsumed = std::max<size_t>(result.max_unconsumed, end - state.position.offset);
  }
  CHECK(state.position.offset == text.size());
  return result;
}

std::vector<size_t> BoundariesEvery(size_t bytes, std::string_view text) {
  std::vector<size_t> boundaries;
  for (size_t at = bytes; at <= text.size(); at += bytes) boundaries.push_back(at);
  return boundaries;
}

std::vector<size_t> PredictedBoundaries(size_t bytes, std::string_view text, Syntax syntax) {
  std::vector<size_t> boundaries;
  for (const size_t at : BoundariesEvery(bytes, text)) {
    if (const auto boundary = PredictBoundary(syntax, text.substr(at, bytes)))
      boundaries.push_back(at + *boundary);
  }
  return boundaries;
}

ReadOptions OptionsFor(Syntax syntax) {
  return {.syntax = syntax, .base = "http://b/d/f", .blank_names = BlankNodeLabeler(0, true)};
}

std::string CheckCanonicalNQuads(const ReadResult& result) {
  const std::string text = result.AsNQuads();
  const auto is_control = [](char c) { return c != '\n' && static_cast<uint8_t>(c) < 0x20; };
  if (!IsValidUtf8(text) || std::ranges::any_of(text, is_control)) return "bad bytes in " + text;
  const ReadResult again = ReadText(text, OptionsFor(Syntax::kNQuads));
  if (!again.diagnostics.empty()) return FormatDiagnostic(again.diagnostics[0], "output", "error");
  // The reader escapes labels that look like those of anonymous nodes, so undo that.
  const auto unescaped = [](std::string quads) {
    const std::string marker = fmt::format("_:{}_{}", BlankNodeLabeler::kAnonymousMarker,
                                           BlankNodeLabeler::kAnonymousMarker);
    for (size_t at = 0; (at = quads.find(marker, at)) != std::string::npos;) {
      quads.erase(at + 2, BlankNodeLabeler::kAnonymousMarker.size() + 1);
    }
    return quads;
  };
  return unescaped(again.AsNQuads()) == unescaped(text) ? "" : "not canonical: " + text;
}

std::multiset<std::string> WithoutLabels(const std::vector<std::string>& statements) {
  const std::set<std::string> distinct(statements.begin(), statements.end());
  std::map<std::string, size_t> colors;
  const auto serialize = [&](const std::vector<std::string>& words, const std::string& self) {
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
        if (word.starts_with("_:")) next[word] += std::hash<std::string>()(serialize(words, word));
      }
    }
    colors = std::move(next);
  }
  std::multiset<std::string> result;
  for (const std::string& statement : distinct) {
    result.insert(statement.find("_:") == std::string::npos
                      ? statement
                      : serialize(SplitAt(' ', statement), ""));
  }
  return result;
}

std::vector<std::vector<std::string>> ReadTsvRows(const std::string& path) {
  std::vector<std::vector<std::string>> rows;
  for (const std::string& line : SplitAt('\n', ReadFile(LocalFileSystem(), path)))
    rows.push_back(SplitAt('\t', line));
  rows.erase(rows.begin());
  return rows;
}

}  // namespace ingot
