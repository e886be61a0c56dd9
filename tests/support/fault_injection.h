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
  // With these faults, one operation fails and the following ones work.
  // kIoError applies to reads too.
  kIoError,
  kNoSpace,
  kShortWrite,  // Half of the bytes are written before it fails.
  // With these faults, every later operation fails until Reboot.
  kKill,                    // Nothing is lost.
  kPowerCut,                // Data and names that were not synced are lost.
  kPowerCutKeepNames,       // Data that was not synced is lost, but names survive.
  kPowerCutKeepLastRename,  // Like kPowerCut, but the latest rename or header write survives.
};

// The local file system with fault injection. It models which data and names below `root` have been
// synced; the initial content counts as synced. Only regular files and folders may be below `root`.
class FaultInjectingFileSystem final : public FileSystem {
 public:
  explicit FaultInjectingFileSystem(std::string root);

  // Injects `fault` at the operation with this number. Operations count from 0, starting now, and
  // only those that the fault applies to are counted.
  void Arm(Fault fault, uint64_t operation);
  // Makes the next commit to a journal the last operation that works.
  void KillAfterCommit() { kill_after_commit_ = true; }
  bool triggered() const { return triggered_; }
  // Ends the fault, and applies its losses to the files.
  void Reboot();
  // From now on, syncs do nothing for the paths for which `ignored` returns true.
  void IgnoreSyncs(std::function<bool(const std::string&)> ignored) {
    ignored_ = std::move(ignored);
  }
  // From now on, a rename into or out of `folder` fails as it does between two file systems.
  void Mount(std::string folder) { mount_ = std::move(folder); }
  // From now on, Lock fails as it does on a file system without flock.
  void RefuseLocks() { refuses_locks_ = true; }
  // From now on, Exchange is not supported, as on NFS.
  void RefuseExchange() { refuses_exchange_ = true; }
  void SetFreeBytes(uint64_t bytes) { free_bytes_ = bytes; }
  uint64_t syncs() const { return syncs_; }

  std::unique_ptr<File> Open(const std::string& path) override;
  std::unique_ptr<File> Create(const std::string& path) override;
  std::unique_ptr<File> Lock(const std::string& path) override;
  bool IsLocked(const std::string& path) override;
  std::optional<FileInfo> Stat(const std::string& path) override;
  std::vector<std::string> List(const std::string& directory) override;
  uint64_t FreeBytes(const std::string& path) override;
  void MakeDirectory(const std::string& path) override;
  void Rename(const std::string& from, const std::string& to) override;
  bool Exchange(const std::string& first, const std::string& second) override;
  bool Remove(const std::string& path) override;
  void Sync(const std::string& path) override;
  void Evict(const std::string&) override {}
  void WriteAt(const std::string& path, uint64_t offset, std::string_view bytes) override;
  void Reserve(const std::string& path, uint64_t) override { Step(Kind::kChange, path); }

 private:
  class FaultInjectingFile;
  enum class Kind { kRead, kChange, kWrite };

  struct Node;
  using Names = std::map<std::string, std::shared_ptr<Node>>;
  struct Node {
    bool directory = false;
    std::string synced_content;
    Names names;
    Names synced_names;
  };
  // A rename, which becomes durable atomically once either directory is synced.
  struct Move {
    std::shared_ptr<Node> from, to, moved;
    std::string from_name, to_name;
    std::shared_ptr<Node> exchanged;  // Takes the place of `moved`, if it is set.

    void MakeDurable() const;
  };

  // Throws if this operation is to fail.
  void Step(Kind kind, const std::string& path);
  // Returns null for a path outside `root`.
  std::shared_ptr<Node> Find(const std::string& path) const;
  void Enter(const std::string& path, bool directory);
  void EnterMove(const std::string& from, const std::string& to, std::shared_ptr<Node> exchanged);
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
  bool triggered_ = false;
  bool kill_after_commit_ = false;
  bool refuses_locks_ = false;
  bool refuses_exchange_ = false;
  std::optional<uint64_t> free_bytes_;
};

}  // namespace ingot
