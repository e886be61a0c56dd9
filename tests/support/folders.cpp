#include "tests/support/folders.h"

#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>

#include "base/error.h"
#include "base/file_system.h"
#include "base/path.h"

namespace ingot {

TestFolder::TestFolder(Place place) {
  constexpr const char* kMemory = "/dev/shm";
  const bool in_memory = place == kInMemory && access(kMemory, W_OK) == 0;
  path_ = JoinPath(in_memory ? kMemory : SystemTempDirectory(), "ingot-test-XXXXXX");
  CHECK(mkdtemp(path_.data()) != nullptr);
}

TestFolder::~TestFolder() { RemoveTree(LocalFileSystem(), path_); }

std::string TestFolder::operator/(std::string_view name) const { return JoinPath(path_, name); }

std::string TestFolder::Write(std::string_view name, std::string_view content) const {
  std::string path = *this / name;
  MakeDirectories(LocalFileSystem(), ParentPath(path));
  WriteFile(LocalFileSystem(), path, content);
  return path;
}

std::string TestFolder::Read(std::string_view name) const {
  return ReadFile(LocalFileSystem(), *this / name);
}

std::string SourcePath(std::string_view relative) { return JoinPath(INGOT_SOURCE_DIR, relative); }

std::optional<std::string> OutsideSuite(std::string_view name) {
  static const TestFolder unpacked;
  FileSystem& files = LocalFileSystem();
  if (files.Stat(unpacked / name)) return unpacked / name;
  const char* shared = std::getenv("INGOT_SHARED");
  const std::string archive =
      fmt::format("{}/data/{}.tar.xz", shared != nullptr ? shared : SourcePath("../shared"), name);
  if (!files.Stat(archive)) return std::nullopt;
  const char* command[] = {"tar", "-xf", archive.c_str(), "-C", unpacked.path().c_str(), nullptr};
  pid_t child = 0;
  int status = 0;
  CHECK(posix_spawnp(&child, "tar", nullptr, nullptr, const_cast<char**>(command), environ) == 0);
  CHECK(waitpid(child, &status, 0) == child && status == 0);
  return unpacked / name;
}

}  // namespace ingot
