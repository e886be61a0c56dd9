#include "loader/mapping/csv/text_file.h"

#include "format/stream/encoding.h"

namespace ingot::mapping {
namespace {

class FileByteSource final : public ByteSource {
 public:
  explicit FileByteSource(std::unique_ptr<File> file) : file_(std::move(file)) {}

  size_t Read(std::span<char> into) override { return file_->Read(into); }

 private:
  std::unique_ptr<File> file_;
};

}  // namespace

std::unique_ptr<PeekableSource> OpenTextFile(FileSystem& files, const std::string& path,
                                             const std::string& encoding) {
  auto bytes = std::make_unique<PeekableSource>(std::make_unique<FileByteSource>(files.Open(path)));
  const DetectedEncoding found = DetectEncoding(bytes->Peek(4), encoding);
  bytes->Skip(found.bom_bytes);
  if (found.name.empty()) return bytes;
  return std::make_unique<PeekableSource>(Transcode(std::move(bytes), found.name));
}

}  // namespace ingot::mapping
