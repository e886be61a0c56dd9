#pragma once

// The files that describe `ingot` to other programs, made at build time from its real options.

#include <string>
#include <vector>

#include "tools/cli/frame/usage.h"

namespace ingot {

// The text of a file that is built in: "ingot.1.in", "ingot.bash.in" or "ingot.zsh.in".
std::string_view ManualTemplate(std::string_view name);

// Each gives what stands in place of @COMMANDS@ in its template.
std::string ManPageSections(const std::vector<Usage>& commands);
std::string BashCases(const std::vector<Usage>& commands);
std::string ZshCases(const std::vector<Usage>& commands);

// Such as "load".
inline std::string NameOf(const Usage& usage) {
  return usage.program.substr(usage.program.find(' ') + 1);
}

}  // namespace ingot
