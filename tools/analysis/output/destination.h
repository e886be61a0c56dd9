#pragma once

// Chooses the format of an analysis's output, and opens the file that receives it.

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "format/image/image.h"
#include "tools/analysis/output/text_writer.h"
#include "tools/common/output_file.h"

namespace ingot::analysis {

struct OutputFormat {
  std::string_view name;                     // --format
  std::vector<std::string_view> extensions;  // File name suffixes that imply the format.
};

// Returns the index of the format named `requested`. If that is empty, returns the format with the
// longest extension that matches `path`, or `fallback` for a path without a dot. Throws UsageError.
size_t ChooseFormat(std::span<const OutputFormat> formats, const std::string& requested,
                    const std::string& path, size_t fallback);
// Returns a list such as "nt, ttl, dot, svg".
std::string ListFormatNames(std::span<const OutputFormat> formats);

// An output file that is replaced atomically on Commit, or standard output for "-".
class Destination {
 public:
  // Throws Error if the file cannot be created. Construct it before the analysis, to fail early.
  Destination(FileSystem& files, const Image& image, const std::string& path);

  TextWriter& text() { return text_; }
  void Commit();

 private:
  OutputFile file_;
  TextWriter text_;
};

}  // namespace ingot::analysis
