#pragma once

// What a command takes. --help, the man page and the shells' completions are all made from this.

#include <string>
#include <string_view>
#include <vector>

namespace ingot {

struct Usage {
  struct Option {
    std::vector<std::string> names;  // Such as "-o" and "--output"; or one, such as "IMAGE".
    std::string value_name;          // Empty for a flag, and for most arguments.
    std::string help;
    std::string group;
    bool required = false;
    bool many = false;  // An argument that takes all that are left.

    bool is_argument() const { return names[0][0] != '-'; }
    // Such as "-o, --output IMAGE".
    std::string Label() const;
  };

  std::string program;  // Such as "ingot load".
  std::string summary;
  std::vector<Option> options;
  std::vector<std::string> examples;

  // What follows `program`, such as "[OPTIONS] -o IMAGE INPUT...".
  std::string Synopsis() const;
};

// The text of --help for a screen of `width` columns.
std::string HelpText(const Usage& usage, size_t width);
// One entry of a list in --help: `label`, and `text` wrapped beside it from `column` on.
std::string HelpEntry(std::string_view label, std::string_view text, size_t column, size_t width);

// " Did you mean X?" with the nearest of `known`, or "" if none is near.
std::string DidYouMean(std::string_view typed, const std::vector<std::string>& known);

std::vector<std::string> SplitAt(char separator, std::string_view text);

}  // namespace ingot
