#include "tools/cli/framework/program.h"

#include <fmt/core.h>

#include <cerrno>
#include <csignal>
#include <new>

#include "base/error.h"
#include "base/machine.h"
#include "tools/cli/framework/console.h"

namespace ingot::cli {
namespace {

int PrintFailure(int status, const std::string& message) {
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
      return ". Use a writable path.";
    case ENOSPC:
    case EDQUOT:
      return ". Free some space, or use another disk.";
    case EMFILE:
      return ". Increase ulimit -n.";
    default:
      return "";
  }
}

int RunOrPrintHelp(const std::function<int()>& run) try {
  return run();
} catch (const HelpRequestedError& help) {
  Print(HelpText(help.usage(), HelpWidth()));
  return kExitSuccess;
}

}  // namespace

int RunProgram(const std::string& program, const std::function<int()>& run) {
  // With these signals ignored, the write fails instead, so the error is reported and cleanup runs.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  ConfigureProcess();
  try {
    return RunOrPrintHelp(run);
  } catch (const UsageError& error) {
    return PrintFailure(kExitUsage,
                        fmt::format("{0}: error: {1}\nSee '{0} --help'.", program, error.what()));
  } catch (const LocatedError& error) {
    return PrintFailure(kExitFailure, error.what());
  } catch (const Interrupted& error) {
    return PrintFailure(InterruptedStatus(), error.what());
  } catch (const FileError& error) {
    if (error.code() == EPIPE) return kExitSuccess;  // A reader such as `head` closed the pipe.
    return PrintFailure(kExitFailure,
                        fmt::format("ingot: error: {}{}", error.what(), AdviceFor(error.code())));
  } catch (const std::bad_alloc&) {
    return PrintFailure(kExitFailure,
                        "ingot: error: the system is out of memory. Decrease --memory.");
  } catch (const std::exception& error) {
    return PrintFailure(kExitFailure, fmt::format("ingot: error: {}", error.what()));
  }
}

}  // namespace ingot::cli
