#include "tools/cli/framework/command.h"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <charconv>
#include <cstring>

#include "base/error.h"
#include "base/path.h"
#include "base/units.h"

namespace ingot::cli {
namespace {

std::string ShellQuote(const std::string& word) {
  constexpr std::string_view kSafeCharacters =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./:=,+@%";
  if (!word.empty() && word.find_first_not_of(kSafeCharacters) == std::string::npos) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

std::string LongName(const std::string& names) { return names.substr(names.rfind(',') + 1); }

[[noreturn]] void ThrowInvalidValue(const std::string& names, const std::string& text,
                                    std::string_view expected) {
  throw UsageError(
      fmt::format("{} must be {}, not {}", LongName(names), expected, ShellQuote(text)));
}

}  // namespace

Command::Command(const std::string& program, const std::string& summary,
                 std::vector<std::string> arguments)
    : usage_{program, summary},
      arguments_(std::move(arguments)),
      app_(std::make_unique<CLI::App>()) {
  app_->allow_extras();
}

Command::~Command() = default;

void Command::AddToUsage(const std::string& names, const std::string& value_name,
                         const std::string& help) {
  usage_.options.push_back(
      {SplitAt(',', names), value_name, help, names[0] == '-' ? group_ : "Arguments"});
}

void Command::AddFlag(const std::string& names, bool& value, const std::string& help) {
  AddToUsage(names, "", help);
  app_->add_flag_callback(names, [&value] { value = true; });
}

void Command::AddOption(const std::string& names, const std::string& value_name,
                        const std::string& help,
                        const std::function<void(const std::string&)>& on_value) {
  AddToUsage(names, value_name, help);
  CLI::Option* const option = app_->add_option_function<std::string>(names, on_value);
  if (names[0] == '-') option->take_last();
}

void Command::AddRepeatedOption(const std::string& names, const std::string& value_name,
                                const std::string& help,
                                const std::function<void(const std::string&)>& on_value) {
  const auto on_values = [on_value](const std::vector<std::string>& values) {
    for (const std::string& value : values) on_value(value);
    return true;
  };
  AddToUsage(names, value_name, help);
  app_->add_option(names, on_values, help)->take_all();
}

void Command::AddString(const std::string& names, const std::string& value_name, std::string& value,
                        const std::string& help) {
  AddOption(names, value_name, help, [names, &value](const std::string& text) {
    // An empty value usually comes from an unset shell variable, so it does not select the default.
    if (text.empty() && names[0] == '-') throw UsageError(LongName(names) + " requires a value");
    value = text;
  });
}

void Command::AddArgument(const std::string& name, std::string& value, const std::string& help) {
  AddString(name, "", value, help);
  MarkRequired();
}

void Command::AddStrings(const std::string& names, const std::string& value_name,
                         std::vector<std::string>& values, const std::string& help) {
  AddToUsage(names, value_name, help);
  usage_.options.back().variadic = names[0] != '-';
  CLI::Option* const option = app_->add_option(names, values);
  if (names[0] == '-') option->allow_extra_args(false);
}

void Command::AddChoice(const std::string& names, const std::vector<std::string>& choices,
                        size_t& value, const std::string& help) {
  std::string all;
  for (const std::string& choice : choices) all += (all.empty() ? "" : "|") + choice;
  AddOption(names, all, help, [=, &value](const std::string& text) {
    value = static_cast<size_t>(std::find(choices.begin(), choices.end(), text) - choices.begin());
    if (value == choices.size()) ThrowInvalidValue(names, text, "one of " + all);
  });
}

void Command::AddSize(const std::string& names, uint64_t& value, const std::string& help) {
  AddOption(names, "SIZE", help, [names, &value](const std::string& text) {
    value = ParseSize(text).value_or(0);
    if (value == 0) ThrowInvalidValue(names, text, "a size such as 512M or 1.5G");
  });
}

void Command::AddCount(const std::string& names, uint64_t& value, const std::string& help) {
  AddOption(names, "N", help, [names, &value](const std::string& text) {
    value = ParseCount(text).value_or(0);
    if (value == 0) ThrowInvalidValue(names, text, "a positive integer");
  });
}

void Command::AddSeconds(const std::string& names, double& value, const std::string& help) {
  AddOption(names, "SECONDS", help, [names, &value](const std::string& text) {
    const char* const end = text.data() + text.size();
    const auto [rest, error] = std::from_chars(text.data(), end, value, std::chars_format::fixed);
    if (error != std::errc() || rest != end || !(value > 0)) {
      ThrowInvalidValue(names, text, "a positive number of seconds");
    }
  });
}

void Command::Parse(const std::string& examples) {
  AddToUsage("-h,--help", "", "Show this help");
  usage_.examples = SplitAt('\n', examples);
  try {
    app_->parse(std::vector<std::string>(arguments_.rbegin(), arguments_.rend()));
  } catch (const CLI::CallForHelp&) {
    throw HelpRequestedError(usage_);
  } catch (const CLI::ArgumentMismatch& error) {
    const std::string name(error.what(), std::strcspn(error.what(), ": "));
    throw UsageError(name.starts_with('-') ? name + " requires a value" : error.what());
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }
  // Unknown options are reported first, because they are often why a required one seems missing.
  for (const std::string& word : app_->remaining()) {
    if (word != "--") ThrowUnexpectedArgument(word);
  }
  for (const Usage::Option& option : usage_.options) {
    if (option.required && app_->count(option.names.back()) == 0) {
      throw UsageError(fmt::format("{} is missing. Usage: {} {}", option.names.back(), program(),
                                   usage_.Synopsis()));
    }
  }
}

void Command::ThrowUnexpectedArgument(const std::string& word) const {
  if (word.size() < 2 || word[0] != '-') {
    throw UsageError(fmt::format("unexpected argument {}. Usage: {} {}", ShellQuote(word),
                                 program(), usage_.Synopsis()));
  }
  std::vector<std::string> known;
  for (const Usage::Option& option : usage_.options) {
    if (option.names.back().starts_with("--")) known.push_back(option.names.back());
  }
  const std::string name = word.substr(0, word.find('='));
  throw UsageError(fmt::format("unknown option {}.{}", ShellQuote(name),
                               name.size() > 2 ? DidYouMean(name, known) : ""));
}

std::string Command::CommandLine(const std::vector<std::string>& omitted_flags) const {
  std::string line = fmt::format("cd {} && {}", ShellQuote(AbsolutePath(".")), program());
  for (const std::string& word : arguments_) {
    if (std::ranges::count(omitted_flags, word) == 0) line += " " + ShellQuote(word);
  }
  return line;
}

}  // namespace ingot::cli
