#pragma once

// Divides the rows of a table into documents of equal size without moving any.

#include <algorithm>
#include <cstdint>

namespace ingot {

// Lists the rows of one document after another. A document takes stripes of consecutive rows from
// the whole table, because the size of a statement's text varies along an index. Within a document
// the rows keep their order.
class Interleaving {
 public:
  // A stripe has at least this many rows, unless its document has fewer.
  static constexpr uint64_t kMinStripeRows = 16;

  // More stripes would even out the documents further, but each one costs a seek.
  static uint64_t MaxStripesPerDocument(uint64_t documents) {
    return std::clamp<uint64_t>((uint64_t{1} << 16) / documents, 1, 64);
  }

  Interleaving(uint64_t rows, uint64_t documents)
      : documents_(documents), size_(rows / documents), longer_(rows % documents) {
    const uint64_t stripes =
        std::clamp<uint64_t>(size_ / kMinStripeRows, 1, MaxStripesPerDocument(documents));
    stripe_rows_ = size_ / stripes;
    striped_rows_ = (stripes - 1) * stripe_rows_;
  }

  // Returns the position in the list at which `document` starts.
  uint64_t Start(uint64_t document) const { return document * size_ + std::min(document, longer_); }

  struct Stripe {
    uint64_t first_row;
    uint64_t rows;
  };
  // Returns the rest of the stripe from `position` on.
  Stripe Locate(uint64_t position) const {
    const uint64_t document =
        position < Start(longer_) ? position / (size_ + 1) : (position - longer_) / size_;
    const uint64_t offset = position - Start(document);
    if (offset >= striped_rows_) {
      return {position + (documents_ - 1 - document) * striped_rows_,
              Start(document + 1) - position};
    }
    const uint64_t stripe = offset / stripe_rows_ * documents_ + document;
    return {stripe * stripe_rows_ + offset % stripe_rows_, stripe_rows_ - offset % stripe_rows_};
  }

 private:
  uint64_t documents_;
  uint64_t size_;    // The rows of a document.
  uint64_t longer_;  // This many documents have one row more.
  uint64_t stripe_rows_;
  uint64_t striped_rows_;  // The rows of a document before its last stripe, which takes the rest.
};

}  // namespace ingot
