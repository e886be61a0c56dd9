// Generates the completion scripts for bash and zsh.

#include <fmt/core.h>

#include <algorithm>

#include "tools/manual/manual.h"

namespace ingot::cli {
namespace {

// Returns "union own" for a value name such as "union|own", and an empty string for any other.
std::string ChoicesOf(const Usage::Option& option) {
  std::string choices = option.value_name;
  if (choices.find('|') == std::string::npos || choices[0] < 'a') return "";
  std::ranges::replace(choices, '|', ' ');
  return choices;
}

bool TakesPath(const Usage::Option& option) {
  const std::string& name = option.value_name;
  return name.find("FILE") != std::string::npos || name == "IMAGE" || name == "DIR" || name == "DB";
}

// Escapes `text` for use as a description within single quotes.
std::string EscapeZsh(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (c == '[' || c == ']' || c == ':' || c == '\\') escaped += '\\';
    escaped += c == '\'' ? "'\\''" : std::string(1, c);
  }
  return escaped;
}

std::string ZshSpecification(const std::string& name, const Usage::Option& option) {
  std::string described = "*" + name + "[" + EscapeZsh(option.help) + "]";
  if (option.value_name.empty()) return described;
  const std::string choices = ChoicesOf(option);
  const std::string action = !choices.empty()    ? "(" + choices + ")"
                             : TakesPath(option) ? "_files"
                                                 : " ";
  return described + ":" + EscapeZsh(option.value_name) + ":" + action;
}

}  // namespace

std::string BashCases(const std::vector<Usage>& commands) {
  std::string names;
  std::string options;
  std::string values;
  for (const Usage& usage : commands) {
    names += " " + CommandName(usage);
    options += "    " + CommandName(usage) + ":*:-*) words='";
    for (const Usage::Option& option : usage.options) {
      if (option.is_argument()) continue;
      options += option.names.back() + " ";
      if (const std::string choices = ChoicesOf(option); !choices.empty()) {
        for (const std::string& name : option.names) {
          values += fmt::format("    {}:{}:*) words='{}' ;;\n", CommandName(usage), name, choices);
        }
      }
    }
    options += "' ;;\n";
  }
  return "    :* | help:*) words='--help --version" + names + "' ;;\n" + values + options;
}

std::string ZshCases(const std::vector<Usage>& commands) {
  std::string names = "  ('' | help) local -a names=(\n";
  std::string cases;
  for (const Usage& usage : commands) {
    names += "    '" + CommandName(usage) + ":" + EscapeZsh(usage.summary) + "'\n";
    cases += "  (" + CommandName(usage) + ") _arguments \\\n";
    for (const Usage::Option& option : usage.options) {
      if (option.is_argument()) continue;
      for (const std::string& name : option.names) {
        cases += "    '" + ZshSpecification(name, option) + "' \\\n";
      }
    }
    cases += "    '*:file:_files' ;;\n";
  }
  return names + "  ); _describe command names ;;\n" + cases;
}

}  // namespace ingot::cli
