#include "tools/storage/diff/pairing.h"

#include <algorithm>

#include "tools/storage/diff/forms.h"
#include "tools/storage/diff/isomorphism.h"

namespace ingot::diff {
namespace {

// A search that never goes back takes fewer steps than this for each byte of the spellings.
constexpr uint64_t kStepsPerByte = 64;
constexpr uint64_t kPairBytes = 128;
constexpr uint64_t kProgressStep = 4096;

// The components of one family that found no equal spelling, and so need a search.
class Family {
 public:
  Family(Job& job, Unpaired& unpaired, uint64_t search_steps)
      : job_(job), unpaired_(unpaired), spare_steps_(search_steps) {}

  // Requires: entries come in order.
  void Add(size_t side, const FormEntry& entry) {
    if (entry.family != name_) Settle();
    name_ = entry.family;
    std::vector<Copies>& known = sides_[side];
    if (known.empty() || known.back().spelling != entry.spelling) {
      known.push_back({std::string(entry.spelling), {}});
      bytes_ += entry.spelling.size() + kPairBytes;
    }
    known.back().components.push_back(entry.component);
    bytes_ += 3 * sizeof(uint32_t);
    if (bytes_ > job_.memory()) job_.RequireMemory(2 * bytes_, kWhat);
  }

  void Settle() {
    uint64_t steps = spare_steps_ + bytes_ * kStepsPerByte;
    for (Copies& first : sides_[0]) {
      if (!FindPartners(first, steps)) unpaired_.given_up += first.components.size();
    }
    // Each hard family halves what is spare, which bounds the whole and leaves some for the next.
    spare_steps_ = std::min(spare_steps_, std::max(steps, spare_steps_ / 2));
    sides_ = {};
    bytes_ = 0;
  }

 private:
  static constexpr const char* kWhat = "matching blank nodes that look alike";

  struct Copies {
    std::string spelling;
    std::vector<uint32_t> components;
  };

  // False if a search gave up.
  bool FindPartners(Copies& first, uint64_t& steps) {
    if (sides_[1].empty()) return true;
    const Component wanted = Component::Read(first.spelling);
    job_.RequireMemory(bytes_ + wanted.items() * Component::kBytesPerItem * 3 / 2, kWhat);
    for (Copies& second : sides_[1]) {
      if (first.components.empty()) break;
      if (second.components.empty()) continue;
      if (steps == 0) return false;
      const Likeness likeness =
          Search(wanted, Component::Read(second.spelling), steps, job_.progress());
      if (likeness == Likeness::kGaveUp) return false;
      if (likeness == Likeness::kIsomorphic) Pair(first, second);
    }
    return true;
  }

  void Pair(Copies& first, Copies& second) {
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
  std::string name_;
  std::array<std::vector<Copies>, 2> sides_;
  uint64_t bytes_ = 0;
};

}  // namespace

Unpaired PairComponents(Job& job, const std::array<Table, 2>& forms,
                        const std::array<uint32_t, 2>& nodes, uint64_t search_steps) {
  Unpaired unpaired{{std::vector<bool>(nodes[0]), std::vector<bool>(nodes[1])}};
  Family family(job, unpaired, search_steps);
  const TableReader first_reader(job.files(), forms[0]);
  const TableReader second_reader(job.files(), forms[1]);
  StringCursor first(first_reader);
  StringCursor second(second_reader);
  first.SeekOrdinal(0);
  second.SeekOrdinal(0);
  job.progress().BeginPhase("pair blank nodes", forms[0].items() + forms[1].items());
  for (uint64_t shown = 0; !first.AtEnd() || !second.AtEnd();) {
    int order = first.AtEnd() ? 1 : -1;
    if (!first.AtEnd() && !second.AtEnd()) {
      order = FormEntry(first.text()).form.compare(FormEntry(second.text()).form);
    }
    if (order != 0) {
      const size_t side = order < 0 ? 0 : 1;
      const FormEntry entry((order < 0 ? first : second).text());
      unpaired.components[side][entry.component] = true;
      if (entry.has_family()) family.Add(side, entry);
    }
    if (order <= 0) first.Next();
    if (order >= 0) second.Next();
    if (const uint64_t done = first.ordinal() + second.ordinal(); done >= shown + kProgressStep) {
      job.progress().ThrowIfStopRequested();
      job.progress().Advance(done - shown);
      shown = done;
    }
  }
  family.Settle();
  return unpaired;
}

}  // namespace ingot::diff
