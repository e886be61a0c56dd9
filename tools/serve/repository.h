#pragma once

// A served image, which is reopened whenever it is replaced on disk.

#include <memory>
#include <string>
#include <tuple>

#include "base/job.h"
#include "base/mutex.h"
#include "base/table/block_cache.h"
#include "format/image/image.h"

namespace ingot::serve {

// An image and the id under which it is served. Thread-safe.
class Repository {
 public:
  // `argument` is IMAGE or ID=IMAGE. Throws what Image::Open throws, and UsageError for a bad id.
  Repository(const std::string& argument, Job& job, std::shared_ptr<BlockCache> cache);

  const std::string& id() const { return id_; }
  const std::string& path() const { return path_; }
  // Returns the URL of the SPARQL endpoint on the server at `authority`.
  std::string Url(std::string_view authority) const;

  // Returns the image that is now at path(). If that cannot be opened, warns once and returns the
  // previous image.
  std::shared_ptr<const Image> Current();

  // A one-entry cache for the class diagram, keyed by the image's `version`. A miss returns null.
  std::shared_ptr<const std::string> FindCachedDiagram(uint64_t version);
  std::shared_ptr<const std::string> CacheDiagram(uint64_t version, std::string svg);

 private:
  // Identifies the state of the manifest file and of the directory. The directory is included
  // because a repair replaces files but may leave the manifest unchanged.
  using FileStamp = std::tuple<uint64_t, uint64_t, int64_t, uint64_t, int64_t>;

  FileStamp ReadStamp() const;
  void Open(const FileStamp& stamp) REQUIRES(mutex_);

  Job& job_;
  std::shared_ptr<BlockCache> cache_;
  std::string id_;
  std::string path_;

  Mutex mutex_;
  std::shared_ptr<const Image> image_ GUARDED_BY(mutex_);
  FileStamp stamp_ GUARDED_BY(mutex_);
  bool warned_ GUARDED_BY(mutex_) = false;
  std::shared_ptr<const std::string> diagram_ GUARDED_BY(mutex_);
  uint64_t diagram_version_ GUARDED_BY(mutex_) = 0;
};

// Returns the value of a setting in the image's manifest, or an empty string if it is absent.
std::string_view ImageSetting(const Image& image, const std::string& name);

}  // namespace ingot::serve
