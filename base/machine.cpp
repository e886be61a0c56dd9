#include "base/machine.h"

#include <malloc.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <string>

#include "base/error.h"
#include "base/file_system.h"
#include "base/path.h"
#include "base/units.h"

namespace ingot {
namespace {

std::string ReadIfPresent(const std::string& path) {
  try {
    return LocalFileSystem().Stat(path) ? ReadFile(LocalFileSystem(), path) : "";
  } catch (const FileError&) {
    return "";
  }
}

// Visits this process's control group and its ancestors, whose limits also apply. It covers the
// cgroup v2 hierarchy, and the v1 hierarchy of `controller`.
void ForEachControlGroup(const std::string& controller,
                         const std::function<void(const std::string&)>& visit) {
  const std::string text = ReadIfPresent("/proc/self/cgroup");
  for (size_t start = 0, end = 0; (end = text.find('\n', start)) != std::string::npos;
       start = end + 1) {
    const size_t first = text.find(':', start) + 1;
    const size_t second = text.find(':', first);
    if (second >= end) continue;
    const std::string controllers = text.substr(first, second - first);
    const bool named = ("," + controllers + ",").find("," + controller + ",") != std::string::npos;
    if (!named && !controllers.empty()) continue;
    const std::string root = named ? "/sys/fs/cgroup/" + controller : "/sys/fs/cgroup";
    for (std::string group = text.substr(second + 1, end - second - 1);;
         group = ParentPath(group)) {
      visit(root + group);
      if (group.size() <= 1) break;
    }
  }
}

bool process_is_configured = false;

uint64_t SoftLimit(int resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 ? limit.rlim_cur : RLIM_INFINITY;
}

}  // namespace

void ConfigureProcess() {
  process_is_configured = true;
  if (rlimit files{}; getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
  }
#ifdef __GLIBC__
  // By default, malloc raises these thresholds and retains large freed blocks, exceeding --memory.
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
  mallopt(M_TRIM_THRESHOLD, 2 << 20);
  // Each arena reserves 64 MiB of address space. Under `ulimit -v` they get a sixteenth of it.
  if (const uint64_t arenas = SoftLimit(RLIMIT_AS) / kGiB; arenas < 8 * AvailableCores()) {
    mallopt(M_ARENA_MAX, static_cast<int>(std::max<uint64_t>(arenas, 1)));
  }
#endif
}

size_t AvailableCores() {
  cpu_set_t allowed;
  double cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                     ? CPU_COUNT(&allowed)
                     : static_cast<double>(sysconf(_SC_NPROCESSORS_ONLN));
  ForEachControlGroup("cpu", [&](const std::string& group) {
    std::string limit = ReadIfPresent(group + "/cpu.max");
    if (limit.empty()) {
      limit =
          ReadIfPresent(group + "/cpu.cfs_quota_us") + ReadIfPresent(group + "/cpu.cfs_period_us");
    }
    char* rest = nullptr;
    const double quota = std::strtod(limit.c_str(), &rest);
    const double period = std::strtod(rest, nullptr);
    if (quota > 0 && period > 0) cores = std::min(cores, std::ceil(quota / period));
  });
  return static_cast<size_t>(std::max(cores, 1.0));
}

uint64_t AvailableMemory() {
  auto bytes = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  ForEachControlGroup("memory", [&](const std::string& group) {
    for (const char* name : {"/memory.max", "/memory.limit_in_bytes"}) {
      const uint64_t limit = std::strtoull(ReadIfPresent(group + name).c_str(), nullptr, 10);
      if (limit > 0) bytes = std::min(bytes, limit);
    }
  });
  return std::min({bytes, SoftLimit(RLIMIT_AS), SoftLimit(RLIMIT_DATA)});
}

uint64_t MaxOpenFiles() { return SoftLimit(RLIMIT_NOFILE); }

uint64_t PeakResidentBytes() {
  // Unlike getrusage, this does not count what the parent process held before exec.
  const std::string status = ReadIfPresent("/proc/self/status");
  const size_t line = status.find("VmHWM:");
  return line == std::string::npos ? 0 : std::strtoull(&status[line + 6], nullptr, 10) * 1024;
}

void ReturnFreedMemory() {
#ifdef __GLIBC__
  if (process_is_configured) malloc_trim(0);
#endif
}

}  // namespace ingot
