#include "tools/analysis/output.h"

#include <algorithm>

#include "base/path.h"
#include "format/rdf/characters.h"

namespace ingot::analysis {
namespace {

const std::string& OutsideOf(const Image& image, const std::string& path) {
  if (path.empty()) throw UsageError("-o needs the name of a file");
  if (path != "-" && ParentPath(RealPath(path)) == RealPath(image.path())) {
    throw Error(fmt::format("{}: this would be inside the image", path));
  }
  return path;
}

}  // namespace

size_t ChooseFormat(std::span<const FormatName> formats, const std::string& asked,
                    const std::string& path, size_t fallback) {
  if (!asked.empty()) {
    const auto found = std::ranges::find(formats, asked, &FormatName::name);
    if (found != formats.end()) return static_cast<size_t>(found - formats.begin());
    throw UsageError(fmt::format("--format must be one of {}", FormatNames(formats)));
  }
  std::string name(BaseName(path));
  std::ranges::transform(name, name.begin(), AsciiLower);
  size_t longest = 0;
  for (size_t i = 0; i < formats.size(); ++i) {
    for (const std::string_view ending : formats[i].endings) {
      if (!name.ends_with(ending) || ending.size() <= longest) continue;
      longest = ending.size();
      fallback = i;
    }
  }
  if (longest > 0 || name.find('.') == std::string::npos) return fallback;
  throw UsageError(fmt::format("the name {} does not tell the format. Add --format with one of {}",
                               path, FormatNames(formats)));
}

std::string FormatNames(std::span<const FormatName> formats) {
  std::vector<std::string_view> names;
  for (const FormatName& format : formats) names.push_back(format.name);
  return Joined(names, ", ");
}

Output::Output(FileSystem& files, const Image& image, const std::string& path)
    : file_(files, OutsideOf(image, path)),
      text_([this](std::string_view piece) { file_.Append(piece); }) {}

void Output::Commit() {
  text_.Flush();
  file_.Close();
  file_.Commit();
}

}  // namespace ingot::analysis
