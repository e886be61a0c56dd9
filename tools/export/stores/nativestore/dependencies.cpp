#include "tools/export/stores/nativestore/dependencies.h"

#include <algorithm>
#include <iterator>
#include <optional>

#include "base/hash.h"
#include "format/rdf/term.h"
#include "runtime/ops/external_merge.h"
#include "tools/export/stores/nativestore/encoding.h"

namespace ingot::nativestore {
namespace {

// A request consists of a namespace, for a datatype kLocalNameMark and its local name, kIdMark, and
// an id. No IRI has these marks, so each namespace sorts directly before its datatypes.
constexpr char kIdMark = 1;
constexpr char kLocalNameMark = 2;
constexpr int kIdDigits = 8;  // Each is a byte with seven bits of the id and the high bit set.

struct Request {
  explicit Request(std::string_view text)
      : name(text.substr(0, text.size() - 1 - kIdDigits)),
        namespace_iri(name.substr(0, name.find(kLocalNameMark))) {
    for (const char digit : text.substr(name.size() + 1)) {
      image_id = image_id << 7 | (static_cast<uint8_t>(digit) & 0x7FU);
    }
  }

  bool is_for_datatype() const { return name.size() > namespace_iri.size(); }
  std::string_view local_name() const { return name.substr(namespace_iri.size() + 1); }

  std::string_view name;
  std::string_view namespace_iri;
  Id image_id = 0;
};

// Finds the store's ids of used terms, which is fastest if the terms ascend.
class UsedTermFinder {
 public:
  UsedTermFinder(FileSystem& files, const StoreSource& source, const TermIds& ids)
      : source_(source), ids_(files, ids), cursor_(source.image.dictionary()) {}

  std::optional<Id> Find(const std::string& term) {
    if (term == source_.added_term) return ids_.ToStore(source_.image.manifest().terms() + 1);
    MoveTo(term);
    if (cursor_.AtEnd() || cursor_.text() != term) return std::nullopt;
    return ids_.ToStore(cursor_.ordinal() + 1);
  }

 private:
  // A seek decompresses a block, which costs about as much as this many steps.
  static constexpr int kMaxSteps = 1024;

  void MoveTo(const std::string& term) {
    int steps = previous_.empty() || term < previous_ ? kMaxSteps : 0;
    for (; steps < kMaxSteps && !cursor_.AtEnd() && cursor_.text() < term; ++steps) cursor_.Next();
    if (steps == kMaxSteps) cursor_.Seek(term);
    previous_ = term;
  }

  const StoreSource& source_;
  TermIdCursor ids_;
  StringCursor cursor_;
  std::string previous_;
};

}  // namespace

DependencyCache::Entry& DependencyCache::Probe(std::string_view name) {
  return table_.Probe(Checksum(name), [&](const Entry& entry) {
    return std::string_view(&names_[entry.offset], entry.size) == name;
  });
}

Id DependencyCache::Insert(std::string_view name, Id id) {
  if (!table_.HasRoomFor(1) || names_.size() + name.size() > kMaxNamesBytes) {
    table_.Clear();
    names_.clear();
  }
  table_.Fill(Probe(name), {names_.size(), name.size(), id});
  names_ += name;
  return id;
}

void MakeRequest(std::string_view dependency, Id image_id, std::string& request) {
  request.clear();
  request.reserve(dependency.size() + 1 + kIdDigits);
  if (dependency.starts_with('<')) {
    const std::string_view iri = IriOf(dependency);
    const size_t split = NamespaceOf(iri).size();
    request.append(iri.substr(0, split)).append(1, kLocalNameMark).append(iri.substr(split));
  } else {
    request += dependency;
  }
  request += kIdMark;
  for (int digit = kIdDigits - 1; digit >= 0; --digit) {
    request += static_cast<char>(0x80 | (image_id >> 7 * digit & 0x7F));
  }
}

ParallelScan Dependencies::PlanScan(const std::string& name) const {
  return {workspace_,
          requests_,
          {.name = name, .phase = "number namespaces", .plan_name = "dependencies"}};
}

// Calls `on_value(value)` for each value that starts in the range, and `on_answer(row)` for each
// request. Returns the position at the end of the range.
template <class OnValue, class OnAnswer>
Dependencies::Position Dependencies::Number(const ScanRange& range, Position position,
                                            OnValue on_value, OnAnswer on_answer) const {
  const auto add_value = [&](std::string_view value) {
    on_value(value);
    position.counts.Add(value);
    return position.counts.values;
  };
  UsedTermFinder finder(workspace_.files(), source_, ids_);
  ValueEncoder encoder;
  std::string name;  // That of the previous request.
  std::string term;
  Id id = 0;
  // The range may continue the namespace or the datatype of the request before it.
  ScanRange extended = range;
  extended.first -= range.first > 0 ? 1 : 0;
  extended.ForEachString([&](uint64_t ordinal, std::string_view text) {
    const Request request(text);
    const bool in_range = ordinal >= range.first;
    if (request.name != name) {
      const std::string_view previous = std::string_view(name).substr(0, name.find(kLocalNameMark));
      if (in_range && request.namespace_iri != previous) {
        position.namespace_id = add_value(request.namespace_iri);
      }
      id = position.namespace_id;
      if (request.is_for_datatype()) {
        term.assign("<").append(request.namespace_iri).append(request.local_name()) += '>';
        if (const std::optional<Id> used = finder.Find(term)) {
          id = *used;
        } else if (in_range) {
          encoder.Encode(term);
          encoder.SetDependencyId(position.namespace_id);
          id = add_value(encoder.value());
        } else {
          id = position.counts.values;  // It was the last value of an earlier range.
        }
      }
      name = request.name;
    }
    if (in_range) on_answer(Row{request.image_id, id});
  });
  return position;
}

Dependencies::Dependencies(Workspace& workspace, const StoreSource& source, const TermIds& ids,
                           const ValueCounts& terms, std::vector<Table> requests)
    : workspace_(workspace),
      source_(source),
      ids_(ids),
      requests_(MergeStrings(workspace, "requests", "merge", std::move(requests))),
      starts_{{.counts = terms}} {
  // A scan sizes its tasks by the largest block, and these tasks read the dictionary too.
  requests_.largest_block += source.image.dictionary().table().largest_block;
  const auto count = [&](const ScanRange& range, Task&) {
    return Number(
        range, {}, [](std::string_view) {}, [](const Row&) {});
  };
  for (const Position& counted : PlanScan("dependencies/count").Run<Position>(count)) {
    Position next = starts_.back();
    if (counted.namespace_id != 0) next.namespace_id = next.counts.values + counted.namespace_id;
    next.counts += counted.counts;
    starts_.push_back(next);
  }
}

Dependencies::Runs Dependencies::Write(const ValueFiles& files) const {
  const auto write = [&](const ScanRange& range, Task& task) {
    const Position& start = starts_[range.index];
    ValueWriter values(files, start.counts, range.spare_memory / 2, task);
    RowSpiller answers(task.new_file(), range.spare_memory / 2);
    Number(
        range, start, [&](std::string_view value) { values.Add(value); },
        [&](const Row& answer) { answers.Add(answer); });
    return Runs{std::move(answers).Finish(), std::move(values).Finish()};
  };
  Runs all;
  for (Runs& runs : PlanScan("dependencies/write").Run<Runs>(write)) {
    std::ranges::move(runs.answers, std::back_inserter(all.answers));
    std::ranges::move(runs.hashes, std::back_inserter(all.hashes));
  }
  workspace_.stages().ReleaseFiles(requests_.paths());
  return all;
}

}  // namespace ingot::nativestore
