#pragma once

// Creates or replaces an image atomically, with resumption after a failure. Every load, and every
// command that edits an image, runs inside one transaction.

#include <functional>
#include <string>
#include <vector>

#include "format/image/manifest.h"
#include "loader/build/publish.h"
#include "loader/build/stored_image.h"
#include "loader/parse/input.h"
#include "runtime/workspace.h"

namespace ingot {

// Returns fingerprints in which only `inputs` and `reads_pipe` are set.
DataFingerprints FingerprintInputs(const std::vector<Input>& inputs);

// The destination image may also be a source. The transaction fingerprints the destination and the
// sources, so that a resumed job can tell a source from its own result and never applies its change
// twice.
class ImageTransaction {
 public:
  // Opens the workspace of `image`, which locks it, and reads the manifests of `sources`. With
  // `append`, `image` is the first source if it exists. `sources` are images, and `inputs` are the
  // other files that the job reads. Without --restart, throws Error if unfinished work cannot be
  // resumed (see FindResumableWork).
  ImageTransaction(Job& job, const std::string& image, const std::vector<std::string>& sources,
                   const std::vector<Input>& inputs, const RecoveryOptions& recovery,
                   const Tuning& tuning, bool append = false);

  Workspace& workspace() { return workspace_; }
  // Not meaningful if WasPublishing(workspace()), since a source may already have been replaced.
  const std::vector<StoredImage>& sources() const { return sources_; }

  // Calls `build` and publishes its manifest (see BuildAndPublish). `build` may store values for
  // the report in `outcome`, which is journaled. If an earlier attempt had started to publish,
  // `build` is not called and `outcome` is restored from the journal. On success the work directory
  // is removed. Throws Error if the image was replaced meanwhile.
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
