#include "tools/cli/frame/command.h"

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

namespace ingot {
namespace {

std::string ShellWord(const std::string& word) {
  constexpr std::string_view kPlain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./:=,+@%";
  if (!word.empty() && word.find_first_not_of(kPlain) == std::string::npos) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

std::string LongName(const std::string& names) { return names.substr(names.rfind(',') + 1); }

[[noreturn]] void Refuse(const std::string& names, const std::string& text,
                         std::string_view wanted) {
  throw UsageError(fmt::format("{} takes {}, not {}", LongName(names), wanted, ShellWord(text)));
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

void Command::Describe(const std::string& names, const std::string& value_name,
                       const std::string& help) {
  usage_.options.push_back(
      {SplitAt(',', names), value_name, help, names[0] == '-' ? group_ : "Arguments"});
}

void Command::Flag(const std::string& names, bool& value, const std::string& help) {
  Describe(names, "", help);
  app_->add_flag_callback(names, [&value] { value = true; });
}

void Command::Option(const std::string& names, const std::string& value_name,
                     const std::string& help, const std::function<void(const std::string&)>& take) {
  Describe(names, value_name, help);
  CLI::Option* const option = app_->add_option_function<std::string>(names, take);
  if (names[0] == '-') option->take_last();
}

void Command::Repeated(const std::string& names, const std::string& value_name,
                       const std::string& help,
                       const std::function<void(const std::string&)>& take) {
  const auto take_all = [take](const std::vector<std::string>& values) {
    for (const std::string& value : values) take(value);
    return true;
  };
  Describe(names, value_name, help);
  app_->add_option(names, take_all, help)->take_all();
}

void Command::Text(const std::string& names, const std::string& value_name, std::string& value,
                   const std::string& help) {
  Option(names, value_name, help, [names, &value](const std::string& text) {
    // Most likely a shell's variable was not set, and the default would be a surprise.
    if (text.empty() && names[0] == '-') throw UsageError(LongName(names) + " needs a value");
    value = text;
  });
}

void Command::Texts(const std::string& names, const std::string& value_name,
                    std::vector<std::string>& values, const std::string& help) {
  Describe(names, value_name, help);
  usage_.options.back().many = names[0] != '-';
  CLI::Option* const option = app_->add_option(names, values);
  if (names[0] == '-') option->allow_extra_args(false);
}

void Command::Choice(const std::string& names, const std::vector<std::string>& choices,
                     size_t& value, const std::string& help) {
  std::string all;
  for (const std::string& choice : choices) all += (all.empty() ? "" : "|") + choice;
  Option(names, all, help, [=, &value](const std::string& text) {
    value = static_cast<size_t>(std::find(choices.begin(), choices.end(), text) - choices.begin());
    if (value == choices.size()) Refuse(names, text, all);
  });
}

void Command::Size(const std::string& names, uint64_t& value, const std::string& help) {
  Option(names, "SIZE", help, [names, &value](const std::string& text) {
    value = ParseSize(text).value_or(0);
    if (value == 0) Refuse(names, text, "a size such as 512M or 1.5G");
  });
}

void Command::Count(const std::string& names, uint64_t& value, const std::string& help) {
  Option(names, "N", help, [names, &value](const std::string& text) {
    value = ParseCount(text).value_or(0);
    if (value == 0) Refuse(names, text, "a whole number above zero");
  });
}

void Command::Seconds(const std::string& names, double& value, const std::string& help) {
  Option(names, "SECONDS", help, [names, &value](const std::string& text) {
    const char* const end = text.data() + text.size();
    const auto [rest, error] = std::from_chars(text.data(), end, value, std::chars_format::fixed);
    if (error != std::errc() || rest != end || !(value > 0)) {
      Refuse(names, text, "a number of seconds above zero");
    }
  });
}

void Command::Required() { usage_.options.back().required = true; }

void Command::Group(const std::string& heading) { group_ = heading; }

void Command::Parse(const std::string& examples) {
  Describe("-h,--help", "", "Show this help");
  usage_.examples = SplitAt('\n', examples);
  try {
    app_->parse(std::vector<std::string>(arguments_.rbegin(), arguments_.rend()));
  } catch (const CLI::CallForHelp&) {
    throw HelpWanted{usage_};
  } catch (const CLI::ArgumentMismatch& error) {
    const std::string name(error.what(), std::strcspn(error.what(), ": "));
    throw UsageError(name.starts_with('-') ? name + " needs a value" : error.what());
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }
  // An unknown option comes first, as it is often why something else seems to be missing.
  for (const std::string& word : app_->remaining()) {
    if (word != "--") RefuseExtra(word);
  }
  for (const Usage::Option& option : usage_.options) {
    if (option.required && app_->count(option.names.back()) == 0) {
      throw UsageError(fmt::format("{} is missing. Usage: {} {}", option.names.back(), program(),
                                   usage_.Synopsis()));
    }
  }
}

void Command::RefuseExtra(const std::string& word) const {
  if (word.size() < 2 || word[0] != '-') {
    throw UsageError(fmt::format("{} is one argument too many. Usage: {} {}", ShellWord(word),
                                 program(), usage_.Synopsis()));
  }
  std::vector<std::string> known;
  for (const Usage::Option& option : usage_.options) {
    if (option.names.back().starts_with("--")) known.push_back(option.names.back());
  }
  const std::string name = word.substr(0, word.find('='));
  throw UsageError(fmt::format("there is no option {}.{}", ShellWord(name),
                               name.size() > 2 ? DidYouMean(name, known) : ""));
}

std::string Command::CommandLine(const std::vector<std::string>& left_out) const {
  std::string line = fmt::format("cd {} && {}", ShellWord(AbsolutePath(".")), program());
  for (const std::string& word : arguments_) {
    if (std::ranges::count(left_out, word) == 0) line += " " + ShellWord(word);
  }
  return line;
}

}  // namespace ingot
