#include "format/rdf/blank_nodes.h"

#include <charconv>

namespace ingot {
namespace {

// The encoding is a letter for the number of digits, then the digits: a0 … a9, b10 … b99, c100.
std::string EncodeScope(uint64_t scope) {
  const std::string digits = std::to_string(scope);
  return static_cast<char>('a' + digits.size() - 1) + digits;
}

// Removes an encoded scope from the front of `text`. Returns false if there is none.
bool ConsumeScope(std::string_view& text, uint64_t& scope) {
  if (text.empty() || text[0] < 'a' || text[0] > 't') return false;
  const size_t end = static_cast<size_t>(text[0] - 'a') + 2;
  if (text.size() <= end || (text[end] != '_' && text[end] != '-')) return false;
  const auto [rest, error] = std::from_chars(&text[1], &text[end], scope);
  if (error != std::errc() || rest != &text[end] || (end > 2 && text[1] == '0')) return false;
  text.remove_prefix(end);
  return true;
}

}  // namespace

BlankNodeLabeler::BlankNodeLabeler(uint64_t scope, bool shared)
    : shared_(shared), label_prefix_("_:") {
  anonymous_prefix_.append("_:")
      .append(shared ? kAnonymousMarker : "")
      .append(EncodeScope(scope))
      .append("-");
  if (!shared) label_prefix_.append(EncodeScope(scope)).append("_");
}

std::string ReplaceScopes(std::string_view term, bool shared,
                          const std::function<uint64_t(uint64_t)>& replace) {
  const std::string_view marker = shared ? BlankNodeLabeler::kAnonymousMarker : "";
  std::string result;
  result.reserve(term.size());
  const auto copy = [&](size_t size) {
    result.append(term.substr(0, size));
    term.remove_prefix(std::min(size, term.size()));
  };
  // Only a literal can contain spaces, and only the innermost object can be a literal.
  while (!term.empty() && term[0] != '"') {
    if (term.starts_with("_:") && term.substr(2).starts_with(marker)) {
      copy(2 + marker.size());
      if (uint64_t scope = 0; ConsumeScope(term, scope)) result += EncodeScope(replace(scope));
    }
    const size_t space = term.find(' ');
    copy(space == std::string_view::npos ? space : space + 1);
  }
  return result.append(term);
}

}  // namespace ingot
