// Estimates the memory for an XML document from its longest text and tag, its names and its depth.

#include <algorithm>
#include <string>
#include <vector>

#include "format/syntax/xml/factories.h"
#include "format/syntax/xml/xml_reader.h"

namespace ingot::xml {
namespace {

// Upper bounds on the memory that Expat and the readers use per item, excluding its text.
constexpr uint64_t kBytesPerName = 200;
constexpr uint64_t kBytesPerDeclaration = 600;  // For a namespace or an entity.
constexpr uint64_t kBytesPerAttribute = 1200;   // Counted for the tag with the most attributes.
constexpr uint64_t kBytesPerOpenElement = 1000;
// Expat doubles both its buffer and its copy of a tag's values, and the old copies briefly coexist.
constexpr uint64_t kCopiesOfTag = 6;
// An upper bound on the name cache and the set of rdf:ID values.
constexpr uint64_t kBoundedStateBytes = 4 * kMiB;

class XmlEstimator final : public MemoryEstimator {
 public:
  explicit XmlEstimator(uint64_t expansion_bytes) : expansion_bytes_(expansion_bytes) {}

  MemoryRequirement requirement() const override {
    const uint64_t tag = std::max(longest_tag_, tag_bytes_);
    const uint64_t statement = std::max(longest_text_, text_bytes_) + tag + 4 * expansion_bytes_;
    return {.reader_statement_bytes = statement + statement / 8,
            .state_bytes = kBoundedStateBytes + declared_bytes_ + kCopiesOfTag * tag +
                           max_open_bytes_ +
                           max_attributes_ * (kBytesPerAttribute + 4 * expansion_bytes_)};
  }

 private:
  enum class State : uint8_t { kText, kTag, kValue, kComment, kCharacterData };

  void Scan(std::string_view text) override {
    for (const char c : text) {
      if (state_ == State::kText) {
        c == '<' ? BeginTag() : ScanText(c);
      } else if (state_ == State::kCharacterData) {
        ScanText(c);
        if (c == '>' && Follows("]]")) state_ = State::kText;
      } else {
        tag_bytes_ += state_ == State::kValue ? EscapedBytes(c) : 1;
        if (state_ == State::kTag) {
          ScanTag(c);
        } else if (state_ == State::kValue) {
          ScanValue(c);
        } else if (c == '>' && Follows("--")) {
          EndMarkup();
        }
      }
      before_previous_ = previous_;
      previous_ = c;
    }
  }

  bool Follows(std::string_view two) const {
    return before_previous_ == two[0] && previous_ == two[1];
  }

  void ScanText(char c) {
    // Every entity reference is assumed to expand to the longest entity.
    text_bytes_ += c == '&' ? 1 + longest_entity_ : c == '>' ? 4 : EscapedBytes(c);
  }

  void BeginTag() {
    state_ = State::kTag;
    attributes_ = 0;
    opens_literal_ = is_entity_ = false;
    first_ = '\0';
    word_.clear();
    word_bytes_ = hash_ = 0;
  }

  void ScanTag(char c) {
    if (first_ == '\0') first_ = c;
    if (first_ == '!' && (word_ == "!-" || word_ == "![CDATA") && (c == '-' || c == '[')) {
      state_ = c == '-' ? State::kComment : State::kCharacterData;
    } else if (IsXmlSpace(c) || c == '=' || c == '>' || c == '/' || c == '"' || c == '\'') {
      EndWord();
      if (c == '>') return EndTag();
      if (c != '"' && c != '\'') return;
      state_ = State::kValue;
      quote_ = c;
      value_start_ = tag_bytes_;
      ++attributes_;
    } else if (c == '[' && first_ == '!' && word_bytes_ == 0) {
      EndMarkup();  // The declarations of a DOCTYPE follow.
    } else {
      ++word_bytes_;
      hash_ = Hash(hash_, c);
      if (word_.size() < 32) word_ += c;
    }
  }

