#include "format/rdf/blank_nodes.h"

#include <charconv>

namespace ingot {
namespace {

// A letter for the number of digits, then the digits: a0 … a9, b10 … b99, c100.
std::string Spell(uint64_t scope) {
  const std::string digits = std::to_string(scope);
  return static_cast<char>('a' + digits.size() - 1) + digits;
}

// Takes a scope off the front of `text`, if it starts with one.
bool TakeScope(std::string_view& text, uint64_t& scope) {
  if (text.empty() || text[0] < 'a' || text[0] > 't') return false;
  const size_t end = static_cast<size_t>(text[0] - 'a') + 2;
  if (text.size() <= end || (text[end] != '_' && text[end] != '-')) return false;
  const auto [rest, error] = std::from_chars(&text[1], &text[end], scope);
  if (error != std::errc() || rest != &text[end] || (end > 2 && text[1] == '0')) return false;
  text.remove_prefix(end);
  return true;
}

}  // namespace

BlankNames::BlankNames(uint64_t scope, bool shared) : shared_(shared), labelled_("_:") {
  anonymous_.append("_:").append(shared ? kSharedMark : "").append(Spell(scope)).append("-");
  if (!shared) labelled_.append(Spell(scope)).append("_");
}

std::string ReplaceScopes(std::string_view term, bool shared,
                          const std::function<uint64_t(uint64_t)>& replace) {
  const std::string_view mark = shared ? BlankNames::kSharedMark : "";
  std::string result;
  result.reserve(term.size());
  const auto keep = [&](size_t size) {
    result.append(term.substr(0, size));
    term.remove_prefix(std::min(size, term.size()));
  };
  // Only a literal holds spaces, and only the innermost object can be one.
  while (!term.empty() && term[0] != '"') {
    if (term.starts_with("_:") && term.substr(2).starts_with(mark)) {
      keep(2 + mark.size());
      if (uint64_t scope = 0; TakeScope(term, scope)) result += Spell(replace(scope));
    }
    const size_t space = term.find(' ');
    keep(space == std::string_view::npos ? space : space + 1);
  }
  return result.append(term);
}

}  // namespace ingot
