#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "base/file_system.h"

namespace ingot {

enum class Fault {
  // One operation fails, and the next ones work again.
  kIoError,  // Reads too.
  kNoSpace,
  kShortWrite,  // Half of the bytes are written before it fails.
  // Every operation from then on fails, until Reboot.
  kKill,                    // Nothing is lost.
  kPowerCut,                // Data and names that were not synced are lost.
  kPowerCutKeepNames,       // Only the data is.
  kPowerCutKeepLastRename,  // As kPowerCut, but the latest rename or header overtook the rest.
};

// The local file system, with a model of what below `root` has been synced. All that is there at
// the start has. Only a plain tree of files and folders may be below it.
class FaultyFiles final : public FileSystem {
 public:
  explicit FaultyFiles(std::string root);

  // Makes an operation fail: the one with this number, from 0, among those from now on that the
  // fault can happen to.
  void Arm(Fault fault, uint64_t operation);
  // Makes the next commit to a journal the last operation that works.
  void KillAfterCommit() { kill_after_commit_ = true; }
  bool struck() const { return struck_; }
  // Ends the fault, and applies its losses to the files.
  void Reboot();
  // From now on, syncs of the paths that `ignored` picks do nothing.
  void IgnoreSyncs(std::function<bool(const std::string&)> ignored) {
    ignored_ = std::move(ignored);
  }
  // From now on, a rename into or out of `folder` fails as it does between two file systems.
  void Mount(std::string folder) { mount_ = std::move(folder); }
  // From now on, Lock fails as it does on a file system without flock.
  void RefuseLocks() { refuses_locks_ = true; }
  uint64_t syncs() const { return syncs_; }

  std::unique_ptr<File> Open(const std::string& path) override;
  std::unique_ptr<File> Create(const std::string& path) override;
  std::unique_ptr<File> Lock(const std::string& path) override;
  std::optional<FileInfo> Stat(const std::string& path) override;
  std::vector<std::string> List(const std::string& directory) override;
  uint64_t FreeBytes(const std::string& path) override;
  void MakeDirectory(const std::string& path) override;
  void Rename(const std::string& from, const std::string& to) override;
  bool Remove(const std::string& path) override;
  void Sync(const std::string& path) override;
  void Evict(const std::string&) override {}
  void WriteAt(const std::string& path, uint64_t offset, std::string_view bytes) override;
  void Reserve(const std::string& path, uint64_t) override { Step(Kind::kChange, path); }

 private:
  class FaultyFile;
  enum class Kind { kRead, kChange, kWrite };

  struct Node;
  using Names = std::map<std::string, std::shared_ptr<Node>>;
  struct Node {
    bool directory = false;
    std::string synced_content;
    Names names;
    Names synced_names;
  };
  // It lasts as a whole, once either directory is synced.
  struct Move {
    std::shared_ptr<Node> from, to, moved;
    std::string from_name, to_name;

    void MakeLasting() const;
  };

  // Throws if this operation is to fail.
  void Step(Kind kind, const std::string& path);
  // Null outside `root`.
  std::shared_ptr<Node> Find(const std::string& path) const;
  void Enter(const std::string& path, bool directory);
  static std::shared_ptr<Node> Scan(const std::string& path);
  void Restore(const Node& node, const std::string& path) const;

  FileSystem& real_ = LocalFileSystem();
  std::string root_path_;
  std::string mount_;
  std::recursive_mutex mutex_;
  std::shared_ptr<Node> root_;
  std::vector<Move> moves_;
  std::function<bool(const std::string&)> ignored_;
  Fault fault_ = Fault::kIoError;
  uint64_t countdown_ = UINT64_MAX;
  uint64_t syncs_ = 0;
  bool struck_ = false;
  bool kill_after_commit_ = false;
  bool refuses_locks_ = false;
};

}  // namespace ingot
