#pragma once

// Builds the four sections of an HDT dictionary. HDT serializes terms differently from an image, so
// they sort differently, and it numbers them by the statement positions in which they occur.

#include <array>

#include "format/image/image.h"
#include "runtime/workspace.h"
#include "tools/common/selection.h"
#include "tools/export/stores/hdt/encoder.h"

namespace ingot::hdt {

// The values are in file order. Shared terms occur as both subjects and objects.
enum SectionName : uint8_t { kShared, kSubjects, kPredicates, kObjects };

struct Section {
  uint64_t strings = 0;
  uint64_t plain_bytes = 0;
  Table text;     // The front-coded strings as raw blocks, in which each byte counts as an item.
  Table offsets;  // One row for each front-coded block, with its offset in `text`.

  static auto Fields(auto& self) {
    return std::tie(self.strings, self.plain_bytes, self.text, self.offsets);
  }
};

struct Sections {
  std::array<Section, 4> sections;
  Table id_map;  // Rows of (the image's id, HDT's id).

  // Returns the number of distinct terms in `position`, which is also the maximum id there.
  uint64_t CountIn(TermPosition position) const;
};

// HDT has one id space for predicates, and another for subjects and objects.
// In `id_map`, the image's id of a predicate is increased by this offset.
inline uint64_t PredicateKeyOffset(const Image& image) { return image.dictionary().items(); }

// Throws JobRejectedError for a term that HDT cannot represent. The tables belong to `workspace`.
Sections MakeSections(Workspace& workspace, const Image& image, const Selection& selection);

void WriteSection(Job& job, const Section& section, Encoder& encoder);

// Returns the memory that MakeSections requires for each thread.
uint64_t BytesToSortTerms(const Image& image);

}  // namespace ingot::hdt
