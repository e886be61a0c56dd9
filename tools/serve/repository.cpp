#include "tools/serve/repository.h"

#include <fmt/core.h>

#include "base/error.h"
#include "base/path.h"
#include "format/syntax/common/quote.h"

namespace ingot {

Repository::Repository(const std::string& argument, Job& job, std::shared_ptr<BlockCache> cache)
    : job_(job), cache_(std::move(cache)), path_(argument) {
  const size_t equals = argument.find('=');
  const bool named = equals < argument.find('/') && !job.files().Stat(argument);
  if (named) path_ = argument.substr(equals + 1);
  Open(ReadStamp());
  id_ = named ? argument.substr(0, equals) : SettingOf(*image_, "id");
  if (id_.empty() && !named) id_ = BaseName(AbsolutePath(path_));
  if (id_.empty() || id_ == "." || id_ == ".." || Printable(id_) != id_ ||
      id_.find('/') != std::string::npos) {
    throw UsageError(fmt::format("{} can't be the id of a repository. Give one, as in: books={}",
                                 Quoted(id_), path_));
  }
}

Repository::Stamp Repository::ReadStamp() const {
  const FileInfo folder = job_.files().Stat(path_).value_or(FileInfo());
  const FileInfo file = job_.files().Stat(JoinPath(path_, kManifestName)).value_or(FileInfo());
  return {file.device, file.inode, file.modified_ns, file.bytes, folder.modified_ns};
}

// The stamp is from before the opening, so a replacement in between is noticed the next time.
void Repository::Open(const Stamp& stamp) {
  image_ = std::make_shared<const Image>(Image::Open(job_.files(), path_, cache_));
  stamp_ = stamp;
  warned_ = false;
}

std::shared_ptr<const Image> Repository::Current() {
  const std::lock_guard lock(mutex_);
  try {
    if (const Stamp stamp = ReadStamp(); stamp != stamp_) Open(stamp);
  } catch (const Error& error) {
    if (!std::exchange(warned_, true)) {
      job_.progress().Log(fmt::format("ingot: warning: {}\n{} goes on with the image that it had.",
                                      error.what(), id_));
    }
  }
  return image_;
}

std::shared_ptr<const std::string> Repository::FindDiagram(uint64_t version) {
  const std::lock_guard lock(mutex_);
  return version == diagram_version_ ? diagram_ : nullptr;
}

std::shared_ptr<const std::string> Repository::KeepDiagram(uint64_t version, std::string svg) {
  const std::lock_guard lock(mutex_);
  diagram_version_ = version;
  return diagram_ = std::make_shared<const std::string>(std::move(svg));
}

std::string_view SettingOf(const Image& image, const std::string& name) {
  const auto& settings = image.manifest().settings;
  const auto found = settings.find(name);
  return found == settings.end() ? std::string_view() : found->second;
}

}  // namespace ingot
