#include "tools/export/stores/tdb2/node_table.h"

#include <fmt/core.h>

#include <map>

#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "runtime/run_resumable.h"
#include "sortmerge/row_spiller.h"
#include "tools/export/stores/tdb2/bplus_tree.h"
#include "tools/export/stores/tdb2/terms/node_encoder.h"

namespace ingot::tdb2 {
namespace {

// The rows of a node table's tree are (hash, hash, 0, node id).
constexpr RecordFormat kHashRecords{.key_fields = 2, .columns = {0, 1, 3}};
// Longer runs of hashes outgrow the processor's caches.
constexpr uint64_t kMaxHashRunBytes = 64 * kMiB;

// The result of a task that writes entries.
struct WrittenEntries {
  uint64_t end_offset = 0;
  std::vector<Table> hashes;
  std::vector<Table> rows;  // The caller's own output.

  static auto Fields(auto& self) { return std::tie(self.end_offset, self.hashes, self.rows); }
};

// Appends entries to a node table, and sorts their hashes.
class EntryWriter {
 public:
  EntryWriter(Task& task, const std::string& path, uint64_t offset, JenaVersion version,
              uint64_t memory_bytes)
      : encoder_(version), out_(task, path, offset), hashes_(task.new_file(), memory_bytes) {}

  // Returns the node id.
  uint64_t Add(std::string_view term) {
    if (const std::optional<InlineValue> value = encoder_.Inline(term)) return value->id;
    const uint64_t id = out_.offset();
    const NodeHash hash = encoder_.Hash(term);
    hashes_.Add({hash[0], hash[1], 0, id});
    entry_.clear();
    encoder_.AppendEntry(term, entry_);
    out_.Append(entry_);
    return id;
  }

  WrittenEntries Finish(std::vector<Table> rows) && {
    out_.Close();
    return {out_.offset(), std::move(hashes_).Finish(), std::move(rows)};
  }

