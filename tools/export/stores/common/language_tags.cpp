#include "tools/export/stores/common/language_tags.h"

namespace ingot {

bool IsUsuallyCapitalized(std::string_view tag) {
  // Regions have two letters and scripts four. Neither comes first or after a one-letter subtag.
  for (size_t end = tag.find('-'), size = end; end != std::string_view::npos && size != 1;) {
    tag.remove_prefix(end + 1);
    end = tag.find('-');
    const std::string_view subtag = tag.substr(0, end);
    size = subtag.size();
    if ((size == 2 || size == 4) && subtag[0] >= 'a') return true;
  }
  return false;
}

}  // namespace ingot
