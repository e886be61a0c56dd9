#include "loader/mapping/sql/identifiers.h"

#include <algorithm>

#include "format/rdf/characters.h"
#include "format/rdf/utf8.h"

namespace ingot::mapping {
namespace {

constexpr size_t kNamesListed = 20;

struct ParsedIdentifier {
  std::string name;
  bool delimited = false;
};

std::string QuoteWith(std::string_view text, char quote) {
  std::string enclosed(1, quote);
  for (const char c : text) enclosed.append(c == quote ? 2 : 1, c);
  return enclosed + quote;
}

// Consumes the identifier at the start of `text`. An unquoted one ends at any character of `ends`.
ParsedIdentifier ConsumeIdentifier(std::string_view& text, std::string_view ends) {
  std::string name;
  for (size_t at = 1; text.starts_with('"') && at < text.size(); ++at) {
    if (text[at] == '"' && !text.substr(++at).starts_with('"')) {
      if (at < text.size() && ends.find(text[at]) == std::string_view::npos) break;
      text.remove_prefix(at);
      return {name, true};
    }
    name += text[at];
  }
  name = text.substr(0, text.find_first_of(ends));
  text.remove_prefix(name.size());
  return {name, false};
}

// Returns the size of the comment at the start of `text`, or zero.
size_t CommentSize(std::string_view text) {
  if (text.starts_with("--")) return std::min(text.find_first_of("\r\n"), text.size());
  return text.starts_with("/*") ? std::min(text.find("*/", 2), text.size() - 2) + 2 : 0;
}

}  // namespace

std::string SqlIdentifier(std::string_view name) { return QuoteWith(name, '"'); }

std::string SqlString(std::string_view text) { return QuoteWith(text, '\''); }

std::string ToLowerAscii(std::string text) {
  std::ranges::transform(text, text.begin(), AsciiLower);
  return text;
}

bool EqualExceptCase(std::string_view one, std::string_view other) {
  return std::ranges::equal(one, other, {}, AsciiLower, AsciiLower);
}

std::string QualifiedName(std::string_view written) {
  for (std::string sql;; sql += '.', written.remove_prefix(1)) {
    const ParsedIdentifier part = ConsumeIdentifier(written, ".");
    sql += SqlIdentifier(part.delimited ? part.name : ToLowerAscii(part.name));
    if (written.empty()) return sql;
  }
}

std::optional<size_t> FindColumn(const std::vector<std::string>& columns, std::string_view written,
                                 NameCase rule) {
  const ParsedIdentifier wanted = ConsumeIdentifier(written, "");
  const auto find = [&](const auto& matches) -> std::optional<size_t> {
    const auto found = std::ranges::find_if(columns, matches);
    if (found == columns.end()) return std::nullopt;
    return static_cast<size_t>(found - columns.begin());
  };
  const auto exact = [&](const std::string& name) { return name == wanted.name; };
  const auto equal_except_case = [&](const std::string& name) {
    return EqualExceptCase(name, wanted.name);
  };
  if (rule == NameCase::kIgnored) return find(equal_except_case);
  if (wanted.delimited || (rule == NameCase::kFoldedOrExact && find(exact))) return find(exact);
  const std::string lower = ToLowerAscii(wanted.name);
  if (const auto found = find([&](const std::string& name) { return name == lower; })) return found;
  return find([&](const std::string& name) {
    return equal_except_case(name) &&
           std::ranges::none_of(name, [](char c) { return c >= 'a' && c <= 'z'; });
  });
}

std::string_view TrimTrailingSemicolons(std::string_view query) {
  size_t end = query.size();
  for (size_t at = 0; at < query.size(); ++at) {
    const char c = query[at];
    if (const size_t comment = CommentSize(query.substr(at)); comment > 0) {
      at += comment - 1;
    } else if (c == ';') {
      end = std::min(end, at);
    } else if (c != ' ' && c != '\t' && c != '\r' && c != '\n') {
      end = query.size();
      if (c == '"' || c == '\'') at = std::min(query.find(c, at + 1), query.size());
    }
  }
  return query.substr(0, end);
}

std::string ListOfNames(const std::vector<std::string>& names) {
  std::string list = names.empty() ? "none" : "";
  for (size_t i = 0; i < std::min(names.size(), kNamesListed); ++i) {
    list += (i == 0 ? "" : ", ") + Shortened(SqlIdentifier(names[i]));
  }
  return names.size() > kNamesListed ? list + " and more" : list;
}

}  // namespace ingot::mapping
