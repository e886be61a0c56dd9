#pragma once

// Parses the text of a SPARQL query into an Algebra.

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "tools/query/common/query_options.h"
#include "tools/query/syntax/algebra.h"
#include "tools/query/syntax/lexer.h"

namespace ingot::sparql {

// A recursive-descent parser for one query. The methods are named after the productions of the
// grammar, and are grouped below by the file that defines them. Throws LocatedError.
class Parser {
 public:
  Parser(std::string_view text, const QuerySource& source);

  Algebra Parse() &&;

 private:
  // Counts one level of nesting during its lifetime.
  class NestingGuard {
   public:
    explicit NestingGuard(Parser& parser);
    ~NestingGuard() { --parser_.nesting_; }

   private:
    Parser& parser_;
  };

  struct Path {
    enum class Kind { kLink, kNoneOf, kInverse, kSequence, kAlternative, kClosure };
    Kind kind = Kind::kLink;
    Node link;
    std::vector<Path> parts;
    char modifier = 0;  // For a closure: '*', '+' or '?'.
  };

  // One item of a SELECT clause.
  struct SelectItem {
    size_t offset;
    Variable variable;
    std::optional<Expression> expression;
  };

  // parser.cpp
  Token Advance();
  // `text` is a symbol, or a keyword in lower case.
  bool At(std::string_view text) const;
  bool At(TokenKind kind) const { return token_.kind == kind; }
  bool Accept(std::string_view text);
  void Expect(std::string_view text);
  [[noreturn]] void FailExpecting(std::string_view what) const;
  void CountWithLimit(size_t& counter, size_t limit, std::string_view what) const;
  void ReserveMemory(uint64_t bytes) const;
  void CountTerm(std::string_view term = {});
  Variable NewVariable();
  Variable VariableNamed(const std::string& name);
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
  std::vector<SelectItem> SelectClause(Select& select);
  void Project(Select& select, std::vector<SelectItem> selected);
  void ConstructQuery();
  void DescribeQuery();
  void DatasetClauses();
  void WhereClause(Select& select);
  void AddBindings(Group& group);
  void SolutionModifier(Select& select);
  void GroupCondition(Select& select);
  void LimitOffsetClauses(Select& select);

  // parse_patterns.cpp
  // Appends the parsed elements to those already in `group`.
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
  // Parses a PathAlternative or a PathSequence, depending on `kind`.
  Path PathList(Path::Kind kind = Path::Kind::kAlternative);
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
  // Returns true the first time that it sees `text`, until the limit on warnings is reached.
  bool ShouldCheck(const std::string& text);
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
  std::map<std::string, std::string> prefixes_;  // The prefixes declared or used so far.
  std::map<std::string, Variable> names_;
  std::set<std::string> checked_;

  // A blank node label stands for one variable, and may occur in only one basic graph pattern.
  struct Label {
    Variable variable;
    size_t basic_pattern;
  };
  std::map<std::string, Label> labels_;
  size_t basic_pattern_ = 0;
  size_t basic_patterns_ = 0;
  VariableSet blank_nodes_;

  bool in_template_ = false;
  Select* aggregate_target_ = nullptr;  // Receives aggregates. Null where they are not allowed.
  size_t nesting_ = 0;
  size_t patterns_ = 0;
  size_t terms_ = 0;
};

}  // namespace ingot::sparql
