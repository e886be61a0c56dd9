#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "tools/query/syntax/algebra.h"
#include "tools/query/syntax/lexer.h"

namespace ingot::sparql {

// Reads one query by recursive descent. The methods are named after the productions of the grammar,
// and lie in one file for each part of it. Throws LocatedError.
class Parser {
 public:
  Parser(std::string_view text, const QuerySource& source);

  Algebra Parse() &&;

 private:
  // Counts one level of nesting while it lives.
  class Nested {
   public:
    explicit Nested(Parser& parser);
    ~Nested() { --parser_.nesting_; }

   private:
    Parser& parser_;
  };

  struct Path {
    enum class Kind { kLink, kNoneOf, kInverse, kSequence, kAlternative, kClosure };
    Kind kind = Kind::kLink;
    Node link;
    std::vector<Path> parts;
    char modifier = 0;  // Of a closure.
  };

  // One item of a SELECT clause.
  struct Selected {
    size_t offset;
    Variable variable;
    std::optional<Expression> expression;
  };

  // parser.cpp
  Token Take();
  // `text` is a sign, or a keyword in lower case.
  bool At(std::string_view text) const;
  bool At(TokenKind kind) const { return token_.kind == kind; }
  bool Accept(std::string_view text);
  void Expect(std::string_view text);
  [[noreturn]] void Expected(std::string_view what) const;
  void Count(size_t& counter, size_t limit, std::string_view what) const;
  void TakeMemory(uint64_t bytes) const;
  void CountTerm(std::string_view term = {});
  Variable NewVariable();
  Variable Named(const std::string& name);
  Variable Var();
  bool AtIri() const { return At(TokenKind::kIri) || At(TokenKind::kPrefixedName); }
  std::string IriRef();
  std::string Iri();
  Node VarOrIri();
  bool AtLiteral() const;
  std::string Literal();
  void Add(Group& group, Pattern pattern);

  // parse_query.cpp
  void Prologue();
  void SelectQuery(Select& select, bool outermost);
  std::vector<Selected> SelectClause(Select& select);
  void Project(Select& select, std::vector<Selected> selected);
  void ConstructQuery();
  void DescribeQuery();
  void DatasetClauses();
  void WhereClause(Select& select);
  void AddBindings(Group& group);
  void SolutionModifier(Select& select);
  void GroupCondition(Select& select);
  void LimitOffsetClauses(Select& select);
  std::vector<Variable> NamedIn(const Select& select) const;

  // parse_patterns.cpp
  // Goes on from what `group` holds.
  Group GroupGraphPattern(Group group = {});
  std::shared_ptr<const Group> SharedGroup();
  bool GraphPatternNotTriples(Group& group);
  void GraphGraphPattern(Group& group);
  void Bind(Group& group);
  Values DataBlock();
  std::string DataBlockValue();
  void TriplesTemplate(Group& group);

  // parse_triples.cpp
  void TriplesSameSubject(Group& group);
  bool AtVerb() const;
  void PropertyList(Group& group, const Node& subject);
  void Annotations(Group& group, const Node& subject, const Path& verb, const Node& object);
  Node GraphNode(Group& group);
  Node Collection(Group& group);
  Node VarOrTerm(Group& group);
  Node BlankNode();
  Node NewBlankNode();
  Node Verb();
  Node ReifiedTriple(Group& group);
  Node Reifier(Group& group);
  Node MakeTripleTerm(Group& group, std::array<Node, 3> parts);

  // parse_paths.cpp
  Path PathAlternative();
  Path PathSequence();
  Path PathEltOrInverse();
  Path PathNegatedPropertySet();
  void AddPath(Group& group, const Node& subject, const Path& path, const Node& object);

  // parse_expressions.cpp
  Expression ParseExpression();
  Expression Chain(Function function, Expression (Parser::*operand)());
  Expression ConditionalAnd();
  Expression Relational();
  Expression Additive();
  Expression Multiplicative();
  Expression Unary();
  Expression Primary();
  Expression Bracketted();
  bool AtConstraint() const;
  Expression Constraint();
  Expression BuiltInCall();
  // Whether `text` is new, and there is room for a warning about it.
  bool IsFirstLookAt(const std::string& text);
  void CheckRegex(const Expression& call, size_t offset);
  Expression IriOrFunction();
  Expression Exists();
  Expression TripleTermExpression();
  Expression AggregateCall(Aggregator aggregator);
  std::vector<Expression> ExpressionList();
  Variable Assign(std::vector<Assignment>& to, Variable variable, Expression expression);

  Lexer lexer_;
  Token token_;
  Algebra algebra_;
  const QuerySource& source_;
  std::map<std::string, std::string> prefixes_;  // Declared or used.
  std::map<std::string, Variable> names_;
  std::set<std::string> looked_at_;

  // A label stands for one variable, and only within one basic graph pattern.
  struct Label {
    Variable variable;
    size_t block;
  };
  std::map<std::string, Label> labels_;
  size_t block_ = 0;
  size_t blocks_ = 0;
  VariableSet blank_nodes_;

  bool in_template_ = false;
  Select* aggregating_ = nullptr;  // Null where no aggregate may stand.
  size_t nesting_ = 0;
  size_t patterns_ = 0;
  size_t terms_ = 0;
};

}  // namespace ingot::sparql
