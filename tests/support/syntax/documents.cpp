#include "tests/support/syntax/documents.h"

#include <fmt/core.h>

#include "format/syntax/factories.h"

namespace ingot {
namespace {

void ReplaceAll(std::string& text, std::string_view from, std::string_view to) {
  for (size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
}

// Returns `line` with `rename` applied to each blank node.
std::string RenameBlankNodes(std::string_view line,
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

ReadResult ReadDocument(std::string_view bytes, const ReadOptions& options) {
  if (IsTurtleFamily(options.syntax)) return ReadText(bytes, options);
  MemorySource source(bytes);
  const auto reader = MakeStatementReader(source, options);
  ReadResult result;
  StatementBatch batch;
  for (bool more = true; more; batch.Clear()) {
    more = reader->Next(batch);
    result.Add(batch);
  }
  return result;
}

std::string Summary(const ReadResult& result) {
  std::string text;
  const auto add = [&](const std::string& part) { text += (text.empty() ? "" : "; ") + part; };
  std::map<std::string, size_t> numbers;
  for (const std::string& statement : result.statements) {
    add(RenameBlankNodes(statement, [&](const std::string& node) {
      if (node.find(BlankNodeLabeler::kAnonymousMarker) != 2) return node;
      return fmt::format("_:{}", numbers.emplace(node, numbers.size()).first->second);
    }));
  }
  ReplaceAll(text, "http://e/", "");
  ReplaceAll(text, "http://www.w3.org/1999/02/22-rdf-syntax-ns#", "rdf:");
  ReplaceAll(text, "http://www.w3.org/2001/XMLSchema#", "xsd:");
  for (const Diagnostic& diagnostic : result.diagnostics) {
    add(fmt::format("{}{}:{} {}", diagnostic.fatal ? "!!" : "!", diagnostic.position.line,
                    diagnostic.position.column, diagnostic.kind));
  }
  for (const auto& [kind, count] : result.fixes) add(fmt::format("~{} {}", count, kind));
  return text;
}

std::string Repeat(std::string_view text, size_t count) {
  std::string result;
  for (size_t i = 0; i < count; ++i) result += text;
  return result;
}

}  // namespace ingot
