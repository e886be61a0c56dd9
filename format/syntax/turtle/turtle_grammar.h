#pragma once

// The grammar of Turtle, TriG and N3.

#include <string_view>
#include <vector>

#include "format/syntax/turtle/lexer.h"

namespace ingot::turtle {

// Once a statement reaches this length, its next ',' or ';' outside brackets is a commit point. The
// triples before a commit point are loaded even if an error follows.
inline constexpr size_t kCommitBytes = 256 * kKiB;

// Returns whether a prefix, base or version directive starts at the cursor.
bool AtDirective(Lexer& in);
// Reads the directive at the cursor and applies it to the scope. Returns false on an error.
bool ReadDirective(Lexer& in);

// A state machine with an explicit stack, so that deep nesting does not use the thread's stack.
// Here a "statement" is the unit that is parsed atomically: a directive, the opening or closing of
// a graph, or the triples up to a dot or a commit point.
class TurtleGrammar {
 public:
  static constexpr IndexLevel kIndexLevel = IndexLevel::kAll;

  explicit TurtleGrammar(Lexer& in);

  // Returns whether it would be an error for the document to end here.
  bool IsUnfinished();

  // Reads statements by the fast path while it applies, until the batch reaches `batch_bytes`.
  void ReadStatementsFast(size_t batch_bytes) {
    if (--fast_path_countdown_ == 0) TryLineFastPath(batch_bytes);
  }

  // Returns false on an error, or if the lexer has stopped at a long statement.
  bool ReadStatement();

  // Skips the statement in which the error occurred, or a very long one up to a commit point. Makes
  // the error fatal if there is no safe position at which to resume.
  void Recover();

 private:
  // The next step of the state machine.
  enum class Step : uint8_t {
    kFailed,
    kDone,
    kNode,
    kAttachNode,  // `node_` is complete.
    kVerb,
    kAfterObject,
    kAfterSemicolon,
  };
  // The role of the next node in the innermost construct.
  enum class Slot : uint8_t { kSubject, kObject, kItem, kReifiedSubject, kReifiedObject };
  enum class Construct : uint8_t { kTriples, kPropertyList, kAnnotation, kCollection, kReified };
  // The syntactic form of a node, which determines what may follow it when it is a subject.
  enum class NodeForm : uint8_t { kTerm, kWithTriples, kCollection };

  struct Frame {
    Construct construct = Construct::kTriples;
    Slot slot = Slot::kSubject;
    bool inverse = false;  // Set by N3's "is … of" and "<-".
    size_t start = 0;
    std::string_view subject;  // In a collection, the current cell.
    std::string_view predicate;
    std::string_view object;   // In a collection, the first cell.
    std::string_view reifier;  // The most recent reifier, for a following annotation block.
  };

  void TryLineFastPath(size_t batch_bytes);
  Step ParseStatementStart();
  // Continues from kVerb, or from kNode before an object, for as long as the fast path applies.
  Step ParsePredicateObjectListFast(Step step);
  Step ParseNode();
  Step ParseNestedNode(char c);
  Step AttachNode();
  Step AttachObject();
  Step AttachSubject();
  Step AttachCollectionItem();
  Step EndReifiedTriple();
  Step ParseVerb();
  Step ContinueObjectList();
  Step ContinuePredicateObjectList();
  Step EndPredicateObjectList();
  Step ParseAnnotation();
  std::string_view ParseReifier();
  bool Reify(std::string_view reifier, const Statement& triple);
  Step CommitPoint(bool after_comma);

  // TriG
  Step ParseGraphKeyword();
  Step OpenGraph(std::string_view name);
  Step CloseGraph();
  Step FailUnclosedGraph();

  // N3
  Step ParseN3Verb();
  bool ParseN3Path();
  bool EmitIfValidSubject(std::string_view subject, std::string_view predicate,
                          std::string_view object);

  void Emit(std::string_view subject, std::string_view predicate, std::string_view object) {
    // ReadStatement checks the size of the batch after each step.
    Append(in_.batch().statements, {subject, predicate, object, in_.scope().graph()});
  }
  // See Lexer::FlushPartialStatement.
  bool FlushPartialStatement(bool has_node);
  bool Push(const Frame& frame);
  void Pop();
  Step CompleteNode(std::string_view node, NodeForm form);
  Step FailExpected(std::string_view expected);
  bool IsAtCommitPoint() const {
    return in_.at() - in_.statement_start() >= kCommitBytes && outer_.empty();
  }

  Lexer& in_;
  const bool is_trig_;
  const bool is_n3_;
  Frame frame_;  // The innermost open construct.
  std::vector<Frame> outer_;
  std::string_view node_;
  NodeForm form_ = NodeForm::kTerm;
  int fast_path_countdown_ = 1;
};

}  // namespace ingot::turtle
