#include "tools/mpi/mpi_network.h"

#include <fmt/core.h>
#include <mpi.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <set>
#include <utility>

#include "base/error.h"
#include "base/units.h"

namespace ingot {
namespace {

// MPI counts in an int, and no other thread can send while it copies a fragment.
constexpr size_t kFragmentBytes = 4 * kMiB;
constexpr int kLastFragment = 0;
constexpr int kMoreFollows = 1;

// What a rank runs on.
struct Machine {
  char host[MPI_MAX_PROCESSOR_NAME];
  cpu_set_t cores;
};

}  // namespace

struct MpiNetwork::Sending {
  MPI_Request request;
  std::shared_ptr<const std::string> bytes;
};

struct MpiNetwork::Receiving {
  MPI_Request request;
  size_t from;
  bool last;
  std::string bytes;
};

MpiNetwork::MpiNetwork() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  if (provided < MPI_THREAD_SERIALIZED) throw Error("this MPI library does not allow threads");
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  seat_ = {static_cast<size_t>(rank), static_cast<size_t>(ranks), 0, 0};
  arriving_.resize(seat_.ranks);

  Machine own{};
  int length = 0;
  MPI_Get_processor_name(own.host, &length);
  sched_getaffinity(0, sizeof own.cores, &own.cores);
  std::vector<Machine> all(seat_.ranks);
  MPI_Allgather(&own, sizeof own, MPI_BYTE, all.data(), sizeof own, MPI_BYTE, MPI_COMM_WORLD);
  for (const Machine& other : all) {
    if (hosts_.emplace_back(other.host) != own.host) continue;
    ++seat_.sharing_memory;
    if (CPU_EQUAL(&other.cores, &own.cores)) ++seat_.sharing_cores;
  }
}

MpiNetwork::~MpiNetwork() { MPI_Finalize(); }

std::string MpiNetwork::NameOf(size_t rank) const {
  return fmt::format("rank {} on {}", rank, hosts_[rank]);
}

void MpiNetwork::Send(size_t to, std::shared_ptr<const std::string> bytes) {
  const std::lock_guard lock(mutex_);
  std::string_view rest = *bytes;
  do {
    const std::string_view fragment = rest.substr(0, kFragmentBytes);
    rest.remove_prefix(fragment.size());
    sendings_.push_back({MPI_REQUEST_NULL, bytes});
    MPI_Isend(fragment.data(), static_cast<int>(fragment.size()), MPI_BYTE, static_cast<int>(to),
              rest.empty() ? kLastFragment : kMoreFollows, MPI_COMM_WORLD,
              &sendings_.back().request);
  } while (!rest.empty());
}

void MpiNetwork::StartReceiving() {
  // A probe that finds nothing takes in what has arrived, and only the next one sees that.
  for (int misses = 0; misses < 2;) {
    int found = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &status);
    if (found == 0) {
      ++misses;
      continue;
    }
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    receivings_.push_back({MPI_REQUEST_NULL, static_cast<size_t>(status.MPI_SOURCE),
                           status.MPI_TAG == kLastFragment, std::string(size, '\0')});
    // MPI_Recv would wait for ever if the sender fell silent in the middle of a large fragment.
    MPI_Irecv(receivings_.back().bytes.data(), size, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG,
              MPI_COMM_WORLD, &receivings_.back().request);
  }
}

std::optional<Network::Packet> MpiNetwork::Receive() {
  const std::lock_guard lock(mutex_);
  StartReceiving();
  std::set<size_t> behind;  // The ranks with an earlier fragment still on its way.
  for (auto next = receivings_.begin(); next != receivings_.end();) {
    const auto fragment = next++;
    const size_t from = fragment->from;
    int done = 0;
    if (!behind.contains(from)) MPI_Test(&fragment->request, &done, MPI_STATUS_IGNORE);
    if (done == 0) {
      behind.insert(from);
      continue;
    }
    arriving_[from] += fragment->bytes;
    const bool last = fragment->last;
    receivings_.erase(fragment);
    if (last) return Packet{from, std::exchange(arriving_[from], {})};
  }
  return std::nullopt;
}

bool MpiNetwork::busy() {
  const std::lock_guard lock(mutex_);
  for (int done = 1; done != 0 && !sendings_.empty();) {
    MPI_Test(&sendings_.front().request, &done, MPI_STATUS_IGNORE);
    if (done != 0) sendings_.pop_front();
  }
  return !sendings_.empty() || !receivings_.empty();
}

void MpiNetwork::Abort(int status) {
  const std::lock_guard lock(mutex_);
  MPI_Abort(MPI_COMM_WORLD, status);
  _exit(status);
}

}  // namespace ingot
