#pragma once

// Declares and parses the options of a command. This wraps CLI11, which is slow to compile, so that
// only command.cpp includes it.

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "base/error.h"
#include "tools/cli/framework/usage.h"

namespace CLI {
class App;
}

namespace ingot {
class Executor;
}

namespace ingot::cli {

inline constexpr int kExitSuccess = 0;
inline constexpr int kExitFailure = 1;
inline constexpr int kExitUsage = 2;
// The command finished, but omitted data although the user did not ask for that.
inline constexpr int kExitDataOmitted = 3;

// Thrown by Command::Parse for --help. RunProgram prints the help and exits successfully.
class HelpRequestedError : public UsageError {
 public:
  explicit HelpRequestedError(Usage usage)
      : UsageError("the command did not run, because --help was given"), usage_(std::move(usage)) {}

  const Usage& usage() const { return usage_; }

 private:
  Usage usage_;
};

// The command line of one command. Bind each option to a variable, then call Parse.
// `names` is like "-o,--output" for an option, and like "IMAGE" for a positional argument. If an
// option with a single value is repeated, its last value is used.
class Command {
 public:
  // `program` is what the user typed before `arguments`, such as "ingot load".
  Command(const std::string& program, const std::string& summary,
          std::vector<std::string> arguments);
  ~Command();

  void AddFlag(const std::string& names, bool& value, const std::string& help);
  // `on_value` receives the value, and throws UsageError if it is invalid.
  void AddOption(const std::string& names, const std::string& value_name, const std::string& help,
                 const std::function<void(const std::string&)>& on_value);
  // Like AddOption, but calls `on_value` for every occurrence.
  void AddRepeatedOption(const std::string& names, const std::string& value_name,
                         const std::string& help,
                         const std::function<void(const std::string&)>& on_value);
  void AddString(const std::string& names, const std::string& value_name, std::string& value,
                 const std::string& help);
  // Adds a required positional argument.
  void AddArgument(const std::string& name, std::string& value, const std::string& help);
  // Each occurrence adds a value. A positional argument receives all remaining words.
  void AddStrings(const std::string& names, const std::string& value_name,
                  std::vector<std::string>& values, const std::string& help);
  // Sets `value` to the index of the given word in `choices`.
  void AddChoice(const std::string& names, const std::vector<std::string>& choices, size_t& value,
                 const std::string& help);
  // Sizes, counts and seconds must be positive.
  void AddSize(const std::string& names, uint64_t& value, const std::string& help);
  void AddCount(const std::string& names, uint64_t& value, const std::string& help);
  void AddSeconds(const std::string& names, double& value, const std::string& help);
  // Makes the most recently added option or argument mandatory.
  void MarkRequired() { usage_.options.back().required = true; }
  // Lists the options that are added from now on under `heading` in --help.
  void BeginGroup(const std::string& heading) { group_ = heading; }

  // Sets the bound variables. `examples` is the last section of --help, with one command per line.
  // Throws UsageError or HelpRequestedError.
  void Parse(const std::string& examples);

  const std::string& program() const { return usage_.program; }
  // Null unless the command runs as one of several MPI processes.
  Executor* executor() const { return executor_; }
  void set_executor(Executor* executor) { executor_ = executor; }
  // The caller may modify the arguments before Parse.
  std::vector<std::string>& arguments() { return arguments_; }
  // Returns a shell command that repeats this one from any directory, without `omitted_flags`.
  std::string CommandLine(const std::vector<std::string>& omitted_flags = {}) const;

 private:
  void AddToUsage(const std::string& names, const std::string& value_name, const std::string& help);
  [[noreturn]] void ThrowUnexpectedArgument(const std::string& word) const;

  Usage usage_;
  std::string group_ = "Options";
  std::vector<std::string> arguments_;
  std::unique_ptr<CLI::App> app_;
  Executor* executor_ = nullptr;
};

}  // namespace ingot::cli
