#include "loader/mapping/mapped_database.h"

#include <fmt/core.h>

#include <cerrno>

#include "base/hash.h"
#include "base/path.h"
#include "format/rdf/iri.h"
#include "format/rdf/verify.h"
#include "format/stream/input_names.h"
#include "loader/mapping/csv/csv_database.h"
#include "loader/mapping/direct_mapping.h"
#include "loader/mapping/query_inputs.h"
#include "loader/mapping/sql/url.h"

namespace ingot::mapping {
namespace {

constexpr size_t kMaxMappingBytes = 64 * kMiB;
// This factor covers the mapping's text, its statements and the rules derived from them.
constexpr size_t kMemoryPerMappingByte = 12;
// SQLite holds this much for pages and the schema, independently of any query.
constexpr size_t kSqliteBytes = 2 * kMiB;

// The IRI of a PostgreSQL database omits the user and the connection parameters.
std::string IriOfDatabase(const std::string& name) {
  if (!IsPostgresqlUrl(name)) return FileIri(AbsolutePath(name));
  const std::string_view rest = std::string_view(name).substr(name.find("//") + 2);
  const std::string_view address = rest.substr(rest.find('@') + 1);
  return "postgresql://" + EncodeForbiddenInIri(address.substr(0, address.find('?')));
}

std::unique_ptr<Database> OpenDatabase(const MapOptions& options, const ParseOptions& parse,
                                       Job& job) {
  const std::string& path = options.database;
  if (IsPostgresqlUrl(path)) return OpenPostgresql(path, job);
  const std::optional<FileInfo> info = job.files().Stat(path);
  if (!info) {
    // A value that looks like a connection string may contain a password, so it is not echoed.
    if (path.find_first_of("=@") == std::string::npos && path.find("://") == std::string::npos) {
      throw FileError("open", path, ENOENT);
    }
    throw UsageError(
        "--database is neither an existing file nor a URL such as postgresql://HOST/NAME");
  }
  job.ReserveMemory(kSqliteBytes, "SQLite");
  if (info->kind != FileInfo::Kind::kDirectory && !IsCsvName(path)) return OpenSqlite(path, job);
  return OpenCsv(path, {parse.encoding, options.delimiter}, parse.on_error, job);
}

std::string ReadMappingFile(FileSystem& files, const std::string& path) {
  const std::unique_ptr<PeekableSource> input = OpenTextFile(files, path, "");
  std::string text;
  for (std::string_view more; !(more = input->PeekSome()).empty(); input->Skip(more.size())) {
    if ((text += more).size() <= kMaxMappingBytes) continue;
    throw Error(fmt::format("{}: the mapping exceeds the size limit of {}", path,
                            FormatSize(kMaxMappingBytes)));
  }
  return text;
}

// Applies --verify to constant terms. Generated terms are always validated.
void VerifyConstants(const TriplesMap& map, const std::vector<MappedQuery>& queries) {
  for (const MappedQuery& query : queries) {
    for (const BoundTermMap& term : query.terms) {
      if (term.map.constant.empty()) continue;
      if (const auto error = VerifyTerm(term.map.constant)) RejectTriplesMap(map, error->message);
    }
  }
}

}  // namespace

MappedDatabase::MappedDatabase(const MapOptions& options, const ParseOptions& parse, Job& job)
    : options_(options),
      job_(job),
      name_(WithoutPassword(options.database)),
      iri_(IriOfDatabase(name_)),
      base_(!parse.base.empty() ? parse.base : iri_ + (iri_.ends_with('/') ? "" : "/")) {
  if (const std::string& path = options.mapping; path == "rm2") {
    AddDocument({path, std::string(BuiltInMapping("mapping.ttl")), base_});
  } else if (!path.empty()) {
    const std::string iri = parse.base.empty() ? InputIri(path) : "";
    AddDocument({path, ReadMappingFile(job.files(), path), iri.empty() ? base_ : iri});
    if (mapping_.triples_maps.empty()) throw Error(path + ": the file contains no triples map");
  }
  if (!options.definitions.empty()) {
    AddDocument({name_, MappingOfDefinitions(options.definitions, base_), base_});
  }
  try {
    database_ = OpenDatabase(options, parse, job);
    if (!documents_.empty()) return;
    AddDocument({name_, DirectMapping(*database_, base_, job.progress()), base_});
  } catch (const SqlError& error) {
    throw Error(fmt::format("{}: {}", name_, error.what()));
  }
}

void MappedDatabase::AddDocument(MappingDocument document) {
  job_.ReserveMemory(kMemoryPerMappingByte * document.text.size(), "The mapping");
  ReadMapping(document.text, document.name, document.base, mapping_);
  documents_.push_back(std::move(document));
}

std::string MappedDatabase::MappingText() const {
  std::string text;
  for (const MappingDocument& document : documents_) {
    text += (text.empty() ? "" : "\n") + document.text;
  }
  return text;
}

void MappedDatabase::AddInputs(const ParseOptions& parse, std::vector<Input>& inputs,
                               OptionFingerprint& fingerprint) try {
  std::vector<std::vector<MappedQuery>> queries = PlanQueries(mapping_, *database_);
  for (size_t i = 0; parse.verify && i < queries.size(); ++i) {
    VerifyConstants(mapping_.triples_maps[i], queries[i]);
  }
  ValidateNames(options_.definitions, *database_);
  std::ranges::move(
      MakeQueryInputs(std::move(queries),
                      {database_.get(), name_, base_, parse.shared_blank_nodes, mapping_.prefixes}),
      std::back_inserter(inputs));

  uint64_t checksum = 0;
  for (const MappingDocument& document : documents_) {
    checksum = Checksum(document.text, Checksum(document.base, checksum));
  }
  fingerprint["--database"] = IsPostgresqlUrl(name_) ? name_ : AbsolutePath(name_);
  fingerprint["the mapping"] = fmt::format("a text with checksum {:016x}", checksum);
  if (options_.delimiter != 0) fingerprint["--delimiter"] = options_.delimiter;
} catch (const SqlError& error) {
  throw Error(fmt::format("{}: {}", name_, error.what()));
}

void MappedDatabase::ValidateRejectsPath(const std::string& rejects) const {
  const std::optional<FileInfo> target =
      rejects.empty() ? std::nullopt : job_.files().Stat(rejects);
  if (!target) return;
  std::vector<std::string> paths = database_->Paths();
  if (!options_.mapping.empty()) paths.push_back(options_.mapping);
  for (const std::string& path : paths) {
    const std::optional<FileInfo> source = job_.files().Stat(path);
    if (source && source->device == target->device && source->inode == target->inode) {
      throw UsageError("--rejects would overwrite " + path);
    }
  }
}

}  // namespace ingot::mapping
