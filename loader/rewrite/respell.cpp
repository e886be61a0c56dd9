#include "loader/rewrite/respell.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/table/string_memory.h"
#include "format/rdf/blank_nodes.h"
#include "format/rdf/term.h"
#include "runtime/ops/external_merge.h"
#include "runtime/ops/parallel_scan.h"

namespace ingot {
namespace {

constexpr const char* kPhase = "blank nodes";

void SortUnique(std::vector<uint64_t>& values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

// Keeps `values` within about twice the number of distinct ones.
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
    if (!node.starts_with("_:") || (!known_.empty() && node.starts_with(known_))) return;
    if (Note(node, false, found_.of_documents)) {
      known_ = node.substr(0, node.find_first_of("_-", 2) + 1);
      return;
    }
    found_.has_shared_labels = true;
    Note(node, true, found_.of_shared);
  }

  BlankScopes Finish() && { return std::move(found_); }

 private:
  static bool Note(std::string_view node, bool shared, std::vector<uint64_t>& scopes) {
    bool scoped = false;
    ReplaceScopes(node, shared, [&](uint64_t scope) {
      AddScope(scopes, scope);
      scoped = true;
      return scope;
    });
    return scoped;
  }

  BlankScopes found_;
  std::string known_;  // Starts the names of a scope that was noted.
};

// Adds the scopes of the terms that start with `prefix`.
void FindAmong(Workspace& workspace, const std::string& name, const Table& terms,
               const std::string& prefix, BlankScopes& all) {
  const TableReader reader(workspace.files(), terms);
  const auto ordinal_of = [&](const std::string& key) {
    StringCursor cursor(reader, 0);
    cursor.Seek(key);
    return cursor.ordinal();
  };
  const ParallelScan stretches(workspace, terms,
                               {.name = name + "/" + prefix,
                                .phase = kPhase,
                                .first = ordinal_of(prefix),
                                .end = ordinal_of(prefix + '\xff')});
  for (const BlankScopes& some : stretches.Run<BlankScopes>([](const ScanRange&stretch, Task&) {
         ScopeFinder finder;
         stretch.ForEachTerm([&](Id, std::string_view term) {
           ForEachPiece(term, [&](std::string_view piece) { finder.Visit(piece); });
         });
         return std::move(finder).Finish();
       })) {
    for (const uint64_t scope : some.of_documents) AddScope(all.of_documents, scope);
    for (const uint64_t scope : some.of_shared) AddScope(all.of_shared, scope);
    all.has_shared_labels |= some.has_shared_labels;
  }
}

Table RespellStretch(const ScanRange& stretch, const Respell& respell, Task& task) {
  TermRunWriter writer(task.new_file());
  stretch.ForEachTerm([&](Id, std::string_view term) {
    const TermKind kind = KindOf(term);
    if (kind == TermKind::kLiteral || kind == TermKind::kIri) return writer.Add(term);
    writer.Add(respell(term));
  });
  return std::move(writer).Finish();
}

}  // namespace

void ForEachPiece(std::string_view term, const std::function<void(std::string_view)>& visit) {
  const char* const end = term.data() + term.size();
  const char* done = term.data();
  const auto visit_up_to_and = [&](std::string_view inner) {
    if (inner.data() > done) visit({done, inner.data()});
    visit(inner);
    done = inner.data() + inner.size();
  };
  while (KindOf(term) == TermKind::kTripleTerm) {
    const Statement parts = SplitTripleTerm(term);
    visit_up_to_and(parts.subject);
    visit_up_to_and(parts.predicate);
    term = parts.object;
  }
  visit_up_to_and(term);
  if (done < end) visit({done, end});
}

uint64_t BlankScopes::Next(bool shared) const {
  // Far above what loads give, and low enough to count on from. Only a shared label can reach it.
  constexpr uint64_t kMaxScope = uint64_t{1} << 62;
  if (of(shared).empty()) return 0;
  if (of(shared).back() >= kMaxScope) {
    throw Error(
        fmt::format("a blank node's label takes the scope {}, which leaves none for other "
                    "inputs. Export the image, and load that with the rest.",
                    of(shared).back()));
  }
  return of(shared).back() + 1;
}

BlankScopes FindScopes(Workspace& workspace, const std::string& name, const Table& terms) {
  return workspace.stages().Memoize<BlankScopes>(name, [&] {
    BlankScopes all;
    for (const char* const prefix : {"<<", "_:"}) FindAmong(workspace, name, terms, prefix, all);
    SortUnique(all.of_documents);
    SortUnique(all.of_shared);
    return all;
  });
}

Table RespellBlankNodes(Workspace& workspace, const std::string& name, const Table& terms,
                        const Respell& respell) {
  const ParallelScan stretches(workspace, terms, {.name = name, .phase = kPhase});
  return Concatenate(stretches.Run<Table>([&](const ScanRange& stretch, Task& task) {
    return RespellStretch(stretch, respell, task);
  }));
}

std::vector<Table> RespellRuns(Workspace& workspace, const std::string& name,
                               const std::vector<Table>& runs, const Respell& respell) {
  Job& job = workspace.job();
  uint64_t task_bytes = 0;
  for (const Table& run : runs) task_bytes = std::max(task_bytes, BytesToRewriteStrings(run));
  job.RequireMemory(task_bytes, "rewriting the largest term");
  const Stage stage{
      .name = name, .phase = kPhase, .tasks = runs.size(), .workers = job.WorkersFor(task_bytes)};
  return workspace.stages().Run<Table>(stage, [&](size_t run, Task& task) {
    const TableReader reader(job.files(), runs[run]);
    return RespellStretch({reader, 0, reader.items(), 0, job.progress()}, respell, task);
  });
}

}  // namespace ingot
