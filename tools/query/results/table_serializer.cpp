// Serializes solutions as an aligned table for a terminal.

#include <algorithm>
#include <utility>

#include "base/units.h"
#include "format/rdf/characters.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/write/prefix_table.h"
#include "tools/query/results/serializers.h"

namespace ingot::sparql {
namespace {

// The first solutions are buffered to determine the column widths. The rest are streamed.
constexpr size_t kMeasuredRows = 200;
constexpr size_t kMeasuredBytes = 256 * kKiB;
// A longer cell is shown in full, but does not widen its column further.
constexpr size_t kMaxColumnWidth = 72;

std::vector<Prefix> WithXsd(std::vector<Prefix> prefixes) {
  prefixes.push_back({"xsd", std::string(xsd::kNamespace)});
  return prefixes;
}

class TableSerializer final : public SolutionSerializer {
 public:
  explicit TableSerializer(const std::vector<Prefix>& prefixes)
      : namespaces_(WithXsd(prefixes), [](const Prefix&) { return true; }) {}

  void AppendHeader(const std::vector<std::string>& variables, std::string& /*out*/) override {
    Cells& names = buffered_.emplace_back();
    for (const std::string& name : variables) names.push_back(Printable("?" + name));
    widths_.resize(names.size());
  }

  void AppendSolution(std::span<const std::string_view> terms, std::string& out) override {
    ++rows_;
    Cells cells;
    for (const std::string_view term : terms) {
      buffered_bytes_ += cells.emplace_back(FormatCell(term)).size();
    }
    if (buffered_.empty()) return AppendLine(cells, out);
    buffered_.push_back(std::move(cells));
    if (buffered_.size() > kMeasuredRows || buffered_bytes_ > kMeasuredBytes) FlushBuffered(out);
  }

  void AppendFooter(std::string& out) override {
    if (!buffered_.empty()) FlushBuffered(out);
    out += "(" + FormatCountOf(rows_, "row") + ")\n";
  }

 private:
  using Cells = std::vector<std::string>;

  std::string Abbreviate(std::string_view term) const {
    const std::string_view iri = IriOf(term);
    const Prefix* prefix = namespaces_.Find(iri, [](std::string_view local) {
      return !local.ends_with('.') && std::ranges::all_of(local, [](char c) {
        return IsAsciiAlphanumeric(c) || c == '_' || c == '-' || c == '.' || (c & 0x80) != 0;
      });
    });
    return prefix == nullptr ? std::string(term)
                             : (prefix->name + ':').append(iri.substr(prefix->iri.size()));
  }

  std::string FormatCell(std::string_view term) const {
    if (term.empty()) return {};
    if (KindOf(term) == TermKind::kIri) return Printable(Abbreviate(term));
    if (KindOf(term) != TermKind::kLiteral) return Printable(term);
    if (const std::string_view bare = BareLiteral(term); !bare.empty()) return std::string(bare);
    const std::string_view datatype = SplitLiteral(term).datatype;
    term.remove_suffix(datatype.size());
    return Printable(std::string(term) + (datatype.empty() ? "" : Abbreviate(datatype)));
  }

  void FlushBuffered(std::string& out) {
    Cells rule;
    for (size_t i = 0; i < widths_.size(); ++i) {
      for (const Cells& cells : buffered_) {
        widths_[i] = std::max(widths_[i], std::min(CountCharacters(cells[i]), kMaxColumnWidth));
      }
      rule.emplace_back(widths_[i], '-');
    }
    buffered_.insert(buffered_.begin() + 1, std::move(rule));
    for (const Cells& cells : buffered_) AppendLine(cells, out);
    buffered_.clear();
  }

  void AppendLine(const Cells& cells, std::string& out) const {
    size_t gap = 0;
    for (size_t i = 0; i < cells.size(); ++i) {
      if (!cells[i].empty()) out.append(std::exchange(gap, 0), ' ').append(cells[i]);
      gap += widths_[i] - std::min(widths_[i], CountCharacters(cells[i])) + 2;
    }
    out += '\n';
  }

  PrefixTable namespaces_;
  std::vector<Cells> buffered_;
  size_t buffered_bytes_ = 0;
  std::vector<size_t> widths_;
  uint64_t rows_ = 0;
};

}  // namespace

std::unique_ptr<SolutionSerializer> MakeTableSerializer(const std::vector<Prefix>& prefixes) {
  return std::make_unique<TableSerializer>(prefixes);
}

}  // namespace ingot::sparql
