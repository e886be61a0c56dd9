#include "loader/mapping/r2rml/mapping_writer.h"

#include <fmt/core.h>

#include "loader/mapping/r2rml/mapping.h"
#include "loader/mapping/r2rml/term_generator.h"

namespace ingot::mapping {

std::string MappingHeader() { return fmt::format("@prefix rr: <{}> .\n", kR2rml); }

std::string TurtleString(std::string_view text) {
  const bool is_long = text.find('\n') != std::string_view::npos;
  // SQL contains both kinds of quotes. Choosing the one that avoids escapes keeps it readable.
  const char quote = is_long || text.find('"') == std::string_view::npos ? '"' : '\'';
  std::string turtle(is_long ? 3 : 1, quote);
  for (const char c : text) {
    if (c == quote || c == '\\') {
      turtle.append(1, '\\').append(1, c);
    } else if (static_cast<uint8_t>(c) < ' ' && c != '\n') {
      AppendEscaped(turtle, static_cast<char32_t>(c));
    } else {
      turtle += c;
    }
  }
  return turtle.append(is_long ? 3 : 1, quote);
}

std::string TriplesMapIri(std::string_view name) { return fmt::format("<#{}>", IriSafe(name)); }

std::string TriplesMapText(std::string_view name, std::string_view logical_table,
                           std::string_view subject_map, const std::vector<std::string>& pairs) {
  std::string text = fmt::format("\n{}\n  rr:logicalTable [ {} ] ;\n  rr:subjectMap [\n    {} ]",
                                 TriplesMapIri(name), logical_table, subject_map);
  for (const std::string& pair : pairs) {
    text += fmt::format(" ;\n  rr:predicateObjectMap [\n    {} ]", pair);
  }
  return text + " .\n";
}

}  // namespace ingot::mapping
