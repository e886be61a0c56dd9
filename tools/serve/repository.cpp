#include "tools/serve/repository.h"

#include <fmt/core.h>

#include "base/error.h"
#include "base/path.h"
#include "format/syntax/common/quote.h"
#include "tools/serve/http/request.h"

namespace ingot::serve {

Repository::Repository(const std::string& argument, Job& job, std::shared_ptr<BlockCache> cache)
    : job_(job), cache_(std::move(cache)), path_(argument) {
  const MutexLock lock(mutex_);
  const size_t equals = argument.find('=');
  const bool named = equals < argument.find('/') && !job.files().Stat(argument);
  if (named) path_ = argument.substr(equals + 1);
  Open(ReadStamp());
  id_ = named ? argument.substr(0, equals) : ImageSetting(*image_, "id");
  if (id_.empty() && !named) id_ = BaseName(AbsolutePath(path_));
  if (id_.empty() || id_ == "." || id_ == ".." || Printable(id_) != id_ ||
      id_.find('/') != std::string::npos) {
    throw UsageError(fmt::format("{} is not a valid repository id. Specify one, as in: books={}",
                                 Quoted(id_), path_));
  }
}

std::string Repository::Url(std::string_view authority) const {
  return fmt::format("http://{}/repositories/{}", authority, http::PercentEncoded(id_));
}

Repository::FileStamp Repository::ReadStamp() const {
  const FileInfo directory = job_.files().Stat(path_).value_or(FileInfo());
  const FileInfo file = job_.files().Stat(JoinPath(path_, kManifestName)).value_or(FileInfo());
  return {file.device, file.inode, file.modified_ns, file.bytes, directory.modified_ns};
}

// `stamp` is read before the image is opened, so the next check detects a replacement in between.
void Repository::Open(const FileStamp& stamp) {
  image_ = std::make_shared<const Image>(Image::Open(job_.files(), path_, cache_));
  stamp_ = stamp;
  warned_ = false;
}

std::shared_ptr<const Image> Repository::Current() {
  const MutexLock lock(mutex_);
  try {
    if (const FileStamp stamp = ReadStamp(); stamp != stamp_) Open(stamp);
  } catch (const Error& error) {
    if (!std::exchange(warned_, true)) {
      job_.progress().Log(fmt::format(
          "ingot: warning: {}\n{} continues to serve the previous image.", error.what(), id_));
    }
  }
  return image_;
}

std::shared_ptr<const std::string> Repository::FindCachedDiagram(uint64_t version) {
  const MutexLock lock(mutex_);
  return version == diagram_version_ ? diagram_ : nullptr;
}

std::shared_ptr<const std::string> Repository::CacheDiagram(uint64_t version, std::string svg) {
  const MutexLock lock(mutex_);
  diagram_version_ = version;
  return diagram_ = std::make_shared<const std::string>(std::move(svg));
}

std::string_view ImageSetting(const Image& image, const std::string& name) {
  const auto& settings = image.manifest().settings;
  const auto found = settings.find(name);
  return found == settings.end() ? std::string_view() : found->second;
}

}  // namespace ingot::serve
