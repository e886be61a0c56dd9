#include "loader/rewrite/blank_node_scopes.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/table/string_memory.h"
#include "format/rdf/blank_nodes.h"
#include "format/rdf/term.h"
#include "loader/rewrite/term_scan.h"
#include "runtime/ops/parallel_scan.h"

namespace ingot {
namespace {

constexpr const char* kPhase = "blank nodes";

void SortUnique(std::vector<uint64_t>& values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

// Appends `scope`. Duplicates are removed often enough to make up at most about half of `values`.
void AddScope(std::vector<uint64_t>& values, uint64_t scope) {
  if (!values.empty() && values.back() == scope) return;
  if (values.size() == values.capacity()) {
    SortUnique(values);
    values.reserve(2 * values.size());
  }
  values.push_back(scope);
}

class ScopeFinder {
 public:
  void Visit(std::string_view node) {
    if (!node.starts_with("_:") || (!last_prefix_.empty() && node.starts_with(last_prefix_)))
      return;
    if (RecordScopes(node, false, found_.document_scopes)) {
      last_prefix_ = node.substr(0, node.find_first_of("_-", 2) + 1);
      return;
    }
    found_.has_shared_labels = true;
    RecordScopes(node, true, found_.shared_scopes);
  }

  BlankNodeScopes Finish() && { return std::move(found_); }

 private:
  static bool RecordScopes(std::string_view node, bool shared, std::vector<uint64_t>& scopes) {
    bool scoped = false;
    ReplaceScopes(node, shared, [&](uint64_t scope) {
      AddScope(scopes, scope);
      scoped = true;
      return scope;
    });
    return scoped;
  }

  BlankNodeScopes found_;
  std::string last_prefix_;  // The label prefix of the last document scope that was recorded.
};

// Adds the scopes of the terms that start with `prefix`.
void FindScopesWithPrefix(Workspace& workspace, const std::string& name, const Table& terms,
                          const std::string& prefix, BlankNodeScopes& all) {
  const TableReader reader(workspace.files(), terms);
  const auto ordinal_of = [&](const std::string& key) {
    StringCursor cursor(reader, 0);
    cursor.Seek(key);
    return cursor.ordinal();
  };
  const ParallelScan scan(workspace, terms,
                          {.name = name + "/" + prefix,
                           .phase = kPhase,
                           .first = ordinal_of(prefix),
                           .end = ordinal_of(prefix + '\xff')});
  const auto scan_range = [](const ScanRange& range, Task&) {
    ScopeFinder finder;
    ForEachTerm(range, [&](Id, std::string_view term) {
      ForEachTermComponent(term, [&](std::string_view component) { finder.Visit(component); });
    });
    return std::move(finder).Finish();
  };
  for (const BlankNodeScopes& found : scan.Run<BlankNodeScopes>(scan_range)) {
    for (const uint64_t scope : found.document_scopes) AddScope(all.document_scopes, scope);
    for (const uint64_t scope : found.shared_scopes) AddScope(all.shared_scopes, scope);
    all.has_shared_labels |= found.has_shared_labels;
  }
}

Table RewriteRange(const ScanRange& range, const TermRewriter& rewrite, Task& task) {
  StringRunWriter writer(task.new_file());
  ForEachTerm(range, [&](Id, std::string_view term) {
    const TermKind kind = KindOf(term);
    if (kind == TermKind::kLiteral || kind == TermKind::kIri) return writer.Add(term);
    writer.Add(rewrite(term));
  });
  return std::move(writer).Finish();
}

}  // namespace

void ForEachTermComponent(std::string_view term,
                          const std::function<void(std::string_view)>& visit) {
  const char* const end = term.data() + term.size();
  const char* visited_end = term.data();
  const auto visit_gap_and_term = [&](std::string_view inner) {
    if (inner.data() > visited_end) visit({visited_end, inner.data()});
    visit(inner);
    visited_end = inner.data() + inner.size();
  };
  while (KindOf(term) == TermKind::kTripleTerm) {
    const Statement parts = SplitTripleTerm(term);
    visit_gap_and_term(parts.subject);
    visit_gap_and_term(parts.predicate);
    term = parts.object;
  }
  visit_gap_and_term(term);
  if (visited_end < end) visit({visited_end, end});
}

uint64_t BlankNodeScopes::NextScope(bool shared) const {
  // No load assigns a scope this high, but a shared label can imitate one. The limit prevents
  // overflow when further scopes are added.
  constexpr uint64_t kMaxScope = uint64_t{1} << 62;
  if (scopes(shared).empty()) return 0;
  if (scopes(shared).back() >= kMaxScope) {
    throw Error(
        fmt::format("a blank node label uses the scope {}, which leaves no scopes for other "
                    "inputs. Export the image, and load the export with the other inputs.",
                    scopes(shared).back()));
  }
  return scopes(shared).back() + 1;
}

BlankNodeScopes FindScopes(Workspace& workspace, const std::string& name, const Table& terms) {
  return workspace.stages().Memoize<BlankNodeScopes>(name, [&] {
    BlankNodeScopes all;
    for (const char* const prefix : {"<<", "_:"})
      FindScopesWithPrefix(workspace, name, terms, prefix, all);
    SortUnique(all.document_scopes);
    SortUnique(all.shared_scopes);
    return all;
  });
}

Table RewriteBlankNodes(Workspace& workspace, const std::string& name, const Table& terms,
                        const TermRewriter& rewrite) {
  const ParallelScan scan(workspace, terms, {.name = name, .phase = kPhase});
  return Concatenate(scan.Run<Table>(
      [&](const ScanRange& range, Task& task) { return RewriteRange(range, rewrite, task); }));
}

std::vector<Table> RewriteBlankNodesInRuns(Workspace& workspace, const std::string& name,
                                           const std::vector<Table>& runs,
                                           const TermRewriter& rewrite) {
  Job& job = workspace.job();
  uint64_t task_bytes = 0;
  for (const Table& run : runs) task_bytes = std::max(task_bytes, BytesToRewriteStrings(run));
  job.RequireMemory(task_bytes, "rewriting the largest term");
  const Stage stage{
      .name = name, .phase = kPhase, .tasks = runs.size(), .workers = job.WorkersFor(task_bytes)};
  return workspace.stages().Run<Table>(stage, [&](size_t run, Task& task) {
    const TableReader reader(job.files(), runs[run]);
    return RewriteRange({reader, 0, reader.items(), 0, job.progress()}, rewrite, task);
  });
}

}  // namespace ingot