 private:
  NodeEncoder encoder_;
  std::string entry_;
  RangeWriter out_;
  RowSpiller hashes_;
};

// Writes the file that tells Jena how much of the entries' file is committed.
void WriteLength(StoreFolder& folder, const std::string& table, uint64_t bytes) {
  folder.Write(DataFile(table + "-data.bdf"), [&](RangeWriter& out) {
    out.AppendBigEndian(bytes);
    out.AppendBigEndian(uint64_t{0});
  });
}

[[noreturn]] void ThrowSameHash(Job& job, const StoreSource& source, const Table& id_map,
                                uint64_t first_node, uint64_t second_node) {
  std::string terms;
  ForEachRow(job, id_map, [&](const Row& row) {
    if (row[1] != first_node && row[1] != second_node) return;
    terms += "\n  " + Shortened(source.Term(row[0]));
  });
  throw JobRejectedError(fmt::format(
      "a TDB2 database cannot hold both of these terms, because Jena gives them the same hash:{}\n"
      "Remove or change one of them.",
      terms));
}

}  // namespace

NodeTable::NodeTable(Workspace& workspace, const StoreSource& source, const UsedTerms& terms,
                     JenaVersion version)
    : workspace_(workspace), source_(source), terms_(terms), version_(version) {
  std::string first_entry;
  NodeEncoder(version).AppendEntry(kDefaultGraphName, first_entry);
  total_ = {.entries = 1, .bytes = first_entry.size()};
  for (const Totals& range :
       terms.Scan<Totals>("nodes/sizes", "check terms",
                          [&](const UsedTerms::Range&range, Task&) { return Measure(range); })) {
    range_offsets_.push_back(total_.bytes);
    total_.entries += range.entries;
    total_.bytes += range.bytes;
    total_.changed_literals.Add(range.changed_literals);
    total_.lower_case_tags.Add(range.lower_case_tags);
  }
}

NodeTable::Totals NodeTable::Measure(const UsedTerms::Range& range) const {
  Totals totals{
      .changed_literals = {"changed_literals",
                           "literals that Jena will return in another form, because TDB2 keeps "
                           "only their values"},
      .lower_case_tags = {"lower_case_tags",
                          "literals whose language tag a query must write in lower case, because "
                          "Jena 4 compares tags exactly"}};
  NodeEncoder encoder(version_);
  std::string entry;
  range.ForEach([&](Id, std::string_view term) {
    if (term == kDefaultGraphName) return;
    if (const std::optional<InlineValue> value = encoder.Inline(term)) {
      if (value->changed) totals.changed_literals.Count(term);
      return;
    }
    if (encoder.NeedsLowerCaseTag(term)) totals.lower_case_tags.Count(term);
    entry.clear();
    encoder.AppendEntry(term, entry);
    ++totals.entries;
    totals.bytes += entry.size();
  });
  return totals;
}

Table NodeTable::Write(StoreFolder& folder) const {
  const std::string path = folder.Create(DataFile("nodes-data.obj"));
  std::vector<WrittenEntries> written = terms_.Scan<WrittenEntries>(
      "nodes/entries", "write terms", [&](const UsedTerms::Range& range, Task& task) {
        EntryWriter entries(task, path, range_offsets_[range.scan.index], version_,
                            std::min(range.scan.spare_memory, kMaxHashRunBytes));
        RowWriter ids(task.new_file());
        range.ForEach([&](Id id, std::string_view term) {
          ids.AddRow({id, term == kDefaultGraphName ? kDefaultGraph : entries.Add(term)});
        });
        return std::move(entries).Finish({std::move(ids).Finish()});
      });
  written.push_back(workspace_.stages().Run<WrittenEntries>(
      {.name = "nodes/first", .tasks = 1}, [&](size_t, Task& task) {
        EntryWriter entries(task, path, 0, version_, kMiB);
        entries.Add(kDefaultGraphName);
        return std::move(entries).Finish({});
      })[0]);
  WriteLength(folder, "nodes", total_.bytes);

  Table id_map;
  TreeInput tree{.name = "nodes", .format = kHashRecords};
  for (WrittenEntries& range : written) {
    id_map.Append(Concatenate(std::move(range.rows)));
    std::ranges::move(range.hashes, std::back_inserter(tree.runs));
  }
  tree.on_duplicate_key = [&](const Row& first, const Row& second) {
    ThrowSameHash(workspace_.job(), source_, id_map, first.back(), second.back());
  };
  WriteTree(workspace_, folder, std::move(tree));
  return id_map;
}

void WritePrefixes(Workspace& workspace, const std::vector<Prefix>& prefixes, JenaVersion version,
                   StoreFolder& folder) {
  const std::string path = folder.Create(DataFile("prefixes-data.obj"));
  const auto write = [&](size_t, Task& task) {
    EntryWriter entries(task, path, 0, version, 4 * kMiB);
    RowSpiller rows(task.new_file(), 4 * kMiB);
    // The prefixes of the whole dataset are stored under the empty IRI.
    const uint64_t graph = entries.Add("<>");
    std::map<std::string_view, uint64_t> iris{{"", graph}};
    for (const Prefix& prefix : prefixes) {
      std::string name;
      AppendLiteral(name, prefix.name);
      const auto [iri, is_new] = iris.try_emplace(prefix.iri);
      if (is_new) iri->second = entries.Add("<" + prefix.iri + ">");
      rows.Add({graph, entries.Add(name), iri->second});
    }
    return std::move(entries).Finish(std::move(rows).Finish());
  };
  WrittenEntries written =
      workspace.stages().Run<WrittenEntries>({.name = "prefixes", .tasks = 1}, write)[0];
  WriteLength(folder, "prefixes", written.end_offset);
  WriteTree(workspace, folder,
            {.name = "prefixes", .format = kHashRecords, .runs = std::move(written.hashes)});
  WriteTree(workspace, folder, {.name = "GPU", .runs = std::move(written.rows)});
}

}  // namespace ingot::tdb2
