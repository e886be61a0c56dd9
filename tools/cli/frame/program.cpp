#include "tools/cli/frame/program.h"

#include <fmt/core.h>

#include <cerrno>
#include <csignal>
#include <new>

#include "base/error.h"
#include "base/machine.h"
#include "tools/cli/frame/console.h"

namespace ingot {
namespace {

int Fail(int status, const std::string& message) {
  const std::string line = PrintableText(message) + "\n";
  std::fwrite(line.data(), 1, line.size(), stderr);
  return status;
}

std::string_view AdviceFor(int errno_code) {
  switch (errno_code) {
    case ENOENT:
    case ENOTDIR:
    case EISDIR:
      return ". Check the path.";
    case EACCES:
    case EPERM:
      return ". Change the permissions, or use another path.";
    case EROFS:
      return ". Use a path that can be written.";
    case ENOSPC:
    case EDQUOT:
      return ". Make room, or use another disk.";
    case EMFILE:
      return ". Raise ulimit -n.";
    default:
      return "";
  }
}

void SetUpProcess() {
  // Both become errors of the write, which can be reported and cleaned up after.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  ConfigureProcess();
}

int RunOrHelp(const std::function<int()>& run) try {
  return run();
} catch (const Command::HelpWanted& help) {
  Print(HelpText(help.usage, HelpWidth()));
  return kDone;
}

}  // namespace

int RunProgram(const std::string& program, const std::function<int()>& run) {
  SetUpProcess();
  try {
    return RunOrHelp(run);
  } catch (const UsageError& error) {
    return Fail(kWrongUsage,
                fmt::format("{0}: error: {1}\nSee '{0} --help'.", program, error.what()));
  } catch (const LocatedError& error) {
    return Fail(kFailed, error.what());
  } catch (const Interrupted& error) {
    return Fail(InterruptedStatus(), error.what());
  } catch (const FileError& error) {
    if (error.code() == EPIPE) return kDone;  // The reader has seen enough.
    return Fail(kFailed, fmt::format("ingot: error: {}{}", error.what(), AdviceFor(error.code())));
  } catch (const std::bad_alloc&) {
    return Fail(kFailed, "ingot: error: the system refused more memory. Give a lower --memory.");
  } catch (const std::exception& error) {
    return Fail(kFailed, fmt::format("ingot: error: {}", error.what()));
  }
}

}  // namespace ingot
