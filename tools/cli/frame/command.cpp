#include "tools/cli/frame/command.h"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <charconv>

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
    : program_(program),
      arguments_(std::move(arguments)),
      app_(std::make_unique<CLI::App>(summary, program)) {
  app_->set_help_flag("-h,--help", "Show this help");
  app_->get_formatter()->column_width(28);
  app_->get_formatter()->label("REQUIRED", "");
  app_->get_formatter()->label("Positionals", "Arguments");
}

Command::~Command() = default;

void Command::Flag(const std::string& names, bool& value, const std::string& help) {
  app_->add_flag_callback(
      names, [&value] { value = true; }, help);
}

void Command::Option(const std::string& names, const std::string& value_name,
                     const std::string& help, const std::function<void(const std::string&)>& take) {
  CLI::Option* const option =
      app_->add_option_function<std::string>(names, take, help)->type_name(value_name);
  if (names[0] == '-') option->take_last();
}

void Command::Repeated(const std::string& names, const std::string& value_name,
                       const std::string& help,
                       const std::function<void(const std::string&)>& take) {
  const auto take_all = [take](const std::vector<std::string>& values) {
    for (const std::string& value : values) take(value);
    return true;
  };
  app_->add_option(names, take_all, help)->type_name(value_name)->take_all();
}

void Command::Text(const std::string& names, const std::string& value_name, std::string& value,
                   const std::string& help) {
  Option(names, value_name, help, [&value](const std::string& text) { value = text; });
}

void Command::Texts(const std::string& names, const std::string& value_name,
                    std::vector<std::string>& values, const std::string& help) {
  CLI::Option* const option = app_->add_option(names, values, help)->type_name(value_name);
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

void Command::Required() { app_->get_options().back()->required(); }

void Command::Group(const std::string& heading) { app_->option_defaults()->group(heading); }

void Command::Parse(const std::string& examples) {
  std::string footer = "Examples:\n  ";
  for (const char c : examples) footer += c == '\n' ? "\n  " : std::string(1, c);
  app_->footer(footer);
  try {
    app_->parse(std::vector<std::string>(arguments_.rbegin(), arguments_.rend()));
  } catch (const CLI::CallForHelp&) {
    fmt::print("{}", app_->help());
    throw HelpShown();
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }
}

std::string Command::CommandLine(const std::vector<std::string>& left_out) const {
  std::string line = fmt::format("cd {} && {}", ShellWord(AbsolutePath(".")), program_);
  for (const std::string& word : arguments_) {
    if (std::ranges::count(left_out, word) == 0) line += " " + ShellWord(word);
  }
  return line;
}

}  // namespace ingot
