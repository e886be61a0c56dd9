#include "format/stream/decompress.h"

#include <fmt/core.h>

#include <list>

#include "base/error.h"
#include "base/units.h"
#include "format/stream/codec.h"

namespace ingot::stream {
namespace {

// Small members are grouped up to this size, so that passing them to another thread is worthwhile.
constexpr size_t kMinGroupBytes = 512 * kKiB;
// A larger member is decoded as a stream, directly into the caller's buffer.
constexpr size_t kMaxGroupBytes = 64 * kMiB;

// Consecutive complete members. One buffer holds their compressed bytes and then their output.
struct MemberGroup final : ReadAhead::WorkItem {
  MemberGroup(const Codec& codec, MemoryReservation memory)
      : codec(codec),
        memory(std::move(memory)),
        buffer(std::make_unique_for_overwrite<char[]>(this->memory.bytes())) {}

  void Run() override {
    const std::span<char> output(buffer.get() + sizes.compressed_bytes, sizes.max_output_bytes);
    unread = {output.data(), codec.DecodeMembers({buffer.get(), sizes.compressed_bytes}, output)};
  }

  const Codec& codec;
  MemoryReservation memory;
  std::unique_ptr<char[]> buffer;
  Codec::MemberSizes sizes;
  std::string_view unread;
};

// Decompresses a file member by member. Members of known size are decoded ahead in groups, on any
// thread. The others are streamed on the reading thread.
class MemberSource final : public ByteSource {
 public:
  MemberSource(std::unique_ptr<Codec> codec, std::string_view kind,
               std::unique_ptr<PeekableSource> input, std::string name, InputResources& resources)
      : codec_(std::move(codec)),
        kind_(kind),
        input_(std::move(input)),
        name_(std::move(name)),
        resources_(resources),
        max_group_bytes_(
            resources.threads > 1
                ? std::min<size_t>(kMaxGroupBytes, resources.memory.read_ahead_available() / 4)
                : 0) {}

  ~MemberSource() override {
    for (MemberGroup& group : groups_) resources_.read_ahead.Cancel(group);
  }

  size_t Read(std::span<char> into) override {
    std::span<char> rest = into;
    try {
      while (!rest.empty() && Advance(rest)) {
      }
    } catch (const TruncatedError&) {
      ThrowTruncated(name_, kind_);
    } catch (const DecodeError& error) {
      ThrowDamaged(name_, kind_, error.what());
    }
    return into.size() - rest.size();
  }

 private:
  // Makes some progress, and advances `into` past any output. Returns false at the end of the file.
  bool Advance(std::span<char>& into) {
    if (streaming_) {
      ReadStreaming(into);
      return true;
    }
    while (groups_.size() <= 2 * resources_.threads && QueueGroup()) {
    }
    if (!groups_.empty()) {
      ReadFromGroup(into);
      return true;
    }
    free_groups_.clear();
    if (AtEnd()) return false;
    codec_->Start(*input_);
    streaming_ = true;
    return true;
  }

  void ReadStreaming(std::span<char>& into) {
    const std::string_view compressed = input_->PeekSome();
    std::string_view rest = compressed;
    const size_t capacity = into.size();
    streaming_ = !codec_->Step(rest, into);
    input_->Skip(compressed.size() - rest.size());
    if (streaming_ && compressed.empty() && into.size() == capacity) throw TruncatedError();
  }

  // Skips the zeros with which tar and xz pad, and returns whether the file ends after them.
  bool AtEnd() {
    for (;;) {
      const std::string_view bytes = input_->PeekSome();
      if (bytes.empty()) break;
      const size_t zeros = std::min(bytes.find_first_not_of('\0'), bytes.size());
      input_->Skip(zeros);
      padded_ |= zeros > 0;
      if (zeros == bytes.size()) continue;
      // Only xz allows padding between members. In other formats, such zeros indicate lost data.
      if (padded_ && kind_ != "xz") throw DecodeError(kTrailingBytes);
      return false;
    }
    if (!codec_->MayEnd()) throw TruncatedError();
    return true;
  }

