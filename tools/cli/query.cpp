#include "base/path.h"
#include "format/rdf/iri.h"
#include "format/rdf/syntax.h"
#include "ingot/image_reader.h"
#include "tools/cli/commands.h"
#include "tools/cli/frame/console.h"
#include "tools/query/common/query_limits.h"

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

}  // namespace

int RunQueryCommand(Command& command) {
  std::string path;
  std::string file;
  std::string format;
  size_t default_graph = 0;
  bool explicit_only = false;
  bool explain = false;
  QueryRequest request;
  WorkOptions work;
  command.Text("IMAGE", "", path, "The image");
  command.Required();
  command.Text("QUERY", "", request.text, "A SPARQL query. The image's prefixes are predeclared");
  command.Text("--file", "FILE", file, "Read the query from a file, or from - for standard input");
  command.Text("--format", "FORMAT", format,
               "table (the default), json, xml, csv or tsv. For statements also " + SyntaxNames() +
                   ", and by default ttl");
  command.Flag("--json", work.json, "The same as --format json");
  command.Text("--base", "IRI", request.base, "For relative IRIs; default: the IRI of --file");
  command.Choice("--default-graph", {"union", "own"}, default_graph,
                 "All graphs together (the default), or only the statements that name none");
  command.Flag("--explicit", explicit_only, "Leave out inferred statements");
  command.Flag("--explain", explain, "Show the plan, and don't run it");
  command.Seconds("--timeout", request.timeout_seconds, "Fail after this long; default: never");
  work.Declare(command, false);
  command.Parse(
      "ingot query books 'SELECT * { ?s ?p ?o } LIMIT 10'\n"
      "ingot query books --file authors.rq --format csv > authors.csv\n"
      "ingot query books --file authors.rq --explain");
  if (request.text.empty() == file.empty()) throw UsageError("give either a QUERY or --file");

  if (!file.empty()) {
    request.text = ReadQuery(LocalFileSystem(), file);
    request.name = file;
    if (request.base.empty() && file != "-") request.base = FileIri(AbsolutePath(file));
  }

  Console console(work);
  Job& job = console.job();
  const ImageReader reader(path, {job.memory(), job.temp()});
  request.union_default_graph = default_graph == 0;
  request.inferred = !explicit_only;
  request.cancelled = [&] { return job.progress().stop_requested(); };
  request.on_warning = [&](const std::string& warning) { job.progress().Say(warning); };
  if (explain) {
    Print(reader.Explain(request));
  } else {
    reader.Query(request, format.empty() && work.json ? "json" : format, Print);
  }
  return kDone;
}

}  // namespace ingot
