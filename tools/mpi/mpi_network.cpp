#include "tools/mpi/mpi_network.h"

#include <fmt/core.h>
#include <mpi.h>
#include <sched.h>
#include <unistd.h>

#include <set>
#include <utility>

#include "base/error.h"
#include "base/units.h"

namespace ingot {
namespace {

// Packets are sent in frames of at most this size, because MPI counts bytes in an int, and because
// no other thread can send while MPI copies a frame.
constexpr size_t kFrameBytes = 4 * kMiB;
constexpr int kLastFrameTag = 0;
constexpr int kMoreFramesTag = 1;

// The host and the cores on which a process runs.
struct Placement {
  char host[MPI_MAX_PROCESSOR_NAME];
  cpu_set_t cores;
};

}  // namespace

struct MpiNetwork::PendingSend {
  MPI_Request request;
  std::shared_ptr<const std::string> bytes;
};

struct MpiNetwork::PendingReceive {
  MPI_Request request;
  size_t from;
  bool last;
  std::string bytes;
};

MpiNetwork::MpiNetwork() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  if (provided < MPI_THREAD_SERIALIZED) throw Error("this MPI library does not support threads");
  int rank = 0;
  int process_count = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &process_count);
  process_ = {static_cast<size_t>(rank), static_cast<size_t>(process_count), 0, 0};
  partial_packets_.resize(process_.process_count);

  Placement own{};
  int length = 0;
  MPI_Get_processor_name(own.host, &length);
  sched_getaffinity(0, sizeof own.cores, &own.cores);
  std::vector<Placement> all(process_.process_count);
  MPI_Allgather(&own, sizeof own, MPI_BYTE, all.data(), sizeof own, MPI_BYTE, MPI_COMM_WORLD);
  for (const Placement& other : all) {
    if (hosts_.emplace_back(other.host) != own.host) continue;
    ++process_.processes_on_host;
    if (CPU_EQUAL(&other.cores, &own.cores)) ++process_.processes_on_same_cores;
  }
}

MpiNetwork::~MpiNetwork() { MPI_Finalize(); }

std::string MpiNetwork::ProcessName(size_t rank) const {
  return fmt::format("rank {} on {}", rank, hosts_[rank]);
}

void MpiNetwork::Send(size_t to, std::shared_ptr<const std::string> bytes) {
  const MutexLock lock(mutex_);
  std::string_view rest = *bytes;
  do {
    const std::string_view frame = rest.substr(0, kFrameBytes);
    rest.remove_prefix(frame.size());
    pending_sends_.push_back({MPI_REQUEST_NULL, bytes});
    MPI_Isend(frame.data(), static_cast<int>(frame.size()), MPI_BYTE, static_cast<int>(to),
              rest.empty() ? kLastFrameTag : kMoreFramesTag, MPI_COMM_WORLD,
              &pending_sends_.back().request);
  } while (!rest.empty());
}

void MpiNetwork::StartReceiving() {
  // A probe that finds nothing also processes new arrivals, which only the next probe reports.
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
    pending_receives_.push_back({MPI_REQUEST_NULL, static_cast<size_t>(status.MPI_SOURCE),
                                 status.MPI_TAG == kLastFrameTag, std::string(size, '\0')});
    // MPI_Recv would block forever if the sender stopped in the middle of a large frame.
    MPI_Irecv(pending_receives_.back().bytes.data(), size, MPI_BYTE, status.MPI_SOURCE,
              status.MPI_TAG, MPI_COMM_WORLD, &pending_receives_.back().request);
  }
}

std::optional<ClusterNetwork::Packet> MpiNetwork::Receive() {
  const MutexLock lock(mutex_);
  StartReceiving();
  std::set<size_t> blocked_senders;  // An earlier frame from these is still in transit.
  for (auto next = pending_receives_.begin(); next != pending_receives_.end();) {
    const auto frame = next++;
    const size_t from = frame->from;
    int done = 0;
    if (!blocked_senders.contains(from)) MPI_Test(&frame->request, &done, MPI_STATUS_IGNORE);
    if (done == 0) {
      blocked_senders.insert(from);
      continue;
    }
    partial_packets_[from] += frame->bytes;
    const bool last = frame->last;
    pending_receives_.erase(frame);
    if (last) return Packet{from, std::exchange(partial_packets_[from], {})};
  }
  return std::nullopt;
}

bool MpiNetwork::busy() {
  const MutexLock lock(mutex_);
  for (int done = 1; done != 0 && !pending_sends_.empty();) {
    MPI_Test(&pending_sends_.front().request, &done, MPI_STATUS_IGNORE);
    if (done != 0) pending_sends_.pop_front();
  }
  return !pending_sends_.empty() || !pending_receives_.empty();
}

void MpiNetwork::Abort(int status) {
  const MutexLock lock(mutex_);
  MPI_Abort(MPI_COMM_WORLD, status);
  _exit(status);
}

}  // namespace ingot
