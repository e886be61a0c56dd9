#pragma once

#include "format/image/manifest.h"
#include "ingot/image_reader.h"

namespace ingot {

inline ImageInfo InfoOf(const Manifest& manifest) {
  return {.statements = manifest.statements,
          .inferred = manifest.inferred,
          .terms = manifest.terms(),
          .graphs = manifest.graphs,
          .image_bytes = ImageBytes(manifest),
          .indexes = manifest.indexes(),
          .prefixes = manifest.prefixes,
          .settings = manifest.settings};
}

}  // namespace ingot
