// An input is read through a stack of layers, each of which reads from the one below: the file,
// any decompressors and archive readers, and a transcoder.

#include "format/stream/documents.h"

#include <fmt/core.h>

#include <atomic>
#include <vector>

#include "base/error.h"
#include "base/units.h"
#include "format/stream/archive.h"
#include "format/stream/decompress.h"
#include "format/stream/encoding.h"
#include "format/stream/format_detection.h"
#include "format/stream/input_names.h"

namespace ingot {
namespace stream {
namespace {

// Limits the nesting of compression and archives, because a crafted file can contain itself.
constexpr size_t kMaxLayers = 8;
constexpr size_t kHeadBytes = 512;

class FileSource final : public ByteSource {
 public:
  FileSource(std::shared_ptr<File> file, std::atomic<uint64_t>& bytes_read)
      : file_(std::move(file)), bytes_read_(bytes_read) {}

  size_t Read(std::span<char> into) override {
    const size_t size = file_->Read(into);
    bytes_read_.fetch_add(size, std::memory_order_relaxed);
    return size;
  }

 private:
  std::shared_ptr<File> file_;
  std::atomic<uint64_t>& bytes_read_;
};

class ArchiveMemberSource final : public ByteSource {
 public:
  explicit ArchiveMemberSource(std::shared_ptr<Archive> archive) : archive_(std::move(archive)) {}
  size_t Read(std::span<char> into) override { return archive_->Read(into); }

 private:
  std::shared_ptr<Archive> archive_;
};

// A document's text, which may outlive its DocumentIterator.
struct DocumentText final : ByteSource {
  DocumentText(std::shared_ptr<InputResources> resources, std::unique_ptr<PeekableSource> bytes)
      : resources(std::move(resources)), bytes(std::move(bytes)) {}

  size_t Read(std::span<char> into) override { return bytes ? bytes->Read(into) : 0; }
  bool ReadAheadStep() override { return resources->read_ahead.ReadAheadStep(); }

  std::shared_ptr<InputResources> resources;
  std::unique_ptr<PeekableSource> bytes;
};

// The layers that have been opened so far for one file or archive member.
struct LayerStack {
  void Push(std::unique_ptr<ByteSource> layer) {
    top = std::make_unique<PeekableSource>(std::move(layer));
    file = nullptr;
  }

  std::string name;
  std::string iri;
  std::unique_ptr<PeekableSource> top;
  std::shared_ptr<const File> file;  // Set while `top` reads this seekable file directly.
  size_t layers = 0;
};

class LayeredInput final : public DocumentIterator {
 public:
  LayeredInput(FileSystem& files, std::string path, const DocumentOpenOptions& options)
      : files_(files),
        path_(std::move(path)),
        options_(options),
        resources_(std::make_shared<InputResources>(std::max<size_t>(options.threads, 1),
                                                    options.memory_bytes)) {}

  std::optional<InputDocument> Next() override {
    EndDocument();
    if (!std::exchange(opened_, true)) {
      if (std::optional<InputDocument> document = Unwrap(OpenFile())) return document;
    }
    while (!archives_.empty()) {
      if (std::optional<InputDocument> document = NextMember()) return document;
    }
    return std::nullopt;
  }

  bool IsArchive() const override { return is_archive_; }
  uint64_t ignored_members() const override { return ignored_members_; }
  bool ReadAheadStep() override { return resources_->read_ahead.ReadAheadStep(); }
  uint64_t bytes_read() const override {
    return resources_->bytes_read.load(std::memory_order_relaxed);
  }

 private:
  struct OpenedArchive {
    std::shared_ptr<Archive> archive;
    std::string name;
    std::string iri;
    size_t layers;
  };

  LayerStack OpenFile() {
    const std::shared_ptr<File> file = files_.Open(path_);
    LayerStack stack{.name = file->path(), .iri = InputIri(path_)};
    stack.Push(std::make_unique<FileSource>(file, resources_->bytes_read));
    if (file->Seekable()) stack.file = file;
    return stack;
  }

  // Damage can look like a syntax error, so an abandoned compressed document is read to its end.
  void EndDocument() {
    if (!text_) return;
    if (verify_text_) text_->bytes->SkipToEnd();
    std::exchange(text_, nullptr)->bytes.reset();
  }

  // Returns nullopt if the next member is not a document, or if the innermost archive has ended.
  std::optional<InputDocument> NextMember() {
    const OpenedArchive& opened = archives_.back();
    const std::optional<Archive::Member> member = opened.archive->Next();
    if (!member) {
      archives_.pop_back();
      return std::nullopt;
    }
    const NameClass name_class = member->is_file ? ClassifyName(member->path) : NameClass::kIgnore;
    if (name_class != NameClass::kIgnore) {
      LayerStack stack{.name = opened.name + "/" + member->path,
                       .iri = MemberIri(opened.iri, member->path),
                       .layers = opened.layers};
      stack.Push(std::make_unique<ArchiveMemberSource>(opened.archive));
      std::optional<InputDocument> document = Unwrap(std::move(stack));
      if (!document || document->looks_like_rdf || name_class == NameClass::kRead) return document;
      EndDocument();
    }
    ++ignored_members_;
    return std::nullopt;
  }

