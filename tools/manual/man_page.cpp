#include "tools/manual/manual.h"

namespace ingot {
namespace {

// One line of text that roff takes for nothing else.
std::string RoffText(std::string_view text) {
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
    page += ".SS\n" + RoffText(usage.program + " " + usage.Synopsis());
    page += RoffText(usage.summary + ".");
    for (const Usage::Option& option : usage.options) {
      if (option.names.back() == "--help") continue;
      page += ".TP\n.B\n" + RoffText(option.Label()) + RoffText(option.help);
    }
    page += ".PP\n.EX\n";
    for (const std::string& example : usage.examples) page += RoffText(example);
    page += ".EE\n";
  }
  return page;
}

}  // namespace ingot
