#include "loader/parse/fragment_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"

namespace ingot::parse {
namespace {

// Returns how much text to search for a boundary. Turtle statements can be longer than lines.
size_t BoundarySearchBytes(Syntax syntax) {
  return syntax <= Syntax::kNQuads ? 4 * kKiB : 12 * kKiB;
}

[[noreturn]] void ThrowFileShrank(const InputDocument& document) {
  throw Error(fmt::format("{}: the file became shorter while it was being loaded", document.name));
}

}  // namespace

FragmentReader::FragmentReader(const InputDocument& document, uint64_t offset, uint64_t end,
                               size_t fragment_bytes)
    : document_(document),
      search_bytes_(std::min(BoundarySearchBytes(document.syntax), fragment_bytes)),
      start_(offset),
      offset_(document.plain_file ? offset : 0) {
  if (!document.plain_file) return;
  const uint64_t size = document.plain_file->Size();
  if (size < document.text_offset + offset) ThrowFileShrank(document);
  ends_early_ = end < size - document.text_offset;
  end_offset_ = ends_early_ ? end : size - document.text_offset;
}

bool FragmentReader::SkipToStart(TextBuffer& buffer) {
  if (offset_ >= start_) return true;
  const size_t bytes = std::min(start_ - offset_, 256 * kKiB);
  if (document_.text->Read({buffer.Reserve(bytes), bytes}) < bytes) ThrowFileShrank(document_);
  offset_ += bytes;
  return offset_ == start_;
}

Fragment FragmentReader::Claim(size_t bytes, TextBuffer& buffer) {
  // A fragment covers the search range, so that it finds the same boundary as the previous one.
  bytes = std::max(bytes, search_bytes_);
  Fragment fragment{.number = claimed_, .from = offset_};
  if (document_.plain_file) {
    done_ = end_offset_ - offset_ <= bytes + search_bytes_;
    fragment.to = offset_ = done_ ? end_offset_ : offset_ + bytes;
  } else {
    char* const text = buffer.Reserve(carry_over_.size() + bytes);
    const size_t bytes_read = document_.text->Read({text + carry_over_.size(), bytes});
    size_t size = carry_over_.copy(text, carry_over_.size()) + bytes_read;
    done_ = bytes_read < bytes;
    carry_over_.clear();
    if (!done_) {
      const size_t from = size - search_bytes_;
      if (const auto boundary = PredictBoundary(document_.syntax, {text + from, search_bytes_})) {
        carry_over_.assign(text + from + *boundary, text + size);
        size = from + *boundary;
      }
    }
    fragment.text = {{text, size}, offset_};
    offset_ += size;
  }
  fragment.is_final = done_;
  fragment.text.last = done_ && !ends_early_;
  ++claimed_;
  return fragment;
}

void FragmentReader::Fill(Fragment& fragment, TextBuffer& buffer) const {
  if (!document_.plain_file) return;
  // The text runs from the first boundary after `from` to the first boundary after `to`.
  const size_t nominal_bytes = fragment.to - fragment.from;
  const size_t size = fragment.is_final ? nominal_bytes : nominal_bytes + search_bytes_;
  char* const data = buffer.Reserve(size);
  if (document_.plain_file->ReadAt(document_.text_offset + fragment.from, {data, size}) < size) {
    ThrowFileShrank(document_);
  }
  const std::string_view text(data, size);
  const auto boundary_after = [&](size_t at) {
    return PredictBoundary(document_.syntax, text.substr(at, search_bytes_));
  };
  const size_t begin = fragment.from == start_ ? 0 : boundary_after(0).value_or(0);
  const std::optional<size_t> boundary =
      fragment.is_final ? std::nullopt : boundary_after(nominal_bytes);
  fragment.text.text = text.substr(begin, nominal_bytes + boundary.value_or(0) - begin);
  fragment.text.offset = fragment.from + begin;
}

}  // namespace ingot::parse
