#pragma once

#include <string_view>
#include <vector>

#include "format/syntax/turtle/lexer.h"

namespace ingot::turtle {

// Once a statement has run this long, its next ',' or ';' outside brackets is a commit point: what
// precedes it is kept, whatever follows.
inline constexpr size_t kCommitBytes = 256 * kKiB;

// Turtle, TriG and N3. A "statement" is here what is read as a whole or not at all: a directive,
// the opening or closing of a graph, or triples up to their dot or a commit point.
// Nesting is kept on a stack of its own, so its depth costs the thread's stack nothing.
class TurtleGrammar {
 public:
  static constexpr Marking kMarking = Marking::kAll;

  explicit TurtleGrammar(Lexer& in);

  // Whether the document can't end here.
  bool IsUnfinished();

  // Reads what it can by a short cut, until the batch holds `batch_bytes`.
  void ReadUsualStatements(size_t batch_bytes) {
    if (--until_next_try_ == 0) TryUsualLines(batch_bytes);
  }

  // False after a fault, or if the lexer has stopped at a long statement.
  bool ReadStatement();

  // Moves past the statement that had the fault.
  void Recover();

 private:
  // What to read next.
  enum class Step : uint8_t {
    kFailed,
    kDone,
    kNode,
    kPlaceNode,  // `node_` is complete.
    kVerb,
    kAfterObject,
    kAfterSemicolon,
  };
  // What the next node is in the innermost construct.
  enum class Slot : uint8_t { kSubject, kObject, kItem, kReifiedSubject, kReifiedObject };
  enum class Construct : uint8_t { kTriples, kPropertyList, kAnnotation, kCollection, kReified };
  // How a node was written, which decides what may follow it as a subject.
  enum class Shape : uint8_t { kTerm, kWithTriples, kCollection };

  struct Frame {
    Construct construct = Construct::kTriples;
    Slot slot = Slot::kSubject;
    bool inverse = false;  // N3's "is … of".
    size_t start = 0;
    std::string_view subject;  // In a collection, the current cell.
    std::string_view predicate;
    std::string_view object;   // In a collection, the first cell.
    std::string_view reifier;  // The one just named, for an annotation block that follows.
  };

  void TryUsualLines(size_t batch_bytes);
  Step Begin();
  // Goes on from kVerb, or from kNode before an object, for as long as the text is of the usual
  // kind.
  Step UsualTriples(Step step);
  Step Node();
  Step NestedNode(char c);
  Step PlaceNode();
  Step Object();
  Step Subject();
  Step Item();
  Step EndReified();
  Step Verb();
  Step AfterObject();
  Step AfterSemicolon();
  Step EndProperties();
  Step Annotation();
  std::string_view Reifier();
  bool Reify(std::string_view reifier, const Statement& triple);
  Step CommitPoint(bool after_comma);

  // TriG
  Step GraphKeyword();
  Step OpenGraph(std::string_view name);
  Step CloseGraph();
  Step UnclosedGraph();

  // N3
  Step N3Verb();
  bool N3Path();
  bool EmitChecked(std::string_view subject, std::string_view predicate, std::string_view object);

  void Emit(std::string_view subject, std::string_view predicate, std::string_view object) {
    // ReadStatement looks at the size of the batch after each step.
    Append(in_.batch().statements, {subject, predicate, object, in_.scope().graph()});
  }
  // See Lexer::HandOnPart.
  bool HandOnPart(bool has_node);
  bool Push(const Frame& frame);
  void Pop();
  Step Complete(std::string_view node, Shape shape);
  Step Unexpected(std::string_view expected);
  bool IsAtCommitPoint() const {
    return in_.at() - in_.statement_start() >= kCommitBytes && outer_.empty();
  }

  Lexer& in_;
  const bool is_trig_;
  const bool is_n3_;
  Frame frame_;  // The innermost.
  std::vector<Frame> outer_;
  std::string_view node_;
  Shape shape_ = Shape::kTerm;
  int until_next_try_ = 1;
};

}  // namespace ingot::turtle