  // Pushes decompressors onto `stack`. If an archive is inside, opens it and returns nullopt.
  std::optional<InputDocument> Unwrap(LayerStack stack) {
    const size_t layers_before = stack.layers;
    for (Compression found{}; (found = DetectCompression(*stack.top)) != Compression::kNone;) {
      CountLayer(stack);
      stack.Push(Decompress(found, std::move(stack.top), stack.name, *resources_));
    }
    if (const std::optional<ArchiveKind> kind = DetectArchive(*stack.top)) {
      CountLayer(stack);
      archives_.push_back(
          {OpenArchive(*kind, std::move(stack.top), stack.file, stack.name, *resources_),
           stack.name, stack.iri, stack.layers});
      is_archive_ = true;
      return std::nullopt;
    }
    verify_text_ = stack.layers > layers_before;
    return MakeDocument(stack, /*named_as_container=*/!verify_text_ && IsContainerName(stack.name));
  }

  static void CountLayer(LayerStack& stack) {
    if (++stack.layers <= kMaxLayers) return;
    throw Error(fmt::format("{}: compression and archives are nested more than {} deep", stack.name,
                            kMaxLayers));
  }

  InputDocument MakeDocument(LayerStack& stack, bool named_as_container) {
    // The file is too short to contain the magic number of every supported format.
    if (named_as_container && stack.top->Peek(6).size() < 6)
      ThrowTruncated(stack.name, "compressed");
    InputDocument document{.name = stack.name, .iri = stack.iri};
    DetectedFormat found = DetectFormat(stack, document.text_offset);
    if (named_as_container && found.binary) {
      ThrowDamaged(stack.name, "compressed", "the content does not match the file extension");
    }
    document.syntax = found.syntax;
    document.not_rdf_reason = std::move(found.not_rdf_reason);
    document.looks_like_rdf = found.looks_like_rdf;
    text_ = std::make_shared<DocumentText>(resources_, std::move(stack.top));
    if (document.not_rdf_reason.empty()) {
      document.text = text_;
      document.plain_file = stack.file;
    }
    return document;
  }

  // Also leaves UTF-8 text on top of the stack, positioned after any byte order mark.
  DetectedFormat DetectFormat(LayerStack& stack, uint64_t& bom_bytes) const {
    const std::string_view head = stack.top->Peek(kHeadBytes);
    if (std::optional<DetectedFormat> found = DetectBinaryFormat(head)) return *found;
    const DetectedEncoding encoding = DetectEncoding(head, options_.encoding);
    stack.top->Skip(encoding.bom_bytes);
    bom_bytes = encoding.bom_bytes;
    if (!encoding.name.empty()) {
      if (!CanTranscode(encoding.name)) {
        return {.not_rdf_reason = fmt::format(
                    "its XML declaration names the unknown encoding \"{}\"", encoding.name),
                .looks_like_rdf = true};
      }
      stack.Push(Transcode(std::move(stack.top), encoding.name));
    }
    // Some tools add a byte order mark to a file that already has one.
    for (; stack.top->Peek(3) == "\xEF\xBB\xBF"; bom_bytes += 3) stack.top->Skip(3);
    return DetectTextFormat(*stack.top, SyntaxOfName(stack.name), options_.syntax);
  }

  FileSystem& files_;
  std::string path_;
  DocumentOpenOptions options_;
  std::shared_ptr<InputResources> resources_;
  std::vector<OpenedArchive> archives_;  // The innermost is last.
  std::shared_ptr<DocumentText> text_;
  bool verify_text_ = false;
  bool opened_ = false;
  bool is_archive_ = false;
  uint64_t ignored_members_ = 0;
};

}  // namespace
}  // namespace stream

WindowTooLargeError::WindowTooLargeError(uint64_t required_bytes)
    : Error(fmt::format("decompression requires {}, which exceeds the memory limit",
                        FormatSize(required_bytes))),
      required_bytes_(required_bytes) {}

std::unique_ptr<DocumentIterator> OpenDocuments(FileSystem& files, const std::string& path,
                                                const DocumentOpenOptions& options) {
  return std::make_unique<stream::LayeredInput>(files, path, options);
}

void CheckEncoding(const std::string& name) {
  if (CanTranscode(name)) return;
  throw UsageError(
      fmt::format("unknown encoding \"{}\"; `iconv --list` shows the supported ones", name));
}

}  // namespace ingot
