#include "base/path.h"
#include "format/rdf/iri.h"
#include "format/rdf/syntax.h"
#include "ingot/image_reader.h"
#include "tools/cli/commands.h"
#include "tools/cli/framework/console.h"
#include "tools/query/common/query_limits.h"

namespace ingot::cli {
namespace {

// Stops reading once the text exceeds kMaxQueryBytes, which the parser then reports.
std::string ReadQuery(FileSystem& files, const std::string& path) {
  const std::unique_ptr<File> file = files.Open(path);
  std::string text;
  std::string buffer(64 * kKiB, '\0');
  for (size_t size = buffer.size(); size == buffer.size() && text.size() <= kMaxQueryBytes;) {
    size = file->Read(buffer);
    text.append(buffer, 0, size);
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
  JobOptions job_options;
  command.AddArgument("IMAGE", path, "Image to query");
  command.AddString("QUERY", "", request.text,
                    "SPARQL query; the image's prefixes are predeclared");
  command.AddString("--file", "FILE", file,
                    "Read the query from FILE, or from standard input if FILE is -");
  command.AddString(
      "--format", "FORMAT", format,
      "Result format: table (default), json, xml, csv or tsv. CONSTRUCT and DESCRIBE also accept " +
          SyntaxNames() + ", and default to ttl");
  command.AddFlag("--json", job_options.json, "Same as --format json");
  command.AddString("--base", "IRI", request.base,
                    "Base for relative IRIs (default: the IRI of --file)");
  command.AddChoice("--default-graph", {"union", "own"}, default_graph,
                    "Use the union of all graphs as the default graph, or only the statements "
                    "outside named graphs (default: union)");
  command.AddFlag("--explicit", explicit_only, "Exclude inferred statements");
  command.AddFlag("--explain", explain, "Print the query plan instead of running the query");
  command.AddSeconds("--timeout", request.timeout_seconds,
                     "Fail if the query runs longer than this (default: no limit)");
  job_options.Declare(command, false);
  command.Parse(
      "ingot query books 'SELECT * { ?s ?p ?o } LIMIT 10'\n"
      "ingot query books --file authors.rq --format csv > authors.csv\n"
      "ingot query books --file authors.rq --explain");
  if (request.text.empty() == file.empty()) throw UsageError("specify either QUERY or --file");

  if (!file.empty()) {
    request.text = ReadQuery(LocalFileSystem(), file);
    request.name = file;
    if (request.base.empty() && file != "-") request.base = FileIri(AbsolutePath(file));
  }

  Console console(job_options);
  Job& job = console.job();
  const ImageReader reader(path, {job.memory(), job.temp()});
  request.union_default_graph = default_graph == 0;
  request.inferred = !explicit_only;
  request.cancelled = [&] { return job.progress().stop_requested(); };
  request.on_warning = [&](const std::string& warning) { job.progress().Log(warning); };
  if (explain) {
    Print(reader.Explain(request));
  } else {
    reader.Query(request, format.empty() && job_options.json ? "json" : format, Print);
  }
  return kExitSuccess;
}

}  // namespace ingot::cli