  bool QueueGroup() {
    if (max_group_bytes_ == 0) return false;
    Codec::MemberSizes total;
    size_t bytes = 0;
    while (bytes < kMinGroupBytes) {
      const auto member =
          codec_->Measure(*input_, total.compressed_bytes, max_group_bytes_ - bytes);
      if (!member) break;
      total.compressed_bytes += member->compressed_bytes;
      total.max_output_bytes += member->max_output_bytes;
      bytes = total.compressed_bytes + total.max_output_bytes;
    }
    if (bytes == 0 || !AllocateGroup(bytes)) return false;
    MemberGroup& group = groups_.back();
    group.sizes = total;
    input_->Read({group.buffer.get(), total.compressed_bytes});
    resources_.read_ahead.Add(group);
    return true;
  }

  // Reuses a buffer if possible, because its pages need not be faulted in again.
  bool AllocateGroup(size_t bytes) {
    while (!free_groups_.empty() && free_groups_.front().memory.bytes() < bytes)
      free_groups_.pop_front();
    if (!free_groups_.empty()) {
      groups_.splice(groups_.end(), free_groups_, free_groups_.begin());
      return true;
    }
    // Leave room for the buffered input of the members that are being measured.
    if (resources_.memory.read_ahead_available() < bytes + max_group_bytes_) return false;
    auto memory = resources_.memory.TryReserveReadAhead(bytes + bytes / 8);
    if (memory) groups_.emplace_back(*codec_, std::move(*memory));
    return memory.has_value();
  }

  void ReadFromGroup(std::span<char>& into) {
    MemberGroup& group = groups_.front();
    resources_.read_ahead.Await(group);
    const size_t size = group.unread.copy(into.data(), into.size());
    group.unread.remove_prefix(size);
    into = into.subspan(size);
    if (group.unread.empty()) free_groups_.splice(free_groups_.end(), groups_, groups_.begin());
  }

  std::unique_ptr<Codec> codec_;
  std::string_view kind_;
  std::unique_ptr<PeekableSource> input_;
  std::string name_;
  InputResources& resources_;
  size_t max_group_bytes_;
  std::list<MemberGroup> groups_;
  std::list<MemberGroup> free_groups_;
  bool streaming_ = false;
  bool padded_ = false;
};

}  // namespace

Compression DetectCompression(PeekableSource& input) {
  using namespace std::string_view_literals;
  const std::string_view head = input.Peek(6);
  if (head.starts_with("\x1F\x8B")) return Compression::kGzip;
  if (head == "\xFD\x37zXZ\0"sv) return Compression::kXz;
  if (head.size() < 4) return Compression::kNone;
  if (head.starts_with("BZh") && head[3] >= '1' && head[3] <= '9') return Compression::kBzip2;
  const bool skippable_frame = (head[0] & 0xF0) == 0x50 && head.substr(1, 3) == "\x2A\x4D\x18";
  if (head.starts_with("\x28\xB5\x2F\xFD") || skippable_frame) return Compression::kZstd;
  return Compression::kNone;
}

std::unique_ptr<ByteSource> Decompress(Compression compression,
                                       std::unique_ptr<PeekableSource> input, std::string name,
                                       InputResources& resources) {
  const auto make_source = [&](std::string_view kind, std::unique_ptr<Codec> codec) {
    return std::make_unique<MemberSource>(std::move(codec), kind, std::move(input), std::move(name),
                                          resources);
  };
  switch (compression) {
    case Compression::kGzip:
      return make_source("gzip", MakeGzipCodec(resources.memory));
    case Compression::kZstd:
      return make_source("zstd", MakeZstdCodec(resources.memory));
    case Compression::kXz:
      return make_source("xz", MakeXzCodec(resources.memory));
    case Compression::kBzip2:
      if (!Bzip2SourceFits(resources.memory)) {
        return make_source("bzip2", MakeBzip2Codec(resources.memory));
      }
      return MakeBzip2Source(std::move(input), std::move(name), resources);
    case Compression::kNone:
      break;
  }
  return input;
}

void ThrowTruncated(std::string_view name, std::string_view kind) {
  throw Error(fmt::format("{}: truncated: unexpected end of {} data. Fetch or copy the file again",
                          name, kind));
}

void ThrowDamaged(std::string_view name, std::string_view kind, std::string_view cause) {
  throw Error(
      fmt::format("{}: damaged {} data: {}. Fetch or copy the file again", name, kind, cause));
}

}  // namespace ingot::stream
