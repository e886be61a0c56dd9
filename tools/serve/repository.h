#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <tuple>

#include "base/job.h"
#include "base/table/block_cache.h"
#include "format/image/image.h"

namespace ingot {

// An image under its id, followed through its replacements. Thread-safe.
class Repository {
 public:
  // `argument` is IMAGE or ID=IMAGE. Throws as Image::Open does, and UsageError for a bad id.
  Repository(const std::string& argument, Job& job, std::shared_ptr<BlockCache> cache);

  const std::string& id() const { return id_; }
  const std::string& path() const { return path_; }

  // The image that is at the path now. If that can't be opened: the last one, and one warning.
  std::shared_ptr<const Image> Current();

  // The class diagram of one `version` of the image. Null unless that is the one kept last.
  std::shared_ptr<const std::string> FindDiagram(uint64_t version);
  std::shared_ptr<const std::string> KeepDiagram(uint64_t version, std::string svg);

 private:
  // Of the manifest, and of the folder: a repair replaces files but may keep the manifest.
  using Stamp = std::tuple<uint64_t, uint64_t, int64_t, uint64_t, int64_t>;

  Stamp ReadStamp() const;
  void Open(const Stamp& stamp);

  Job& job_;
  std::shared_ptr<BlockCache> cache_;
  std::string id_;
  std::string path_;

  std::mutex mutex_;
  std::shared_ptr<const Image> image_;
  Stamp stamp_;
  bool warned_ = false;
  std::shared_ptr<const std::string> diagram_;
  uint64_t diagram_version_ = 0;
};

// One of an image's settings, or empty.
std::string_view SettingOf(const Image& image, const std::string& name);

}  // namespace ingot
