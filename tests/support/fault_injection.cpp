#include "tests/support/fault_injection.h"

#include <cerrno>

#include "base/error.h"
#include "base/path.h"

namespace ingot {

class FaultInjectingFileSystem::FaultInjectingFile final : public File {
 public:
  FaultInjectingFile(FaultInjectingFileSystem& files, std::unique_ptr<File> file)
      : files_(files), file_(std::move(file)) {}

  const std::string& path() const override { return file_->path(); }
  uint64_t Size() const override { return file_->Size(); }
  bool Seekable() const override { return file_->Seekable(); }
  void StartWriteback() override {}

  size_t ReadAt(uint64_t offset, std::span<char> into) const override {
    files_.Step(Kind::kRead, path());
    return file_->ReadAt(offset, into);
  }
  size_t Read(std::span<char> into) override {
    files_.Step(Kind::kRead, path());
    return file_->Read(into);
  }
  void Append(std::string_view bytes) override {
    try {
      files_.Step(Kind::kWrite, path());
    } catch (const FileError&) {
      if (files_.fault_ == Fault::kShortWrite) file_->Append(bytes.substr(0, bytes.size() / 2));
      throw;
    }
    file_->Append(bytes);
  }
  void Close() override {
    files_.Step(Kind::kChange, path());
    file_->Close();
  }

