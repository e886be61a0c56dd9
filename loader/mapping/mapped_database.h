#pragma once

// The entry point of `ingot map`. Presents a relational database and its mapping as the inputs of a
// load (docs/mapping.md).

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "base/job.h"
#include "loader/mapping/r2rml/mapping.h"
#include "loader/mapping/rm2/definition.h"
#include "loader/mapping/sql/database.h"
#include "loader/parse/input.h"
#include "runtime/job_state.h"

namespace ingot {

// Returns the text of a mapping from configs/ that is embedded in the program, by its file name.
std::string_view BuiltInMapping(std::string_view name);

namespace mapping {

struct MapOptions {
  // A SQLite file, a CSV file or folder, or a PostgreSQL URL that may contain a password.
  std::string database;
  // A Turtle file, or "rm2". If this and `definitions` are both empty, the Direct Mapping is used.
  std::string mapping;
  std::vector<Definition> definitions;  // --concept, --role
  char delimiter = 0;                   // --delimiter
};

// Holds one snapshot of the database until it is destroyed. Failures throw Error.
class MappedDatabase {
 public:
  // Opens the database, and reads or generates the mapping.
  MappedDatabase(const MapOptions& options, const ParseOptions& parse, Job& job);

  // Returns the concatenated R2RML documents.
  std::string MappingText() const;

  // Throws UsageError if `rejects`, the path for --rejects, is a database file or the mapping.
  void ValidateRejectsPath(const std::string& rejects) const;

  // Validates the mapping against the database. Then appends the inputs that run its queries, which
  // must not outlive this object, and records in `identity` what their statements depend on.
  void AddInputs(const ParseOptions& parse, std::vector<Input>& inputs,
                 OptionFingerprint& fingerprint);

  // The number of entries in a CSV folder that are not tables.
  uint64_t ignored_files() const { return database_->ignored_files(); }

 private:
  struct MappingDocument {
    std::string name;
    std::string text;
    std::string base;
  };

  void AddDocument(MappingDocument document);

  MapOptions options_;
  Job& job_;
  std::string name_;  // The path or URL, without any password.
  std::string iri_;
  std::string base_;
  std::vector<MappingDocument> documents_;
  Mapping mapping_;
  std::unique_ptr<Database> database_;
};

}  // namespace mapping
}  // namespace ingot
