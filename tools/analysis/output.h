#pragma once

// Where an analysis writes, and in which format.

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "format/image/image.h"
#include "tools/analysis/draw/text.h"
#include "tools/common/output_file.h"

namespace ingot::analysis {

struct FormatName {
  std::string_view name;                  // As --format spells it.
  std::vector<std::string_view> endings;  // Of the files that hold it.
};

// The place among `formats` of the one `asked` for, or else of the one with the longest ending that
// `path` has, or else `fallback` if it has none. Throws UsageError.
size_t ChooseFormat(std::span<const FormatName> formats, const std::string& asked,
                    const std::string& path, size_t fallback);
// "nt, ttl, dot, svg"
std::string FormatNames(std::span<const FormatName> formats);

// A file that appears whole or not at all, or standard output for "-".
class Output {
 public:
  // Throws Error if it can't be made, so make it before the work.
  Output(FileSystem& files, const Image& image, const std::string& path);

  Text& text() { return text_; }
  void Commit();

 private:
  OutputFile file_;
  Text text_;
};

}  // namespace ingot::analysis
