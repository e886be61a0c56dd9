// An input is a stack of layers, each reading the one below: the file, any decompressors and
// archives, and a transcoder.

#include "format/stream/documents.h"

#include <fmt/core.h>

#include <atomic>
#include <vector>

#include "base/error.h"
#include "format/stream/archive.h"
#include "format/stream/decompress.h"
#include "format/stream/encoding.h"
#include "format/stream/input_names.h"
#include "format/stream/recognise.h"

namespace ingot {
namespace {

// Decompressors and archives inside one another. A file can be made to hold itself.
constexpr size_t kMostLayers = 8;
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

class MemberBytes final : public ByteSource {
 public:
  explicit MemberBytes(std::shared_ptr<Archive> archive) : archive_(std::move(archive)) {}
  size_t Read(std::span<char> into) override { return archive_->Read(into); }

 private:
  std::shared_ptr<Archive> archive_;
};

// A document's text, which may outlive its Documents.
struct Text final : ByteSource {
  Text(std::shared_ptr<InputResources> resources, std::unique_ptr<Lookahead> bytes)
      : resources(std::move(resources)), bytes(std::move(bytes)) {}

  size_t Read(std::span<char> into) override { return bytes ? bytes->Read(into) : 0; }
  bool ReadAheadStep() override { return resources->read_ahead.ReadAheadStep(); }

  std::shared_ptr<InputResources> resources;
  std::unique_ptr<Lookahead> bytes;
};

// A file or a member on its way to being a document.
struct Stack {
  void Push(std::unique_ptr<ByteSource> layer) {
    top = std::make_unique<Lookahead>(std::move(layer));
    file = nullptr;
  }

  std::string name;
  std::string iri;
  std::unique_ptr<Lookahead> top;
  std::shared_ptr<const File> file;  // Set while `top` gives just the bytes of this seekable file.
  size_t layers = 0;
};

class InputDocuments final : public Documents {
 public:
  InputDocuments(FileSystem& files, std::string path, const OpenOptions& options)
      : files_(files),
        path_(std::move(path)),
        options_(options),
        resources_(std::make_shared<InputResources>(std::max<size_t>(options.threads, 1),
                                                    options.memory_bytes)) {}

  std::optional<Document> Next() override {
    EndDocument();
    if (!std::exchange(opened_, true)) {
      if (std::optional<Document> document = Unwrap(OpenFile())) return document;
    }
    while (!archives_.empty()) {
      if (std::optional<Document> document = NextMember()) return document;
    }
    return std::nullopt;
  }

  bool IsArchive() const override { return is_archive_; }
  uint64_t passed_over() const override { return passed_over_; }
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

  Stack OpenFile() {
    const std::shared_ptr<File> file = files_.Open(path_);
    Stack stack{.name = file->path(), .iri = InputIri(path_)};
    stack.Push(std::make_unique<FileSource>(file, resources_->bytes_read));
    if (file->Seekable()) stack.file = file;
    return stack;
  }

  // Damage may look like bad syntax, so a document that was given up is still read to its end.
  void EndDocument() {
    if (!text_) return;
    if (verify_text_) text_->bytes->SkipToEnd();
    std::exchange(text_, nullptr)->bytes.reset();
  }

  // Empty if that was no document, or the innermost archive has ended.
  std::optional<Document> NextMember() {
    const OpenedArchive& opened = archives_.back();
    const std::optional<Archive::Member> member = opened.archive->Next();
    if (!member) {
      archives_.pop_back();
      return std::nullopt;
    }
    const NameVerdict verdict = member->is_file ? JudgeName(member->path) : NameVerdict::kPassOver;
    if (verdict != NameVerdict::kPassOver) {
      Stack stack{.name = opened.name + "/" + member->path,
                  .iri = MemberIri(opened.iri, member->path),
                  .layers = opened.layers};
      stack.Push(std::make_unique<MemberBytes>(opened.archive));
      std::optional<Document> document = Unwrap(std::move(stack));
      if (!document || document->evident || verdict == NameVerdict::kRead) return document;
      EndDocument();
    }
    ++passed_over_;
    return std::nullopt;
  }

