#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "tools/cli/frame/usage.h"

namespace CLI {
class App;
}

namespace ingot {

class Executor;

// Exit statuses.
inline constexpr int kDone = 0;
inline constexpr int kFailed = 1;
inline constexpr int kWrongUsage = 2;
inline constexpr int kDataLeftOut = 3;

// The options of one command. Declare them, each bound to a variable, then call Parse.
// `names` is like "-o,--output", or for an argument like "IMAGE". The last use of an option wins.
class Command {
 public:
  // `program` is what the user typed before `arguments`, such as "ingot load".
  Command(const std::string& program, const std::string& summary,
          std::vector<std::string> arguments);
  ~Command();

  void Flag(const std::string& names, bool& value, const std::string& help);
  // `take` gets the value, and throws UsageError if it is ill-formed.
  void Option(const std::string& names, const std::string& value_name, const std::string& help,
              const std::function<void(const std::string&)>& take);
  // The same for an option of which every use counts.
  void Repeated(const std::string& names, const std::string& value_name, const std::string& help,
                const std::function<void(const std::string&)>& take);
  void Text(const std::string& names, const std::string& value_name, std::string& value,
            const std::string& help);
  // Each use adds a value. As an argument, it takes all that are left.
  void Texts(const std::string& names, const std::string& value_name,
             std::vector<std::string>& values, const std::string& help);
  // `value` becomes the index of the choice.
  void Choice(const std::string& names, const std::vector<std::string>& choices, size_t& value,
              const std::string& help);
  // These two refuse zero.
  void Size(const std::string& names, uint64_t& value, const std::string& help);
  void Count(const std::string& names, uint64_t& value, const std::string& help);
  void Seconds(const std::string& names, double& value, const std::string& help);
  // The option or argument that was declared last must be given.
  void Required();
  // The options declared from now on stand under this heading in --help.
  void Group(const std::string& heading);

  // `examples` ends --help, one command to a line. Throws UsageError, or HelpWanted.
  void Parse(const std::string& examples);
  struct HelpWanted {
    Usage usage;
  };

  const std::string& program() const { return usage_.program; }
  // Set where the command is one rank of several.
  Executor* executor() const { return executor_; }
  void set_executor(Executor* executor) { executor_ = executor; }
  // May be rewritten before Parse.
  std::vector<std::string>& arguments() { return arguments_; }
  // As a shell would take it from any directory, without the flags in `left_out`.
  std::string CommandLine(const std::vector<std::string>& left_out = {}) const;

 private:
  void Describe(const std::string& names, const std::string& value_name, const std::string& help);
  [[noreturn]] void RefuseExtra(const std::string& word) const;

  Usage usage_;
  std::string group_ = "Options";
  std::vector<std::string> arguments_;
  std::unique_ptr<CLI::App> app_;
  Executor* executor_ = nullptr;
};

}  // namespace ingot
