#pragma once

// Converts an image's manifest to its description in the public API.

#include "format/image/inference_settings.h"
#include "format/image/manifest.h"
#include "ingot/image_reader.h"

namespace ingot {

inline ImageInfo MakeImageInfo(const Manifest& manifest) {
  std::map<std::string, std::string> settings = manifest.settings;
  // These settings are details of the image format, and must not become part of the public API.
  for (const char* internal : {kRulesSetting, kAliasesSetting}) settings.erase(internal);
  return {.statements = manifest.statements,
          .inferred = manifest.inferred,
          .terms = manifest.terms(),
          .graphs = manifest.graphs,
          .image_bytes = ImageBytes(manifest),
          .indexes = manifest.indexes(),
          .prefixes = manifest.prefixes,
          .settings = std::move(settings)};
}

}  // namespace ingot
