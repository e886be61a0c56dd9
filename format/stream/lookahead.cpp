#include "format/stream/lookahead.h"

#include <cstring>

#include "base/units.h"

namespace ingot {
namespace {

// Reads start small, since most inputs are only looked at here, and grow for those that are not.
constexpr size_t kFirstReadBytes = 4 * kKiB;
constexpr size_t kReadBytes = 64 * kKiB;

}  // namespace

std::string_view Lookahead::Peek(size_t size) {
  if (end_ - begin_ < size && !ended_) {
    const size_t wanted =
        std::max(size - (end_ - begin_), buffer_ == nullptr ? kFirstReadBytes : kReadBytes);
    MakeRoom(wanted);
    end_ += ReadSource({buffer_.get() + end_, wanted});
  }
  return {buffer_.get() + begin_, std::min(size, end_ - begin_)};
}

std::string_view Lookahead::PeekSome() {
  Peek(1);
  return {buffer_.get() + begin_, end_ - begin_};
}

void Lookahead::SkipToEnd() {
  while (!PeekSome().empty()) begin_ = end_;
}

size_t Lookahead::Read(std::span<char> into) {
  const size_t seen = Peek(std::min(into.size(), end_ - begin_)).copy(into.data(), into.size());
  Skip(seen);
  return seen == into.size() || ended_ ? seen : seen + ReadSource(into.subspan(seen));
}

size_t Lookahead::ReadSource(std::span<char> into) {
  if (fault_) std::rethrow_exception(fault_);
  try {
    const size_t size = source_->Read(into);
    ended_ = size < into.size();
    return size;
  } catch (...) {
    fault_ = std::current_exception();
    throw;
  }
}

void Lookahead::MakeRoom(size_t size) {
  const size_t held = end_ - begin_;
  if (capacity_ - end_ >= size && held > 0) return;
  if (held + size > capacity_) {
    const size_t capacity = held + held / 2 + size;
    auto larger = std::make_unique_for_overwrite<char[]>(capacity);
    std::copy_n(buffer_.get() + begin_, held, larger.get());
    buffer_ = std::move(larger);
    capacity_ = capacity;
  } else {
    std::memmove(buffer_.get(), buffer_.get() + begin_, held);
  }
  begin_ = 0;
  end_ = held;
}

}  // namespace ingot
