#pragma once

// HDT's dictionary. It spells terms differently from an image's and so sorts them differently, and
// it numbers them by the places in which they occur.

#include <array>

#include "format/image/image.h"
#include "runtime/workspace.h"
#include "tools/common/selection.h"
#include "tools/export/stores/hdt/encoder.h"

namespace ingot::hdt {

// In the order of the file. The shared terms are both subjects and objects.
enum SectionName : uint8_t { kShared, kSubjects, kPredicates, kObjects };

struct Section {
  uint64_t strings = 0;
  uint64_t plain_bytes = 0;
  Table text;     // Blocks of bytes, each byte an item.
  Table offsets;  // A row for each front-coded block, with where it starts in the text.

  static auto Fields(auto& self) {
    return std::tie(self.strings, self.plain_bytes, self.text, self.offsets);
  }
};

struct Sections {
  std::array<Section, 4> sections;
  Table numbers;  // Rows (NumberKey, the image's id, HDT's id).

  // The number of distinct terms in a place, which is also the greatest id there.
  uint64_t CountIn(TermPosition place) const;
};

// A term has one number as a predicate, and one for the other two places.
inline uint64_t NumberKey(TermPosition place) { return place == kPredicate ? 1 : 0; }

// Throws Error for a term that HDT can't hold. The tables belong to `workspace`.
Sections MakeSections(Workspace& workspace, const Image& image, const Selection& selection);

void WriteSection(Job& job, const Section& section, Encoder& encoder);

// The memory that MakeSections requires, and needs again for each further thread.
uint64_t BytesToSortTerms(const Image& image);

}  // namespace ingot::hdt
