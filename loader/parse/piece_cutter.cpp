#include "loader/parse/piece_cutter.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.h"

namespace ingot {
namespace {

// A border is looked for in this much text. Lines are short, but Turtle's statements may not be.
size_t WindowBytes(Syntax syntax) { return syntax <= Syntax::kNQuads ? 4 * kKiB : 12 * kKiB; }

[[noreturn]] void ThrowChanged(const Document& document) {
  throw Error(fmt::format("{}: the file became shorter while it was being loaded", document.name));
}

}  // namespace

PieceCutter::PieceCutter(const Document& document, uint64_t offset, uint64_t end,
                         size_t piece_bytes)
    : document_(document),
      window_bytes_(std::min(WindowBytes(document.syntax), piece_bytes)),
      start_(offset),
      offset_(document.plain ? offset : 0) {
  if (!document.plain) return;
  const uint64_t size = document.plain->Size();
  if (size < document.plain_offset + offset) ThrowChanged(document);
  stops_short_ = end < size - document.plain_offset;
  plain_bytes_ = stops_short_ ? end : size - document.plain_offset;
}

bool PieceCutter::CatchUp(TextBuffer& buffer) {
  if (offset_ >= start_) return true;
  const size_t bytes = std::min(start_ - offset_, 256 * kKiB);
  if (document_.text->Read({buffer.Reserve(bytes), bytes}) < bytes) ThrowChanged(document_);
  offset_ += bytes;
  return offset_ == start_;
}

Piece PieceCutter::Claim(size_t bytes, TextBuffer& buffer) {
  // Each piece holds a whole window, so that it finds the same border as the piece before it.
  bytes = std::max(bytes, window_bytes_);
  Piece piece{.number = claimed_, .from = offset_};
  if (document_.plain) {
    done_ = plain_bytes_ - offset_ <= bytes + window_bytes_;
    piece.to = offset_ = done_ ? plain_bytes_ : offset_ + bytes;
  } else {
    char* const text = buffer.Reserve(carried_.size() + bytes);
    const size_t got = document_.text->Read({text + carried_.size(), bytes});
    size_t size = carried_.copy(text, carried_.size()) + got;
    done_ = got < bytes;
    carried_.clear();
    if (!done_) {
      const size_t from = size - window_bytes_;
      if (const auto border = PredictBoundary(document_.syntax, {text + from, window_bytes_})) {
        carried_.assign(text + from + *border, text + size);
        size = from + *border;
        piece.ends_at_border = true;
      }
    }
    piece.text = {{text, size}, offset_};
    offset_ += size;
  }
  piece.closes = done_;
  piece.text.last = done_ && !stops_short_;
  ++claimed_;
  return piece;
}

void PieceCutter::Fill(Piece& piece, TextBuffer& buffer) const {
  if (!document_.plain) return;
  // A piece runs from the first border after its start to the first after its end.
  const size_t own = piece.to - piece.from;
  const size_t size = piece.closes ? own : own + window_bytes_;
  char* const room = buffer.Reserve(size);
  if (document_.plain->ReadAt(document_.plain_offset + piece.from, {room, size}) < size) {
    ThrowChanged(document_);
  }
  const std::string_view text(room, size);
  const auto border_after = [&](size_t at) {
    return PredictBoundary(document_.syntax, text.substr(at, window_bytes_));
  };
  const size_t begin = piece.from == start_ ? 0 : border_after(0).value_or(0);
  const std::optional<size_t> border = piece.closes ? std::nullopt : border_after(own);
  piece.ends_at_border = border.has_value();
  piece.text.text = text.substr(begin, own + border.value_or(0) - begin);
  piece.text.offset = piece.from + begin;
}

}  // namespace ingot
