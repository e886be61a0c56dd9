#pragma once

// The frame of every job that makes an image, from other images or none.

#include <functional>
#include <string>
#include <vector>

#include "format/image/manifest.h"
#include "loader/build/publish.h"
#include "loader/parse/input.h"
#include "runtime/workspace.h"

namespace ingot {

// An image as a set of runs. Unlike an Image it holds no file open, and may lack some.
struct StoredImage {
  // Throws Error if `path` is no image, and DamageError.
  static StoredImage Read(FileSystem& files, const std::string& path);

  // Requires: the manifest has that table.
  Table Locate(std::string_view table) const;

  std::string path;
  Manifest manifest;
  bool has_whole_paths = false;  // Whether the manifest's tables lie elsewhere, and say where.
};

// The job can't be done with these statements, so its work is discarded.
class Refusal : public Error {
 public:
  using Error::Error;
};

// The image that a job writes may be one that it reads. So a job that comes back after a failure
// must tell whether it finds its source or its own result, and never apply its change twice.
class Revision {
 public:
  // Locks `image` as Workspace does, and reads the manifests of `sources`. With `append`, `image`
  // is the first source if it exists. Throws Error if the unfinished work was for other sources, or
  // came as far as publishing for other `inputs` or another image.
  Revision(Job& job, const std::string& image, const std::vector<std::string>& sources,
           const std::vector<Input>& inputs, const RecoveryOptions& recovery, const Tuning& tuning,
           bool append = false);

  Workspace& workspace() { return workspace_; }
  // They mean nothing after WasPublishing.
  const std::vector<StoredImage>& sources() const { return sources_; }

  // As BuildAndPublish, but after WasPublishing it does not call `build`, and `outcome` gets the
  // value that `build` left in it then.
  template <class Outcome>
  Manifest Publish(Outcome& outcome, const std::function<Manifest()>& build) {
    return BuildAndPublish(workspace_, image_, [&] {
      if (WasPublishing(workspace_)) {
        outcome = *workspace_.stages().Lookup<Outcome>(kOutcomeKey);
        return Manifest();
      }
      Manifest manifest = Build(build);
      workspace_.checkpointer().Record(kOutcomeKey, ToRecord(outcome));
      return manifest;
    });
  }

 private:
  static constexpr const char* kOutcomeKey = "outcome";

  Manifest Build(const std::function<Manifest()>& build);

  std::string image_;
  std::vector<StoredImage> sources_;
  Workspace workspace_;
};

}  // namespace ingot
