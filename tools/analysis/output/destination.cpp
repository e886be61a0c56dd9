#include "tools/analysis/output/destination.h"

#include <algorithm>

#include "base/path.h"
#include "format/rdf/characters.h"

namespace ingot::analysis {
namespace {

const std::string& ValidatedPath(const Image& image, const std::string& path) {
  if (path.empty()) throw UsageError("-o requires a file name");
  if (path != "-" && ParentPath(RealPath(path)) == RealPath(image.path())) {
    throw Error(fmt::format("{}: the output file must not be inside the image", path));
  }
  return path;
}

}  // namespace

size_t ChooseFormat(std::span<const OutputFormat> formats, const std::string& requested,
                    const std::string& path, size_t fallback) {
  if (!requested.empty()) {
    const auto found = std::ranges::find(formats, requested, &OutputFormat::name);
    if (found != formats.end()) return static_cast<size_t>(found - formats.begin());
    throw UsageError(fmt::format("--format must be one of {}", ListFormatNames(formats)));
  }
  std::string name(BaseName(path));
  std::ranges::transform(name, name.begin(), AsciiLower);
  size_t longest = 0;
  for (size_t i = 0; i < formats.size(); ++i) {
    for (const std::string_view extension : formats[i].extensions) {
      if (!name.ends_with(extension) || extension.size() <= longest) continue;
      longest = extension.size();
      fallback = i;
    }
  }
  if (longest > 0 || name.find('.') == std::string::npos) return fallback;
  throw UsageError(
      fmt::format("cannot infer the format from the name {}. Add --format with one of {}", path,
                  ListFormatNames(formats)));
}

std::string ListFormatNames(std::span<const OutputFormat> formats) {
  return Join(formats, ", ", &OutputFormat::name);
}

Destination::Destination(FileSystem& files, const Image& image, const std::string& path)
    : file_(files, ValidatedPath(image, path)),
      text_([this](std::string_view text) { file_.Append(text); }) {}

void Destination::Commit() {
  text_.Flush();
  file_.Close();
  file_.Commit();
}

}  // namespace ingot::analysis