 private:
  FaultInjectingFileSystem& files_;
  std::unique_ptr<File> file_;
};

void FaultInjectingFileSystem::Move::MakeDurable() const {
  from->synced_names.erase(from_name);
  if (exchanged) from->synced_names[from_name] = exchanged;
  to->synced_names[to_name] = moved;
}

FaultInjectingFileSystem::FaultInjectingFileSystem(std::string root)
    : root_path_(std::move(root)), root_(Scan(root_path_)) {}

void FaultInjectingFileSystem::Arm(Fault fault, uint64_t operation) {
  fault_ = fault;
  countdown_ = operation;
  triggered_ = false;
}

void FaultInjectingFileSystem::Reboot() {
  if (triggered_ && fault_ >= Fault::kPowerCut) {
    if (fault_ == Fault::kPowerCutKeepLastRename && !moves_.empty()) moves_.back().MakeDurable();
    RemoveTree(real_, root_path_);
    Restore(*root_, root_path_);
    root_ = Scan(root_path_);
    moves_.clear();
  }
  Arm(Fault::kIoError, UINT64_MAX);
}

void FaultInjectingFileSystem::Step(Kind kind, const std::string& path) {
  const std::lock_guard lock(mutex_);
  if (!triggered_) {
    // A stop before a read is no different from one before the next change.
    if (kind == Kind::kRead && fault_ != Fault::kIoError) return;
    if (kind != Kind::kWrite && fault_ == Fault::kShortWrite) return;
    if (countdown_-- > 0) return;
    triggered_ = true;
  } else if (fault_ < Fault::kKill) {
    return;
  }
  throw FileError("use", path,
                  fault_ == Fault::kNoSpace || fault_ == Fault::kShortWrite ? ENOSPC : EIO);
}

std::shared_ptr<FaultInjectingFileSystem::Node> FaultInjectingFileSystem::Find(
    const std::string& path) const {
  if (path == root_path_) return root_;
  if (!path.starts_with(root_path_ + "/")) return nullptr;
  const std::shared_ptr<Node> parent = Find(ParentPath(path));
  if (!parent) return nullptr;
  const auto found = parent->names.find(std::string(BaseName(path)));
  return found == parent->names.end() ? nullptr : found->second;
}

void FaultInjectingFileSystem::Enter(const std::string& path, bool directory) {
  const std::lock_guard lock(mutex_);
  if (const std::shared_ptr<Node> parent = Find(ParentPath(path))) {
    parent->names.try_emplace(std::string(BaseName(path)), std::make_shared<Node>(Node{directory}));
  }
}

std::shared_ptr<FaultInjectingFileSystem::Node> FaultInjectingFileSystem::Scan(
    const std::string& path) {
  FileSystem& real = LocalFileSystem();
  auto node = std::make_shared<Node>();
  node->directory = real.Stat(path)->kind == FileInfo::Kind::kDirectory;
  if (node->directory) {
    for (const std::string& name : real.List(path)) node->names[name] = Scan(JoinPath(path, name));
    node->synced_names = node->names;
  } else {
    node->synced_content = ReadFile(real, path);
  }
  return node;
}

void FaultInjectingFileSystem::Restore(const Node& node, const std::string& path) const {
  if (!node.directory) return WriteFile(real_, path, node.synced_content);
  real_.MakeDirectory(path);
  const Names& names = fault_ == Fault::kPowerCutKeepNames ? node.names : node.synced_names;
  for (const auto& [name, child] : names) {
    Restore(*child, JoinPath(path, name));
  }
}

std::unique_ptr<File> FaultInjectingFileSystem::Open(const std::string& path) {
  Step(Kind::kRead, path);
  return std::make_unique<FaultInjectingFile>(*this, real_.Open(path));
}

std::unique_ptr<File> FaultInjectingFileSystem::Create(const std::string& path) {
  Step(Kind::kChange, path);
  auto file = std::make_unique<FaultInjectingFile>(*this, real_.Create(path));
  Enter(path, false);
  return file;
}

std::unique_ptr<File> FaultInjectingFileSystem::Lock(const std::string& path) {
  Step(Kind::kChange, path);
  std::unique_ptr<File> file = real_.Lock(path);
  Enter(path, false);
  if (refuses_locks_) throw FileError("lock", path, ENOSYS);
  return file;
}

bool FaultInjectingFileSystem::IsLocked(const std::string& path) {
  Step(Kind::kRead, path);
  return real_.IsLocked(path);
}

std::optional<FileInfo> FaultInjectingFileSystem::Stat(const std::string& path) {
  Step(Kind::kRead, path);
  return real_.Stat(path);
}

std::vector<std::string> FaultInjectingFileSystem::List(const std::string& directory) {
  Step(Kind::kRead, directory);
  return real_.List(directory);
}

uint64_t FaultInjectingFileSystem::FreeBytes(const std::string& path) {
  Step(Kind::kRead, path);
  return free_bytes_.value_or(real_.FreeBytes(path));
}

void FaultInjectingFileSystem::MakeDirectory(const std::string& path) {
  Step(Kind::kChange, path);
  real_.MakeDirectory(path);
  Enter(path, true);
}

void FaultInjectingFileSystem::Rename(const std::string& from, const std::string& to) {
  const std::lock_guard lock(mutex_);
  Step(Kind::kChange, to);
  if (!mount_.empty() && from.starts_with(mount_ + "/") != to.starts_with(mount_ + "/")) {
    throw FileError("rename", from, EXDEV);
  }
  real_.Rename(from, to);
  if (kill_after_commit_ && BaseName(to) == "journal") Arm(Fault::kKill, 0);
  EnterMove(from, to, nullptr);
}

bool FaultInjectingFileSystem::Exchange(const std::string& first, const std::string& second) {
  const std::lock_guard lock(mutex_);
  Step(Kind::kChange, second);
  if (refuses_exchange_ || !real_.Exchange(first, second)) return false;
  EnterMove(first, second, Find(second));
  return true;
}

void FaultInjectingFileSystem::EnterMove(const std::string& from, const std::string& to,
                                         std::shared_ptr<Node> exchanged) {
  Move move{Find(ParentPath(from)),      Find(ParentPath(to)),      Find(from),
            std::string(BaseName(from)), std::string(BaseName(to)), std::move(exchanged)};
  if (!move.moved) return;
  move.from->names.erase(move.from_name);
  if (move.exchanged) move.from->names[move.from_name] = move.exchanged;
  move.to->names[move.to_name] = move.moved;
  moves_.push_back(std::move(move));
}

bool FaultInjectingFileSystem::Remove(const std::string& path) {
  const std::lock_guard lock(mutex_);
  Step(Kind::kChange, path);
  if (!real_.Remove(path)) return false;
  if (const auto parent = Find(ParentPath(path))) parent->names.erase(std::string(BaseName(path)));
  return true;
}

void FaultInjectingFileSystem::Sync(const std::string& path) {
  const std::lock_guard lock(mutex_);
  Step(Kind::kChange, path);
  if (!real_.Stat(path)) throw FileError("sync", path, ENOENT);
  ++syncs_;
  const std::shared_ptr<Node> node = Find(path);
  if (!node || (ignored_ && ignored_(path))) return;
  if (!node->directory) node->synced_content = ReadFile(real_, path);
  std::erase_if(moves_, [&](const Move& move) {
    if (move.from != node && move.to != node) return false;
    move.MakeDurable();
    return true;
  });
  node->synced_names = node->names;
}

void FaultInjectingFileSystem::WriteAt(const std::string& path, uint64_t offset,
                                       std::string_view bytes) {
  constexpr size_t kSectorBytes = 512;
  const std::lock_guard lock(mutex_);
  try {
    Step(Kind::kWrite, path);
  } catch (const FileError&) {
    if (fault_ == Fault::kShortWrite && offset + bytes.size() > kSectorBytes) {
      real_.WriteAt(path, offset, bytes.substr(0, bytes.size() / 2));
    }
    throw;
  }
  real_.WriteAt(path, offset, bytes);
  if (offset > 0 || BaseName(path) != "journal") return;
  // The first sector may reach the disk before anything that was written earlier and not synced.
  if (const auto node = Find(path); node && fault_ == Fault::kPowerCutKeepLastRename) {
    node->synced_content.replace(0, bytes.size(), bytes);
  }
  if (kill_after_commit_) Arm(Fault::kKill, 0);
}

}  // namespace ingot
