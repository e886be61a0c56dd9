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

// For a look at the start of a file whose name does not tell what it is.
constexpr uint64_t kLookMemoryBytes = 12 * kMiB;
constexpr size_t kEntriesPerTask = 64;

class Search {
 public:
  Search(FileSystem& files, uint64_t& passed_over, ThreadPool& threads)
      : files_(files), passed_over_(passed_over), threads_(threads) {}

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
    throw Error(path + ": Ingot downloads nothing; fetch the file first, or use <(curl -fL URL)");
  }

  void AddDirectory(const std::string& path, const FileInfo& info) {
    if (!seen_.emplace(info.device, info.inode).second) return;
    std::vector<std::string> names = files_.List(path);
    passed_over_ += std::erase_if(names, IsHiddenName);
    std::vector<std::optional<FileInfo>> infos(names.size());
    threads_.ForEach((names.size() + kEntriesPerTask - 1) / kEntriesPerTask, SIZE_MAX,
                     [&](size_t task, size_t) {
                       const size_t end = std::min(names.size(), (task + 1) * kEntriesPerTask);
                       for (size_t i = task * kEntriesPerTask; i < end; ++i)
                         infos[i] = StatEntry(JoinPath(path, names[i]));
                     });
    for (size_t i = 0; i < names.size(); ++i) {
      if (!AddEntry(JoinPath(path, names[i]), infos[i], JudgeName(names[i]))) ++passed_over_;
    }
  }

  bool AddEntry(const std::string& path, const std::optional<FileInfo>& info, NameVerdict verdict) {
    // A link to nothing, named as data, is data that is missing.
    if (!info && verdict == NameVerdict::kRead) ThrowMissing(path);
    if (!info || info->kind == FileInfo::Kind::kOther) return false;
    if (info->kind == FileInfo::Kind::kDirectory) {
      AddDirectory(path, *info);
      return true;
    }
    if (verdict == NameVerdict::kPassOver) return false;
    if (verdict == NameVerdict::kAskContent && !MayHoldRdf(path)) return false;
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

  // What cannot be looked at is kept, and the load then says what is wrong with it.
  bool MayHoldRdf(const std::string& path) {
    try {
      const auto documents = OpenDocuments(files_, path, {.memory_bytes = kLookMemoryBytes});
      const std::optional<Document> first = documents->Next();
      return documents->IsArchive() || (first && first->evident);
    } catch (const Error&) {
      return true;
    } catch (const WindowTooLarge&) {
      return true;
    }
  }

  FileSystem& files_;
  uint64_t& passed_over_;
  ThreadPool& threads_;
  std::set<std::pair<uint64_t, uint64_t>> seen_;  // Directories, by device and inode.
  std::vector<InputFile> found_;
};

}  // namespace

std::vector<InputFile> FindInputs(FileSystem& files, const std::vector<std::string>& arguments,
                                  uint64_t& passed_over, ThreadPool* threads) {
  ThreadPool alone(1);
  Search search(files, passed_over, threads != nullptr ? *threads : alone);
  for (const std::string& argument : arguments) search.AddArgument(argument);
  return std::move(search).Finish();
}

}  // namespace ingot
