#include "tools/export/prefixes.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/syntax/write/prefix_names.h"
#include "format/syntax/write/prefix_table.h"
#include "format/syntax/write/writers.h"
#include "runtime/ops/task_ranges.h"

namespace ingot {
namespace {

// About this many statements are sampled, or all of them if there are no more.
constexpr uint64_t kSampleStatements = 2048;
constexpr uint64_t kSampleTaskRows = uint64_t{1} << 18;
constexpr size_t kMaxDerivedPrefixes = 32;
constexpr size_t kMaxNamespaceBytes = 200;
// A derived prefix must abbreviate this many of the sampled IRIs, and this share of them.
constexpr uint64_t kMinNamespaceUses = 3;
constexpr uint64_t kMinNamespaceShareDivisor = 1000;

// For each sampled id, the number of its occurrences in the sample.
using TermSample = std::map<Id, uint64_t>;

uint64_t HashOfIds(const IdStatement& ids) {
  uint64_t hash = 0;
  for (const Id id : ids) {
    hash = (hash + id + 1) * 0x9e3779b97f4a7c15;
    hash ^= hash >> 29;
  }
  return hash * 0xbf58476d1ce4e5b9;
}

// Returns the sorted ids at which the IRIs of the namespaces start and end in the dictionary.
std::vector<Id> FindNamespaceBounds(const Image& image, const std::vector<Prefix>& prefixes) {
  Dictionary dictionary(image);
  std::set<Id> bounds;
  for (const Prefix& prefix : prefixes) {
    const Id first = dictionary.LowerBound("<" + prefix.iri);
    const Id end = dictionary.LowerBound("<" + prefix.iri + "\xff");
    if (first < end) bounds.insert({first, end});
  }
  return {bounds.begin(), bounds.end()};
}

// Samples statements by their hashes, so that their order does not matter. To find even the rare
// namespaces among `wanted`, it adds the lowest used id between each two of their bounds.
TermSample SampleTerms(Job& job, const PrefixSource& source, const std::vector<Prefix>& wanted) {
  const Selection& selection = source.selection;
  const std::vector<Id> bounds = FindNamespaceBounds(source.image, wanted);
  const uint64_t max_hash = selection.statements <= kSampleStatements
                                ? UINT64_MAX
                                : UINT64_MAX / selection.statements * kSampleStatements;
  struct alignas(64) WorkerSample {
    TermSample sample;
    std::vector<Id> lowest;
  };
  std::vector<WorkerSample> workers(job.threads().count(),
                                    {{}, std::vector<Id>(bounds.size(), UINT64_MAX)});
  const size_t tasks = selection.rows() / kSampleTaskRows + 1;
  job.progress().BeginPhase("find prefixes", tasks);
  job.threads().ForEach(tasks, workers.size(), [&](size_t task, size_t worker) {
    job.progress().ThrowIfStopRequested();
    WorkerSample& found = workers[worker];
    IdStatement last{};
    const auto visit = [&](const IdStatement& ids, Status) {
      if (HashOfIds(ids) <= max_hash) {
        for (const Id id : ids) ++found.sample[id];
      }
      for (size_t position = 0; position < kColumns && !bounds.empty(); ++position) {
        const Id id = ids[position];
        if (id == last[position] || id < bounds.front() || id >= bounds.back()) continue;
        Id& lowest =
            found
                .lowest[static_cast<size_t>(std::ranges::upper_bound(bounds, id) - bounds.begin())];
        if (id < lowest) lowest = id;
      }
      last = ids;
    };
    RowCursor cursor(*selection.table);
    selection.ForEach(cursor, RangeStart(selection.begin, selection.end, task, tasks),
                      RangeStart(selection.begin, selection.end, task + 1, tasks), visit);
    job.progress().Advance(1);
  });
  TermSample sample;
  for (const WorkerSample& worker : workers) {
    for (const auto& [id, count] : worker.sample) sample[id] += count;
  }
  for (size_t i = 0; i < bounds.size(); ++i) {
    Id lowest = UINT64_MAX;
    for (const WorkerSample& worker : workers) lowest = std::min(lowest, worker.lowest[i]);
    if (lowest != UINT64_MAX) sample.try_emplace(lowest, 0);
  }
  sample.erase(kDefaultGraph);
  return sample;
}

// Calls `visit(iri, count)` for the sampled IRIs, including datatypes and those in triple terms.
void ForEachSampledIri(const PrefixSource& source, const TermSample& sample,
                       const std::function<void(std::string_view, uint64_t)>& visit) {
  Dictionary dictionary(source.image);
  for (const auto& [id, count] : sample) {
    const auto visit_if_iri = [&, uses = count](std::string_view term) {
      if (term.starts_with('<')) visit(IriOf(term), uses);
    };
    std::string_view term =
        id == source.selection.inferred_graph ? source.inferred_graph : dictionary.Term(id);
    while (KindOf(term) == TermKind::kTripleTerm) {
      const Statement inner = SplitTripleTerm(term);
      visit_if_iri(inner.subject);
      visit_if_iri(inner.predicate);
      term = inner.object;
    }
    visit_if_iri(KindOf(term) == TermKind::kLiteral ? SplitLiteral(term).datatype : term);
  }
}

// `uses` has the sampled uses of the namespaces that have no prefix yet.
void AddNewPrefixes(const std::map<std::string, uint64_t>& uses, uint64_t all_uses,
                    std::set<std::string> taken, std::vector<Prefix>& prefixes) {
  const auto add = [&](const std::string& iri) {
    prefixes.push_back({NewPrefixName(iri, taken), iri});
    taken.insert(prefixes.back().name);
  };
  std::set<std::string> customary;
  for (const CustomaryPrefix& prefix : CustomaryPrefixes()) {
    const std::string iri(prefix.iri);
    if (customary.insert(iri).second && uses.contains(iri)) add(iri);
  }
  std::vector<std::pair<std::string, uint64_t>> common;
  for (const auto& [iri, count] : uses) {
    if (count >= std::max(kMinNamespaceUses, all_uses / kMinNamespaceShareDivisor) &&
        !customary.contains(iri)) {
      common.emplace_back(iri, count);
    }
  }
  std::ranges::stable_sort(common, std::greater(), [](const auto& use) { return use.second; });
  common.resize(std::min(common.size(), kMaxDerivedPrefixes));
  for (const auto& [iri, count] : common) add(iri);
}

}  // namespace

void PrefixOptions::Add(std::string_view assignment) {
  const size_t equals = assignment.find('=');
  std::string_view name = assignment.substr(0, equals);
  std::string_view iri = equals == std::string_view::npos ? "" : assignment.substr(equals + 1);
  if (name.ends_with(':')) name.remove_suffix(1);
  if (iri.starts_with('<') && iri.ends_with('>')) iri = IriOf(iri);
  const Prefix prefix{std::string(name), std::string(iri)};
  if (!IsValidUtf8(name) || !IsTurtlePrefix(prefix)) {
    throw UsageError(
        fmt::format("--prefix {}: expected a name that starts with a letter, \"=\" and an absolute "
                    "IRI, as in ex=http://example.org/",
                    assignment));
  }
  const auto same_name = std::ranges::find(given, name, &Prefix::name);
  if (same_name == given.end()) {
    given.push_back(prefix);
  } else if (same_name->iri != iri) {
    throw UsageError(
        fmt::format("--prefix gives \"{}\" two IRIs: {} and {}", name, same_name->iri, iri));
  }
}

std::string PrefixOptions::Fingerprint() const {
  std::string text = mode == PrefixMode::kAuto    ? "auto"
                     : mode == PrefixMode::kImage ? "image"
                                                  : "none";
  for (const auto& [name, iri] : given) text += fmt::format(" {}={}", name, iri);
  return text;
}

std::vector<Prefix> ChoosePrefixes(Job& job, const PrefixSource& source,
                                   const PrefixOptions& options) {
  std::vector<Prefix> prefixes = options.given;
  if (options.mode == PrefixMode::kNone) return prefixes;
  std::set<std::string> taken;
  for (const Prefix& prefix : prefixes) taken.insert(prefix.name);
  for (const auto& [name, iri] : source.image.manifest().prefixes) {
    if (taken.insert(name).second) prefixes.push_back({name, iri});
  }
  // The image's prefixes come from all graphs, so one graph gets only those that it uses.
  const bool drops_unused = source.one_graph && prefixes.size() > options.given.size();
  if (options.mode == PrefixMode::kImage || (!source.can_add && !drops_unused)) return prefixes;

  std::vector<Prefix> wanted = drops_unused ? prefixes : std::vector<Prefix>();
  for (const auto& [name, iri] : CustomaryPrefixes()) wanted.push_back({"", std::string(iri)});
  const PrefixTable declared(prefixes, IsTurtlePrefix);
  std::set<std::string_view> used;
  std::map<std::string, uint64_t> uses;
  uint64_t all_uses = 0;
  ForEachSampledIri(
      source, SampleTerms(job, source, wanted), [&](std::string_view iri, uint64_t count) {
        all_uses += count;
        // Turtle may be unable to abbreviate this IRI, but others of its namespace were not
        // sampled.
        if (const Prefix* prefix = declared.Find(iri, [](std::string_view) { return true; })) {
          used.insert(prefix->iri);
        }
        if (const Prefix* prefix = declared.Find(iri, IsTurtleLocalName)) {
          used.insert(prefix->iri);
          return;
        }
        const std::string_view name = NamespaceOf(iri);
        // One deeply nested triple term could have any number of namespaces.
        if (name.empty() || name.size() > kMaxNamespaceBytes || uses.size() > 8 * kSampleStatements)
          return;
        uses[std::string(name)] += count;
      });
  if (drops_unused) {
    const auto of_image = prefixes.begin() + std::ssize(options.given);
    const auto is_unused = [&](const Prefix& prefix) { return !used.contains(prefix.iri); };
    prefixes.erase(std::remove_if(of_image, prefixes.end(), is_unused), prefixes.end());
  }
  if (source.can_add) AddNewPrefixes(uses, all_uses, std::move(taken), prefixes);
  return prefixes;
}

}  // namespace ingot
