#include "format/stream/encoding.h"

#include <iconv.h>

#include <cerrno>

#include "base/error.h"
#include "base/units.h"
#include "format/rdf/characters.h"

namespace ingot {
namespace {

using namespace std::string_view_literals;

struct WideEncoding {
  std::string_view name;
  std::string_view bom;
  size_t low_byte;  // The offset of the non-zero byte in the code unit of an ASCII character.
};

// UTF-32 comes first, because its little-endian byte order mark starts with that of UTF-16.
constexpr WideEncoding kWideEncodings[] = {{"UTF-32LE", "\xFF\xFE\0\0"sv, 0},
                                           {"UTF-32BE", "\0\0\xFE\xFF"sv, 3},
                                           {"UTF-16LE", "\xFF\xFE", 0},
                                           {"UTF-16BE", "\xFE\xFF", 1}};

// A document in any RDF syntax starts with an ASCII character.
bool StartsWithAscii(std::string_view head, const WideEncoding& wide) {
  const std::string_view unit = head.substr(0, wide.bom.size());
  if (unit.size() < wide.bom.size()) return false;
  const char c = unit[wide.low_byte];
  return std::ranges::count(unit, '\0') + 1 == std::ssize(unit) &&
         ((c >= ' ' && c <= '~') || c == '\t' || c == '\n' || c == '\r');
}

// Returns "utf16le" for "UTF-16LE".
std::string NormalizeName(std::string_view name) {
  std::string normalized;
  for (const char c : name) {
    if (IsAsciiAlphanumeric(c)) normalized += AsciiLower(c);
  }
  return normalized;
}

size_t UnitBytes(std::string_view name) {
  const std::string normalized = NormalizeName(name);
  if (normalized.starts_with("utf16") || normalized.starts_with("ucs2") || normalized == "unicode")
    return 2;
  return normalized.starts_with("utf32") || normalized.starts_with("ucs4") ? 4 : 1;
}

std::string_view DeclaredEncoding(std::string_view head) {
  if (!head.starts_with("<?xml")) return {};
  head = head.substr(0, head.find('>'));
  const size_t quote = head.find_first_of("\"'", head.find("encoding"));
  if (quote == std::string_view::npos) return {};
  return head.substr(quote + 1, head.find(head[quote], quote + 1) - quote - 1);
}

using Converter = std::unique_ptr<void, decltype(&iconv_close)>;

Converter OpenConverter(const std::string& name) {
  // A suffix such as //IGNORE would drop bytes silently, and an empty name selects the locale's.
  if (NormalizeName(name).empty() || name.find('/') != std::string::npos)
    return {nullptr, iconv_close};
  iconv_t converter = iconv_open("UTF-8", name.c_str());
  return {reinterpret_cast<intptr_t>(converter) == -1 ? nullptr : converter, iconv_close};
}

class Transcoder final : public ByteSource {
 public:
  Transcoder(std::unique_ptr<PeekableSource> input, const std::string& name)
      : input_(std::move(input)), converter_(OpenConverter(name)), unit_bytes_(UnitBytes(name)) {
    CHECK(converter_ != nullptr);
  }

  size_t Read(std::span<char> into) override {
    size_t done = 0;
    while (done < into.size() && !(unread_.empty() && ended_)) {
      if (unread_.empty()) Convert();
      const size_t size = unread_.copy(&into[done], into.size() - done);
      unread_.remove_prefix(size);
      done += size;
    }
    return done;
  }

 private:
  static constexpr size_t kStepBytes = 8 * kKiB;

  void Convert() {
    const std::string_view bytes = input_->Peek(kStepBytes);
    ended_ = bytes.empty();
    char* in = const_cast<char*>(bytes.data());
    size_t in_left = bytes.size();
    char* out = buffer_;
    size_t out_left = sizeof buffer_ - 1;
    // The final call flushes a letter that a converter may have buffered for a combining accent.
    const bool stopped =
        iconv(converter_.get(), ended_ ? nullptr : &in, &in_left, &out, &out_left) == SIZE_MAX;
    if (stopped && (errno == EILSEQ || (errno == EINVAL && bytes.size() < kStepBytes))) {
      *out++ = '\xFF';
      in_left -= std::min(in_left, unit_bytes_);
    }
    input_->Skip(bytes.size() - in_left);
    unread_ = {buffer_, out};
  }

  std::unique_ptr<PeekableSource> input_;
  Converter converter_;
  size_t unit_bytes_;
  char buffer_[3 * kStepBytes];
  std::string_view unread_;
  bool ended_ = false;
};

}  // namespace

DetectedEncoding DetectEncoding(std::string_view head, const std::string& fallback) {
  if (head.starts_with("\xEF\xBB\xBF")) return {"", 3};
  for (const WideEncoding& wide : kWideEncodings) {
    if (head.starts_with(wide.bom)) return {std::string(wide.name), wide.bom.size()};
    if (StartsWithAscii(head, wide)) return {std::string(wide.name)};
  }
  // A declaration that can be read as ASCII is wrong if it names UTF-16.
  const std::string_view declared = DeclaredEncoding(head);
  if (!declared.empty() && NormalizeName(declared) != "utf8" && UnitBytes(declared) == 1) {
    return {std::string(declared)};
  }
  return {NormalizeName(fallback) == "utf8" ? "" : fallback};
}

bool CanTranscode(const std::string& name) { return OpenConverter(name) != nullptr; }

std::unique_ptr<ByteSource> Transcode(std::unique_ptr<PeekableSource> input,
                                      const std::string& name) {
  return std::make_unique<Transcoder>(std::move(input), name);
}

}  // namespace ingot
