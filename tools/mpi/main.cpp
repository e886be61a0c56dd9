// ingot-mpi: `ingot load` on every rank that mpirun or srun starts (docs/scaling.md).

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>

#include "base/error.h"
#include "runtime/cluster/follower.h"
#include "runtime/cluster/leader.h"
#include "tools/cli/commands.h"
#include "tools/cli/framework/console.h"
#include "tools/cli/framework/program.h"
#include "tools/mpi/mpi_network.h"

namespace ingot {
namespace {

using namespace cli;

constexpr const char* kPatienceVariable = "INGOT_MPI_TIMEOUT";
constexpr const char* kHelp =
    "ingot-mpi is `ingot load` across machines that share a file system.\n"
    "Usage: mpirun -n N ingot-mpi load [OPTIONS] -o IMAGE INPUT...\n\n"
    "--threads and --memory are those of each rank. A rank that sends nothing for\n"
    "300 seconds, or for $INGOT_MPI_TIMEOUT, counts as lost.\n\n"
    "Examples:\n"
    "  mpirun -n 4 --bind-to none ingot-mpi load -o books books.nt\n"
    "  srun ingot-mpi load -o /shared/wikidata /shared/latest-all.nt --memory 64G\n"
    "  ingot-mpi load --help\n";

// Empty if the variable is set to anything but a number of seconds.
std::optional<double> PatienceSeconds() {
  const char* const text = std::getenv(kPatienceVariable);
  if (text == nullptr) return kDefaultPatienceSeconds;
  char* rest = nullptr;
  const double seconds = std::strtod(text, &rest);
  return *rest == '\0' && seconds >= 1 ? std::optional(seconds) : std::nullopt;
}

// Sets `program` to the name of the command, for messages.
int RunWords(const std::vector<std::string>& words, Executor* executor, std::string& program) {
  if (words.empty()) throw UsageError("a command is needed, and the only one is load");
  if (words[0] == "--version" || words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    Print(words[0] == "--version" ? "ingot-mpi " INGOT_VERSION "\n" : kHelp);
    return kExitSuccess;
  }
  if (words[0] != "load") {
    throw UsageError(fmt::format("the only command is load. For \"{}\", use ingot.", words[0]));
  }
  if (!PatienceSeconds()) {
    throw UsageError(fmt::format("{} takes a number of seconds, from 1", kPatienceVariable));
  }
  program += " load";
  Command command(program, "Load RDF files into an image, on every rank",
                  {words.begin() + 1, words.end()});
  command.set_executor(executor);
  return RunLoad(command);
}

int RunAndReport(const std::vector<std::string>& words, Executor* executor) {
  std::string program = "ingot-mpi";
  return RunProgram(program, [&] { return RunWords(words, executor, program); });
}

int LeadRanks(MpiNetwork& network, const std::vector<std::string>& words, double patience) {
  Leader leader(network, LocalFileSystem(), patience);
  const int status = RunAndReport(words, &leader);
  const std::optional<int> after_signal = leader.Finish();
  if (!after_signal) network.Abort(status);
  // The signal that stopped the job may have gone to another rank.
  return status == 128 + SIGINT ? *after_signal : status;
}

// Rank 0 reports for all, and its exit status is the job's.
int FollowLeader(MpiNetwork& network, const std::vector<std::string>& words, double patience) {
  dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
  Follower follower(network, LocalFileSystem(), patience);
  std::string program = "ingot-mpi";
  const int status = RunProgram(program, [&] {
    std::exception_ptr error;
    try {
      RunWords(words, &follower, program);
    } catch (...) {
      error = std::current_exception();
    }
    // The launcher passes a signal to every rank, and this one must still sync its files.
    std::signal(SIGINT, SIG_IGN);
    std::signal(SIGTERM, SIG_IGN);
    follower.Finish(error, InterruptedStatus());
    return kExitSuccess;
  });
  if (status != kExitSuccess) network.Abort(status);
  return kExitSuccess;
}

int RunRank(const std::vector<std::string>& words) {
  MpiNetwork network;
  if (network.seat().ranks == 1) return RunAndReport(words, nullptr);
  const double patience = PatienceSeconds().value_or(kDefaultPatienceSeconds);
  return network.seat().rank == 0 ? LeadRanks(network, words, patience)
                                  : FollowLeader(network, words, patience);
}

}  // namespace
}  // namespace ingot

int main(int argc, char** argv) {
  return ingot::RunProgram("ingot-mpi", [&] { return ingot::RunRank({argv + 1, argv + argc}); });
}
