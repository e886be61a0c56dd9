// Matches each component of one side with an isomorphic component of the other (canonical_forms.h).

#include <algorithm>

#include "tools/storage/diff/canonical_forms.h"
#include "tools/storage/diff/isomorphism.h"

namespace ingot::diff {
namespace {

// A search without backtracking takes fewer steps than this per byte of the serializations.
constexpr uint64_t kStepsPerByte = 64;
constexpr uint64_t kPairBytes = 128;
constexpr uint64_t kProgressStep = 4096;

// Collects the components that have the same invariant but no equal serialization on the other
// side, and searches for isomorphisms among them.
class CandidateGroup {
 public:
  CandidateGroup(Job& job, Unpaired& unpaired, uint64_t search_steps)
      : job_(job), unpaired_(unpaired), spare_steps_(search_steps) {}

  // Requires: entries are added in sorted order.
  void Add(size_t side, const FormEntry& entry) {
    if (entry.invariant != invariant_) PairAll();
    invariant_ = entry.invariant;
    std::vector<IdenticalComponents>& collected = sides_[side];
    if (collected.empty() || collected.back().serialization != entry.serialization) {
      collected.push_back({std::string(entry.serialization), {}});
      bytes_ += entry.serialization.size() + kPairBytes;
    }
    collected.back().components.push_back(entry.component);
    bytes_ += 3 * sizeof(uint32_t);
    if (bytes_ > job_.memory()) job_.RequireMemory(2 * bytes_, kMemoryPurpose);
  }

  // Pairs the collected components as far as possible, and then clears them.
  void PairAll() {
    uint64_t steps = spare_steps_ + bytes_ * kStepsPerByte;
    for (IdenticalComponents& first : sides_[0]) {
      if (!FindPartners(first, steps)) unpaired_.given_up += first.components.size();
    }
    // A hard group consumes at most half of the remaining budget, which bounds the total work and
    // leaves some for later groups.
    spare_steps_ = std::min(spare_steps_, std::max(steps, spare_steps_ / 2));
    sides_ = {};
    bytes_ = 0;
  }

 private:
  static constexpr const char* kMemoryPurpose = "matching blank nodes with similar structure";

  struct IdenticalComponents {
    std::string serialization;
    std::vector<uint32_t> components;
  };

  // Returns false if a search ran out of steps.
  bool FindPartners(IdenticalComponents& first, uint64_t& steps) {
    if (sides_[1].empty()) return true;
    const Component wanted = Component::Deserialize(first.serialization);
    job_.RequireMemory(bytes_ + wanted.items() * Component::kBytesPerItem * 3 / 2, kMemoryPurpose);
    for (IdenticalComponents& second : sides_[1]) {
      if (first.components.empty()) break;
      if (second.components.empty()) continue;
      if (steps == 0) return false;
      const SearchResult result = SearchIsomorphism(
          wanted, Component::Deserialize(second.serialization), steps, job_.progress());
      if (result == SearchResult::kGaveUp) return false;
      if (result == SearchResult::kIsomorphic) Pair(first, second);
    }
    return true;
  }

  void Pair(IdenticalComponents& first, IdenticalComponents& second) {
    while (!first.components.empty() && !second.components.empty()) {
      unpaired_.components[0][first.components.back()] = false;
      unpaired_.components[1][second.components.back()] = false;
      first.components.pop_back();
      second.components.pop_back();
    }
  }

  Job& job_;
  Unpaired& unpaired_;
  uint64_t spare_steps_;
  std::string invariant_;
  std::array<std::vector<IdenticalComponents>, 2> sides_;
  uint64_t bytes_ = 0;
};

}  // namespace

Unpaired PairComponents(Job& job, const std::array<Table, 2>& forms,
                        const std::array<uint32_t, 2>& nodes, uint64_t search_steps) {
  Unpaired unpaired{{std::vector<bool>(nodes[0]), std::vector<bool>(nodes[1])}};
  CandidateGroup candidates(job, unpaired, search_steps);
  const TableReader first_reader(job.files(), forms[0]);
  const TableReader second_reader(job.files(), forms[1]);
  StringCursor first(first_reader);
  StringCursor second(second_reader);
  first.SeekOrdinal(0);
  second.SeekOrdinal(0);
  job.progress().BeginPhase("pair blank nodes", forms[0].items() + forms[1].items());
  for (uint64_t reported = 0; !first.AtEnd() || !second.AtEnd();) {
    int order = first.AtEnd() ? 1 : -1;
    if (!first.AtEnd() && !second.AtEnd()) {
      order = FormEntry(first.text()).form.compare(FormEntry(second.text()).form);
    }
    if (order != 0) {
      const size_t side = order < 0 ? 0 : 1;
      const FormEntry entry((order < 0 ? first : second).text());
      unpaired.components[side][entry.component] = true;
      if (entry.has_invariant()) candidates.Add(side, entry);
    }
    if (order <= 0) first.Next();
    if (order >= 0) second.Next();
    if (const uint64_t done = first.ordinal() + second.ordinal();
        done >= reported + kProgressStep) {
      job.progress().ThrowIfStopRequested();
      job.progress().Advance(done - reported);
      reported = done;
    }
  }
  candidates.PairAll();
  return unpaired;
}

}  // namespace ingot::diff