  // Empty if it is an archive, which is then the innermost.
  std::optional<Document> Unwrap(Stack stack) {
    const size_t layers_before = stack.layers;
    for (Compression found{}; (found = CompressionOfContent(*stack.top)) != Compression::kNone;) {
      CountLayer(stack);
      stack.Push(Decompress(found, std::move(stack.top), stack.name, *resources_));
    }
    if (const std::optional<ArchiveKind> kind = ArchiveOfContent(*stack.top)) {
      CountLayer(stack);
      archives_.push_back(
          {OpenArchive(*kind, std::move(stack.top), stack.file, stack.name, *resources_),
           stack.name, stack.iri, stack.layers});
      is_archive_ = true;
      return std::nullopt;
    }
    verify_text_ = stack.layers > layers_before;
    return Describe(stack, /*should_be_packed=*/!verify_text_ && IsPackedName(stack.name));
  }

  static void CountLayer(Stack& stack) {
    if (++stack.layers <= kMostLayers) return;
    throw Error(fmt::format("{}: compression and archives are nested more than {} deep", stack.name,
                            kMostLayers));
  }

  Document Describe(Stack& stack, bool should_be_packed) {
    // Shorter than any magic number that would have told.
    if (should_be_packed && stack.top->Peek(6).size() < 6) ThrowTruncated(stack.name, "compressed");
    Document document{.name = stack.name, .iri = stack.iri};
    Recognition found = Recognise(stack, document.plain_offset);
    if (should_be_packed && found.binary) {
      ThrowDamaged(stack.name, "compressed", "it does not start as its name promises");
    }
    document.syntax = found.syntax;
    document.refusal = std::move(found.refusal);
    document.evident = found.evident;
    text_ = std::make_shared<Text>(resources_, std::move(stack.top));
    if (document.refusal.empty()) {
      document.text = text_;
      document.plain = stack.file;
    }
    return document;
  }

  // Leaves UTF-8 on top of the stack, past the byte order mark.
  Recognition Recognise(Stack& stack, uint64_t& mark_bytes) const {
    const std::string_view head = stack.top->Peek(kHeadBytes);
    if (std::optional<Recognition> found = RecogniseBinary(head)) return *found;
    const Encoding encoding = RecogniseEncoding(head, options_.encoding);
    stack.top->Skip(encoding.mark_bytes);
    mark_bytes = encoding.mark_bytes;
    if (!encoding.name.empty()) {
      if (!CanTranscode(encoding.name)) {
        return {.refusal = fmt::format("its XML declaration names the unknown encoding \"{}\"",
                                       encoding.name),
                .evident = true};
      }
      stack.Push(Transcode(std::move(stack.top), encoding.name));
    }
    // A tool that adds a mark may not have looked for one.
    for (; stack.top->Peek(3) == "\xEF\xBB\xBF"; mark_bytes += 3) stack.top->Skip(3);
    return RecogniseText(*stack.top, SyntaxOfName(stack.name), options_.syntax);
  }

  FileSystem& files_;
  std::string path_;
  OpenOptions options_;
  std::shared_ptr<InputResources> resources_;
  std::vector<OpenedArchive> archives_;  // The innermost is last.
  std::shared_ptr<Text> text_;
  bool verify_text_ = false;
  bool opened_ = false;
  bool is_archive_ = false;
  uint64_t passed_over_ = 0;
};

}  // namespace

std::unique_ptr<Documents> OpenDocuments(FileSystem& files, const std::string& path,
                                         const OpenOptions& options) {
  return std::make_unique<InputDocuments>(files, path, options);
}

void CheckEncoding(const std::string& name) {
  if (CanTranscode(name)) return;
  throw UsageError(fmt::format("unknown encoding \"{}\"; `iconv --list` names them all", name));
}

}  // namespace ingot
