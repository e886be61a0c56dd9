// Generates the COMMANDS section of the man page.

#include "tools/manual/manual.h"

namespace ingot::cli {
namespace {

// Escapes `text` as one line that roff does not interpret.
std::string EscapeRoff(std::string_view text) {
  std::string line = "\\&";
  for (const char c : text) {
    line += c == '\\' ? "\\e" : c == '-' ? "\\-" : c == '\'' ? "\\(aq" : std::string(1, c);
  }
  return line + '\n';
}

}  // namespace

std::string ManPageSections(const std::vector<Usage>& commands) {
  std::string page;
  for (const Usage& usage : commands) {
    page += ".SS\n" + EscapeRoff(usage.program + " " + usage.Synopsis());
    page += EscapeRoff(usage.summary + ".");
    for (const Usage::Option& option : usage.options) {
      if (option.names.back() == "--help") continue;
      page += ".TP\n.B\n" + EscapeRoff(option.Label()) + EscapeRoff(option.help);
    }
    page += ".PP\n.EX\n";
    for (const std::string& example : usage.examples) page += EscapeRoff(example);
    page += ".EE\n";
  }
  return page;
}

}  // namespace ingot::cli
