#include "tools/cli/framework/usage.h"

#include <algorithm>
#include <numeric>

namespace ingot::cli {
namespace {

constexpr size_t kHelpColumn = 28;
// If fewer columns than this are left beside the labels, the text goes below them.
constexpr size_t kMinTextColumns = 32;
constexpr size_t kNarrowColumn = 6;

// Wraps `text` at `width`. Requires: the caller has filled `indent` columns of the first line.
std::string WrapText(std::string_view text, size_t indent, size_t width) {
  std::string lines;
  size_t column = indent;
  for (const std::string& word : SplitAt(' ', text)) {
    if (column > indent && column + 1 + word.size() > width) {
      lines += '\n' + std::string(column = indent, ' ');
    } else if (column > indent) {
      lines += ' ';
      ++column;
    }
    lines += word;
    column += word.size();
  }
  return lines + '\n';
}

// Returns the Levenshtein distance.
size_t EditDistance(std::string_view a, std::string_view b) {
  std::vector<size_t> edits(b.size() + 1);
  std::iota(edits.begin(), edits.end(), 0);
  for (const char c : a) {
    size_t diagonal = edits[0]++;
    for (size_t j = 1; j <= b.size(); ++j) {
      const size_t replacing = diagonal + (c == b[j - 1] ? 0 : 1);
      diagonal = edits[j];
      edits[j] = std::min({replacing, edits[j] + 1, edits[j - 1] + 1});
    }
  }
  return edits.back();
}

}  // namespace

std::vector<std::string> SplitAt(char separator, std::string_view text) {
  std::vector<std::string> items(1);
  for (const char c : text) {
    if (c == separator) {
      items.emplace_back();
    } else {
      items.back() += c;
    }
  }
  return items;
}

std::string Usage::Option::Label() const {
  std::string label;
  for (const std::string& name : names) label += (label.empty() ? "" : ", ") + name;
  if (variadic) label += "...";
  return value_name.empty() ? label : label + " " + value_name;
}

std::string Usage::Synopsis() const {
  std::string flags = "[OPTIONS]";
  std::string arguments;
  for (const Option& option : options) {
    if (option.is_argument()) {
      const std::string name = option.names[0] + (option.variadic ? "..." : "");
      arguments += option.required ? " " + name : " [" + name + "]";
    } else if (option.required) {
      flags += " " + option.names[0] + " " + option.value_name;
    }
  }
  return flags + arguments;
}

std::string HelpEntry(std::string_view label, std::string_view text, size_t column, size_t width) {
  std::string entry = "  " + std::string(label);
  if (text.empty()) return entry + '\n';
  if (width < column + kMinTextColumns) column = kNarrowColumn;
  entry += entry.size() + 2 <= column ? std::string(column - entry.size(), ' ')
                                      : '\n' + std::string(column, ' ');
  return entry + WrapText(text, column, width);
}

std::string HelpText(const Usage& usage, size_t width) {
  std::string text = WrapText(usage.summary, 0, width);
  text += "Usage: " + usage.program + " " + usage.Synopsis() + "\n";
  std::vector<std::string> groups;
  for (const Usage::Option& option : usage.options) {
    if (std::ranges::count(groups, option.group) > 0) continue;
    groups.insert(option.is_argument() ? groups.begin() : groups.end(), option.group);
  }
  for (const std::string& group : groups) {
    text += "\n" + group + ":\n";
    for (const Usage::Option& option : usage.options) {
      if (option.group == group) text += HelpEntry(option.Label(), option.help, kHelpColumn, width);
    }
  }
  text += "\nExamples:\n";
  for (const std::string& example : usage.examples) text += "  " + example + "\n";
  return text;
}

std::string DidYouMean(std::string_view typed, const std::vector<std::string>& known) {
  const std::string* nearest = nullptr;
  size_t min_distance = typed.size() < 4 ? 2 : 3;
  for (const std::string& name : known) {
    const bool is_prefix = typed.size() >= 4 && name.starts_with(typed);
    if (const size_t edits = is_prefix ? 1 : EditDistance(typed, name); edits < min_distance) {
      min_distance = edits;
      nearest = &name;
    }
  }
  return nearest == nullptr ? "" : " Did you mean " + *nearest + "?";
}

}  // namespace ingot::cli
