#pragma once

// Generates the man page and the shell completions at build time, from the commands' own options.

#include <string>
#include <vector>

#include "tools/cli/framework/usage.h"

namespace ingot {

// Returns an embedded template: "ingot.1.in", "ingot.bash.in" or "ingot.zsh.in".
std::string_view ManualTemplate(std::string_view name);

}  // namespace ingot

namespace ingot::cli {

// Each of these returns the text that replaces @COMMANDS@ in its template.
std::string ManPageSections(const std::vector<Usage>& commands);
std::string BashCases(const std::vector<Usage>& commands);
std::string ZshCases(const std::vector<Usage>& commands);

// Returns the command's name without the program's, such as "load".
inline std::string CommandName(const Usage& usage) {
  return usage.program.substr(usage.program.find(' ') + 1);
}

}  // namespace ingot::cli
