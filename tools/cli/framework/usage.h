#pragma once

// Describes the options of a command. The --help text, the man page and the shell completions are
// all generated from this description.

#include <string>
#include <string_view>
#include <vector>

namespace ingot::cli {

struct Usage {
  struct Option {
    std::vector<std::string> names;  // Such as {"-o", "--output"} or {"IMAGE"}.
    std::string value_name;          // Empty for a flag, and for most arguments.
    std::string help;
    std::string group;
    bool required = false;
    bool variadic = false;  // Whether this argument receives all remaining words.

    bool is_argument() const { return names[0][0] != '-'; }
    // Returns a label such as "-o, --output IMAGE".
    std::string Label() const;
  };

  std::string program;  // Such as "ingot load".
  std::string summary;
  std::vector<Option> options;
  std::vector<std::string> examples;

  // Returns the usage line without `program`, such as "[OPTIONS] -o IMAGE INPUT...".
  std::string Synopsis() const;
};

// Formats --help for a terminal of `width` columns.
std::string HelpText(const Usage& usage, size_t width);
// Formats a list entry of --help: `label`, and beside it `text`, wrapped and indented to `column`.
std::string HelpEntry(std::string_view label, std::string_view text, size_t column, size_t width);

// Returns " Did you mean X?" for the name in `known` that is closest to `typed`, or an empty string
// if none is close.
std::string DidYouMean(std::string_view typed, const std::vector<std::string>& known);

std::vector<std::string> SplitAt(char separator, std::string_view text);

}  // namespace ingot::cli
