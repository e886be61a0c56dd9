#pragma once

// A relational database as the inputs of a load (docs/mapping.md).

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "loader/load.h"
#include "loader/mapping/r2rml/mapping.h"
#include "loader/mapping/rm2/definition.h"
#include "loader/mapping/sql/database.h"

namespace ingot {

// The text of a mapping in configs/ that is built into the program, by the name of its file.
std::string_view BuiltInMapping(std::string_view name);

namespace mapping {

struct MapOptions {
  // A SQLite file, a CSV file, a folder of CSV files, or a PostgreSQL URL, which may hold a
  // password.
  std::string database;
  // A Turtle file, or "rm2". With neither this nor a definition, the Direct Mapping is used.
  std::string mapping;
  std::vector<Definition> definitions;
  char delimiter = 0;
};

// Holds one state of the database for as long as it lives. Failures throw Error.
class MappedDatabase {
 public:
  // Opens the database, and reads or writes the mapping.
  MappedDatabase(const MapOptions& options, const ParseOptions& parse, Job& job);

  // The R2RML documents, one after another.
  std::string MappingText() const;

  // Checks the mapping against the database, and adds the inputs to `plan`, which must not outlive
  // this, together with what its result depends on.
  void AddTo(LoadPlan& plan);

  uint64_t passed_over() const { return database_->passed_over(); }

 private:
  struct MappingDocument {
    std::string name;
    std::string text;
    std::string base;
  };

  void AddDocument(MappingDocument document);
  void KeepRejectsOffSources(const std::string& rejects) const;

  MapOptions options_;
  Job& job_;
  std::string name_;  // Without a password.
  std::string iri_;
  std::string base_;
  std::vector<MappingDocument> documents_;
  Mapping mapping_;
  std::unique_ptr<Database> database_;
};

}  // namespace mapping
}  // namespace ingot
