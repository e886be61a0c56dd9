#pragma once

// A diagram of boxes and arrows, and its conversion to Graphviz's DOT language. A large diagram is
// pruned until it is readable (docs/analysis.md, "Diagrams"). Callers pass all text unescaped.

#include <cstdint>
#include <string>
#include <vector>

#include "base/memory_account.h"

namespace ingot::analysis {

struct DiagramLimits {
  uint64_t boxes = 400;  // --max-boxes
  uint64_t arrows = 0;   // --max-arrows. Zero derives the limit from the number of boxes.
};

struct BoxRow {
  std::string name;
  std::string value;
  std::string note;
  uint64_t weight = 0;  // If not all rows fit, those with the highest weights are shown.
  bool is_error = false;
};

struct Box {
  enum Style : uint8_t { kSolid, kHollow, kLiterals };

  std::string id;  // The id of the SVG element: only letters, digits and "-".
  std::string title;
  std::string note;
  std::string tooltip;
  Style style = kSolid;
  uint64_t weight = 0;
  std::vector<BoxRow> rows;
};

// An arrow that is pruned becomes a row in its source box.
struct Arrow {
  enum Style : uint8_t { kPlain, kDashed, kSubclass };

  size_t from = 0;
  size_t to = 0;
  Style style = kPlain;
  std::string name;
  std::string note;
  uint64_t weight = 0;
};

struct Diagram {
  MemoryAccount& memory;
  std::string title;
  std::vector<Box> boxes;
  std::vector<Arrow> arrows;

  // Both functions also reserve the memory that ToDot needs, which is spent before pruning.
  void AddArrow(Arrow arrow);
  void AddRow(size_t box, BoxRow row);
};

// Returns the pruned diagram in the DOT language, with a caption that says what was omitted.
std::string ToDot(Diagram diagram, const DiagramLimits& limits);

}  // namespace ingot::analysis
