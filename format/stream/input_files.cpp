#include "format/stream/input_files.h"

#include <algorithm>
#include <cerrno>
#include <set>

#include "base/error.h"
#include "base/path.h"
#include "base/units.h"
#include "format/stream/documents.h"
#include "format/stream/input_names.h"

namespace ingot {
namespace {

// The memory for reading the start of a file whose name does not reveal its type.
constexpr uint64_t kProbeMemoryBytes = 12 * kMiB;
constexpr size_t kEntriesPerTask = 64;

class InputFinder {
 public:
  InputFinder(FileSystem& files, uint64_t& ignored_files, ThreadPool& threads)
      : files_(files), ignored_files_(ignored_files), threads_(threads) {}

  void AddArgument(const std::string& path) {
    if (path == "-") return found_.push_back({.path = path, .repeatable = false});
    const std::optional<FileInfo> info = files_.Stat(path);
    if (!info) ThrowMissing(path);
    if (info->kind == FileInfo::Kind::kDirectory) return AddDirectory(path, *info);
    if (info->kind == FileInfo::Kind::kOther || InputIri(path).empty()) {
      return found_.push_back({.path = path, .repeatable = false});
    }
    found_.push_back({path, info->bytes, info->modified_ns});
  }

  std::vector<InputFile> Finish() && { return std::move(found_); }

 private:
  [[noreturn]] static void ThrowMissing(const std::string& path) {
    if (path.find("://") == std::string::npos) throw FileError("open", path, ENOENT);
    throw Error(path +
                ": Ingot does not download URLs; fetch the file first, or use <(curl -fL URL)");
  }

  void AddDirectory(const std::string& path, const FileInfo& info) {
    if (!seen_.emplace(info.device, info.inode).second) return;
    std::vector<std::string> names = files_.List(path);
    ignored_files_ += std::erase_if(names, IsHiddenName);
    std::vector<std::optional<FileInfo>> infos(names.size());
    threads_.ForEach((names.size() + kEntriesPerTask - 1) / kEntriesPerTask, SIZE_MAX,
                     [&](size_t task, size_t) {
                       const size_t end = std::min(names.size(), (task + 1) * kEntriesPerTask);
                       for (size_t i = task * kEntriesPerTask; i < end; ++i)
                         infos[i] = StatEntry(JoinPath(path, names[i]));
                     });
    for (size_t i = 0; i < names.size(); ++i) {
      if (!AddEntry(JoinPath(path, names[i]), infos[i], ClassifyName(names[i]))) ++ignored_files_;
    }
  }

  bool AddEntry(const std::string& path, const std::optional<FileInfo>& info,
                NameClass name_class) {
    // A dangling link with an RDF extension means that data is missing.
    if (!info && name_class == NameClass::kRead) ThrowMissing(path);
    if (!info || info->kind == FileInfo::Kind::kOther) return false;
    if (info->kind == FileInfo::Kind::kDirectory) {
      AddDirectory(path, *info);
      return true;
    }
    if (name_class == NameClass::kIgnore) return false;
    if (name_class == NameClass::kCheckContent && !MayContainRdf(path)) return false;
    found_.push_back({path, info->bytes, info->modified_ns});
    return true;
  }

  std::optional<FileInfo> StatEntry(const std::string& path) {
    try {
      return files_.Stat(path);
    } catch (const FileError& error) {
      if (error.code() == ELOOP) return std::nullopt;
      throw;
    }
  }

  // Returns true for a file that cannot be probed, so that the load reports the error later.
  bool MayContainRdf(const std::string& path) {
    try {
      const auto documents = OpenDocuments(files_, path, {.memory_bytes = kProbeMemoryBytes});
      const std::optional<InputDocument> first = documents->Next();
      return documents->IsArchive() || (first && first->looks_like_rdf);
    } catch (const Error&) {
      return true;
    }
  }

  FileSystem& files_;
  uint64_t& ignored_files_;
  ThreadPool& threads_;
  std::set<std::pair<uint64_t, uint64_t>> seen_;  // Directories, by device and inode.
  std::vector<InputFile> found_;
};

}  // namespace

std::vector<InputFile> FindInputs(FileSystem& files, const std::vector<std::string>& arguments,
                                  uint64_t& ignored_files, ThreadPool* threads) {
  ThreadPool single_thread(1);
  InputFinder finder(files, ignored_files, threads != nullptr ? *threads : single_thread);
  for (const std::string& argument : arguments) finder.AddArgument(argument);
  return std::move(finder).Finish();
}

}  // namespace ingot
