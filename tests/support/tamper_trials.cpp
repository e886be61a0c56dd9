#include "tests/support/tamper_trials.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <random>

#include "base/error.h"
#include "base/path.h"
#include "tests/support/folders.h"

namespace ingot {
namespace {

// The longest step between two kills, until the command begins to publish. From then on, it is
// killed at every operation.
constexpr uint64_t kMaxStep = 17;

enum class Tampering { kFlipBit, kTruncate, kDelete, kReplaceImage, kReplaceSource, kCount };

// A folder that holds one image and the work on it.
class Sandbox {
 public:
  Sandbox(const TamperTrials& trials, const FolderContent& image) : trials_(trials) {
    PutImage(image);
  }

  const std::string& image() const { return image_; }
  bool Has(const char* suffix) const { return files_.Stat(image_ + suffix).has_value(); }

  void PutImage(const FolderContent& content) {
    RemoveTree(files_, image_);
    for (const auto& [name, bytes] : content) folder_.Write("image/" + name, bytes);
  }

  // False if the command ended before that operation.
  bool KillAt(uint64_t operation) {
    FaultInjectingFileSystem files(ParentPath(image_));
    files.Arm(Fault::kKill, operation);
    try {
      trials_.run(files, image_, false);
    } catch (const Error&) {
      if (!files.triggered()) throw;
    }
    return files.triggered();
  }

  // The error's message, or "" on success.
  std::string Run(bool restart) try {
    trials_.run(files_, image_, restart);
    return "";
  } catch (const Error& error) {
    return error.what();
  }

  // Every file that is not in the image.
  std::vector<std::string> WorkFiles() const {
    std::vector<std::string> found;
    for (std::vector<std::string> waiting{ParentPath(image_)}; !waiting.empty();) {
      const std::string path = std::move(waiting.back());
      waiting.pop_back();
      if (files_.Stat(path)->kind == FileInfo::Kind::kFile) {
        found.push_back(path);
      } else if (path != image_) {
        for (const std::string& name : files_.List(path)) waiting.push_back(JoinPath(path, name));
      }
    }
    return found;
  }

 private:
  const TamperTrials& trials_;
  FileSystem& files_ = LocalFileSystem();
  TestFolder folder_{TestFolder::kInMemory};
  std::string image_ = RealPath(folder_ / "image");
};

// Nothing if the command fails.
std::optional<FolderContent> CleanResult(const TamperTrials& trials, const FolderContent& image) {
  Sandbox sandbox(trials, image);
  return sandbox.Run(false).empty() ? std::optional(ContentOf(sandbox.image())) : std::nullopt;
}

void DamageFile(const std::string& path, Tampering tampering, std::mt19937_64& random) {
  FileSystem& files = LocalFileSystem();
  std::string bytes = ReadFile(files, path);
  if (tampering == Tampering::kDelete || bytes.empty()) {
    files.Remove(path);
    return;
  }
  const size_t offset = random() % bytes.size();
  if (tampering == Tampering::kTruncate) {
    bytes.resize(offset);
  } else {
    bytes[offset] = static_cast<char>(bytes[offset] ^ (1 << random() % 8));
  }
  WriteFile(files, path, bytes);
}

// `expected` is empty if the command can't succeed on what is there now.
std::string CheckRerun(Sandbox& sandbox, const std::optional<FolderContent>& expected,
                       bool may_refuse) {
  const FolderContent found = ContentOf(sandbox.image());
  if (std::string error = sandbox.Run(false); !error.empty()) {
    if (ContentOf(sandbox.image()) != found) return "the image changed, with the error: " + error;
    if (!expected) return "";
    if (!may_refuse || error.find("--restart") == std::string::npos) return error;
    if (const std::string again = sandbox.Run(true); !again.empty()) return "--restart: " + again;
  }
  if (ContentOf(sandbox.image()) != expected) return "the rerun gave a wrong image";
  return sandbox.Has(".ingot-work") || sandbox.Has(".ingot-done") ? "work is left behind" : "";
}

std::string TamperAndRerun(const TamperTrials& trials, Sandbox& sandbox, const FolderContent& after,
                           Tampering tampering, std::mt19937_64& random) {
  const bool published = std::ranges::includes(ContentOf(sandbox.image()), after);
  if (tampering == Tampering::kReplaceImage) {
    sandbox.PutImage(trials.other);
    return CheckRerun(sandbox, CleanResult(trials, trials.other), true);
  }
  if (tampering == Tampering::kReplaceSource) {
    if (!trials.write_source) return "";
    trials.write_source(false);
    std::string breach =
        CheckRerun(sandbox, CleanResult(trials, published ? after : trials.before), true);
    trials.write_source(true);
    return breach;
  }
  const std::vector<std::string> paths = sandbox.WorkFiles();
  if (paths.empty()) return "";
  const std::string& path = paths[random() % paths.size()];
  // Without the last record of a finished job, nothing can tell that it is finished.
  if (published && path.ends_with(".ingot-done") && !sandbox.Has(".ingot-work/journal")) return "";
  DamageFile(path, tampering, random);
  const std::string breach = CheckRerun(sandbox, after, !published);
  return breach.empty() ? "" : fmt::format("{}: {}", BaseName(path), breach);
}

}  // namespace

std::string TamperTrials::FirstViolation(uint64_t seed) const {
  std::mt19937_64 random(seed);
  if (write_source) write_source(true);
  const std::optional<FolderContent> after = CleanResult(*this, before);
  if (!after || *after == before) return "the command fails or changes nothing";
  bool reached_publishing = false;
  for (uint64_t operation = 0, turn = seed;; ++turn) {
    Sandbox sandbox(*this, before);
    if (!sandbox.KillAt(operation)) break;
    const bool publishing = sandbox.Has(".ingot-done");
    const auto tampering = static_cast<Tampering>(turn % static_cast<uint64_t>(Tampering::kCount));
    reached_publishing |= publishing;
    const std::string breach = TamperAndRerun(*this, sandbox, *after, tampering, random);
    if (!breach.empty()) {
      return fmt::format("after a kill at operation {} and tampering {}: {}", operation,
                         static_cast<int>(tampering), breach);
    }
    operation += publishing ? 1 : 1 + random() % kMaxStep;
  }
  return reached_publishing ? "" : "no kill came while it was publishing";
}

}  // namespace ingot
