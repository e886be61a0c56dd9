// Exports an image in an RDF syntax, as one document or as several.

#include "base/machine.h"
#include "base/path.h"
#include "tools/common/output_file.h"
#include "tools/common/sort_selections.h"
#include "tools/export/export_files.h"
#include "tools/export/select.h"
#include "tools/export/serialize.h"
#include "tools/export/split/numbered_files.h"
#include "tools/export/split/partition.h"

namespace ingot {
namespace {

// Documents are easiest to read when they are grouped by graph, and then by subject.
constexpr IndexOrder kDocumentOrder{"cspo", {kGraph, kSubject, kPredicate, kObject}};

// The distinct statements of an export, in the order in which they are written.
class DocumentSource {
 public:
  DocumentSource(Job& job, const Image& image, const ExportOptions& options, Syntax syntax)
      : job_(job),
        image_(image),
        options_(options),
        syntax_(syntax),
        selection_(SelectStatements(image, options,
                                    options.graph              ? "cpso"
                                    : GroupsStatements(syntax) ? "spo"
                                                               : "pso")) {}

  // Does the work, and completes `document`.
  const Selection& Prepare(SerializeOptions& document) {
    if (ExpandedSelection::IsNeeded(image_, selection_)) {
      selection_ = expanded_.emplace(workspace(), image_, selection_).selection();
    }
    selection_.merge_graphs = options_.merge_graphs || !HasGraphs(syntax_);
    if (HasPrefixes(syntax_)) {
      document.prefixes = ChoosePrefixes(job_,
                                         {.image = image_,
                                          .selection = selection_,
                                          .inferred_graph = options_.inferred_graph,
                                          .one_graph = options_.graph.has_value(),
                                          .can_add = IsTurtleFamily(syntax_)},
                                         options_.prefixes);
    }
    if (const std::optional<IndexOrder> order = OrderToSortIn()) Sort(*order);
    return selection_;
  }

  // Creates the workspace on first use, because many exports need no temporary files.
  Workspace& workspace() {
    return workspace_ ? *workspace_ : workspace_.emplace(job_, options_.resolve.tuning);
  }

 private:
  std::optional<IndexOrder> OrderToSortIn() const {
    const bool one_graph = image_.manifest().graphs == 0;
    const bool in_document_order = one_graph && !selection_.inferred_graph &&
                                   selection_.order.name == "spo" &&
                                   selection_.statements == selection_.rows();
    if (GroupsStatements(syntax_) ? !in_document_order : options_.merge_graphs && !one_graph) {
      return kDocumentOrder;
    }
    // An inferred graph adds no duplicates, because no triple is both explicit and inferred.
    const bool too_sparse = options_.split > 1 && !split::CanPartition(selection_, options_.split);
    return too_sparse ? std::optional(selection_.order) : std::nullopt;
  }

  void Sort(const IndexOrder& order) {
    sorted_ = SortSelections(workspace(), "sort", {selection_}, [&]() -> RowEmitter {
      return [&](const IdStatement& ids, Status, RowSpiller& rows) {
        rows.Add(order.ToRow(ids, Status::kExplicit));
      };
    });
    ReturnFreedMemory();
    const std::optional<Id> inferred_graph = selection_.inferred_graph;
    selection_ = Selection::All(reader_.emplace(job_.files(), sorted_), order);
    selection_.inferred_graph = inferred_graph;
  }

  Job& job_;
  const Image& image_;
  const ExportOptions& options_;
  Syntax syntax_;
  Selection selection_;
  std::optional<Workspace> workspace_;
  std::optional<ExpandedSelection> expanded_;
  Table sorted_;
  std::optional<TableReader> reader_;
};

// Returns whether Serd could read all documents, and prints a warning otherwise.
bool VerifyDocuments(Job& job, Syntax syntax, const std::vector<StatementDigest>& written,
                     const std::function<std::string(size_t)>& path_of) {
  std::string unsupported;
  for (size_t i = 0; i < written.size(); ++i) {
    std::string reason = VerifyWithSerd(job, path_of(i), syntax, written[i]);
    if (unsupported.empty()) unsupported = std::move(reason);
  }
  if (!unsupported.empty()) WarnNotVerified(job, unsupported);
  return unsupported.empty();
}

ExportReport WriteOneDocument(Job& job, const Image& image, const ExportOptions& options,
                              DocumentSource& source, SerializeOptions& document) {
  std::optional<ScratchSpace> copy_space;
  OutputFile file(job.files(), options.output);
  if (options.verify && OutputFile::IsDirect(job.files(), options.output)) {
    file.CopyTo(JoinPath(copy_space.emplace(job).directory().path(), "export"));
  }
  const Selection& selection = source.Prepare(document);
  const std::vector<StatementDigest> written =
      SerializeSelection(job, image, selection, {selection.begin, selection.end}, document,
                         [&](size_t, std::string_view bytes) { file.Append(bytes); });
  std::string path = file.Close();
  const bool verified = options.verify && VerifyDocuments(job, document.syntax, written,
                                                          [&](size_t) { return path; });
  file.Commit();
  return {.statements = written[0].statements,
          .bytes = file.bytes(),
          .verified = verified,
          .files = {options.output}};
}

ExportReport WriteNumberedDocuments(Job& job, const Image& image, const ExportOptions& options,
                                    DocumentSource& source, SerializeOptions& document) {
  split::NumberedFiles files(job, options.output, options.split);
  const Selection& selection = source.Prepare(document);
  const split::Partition partition(source.workspace(), image, selection, options.split);
  const std::vector<StatementDigest> written =
      SerializeSelection(job, image, partition.selection(), partition.starts(), document,
                         [&](size_t file, std::string_view bytes) { files.Append(file, bytes); });
  files.Close();
  ExportReport report{.bytes = files.bytes()};
  report.verified =
      options.verify && VerifyDocuments(job, document.syntax, written,
                                        [&](size_t file) { return files.HiddenPath(file); });
  job.progress().BeginPhase("publish");
  files.Commit();
  for (size_t file = 0; file < written.size(); ++file) {
    report.statements += written[file].statements;
    report.files.push_back(files.Path(file));
  }
  return report;
}

}  // namespace

ExportReport ExportDocuments(Job& job, const Image& image, const ExportOptions& options,
                             Syntax syntax) {
  SerializeOptions document{.syntax = syntax,
                            .compression = CompressionOfName(options.output),
                            .with_digest = options.verify,
                            .inferred_graph = options.inferred_graph,
                            .resolve = options.resolve};
  RequireMemoryToSerialize(job, image, document);
  DocumentSource source(job, image, options, syntax);
  return options.split == 0 ? WriteOneDocument(job, image, options, source, document)
                            : WriteNumberedDocuments(job, image, options, source, document);
}

}  // namespace ingot
