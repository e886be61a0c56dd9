#pragma once

// Boxes and arrows, thinned out until they can be read (docs/analysis.md, "Pictures").
// All text is plain: it is escaped here.

#include <cstdint>
#include <string>
#include <vector>

#include "tools/analysis/scan/budget.h"

namespace ingot::analysis {

struct DiagramLimits {
  uint64_t boxes = 400;  // --max-boxes
  uint64_t arrows = 0;   // --max-arrows. Zero lets the number of boxes decide.
};

// A row of a box.
struct Line {
  std::string name;
  std::string value;
  std::string note;
  uint64_t weight = 0;  // Where there is no room for all, the heaviest stay.
  bool alarming = false;
};

struct Box {
  enum Style : uint8_t { kSolid, kHollow, kValues };

  std::string id;  // Of its element in the SVG. Letters, digits and "-".
  std::string title;
  std::string note;
  std::string tooltip;
  Style style = kSolid;
  uint64_t weight = 0;
  std::vector<Line> lines;
};

// One that is not drawn becomes a line in the box that it starts from.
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
  std::string title;
  std::vector<Box> boxes;
  std::vector<Arrow> arrows;

  // These take from `budget` what ToDot needs too, since it looks at all before it thins them out.
  void AddArrow(Arrow arrow, Budget& budget);
  void AddLine(size_t box, Line line, Budget& budget);
};

// In Graphviz's language. A caption says what was left out.
std::string ToDot(Diagram diagram, const DiagramLimits& limits);

}  // namespace ingot::analysis
