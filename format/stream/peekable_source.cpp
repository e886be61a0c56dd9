#include "format/stream/peekable_source.h"

#include <cstring>

#include "base/units.h"

namespace ingot {
namespace {

// The first read is small, because most inputs use this buffer only for format detection.
constexpr size_t kFirstReadBytes = 4 * kKiB;
constexpr size_t kReadBytes = 64 * kKiB;

}  // namespace

std::string_view PeekableSource::Peek(size_t size) {
  if (end_ - begin_ < size && !ended_) {
    const size_t wanted =
        std::max(size - (end_ - begin_), buffer_ == nullptr ? kFirstReadBytes : kReadBytes);
    EnsureCapacity(wanted);
    end_ += ReadSource({buffer_.get() + end_, wanted});
  }
  return {buffer_.get() + begin_, std::min(size, end_ - begin_)};
}

std::string_view PeekableSource::PeekSome() {
  Peek(1);
  return {buffer_.get() + begin_, end_ - begin_};
}

void PeekableSource::SkipToEnd() {
  while (!PeekSome().empty()) begin_ = end_;
}

size_t PeekableSource::Read(std::span<char> into) {
  const size_t copied = Peek(std::min(into.size(), end_ - begin_)).copy(into.data(), into.size());
  Skip(copied);
  return copied == into.size() || ended_ ? copied : copied + ReadSource(into.subspan(copied));
}

size_t PeekableSource::ReadSource(std::span<char> into) {
  if (error_) std::rethrow_exception(error_);
  try {
    const size_t size = source_->Read(into);
    ended_ = size < into.size();
    return size;
  } catch (...) {
    error_ = std::current_exception();
    throw;
  }
}

void PeekableSource::EnsureCapacity(size_t size) {
  const size_t buffered = end_ - begin_;
  if (capacity_ - end_ >= size && buffered > 0) return;
  if (buffered + size > capacity_) {
    const size_t capacity = buffered + buffered / 2 + size;
    auto larger = std::make_unique_for_overwrite<char[]>(capacity);
    std::copy_n(buffer_.get() + begin_, buffered, larger.get());
    buffer_ = std::move(larger);
    capacity_ = capacity;
  } else {
    std::memmove(buffer_.get(), buffer_.get() + begin_, buffered);
  }
  begin_ = 0;
  end_ = buffered;
}

}  // namespace ingot
