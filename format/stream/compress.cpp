#include "format/stream/compress.h"

#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include "base/error.h"
#include "base/units.h"
#include "format/rdf/characters.h"

namespace ingot {
namespace {

struct Suffix {
  std::string_view text;
  Compression compression;
  std::string_view replacement;
};

constexpr Suffix kSuffixes[] = {
    {".gz", Compression::kGzip},           {".gzip", Compression::kGzip},
    {".bgz", Compression::kGzip},          {".tgz", Compression::kGzip, ".tar"},
    {".zst", Compression::kZstd},          {".zstd", Compression::kZstd},
    {".tzst", Compression::kZstd, ".tar"}, {".bz2", Compression::kBzip2},
    {".bzip2", Compression::kBzip2},       {".tbz2", Compression::kBzip2, ".tar"},
    {".tbz", Compression::kBzip2, ".tar"}, {".xz", Compression::kXz},
    {".txz", Compression::kXz, ".tar"},
};

Suffix SuffixOf(std::string_view name) {
  const std::string_view ending = name.substr(std::min(name.rfind('.'), name.size()));
  for (const Suffix& suffix : kSuffixes) {
    if (EqualsIgnoringCase(ending, suffix.text)) return suffix;
  }
  return {"", Compression::kNone};
}

// At these levels, compression roughly keeps up with the rest of an export.
constexpr int kGzipLevel = 3;
constexpr int kZstdLevel = 3;
constexpr int kBzip2Level = 9;
constexpr uint32_t kXzLevel = 1;

}  // namespace

Compression CompressionOfName(std::string_view name) { return SuffixOf(name).compression; }

std::string WithoutCompressionSuffix(std::string_view name) {
  const Suffix suffix = SuffixOf(name);
  return std::string(name.substr(0, name.size() - suffix.text.size())).append(suffix.replacement);
}

// With enough room for the output, the libraries can fail only for lack of memory.
struct Compressor::State {
  ~State() {
    deflateEnd(&gzip);
    ZSTD_freeCCtx(zstd);
  }

  size_t Gzip(std::string_view bytes) {
    const int status = gzip.state != nullptr ? deflateReset(&gzip)
                                             : deflateInit2(&gzip, kGzipLevel, Z_DEFLATED,
                                                            16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
    if (status != Z_OK) throw std::bad_alloc();
    gzip.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
    gzip.avail_in = static_cast<uInt>(bytes.size());
    gzip.next_out = reinterpret_cast<Bytef*>(buffer.get());
    gzip.avail_out = static_cast<uInt>(capacity);
    CHECK(deflate(&gzip, Z_FINISH) == Z_STREAM_END);
    return gzip.total_out;
  }

  size_t Zstd(std::string_view bytes) {
    if (zstd == nullptr) zstd = ZSTD_createCCtx();
    if (zstd == nullptr) throw std::bad_alloc();
    ZSTD_CCtx_setParameter(zstd, ZSTD_c_compressionLevel, kZstdLevel);
    ZSTD_CCtx_setParameter(zstd, ZSTD_c_checksumFlag, 1);
    const size_t size = ZSTD_compress2(zstd, buffer.get(), capacity, bytes.data(), bytes.size());
    if (ZSTD_isError(size)) throw std::bad_alloc();
    return size;
  }

  size_t Bzip2(std::string_view bytes) const {
    auto size = static_cast<unsigned>(capacity);
    char* source = const_cast<char*>(bytes.empty() ? "" : bytes.data());  // libbz2 rejects null.
    if (BZ2_bzBuffToBuffCompress(buffer.get(), &size, source, static_cast<unsigned>(bytes.size()),
                                 kBzip2Level, 0, 0) != BZ_OK) {
      throw std::bad_alloc();
    }
    return size;
  }

  size_t Xz(std::string_view bytes) const {
    size_t size = 0;
    if (lzma_easy_buffer_encode(
            kXzLevel, LZMA_CHECK_CRC64, nullptr, reinterpret_cast<const uint8_t*>(bytes.data()),
            bytes.size(), reinterpret_cast<uint8_t*>(buffer.get()), &size, capacity) != LZMA_OK) {
      throw std::bad_alloc();
    }
    return size;
  }

  Compression compression = Compression::kNone;
  std::unique_ptr<char[]> buffer;
  size_t capacity = 0;
  z_stream gzip{};
  ZSTD_CCtx* zstd = nullptr;
};

Compressor::Compressor(Compression compression) : state_(std::make_unique<State>()) {
  state_->compression = compression;
}
Compressor::Compressor(Compressor&& other) noexcept = default;
Compressor& Compressor::operator=(Compressor&& other) noexcept = default;
Compressor::~Compressor() = default;

std::string_view Compressor::Compress(std::string_view bytes) {
  State& state = *state_;
  if (state.compression == Compression::kNone) return bytes;
  const size_t max_bytes = bytes.size() + bytes.size() / 64 + kKiB;  // A bound for all formats.
  CHECK(max_bytes <= UINT32_MAX);
  if (state.capacity < max_bytes) {
    state.buffer = std::make_unique_for_overwrite<char[]>(max_bytes);
    state.capacity = max_bytes;
  }
  const size_t size = state.compression == Compression::kGzip    ? state.Gzip(bytes)
                      : state.compression == Compression::kZstd  ? state.Zstd(bytes)
                      : state.compression == Compression::kBzip2 ? state.Bzip2(bytes)
                                                                 : state.Xz(bytes);
  return {state.buffer.get(), size};
}

uint64_t Compressor::MemoryBytes(Compression compression) {
  // The array is indexed by Compression.
  constexpr uint64_t kBytes[] = {0, 300 * kKiB, 1400 * kKiB, 7600 * kKiB, 9 * kMiB};
  return kBytes[static_cast<size_t>(compression)];
}

}  // namespace ingot
