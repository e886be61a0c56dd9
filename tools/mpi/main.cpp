// ingot-mpi: `ingot load` on every process that mpirun or srun starts (docs/scaling.md).

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>

#include "base/error.h"
#include "runtime/cluster/root_executor.h"
#include "runtime/cluster/worker_executor.h"
#include "tools/cli/commands.h"
#include "tools/cli/framework/console.h"
#include "tools/cli/framework/program.h"
#include "tools/mpi/mpi_network.h"

namespace ingot {
namespace {

using namespace cli;
constexpr const char* kTimeoutVariable = "INGOT_MPI_TIMEOUT";
constexpr const char* kHelp =
    "ingot-mpi is `ingot load` across machines that share a file system.\n"
    "Usage: mpirun -n N ingot-mpi load [OPTIONS] -o IMAGE INPUT...\n\n"
    "--threads and --memory apply to each process. A process that sends nothing for\n"
    "300 seconds, or for $INGOT_MPI_TIMEOUT seconds, is considered lost.\n\n"
    "Examples:\n"
    "  mpirun -n 4 --bind-to none ingot-mpi load -o books books.nt\n"
    "  srun ingot-mpi load -o /shared/wikidata /shared/latest-all.nt --memory 64G\n"
    "  ingot-mpi load --help\n";

// Returns nothing if the variable is set but is not a valid number of seconds.
std::optional<double> TimeoutSeconds() {
  const char* const text = std::getenv(kTimeoutVariable);
  if (text == nullptr) return cluster::kDefaultTimeoutSeconds;
  char* rest = nullptr;
  const double seconds = std::strtod(text, &rest);
  return *rest == '\0' && seconds >= 1 ? std::optional(seconds) : std::nullopt;
}

// Sets `program` to the name of the command, for messages.
int RunCommand(const std::vector<std::string>& arguments, Executor* executor,
               std::string& program) {
  if (arguments.empty()) throw UsageError("missing command; the only command is load");
  if (arguments[0] == "--version" || arguments[0] == "--help" || arguments[0] == "-h" ||
      arguments[0] == "help") {
    Print(arguments[0] == "--version" ? "ingot-mpi " INGOT_VERSION "\n" : kHelp);
    return kExitSuccess;
  }
  if (arguments[0] != "load") {
    throw UsageError(fmt::format("the only command is load. For \"{}\", use ingot.", arguments[0]));
  }
  if (!TimeoutSeconds()) {
    throw UsageError(fmt::format("{} must be a number of seconds, at least 1", kTimeoutVariable));
  }
  program += " load";
  Command command(program, "Load RDF files into an image, on several processes",
                  {arguments.begin() + 1, arguments.end()});
  command.set_executor(executor);
  return RunLoad(command);
}

int RunAndReport(const std::vector<std::string>& arguments, Executor* executor) {
  std::string program = "ingot-mpi";
  return RunProgram(program, [&] { return RunCommand(arguments, executor, program); });
}

int RunRootProcess(MpiNetwork& network, const std::vector<std::string>& arguments, double timeout) {
  RootExecutor executor(network, LocalFileSystem(), timeout);
  const int status = RunAndReport(arguments, &executor);
  const std::optional<int> signal_status = executor.Finish();
  if (!signal_status) network.Abort(status);
  // The signal that stopped the job may have been sent to a worker process.
  return status == 128 + SIGINT ? *signal_status : status;
}

// A worker process prints nothing. The root reports for all, and its exit status is the job's.
int RunWorkerProcess(MpiNetwork& network, const std::vector<std::string>& arguments,
                     double timeout) {
  dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
  WorkerExecutor executor(network, LocalFileSystem(), timeout);
  std::string program = "ingot-mpi";
  const int status = RunProgram(program, [&] {
    std::exception_ptr error;
    try {
      RunCommand(arguments, &executor, program);
    } catch (...) {
      error = std::current_exception();
    }
    // The launcher passes a signal to every process, and this one must still sync its files.
    std::signal(SIGINT, SIG_IGN);
    std::signal(SIGTERM, SIG_IGN);
    executor.Finish(error, InterruptedStatus());
    return kExitSuccess;
  });
  if (status != kExitSuccess) network.Abort(status);
  return kExitSuccess;
}

int RunProcess(const std::vector<std::string>& arguments) {
  MpiNetwork network;
  if (network.process_info().process_count == 1) return RunAndReport(arguments, nullptr);
  const double timeout = TimeoutSeconds().value_or(cluster::kDefaultTimeoutSeconds);
  return network.process_info().rank == 0 ? RunRootProcess(network, arguments, timeout)
                                          : RunWorkerProcess(network, arguments, timeout);
}

}  // namespace
}  // namespace ingot

int main(int argc, char** argv) {
  return ingot::RunProgram("ingot-mpi", [&] { return ingot::RunProcess({argv + 1, argv + argc}); });
}
