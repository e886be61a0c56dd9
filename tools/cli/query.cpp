#include "tools/query/query.h"

#include <fmt/core.h>

#include "base/path.h"
#include "format/rdf/iri.h"
#include "format/syntax/quote.h"
#include "tools/cli/commands.h"
#include "tools/cli/frame/console.h"
#include "tools/query/query_limits.h"

namespace ingot {
namespace {

// Reads no further than it takes to see that the query is too long.
std::string ReadQuery(FileSystem& files, const std::string& path) {
  const std::unique_ptr<File> file = files.Open(path);
  std::string text;
  std::string piece(64 * kKiB, '\0');
  for (size_t size = piece.size(); size == piece.size() && text.size() <= kMaxQueryBytes;) {
    size = file->Read(piece);
    text.append(piece, 0, size);
  }
  return text;
}

ResultFormat ChooseFormat(const std::optional<ResultFormat>& asked, bool json, QueryForm form) {
  if (asked && !CanHold(*asked, form)) {
    throw UsageError(fmt::format("{} holds only the statements of CONSTRUCT and DESCRIBE",
                                 SyntaxTitle(std::get<Syntax>(*asked))));
  }
  if (asked) return *asked;
  if (json) return SolutionFormat::kJson;
  return GivesStatements(form) ? ResultFormat(Syntax::kTurtle) : SolutionFormat::kTable;
}

}  // namespace

int RunQueryCommand(Command& command) {
  std::string path;
  std::string text;
  std::string file;
  std::optional<ResultFormat> format;
  size_t default_graph = 0;
  bool explicit_only = false;
  bool explain = false;
  QuerySource source;
  QueryOptions options;
  WorkOptions work;
  command.Text("IMAGE", "", path, "The image");
  command.Required();
  command.Text("QUERY", "", text, "A SPARQL query. The image's prefixes are predeclared");
  command.Text("--file", "FILE", file, "Read the query from a file, or from - for standard input");
  const std::string formats = "table, json, xml, csv, tsv; for statements also " + SyntaxNames();
  command.Option("--format", "FORMAT", formats + ". Default: table, or ttl for statements",
                 [&](const std::string& name) {
                   format = ResultFormatNamed(name);
                   if (format) return;
                   throw UsageError(fmt::format("{} is not one of {}", Quoted(name), formats));
                 });
  command.Flag("--json", work.json, "The same as --format json");
  command.Text("--base", "IRI", source.base, "For relative IRIs; default: the IRI of --file");
  command.Choice("--default-graph", {"union", "own"}, default_graph,
                 "All graphs together (the default), or only the statements that name none");
  command.Flag("--explicit", explicit_only, "Leave out inferred statements");
  command.Flag("--explain", explain, "Show the plan, and don't run it");
  command.Seconds("--timeout", options.timeout_seconds, "Fail after this long; default: never");
  work.Declare(command, false);
  command.Parse(
      "ingot query books 'SELECT * { ?s ?p ?o } LIMIT 10'\n"
      "ingot query books --file authors.rq --format csv > authors.csv\n"
      "ingot query books --file authors.rq --explain");
  if (text.empty() == file.empty()) throw UsageError("give either a QUERY or --file");

  FileSystem& files = LocalFileSystem();
  const Image image = Image::Open(files, path);
  if (!file.empty()) {
    text = ReadQuery(files, file);
    source.name = file;
    if (source.base.empty() && file != "-") source.base = FileIri(AbsolutePath(file));
  }
  source.prefixes = image.manifest().prefixes;
  const Query query = Query::Parse(text, source);

  Console console(work);
  Job& job = console.job();
  for (const std::string& warning : query.warnings()) job.progress().Say(warning);
  MemoryAccount memory(job.memory());
  options.memory = &memory;
  options.temp = job.temp();
  options.union_default_graph = default_graph == 0;
  options.inferred = !explicit_only;
  options.cancelled = [&] { return job.progress().stop_requested(); };
  const ResultFormat chosen = ChooseFormat(format, work.json, query.form());
  if (explain) {
    Print(ExplainQuery(image, query, options));
  } else {
    RunQuery(image, query, options,
             *MakeResultWriter(chosen, query.form(), query.prefixes(), Print));
  }
  return kDone;
}

}  // namespace ingot
