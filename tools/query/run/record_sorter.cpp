#include "tools/query/run/record_sorter.h"

#include <algorithm>
#include <numeric>

#include "base/units.h"
#include "sortmerge/string_merger.h"

namespace ingot::sparql {
namespace {

constexpr size_t kReadAhead = 32 * kKiB;
constexpr size_t kMaxFanIn = 256;

}  // namespace

RecordSorter::RecordSorter(Context& context, uint64_t wanted)
    : context_(context),
      wanted_(wanted),
      limit_bytes_(std::min(context.budget() / 5, kGiB)),
      entries_(context.memory()),
      places_(context.memory()),
      keys_(context.memory()) {}

void RecordSorter::Add(std::string_view record) {
  const size_t needed = used_ + record.size() + 2 * StringEntries::kPadding;
  // Other queries may have taken what was free at the start.
  const bool cramped = needed > entries_.capacity() && needed > 64 * kKiB &&
                       4 * needed > context_.memory()->available();
  if (!places_.empty() && (cramped || needed + 16 * places_.size() > limit_bytes_ ||
                           places_.size() == kStringNumberMask)) {
    Spill();
  }
  Append(record);
  if (places_.size() > 256 && places_.size() / 2 > wanted_) KeepWanted();
}

void RecordSorter::Append(std::string_view record) {
  constexpr size_t kAlign = StringEntries::kAlign;
  const size_t size = (StringEntries::kHeaderBytes + record.size() + kAlign - 1) / kAlign * kAlign;
  entries_.resize(used_ + size + StringEntries::kPadding);
  char* const entry = &entries_[used_];
  StoreAs(entry, static_cast<uint32_t>(record.size()));
  StoreAs(entry + 4, static_cast<uint32_t>(places_.size()));
  record.copy(entry + StringEntries::kHeaderBytes, record.size());
  places_.push_back(static_cast<uint32_t>(used_ / kAlign));
  used_ += size;
}

std::string_view RecordSorter::Record(uint64_t key) const {
  return StringEntries::TextOf(StringEntries{entries_.data(), places_.data()}.Entry(key));
}

void RecordSorter::Sort() {
  keys_.resize(places_.size());
  std::iota(keys_.begin(), keys_.end(), 0);
  if (keys_.size() > 1) SortStrings(keys_, {entries_.data(), places_.data()}, context_.sorter());
  keys_.resize(std::min<uint64_t>(keys_.size(), wanted_));
}

void RecordSorter::KeepWanted() {
  Sort();
  const Vector<char> entries = std::move(entries_);
  const Vector<uint32_t> places = std::move(places_);
  entries_.clear();
  places_.clear();
  used_ = 0;
  for (const uint64_t key : keys_) {
    Append(StringEntries::TextOf(StringEntries{entries.data(), places.data()}.Entry(key)));
  }
}

void RecordSorter::Spill() {
  Sort();
  StringWriter run(context_.new_run(), {});
  std::string_view before;
  for (const uint64_t key : keys_) {
    context_.Tick();
    const std::string_view record = Record(key);
    run.Add(record, SharedPrefix(before, record));
    before = record;
  }
  runs_.push_back(std::move(run).Finish());
  places_.clear();
  used_ = 0;
}

void RecordSorter::Merge(size_t count, const std::function<bool(std::string_view, size_t)>& take) {
  {
    std::vector<TableReader> readers;
    uint64_t bytes = 0;
    uint64_t to_advance = 0;  // Also covers the writer of a merge that makes a new run.
    for (const Table& run : std::span(runs_).first(count)) {
      readers.emplace_back(context_.files(), run);
      bytes += StringMerger::BytesFor(run) + kReadAhead;
      to_advance = std::max(to_advance, StringMerger::BytesToAdvance(run));
    }
    bytes += to_advance;
    context_.memory()->Reserve(bytes);
    for (StringMerger merger(readers, "", kReadAhead); !merger.AtEnd(); merger.Next()) {
      context_.Tick();
      if (!take(merger.cursor().text(), merger.shared())) break;
    }
    context_.memory()->Release(bytes);
  }
  RemoveRuns(count);
}

void RecordSorter::Drain(const std::function<bool(std::string_view)>& take) {
  if (runs_.empty()) {
    Sort();
    for (const uint64_t key : keys_) {
      if (!take(Record(key))) break;
    }
    return Clear();
  }
  Spill();
  Free(entries_);
  Free(places_);
  Free(keys_);
  const uint64_t room = std::min(limit_bytes_, context_.memory()->available() / 2);
  const Table& widest = *std::ranges::max_element(runs_, {}, &Table::largest_block);
  const size_t fan_in =
      std::clamp<uint64_t>(room / (StringMerger::BytesFor(widest) + kReadAhead), 2, kMaxFanIn);
  while (runs_.size() > fan_in) {
    StringWriter run(context_.new_run(), {});
    Merge(std::min(fan_in, runs_.size() - fan_in + 1), [&](std::string_view record, size_t shared) {
      run.Add(record, shared);
      return true;
    });
    runs_.push_back(std::move(run).Finish());
  }
  Merge(runs_.size(), [&](std::string_view record, size_t /*shared*/) { return take(record); });
}

void RecordSorter::RemoveRuns(size_t count) {
  for (const Table& run : std::span(runs_).first(count)) {
    for (const std::string& path : run.paths()) context_.files().Remove(path);
  }
  runs_.erase(runs_.begin(), runs_.begin() + static_cast<ptrdiff_t>(count));
}

void RecordSorter::Clear() {
  Free(entries_);
  Free(places_);
  Free(keys_);
  used_ = 0;
  RemoveRuns(runs_.size());
}

}  // namespace ingot::sparql
