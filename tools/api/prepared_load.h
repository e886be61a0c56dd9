#pragma once

// Turns the user's LoadOptions into a LoadPlan. The command line and the library both use this, so
// each option is validated in one place. Error messages name an option by its flag.

#include <optional>
#include <string>
#include <vector>

#include "ingot/load.h"
#include "loader/load.h"
#include "tools/compat/config.h"

namespace ingot {

// Returns `text` without angle brackets. Throws UsageError unless it is empty or an absolute IRI.
std::string ParseIriOption(std::string_view name, const std::string& text);

// Throws UsageError if an option is invalid or conflicts with another.
ParseOptions MakeParseOptions(const LoadOptions& options);

// Parsers count input that the syntax tells them to ignore together with their lenient fixes.
// Returns whether `kind` is such an omission.
inline bool IsOmission(std::string_view kind) { return kind.ends_with(" left out"); }

// A load whose options have been validated. The caller may adjust `plan` before Run.
struct PreparedLoad {
  // Validates `options` and reads the repository configuration, if any. Throws UsageError for
  // invalid options. The options for threads, memory and temporary files are left to the Job.
  explicit PreparedLoad(const LoadOptions& options);

  // Sets the inputs to the files that `arguments` name.
  void FindInputs(const std::vector<std::string>& arguments, Job& job);
  // Applies the configuration and runs the load.
  LoadReport Run(Job& job);

  LoadPlan plan;
  std::optional<graphdb::RepositoryConfig> config;
  uint64_t ignored_files = 0;          // Files that were found but are hidden or not RDF.
  std::vector<std::string> unfetched;  // Set by Run to the URLs that the configuration imports.
};

}  // namespace ingot
