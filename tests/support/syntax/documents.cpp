#include "tests/support/syntax/documents.h"

#include <fmt/core.h>

#include "format/syntax/statement_reader.h"

namespace ingot {
namespace {

void ReplaceAll(std::string& text, std::string_view from, std::string_view to) {
  for (size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
}

// `line` with each blank node replaced by what `rename` makes of it.
std::string Renamed(std::string_view line,
                    const std::function<std::string(const std::string&)>& rename) {
  std::string result;
  while (!line.empty()) {
    const size_t end = line.find(' ', line[0] == '"' ? line.rfind('"') : 0);
    const std::string term(line.substr(0, end));
    result.append(result.empty() ? "" : " ").append(term.starts_with("_:") ? rename(term) : term);
    line.remove_prefix(end == std::string_view::npos ? line.size() : end + 1);
  }
  return result;
}

}  // namespace

Reading ReadDocument(std::string_view bytes, const ReadOptions& options) {
  if (IsTurtleFamily(options.syntax)) return ReadText(bytes, options);
  MemorySource source(bytes);
  const auto reader = MakeStatementReader(source, options);
  Reading reading;
  Batch batch;
  for (bool more = true; more; batch.Clear()) {
    more = reader->Next(batch);
    reading.Add(batch);
  }
  return reading;
}

std::string Summary(const Reading& reading) {
  std::string text;
  const auto add = [&](const std::string& part) { text += (text.empty() ? "" : "; ") + part; };
  std::map<std::string, size_t> numbers;
  for (const std::string& statement : reading.statements) {
    add(Renamed(statement, [&](const std::string& node) {
      if (node.find(BlankNodeLabeler::kAnonymousMarker) != 2) return node;
      return fmt::format("_:{}", numbers.emplace(node, numbers.size()).first->second);
    }));
  }
  ReplaceAll(text, "http://e/", "");
  ReplaceAll(text, "http://www.w3.org/1999/02/22-rdf-syntax-ns#", "rdf:");
  ReplaceAll(text, "http://www.w3.org/2001/XMLSchema#", "xsd:");
  for (const Problem& problem : reading.problems) {
    add(fmt::format("{}{}:{} {}", problem.fatal ? "!!" : "!", problem.position.line,
                    problem.position.column, problem.kind));
  }
  for (const auto& [kind, count] : reading.mended) add(fmt::format("~{} {}", count, kind));
  return text;
}

std::string Repeat(std::string_view text, size_t count) {
  std::string result;
  for (size_t i = 0; i < count; ++i) result += text;
  return result;
}

}  // namespace ingot
