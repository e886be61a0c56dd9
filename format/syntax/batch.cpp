#include "format/syntax/batch.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/utf8.h"

namespace ingot {
namespace {

// A tab has no one width, so the caret could not be placed below it.
std::string PrintableLine(std::string line) {
  std::ranges::replace(line, '\t', ' ');
  return Printable(line);
}

}  // namespace

std::string Describe(const Problem& problem, std::string_view name, std::string_view severity) {
  std::string text = Printable(name);
  if (problem.position.line > 0) {
    text += fmt::format(":{}:{}", problem.position.line, problem.position.column);
  }
  text += fmt::format(": {}: {}", severity, Printable(problem.message));
  if (!problem.excerpt.empty()) {
    const size_t indent = CountCharacters(PrintableLine(problem.excerpt.substr(0, problem.caret)));
    text += fmt::format("\n  {}\n  {}^", PrintableLine(problem.excerpt), std::string(indent, ' '));
  }
  if (!problem.hint.empty()) text += fmt::format("\n  {}", Printable(problem.hint));
  return text;
}

}  // namespace ingot
