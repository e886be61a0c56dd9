#pragma once

#include "format/image/inference_settings.h"
#include "format/image/manifest.h"
#include "ingot/image_reader.h"

namespace ingot {

inline ImageInfo InfoOf(const Manifest& manifest) {
  std::map<std::string, std::string> settings = manifest.settings;
  // They belong to the format, and would become promises here.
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