  void EndWord() {
    if (word_bytes_ == 0) return;
    is_entity_ |= word_ == "!ENTITY";
    is_namespace_ = word_.starts_with("xmlns") || word_ == "xml:base";
    is_parse_type_ = word_.ends_with("parseType");
    if (first_ != '/' && IsNew(hash_)) {
      declared_bytes_ += 4 * word_bytes_ + (is_namespace_ ? kBytesPerDeclaration : kBytesPerName);
    }
    word_.clear();
    word_bytes_ = hash_ = 0;
  }

  void ScanValue(char c) {
    if (c == '&') tag_bytes_ += longest_entity_;
    // "Resource" and "Collection" contain statements. Any other type makes the content one term.
    if (is_parse_type_) opens_literal_ = c != 'R' && c != 'C';
    is_parse_type_ = false;
    if (c != quote_) return;
    state_ = State::kTag;
    const uint64_t bytes = std::min<uint64_t>(tag_bytes_ - value_start_, kMaxTermBytes);
    if (is_entity_) longest_entity_ = std::max(longest_entity_, bytes);
    if (is_namespace_) expansion_bytes_ = std::max(expansion_bytes_, bytes);
  }

  void EndTag() {
    if (first_ == '!' || first_ == '?') {
      if (first_ == '!') declared_bytes_ += kBytesPerDeclaration + kCopiesOfTag * tag_bytes_;
      return EndMarkup();
    }
    max_attributes_ = std::max(max_attributes_, attributes_);
    if (first_ == '/') {
      if (literal_depth_ == open_bytes_.size()) literal_depth_ = 0;
      if (!open_bytes_.empty()) open_bytes_.pop_back();
    } else if (open_bytes_.size() <= 2 * kMaxNesting + 3) {
      const uint64_t bytes = (open_bytes_.empty() ? 0 : open_bytes_.back()) + kBytesPerOpenElement +
                             4 * (tag_bytes_ + expansion_bytes_);
      max_open_bytes_ = std::max(max_open_bytes_, bytes);
      if (previous_ != '/') open_bytes_.push_back(bytes);
      if (previous_ != '/' && opens_literal_ && literal_depth_ == 0) {
        literal_depth_ = open_bytes_.size();
      }
    }
    // In an XML literal, a start tag may declare a namespace, and an empty one gets an end tag.
    if (literal_depth_ > 0 && first_ != '/') {
      text_bytes_ += expansion_bytes_ + 16 + (previous_ == '/' ? tag_bytes_ : 0);
    }
    EndMarkup();
    longest_text_ = std::max(longest_text_, text_bytes_);
    if (literal_depth_ == 0) text_bytes_ = 0;
  }

  void EndMarkup() {
    if (literal_depth_ > 0) text_bytes_ += 1 + tag_bytes_;
    longest_tag_ = std::max(longest_tag_, tag_bytes_);
    tag_bytes_ = 0;
    state_ = State::kText;
  }

  uint64_t expansion_bytes_;
  uint64_t longest_entity_ = 0;
  uint64_t longest_text_ = 0;
  uint64_t longest_tag_ = 0;
  uint64_t declared_bytes_ = 0;
  uint64_t max_attributes_ = 0;
  uint64_t max_open_bytes_ = 0;

  State state_ = State::kText;
  char previous_ = '\0';
  char before_previous_ = '\0';
  std::vector<uint64_t> open_bytes_;  // For each open element, including the enclosing ones.
  size_t literal_depth_ = 0;  // The depth of the element whose content is one term, or zero.
  uint64_t text_bytes_ = 0;

  // The state of the current tag.
  uint64_t tag_bytes_ = 0;
  uint64_t attributes_ = 0;
  uint64_t value_start_ = 0;
  char first_ = '\0';
  char quote_ = '\0';
  bool opens_literal_ = false;
  bool is_entity_ = false;

  // The state of the most recent word in the tag.
  std::string word_;  // Only the word's first bytes.
  uint64_t word_bytes_ = 0;
  uint64_t hash_ = 0;
  bool is_namespace_ = false;
  bool is_parse_type_ = false;
};

}  // namespace

std::unique_ptr<MemoryEstimator> MakeXmlEstimator(uint64_t expansion_bytes) {
  return std::make_unique<XmlEstimator>(expansion_bytes);
}

}  // namespace ingot::xml
