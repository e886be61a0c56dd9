#include "tools/query/results.h"

#include "base/error.h"
#include "base/units.h"
#include "format/syntax/factories.h"
#include "tools/query/results/layouts.h"

namespace ingot {
namespace {

using Write = std::function<void(std::string_view)>;

constexpr size_t kWriteBytes = 64 * kKiB;

class BufferedSink : public ResultSink {
 protected:
  explicit BufferedSink(Write write) : write_(std::move(write)) {}

  void WriteFrom(size_t least_bytes) {
    if (out_.size() < least_bytes) return;
    write_(out_);
    out_.clear();
    if (out_.capacity() > kMiB) out_.shrink_to_fit();  // After a large result.
  }

  std::string out_;

 private:
  Write write_;
};

class SolutionWriter final : public BufferedSink {
 public:
  SolutionWriter(std::unique_ptr<sparql::Layout> layout, QueryForm form, Write write)
      : BufferedSink(std::move(write)), layout_(std::move(layout)), form_(form) {}

  void Begin(const std::vector<std::string>& variables) override {
    if (form_ == QueryForm::kSelect) layout_->Head(variables, out_);
    if (GivesStatements(form_)) layout_->Head({"subject", "predicate", "object"}, out_);
  }

  bool AddSolution(std::span<const std::string_view> terms) override {
    layout_->Solution(terms, out_);
    WriteFrom(kWriteBytes);
    return true;
  }

  bool AddStatement(const Statement& statement) override {
    const std::string_view terms[] = {statement.subject, statement.predicate, statement.object};
    return AddSolution(terms);
  }

  void SetBoolean(bool answer) override { layout_->Boolean(answer, out_); }

  void End() override {
    if (form_ != QueryForm::kAsk) layout_->Tail(out_);
    WriteFrom(1);
  }

 private:
  std::unique_ptr<sparql::Layout> layout_;
  QueryForm form_;
};

class StatementWriter final : public BufferedSink {
 public:
  StatementWriter(std::unique_ptr<RdfWriter> writer, Write write)
      : BufferedSink(std::move(write)), writer_(std::move(writer)) {}

  void Begin(const std::vector<std::string>& /*variables*/) override { writer_->WriteHeader(out_); }

  bool AddStatement(const Statement& statement) override {
    writer_->WriteStatements(last(), {&statement, 1}, out_);
    last_ = {texts_[0] = statement.subject, texts_[1] = statement.predicate,
             texts_[2] = statement.object, texts_[3] = statement.graph};
    WriteFrom(kWriteBytes);
    return true;
  }

  void End() override {
    writer_->WriteFooter(last(), out_);
    WriteFrom(1);
  }

 private:
  const Statement* last() const { return last_.subject.empty() ? nullptr : &last_; }

  std::unique_ptr<RdfWriter> writer_;
  std::string texts_[4];
  Statement last_;
};

std::unique_ptr<sparql::Layout> MakeLayout(SolutionFormat format,
                                           const std::vector<Prefix>& prefixes) {
  switch (format) {
    case SolutionFormat::kJson:
      return sparql::MakeJsonLayout();
    case SolutionFormat::kXml:
      return sparql::MakeXmlLayout();
    case SolutionFormat::kCsv:
      return sparql::MakeCsvLayout();
    case SolutionFormat::kTsv:
      return sparql::MakeTsvLayout();
    default:
      return sparql::MakeTableLayout(prefixes);
  }
}

}  // namespace

std::optional<ResultFormat> ResultFormatNamed(std::string_view name) {
  static constexpr std::string_view kNames[] = {"table", "json", "xml", "csv", "tsv"};
  for (size_t i = 0; i < std::size(kNames); ++i) {
    if (name == kNames[i]) return static_cast<SolutionFormat>(i);
  }
  return SyntaxNamed(name);
}

std::unique_ptr<ResultSink> MakeResultWriter(ResultFormat format, QueryForm form,
                                             const std::vector<Prefix>& prefixes, Write write) {
  CHECK(CanHold(format, form));
  if (const Syntax* syntax = std::get_if<Syntax>(&format)) {
    return std::make_unique<StatementWriter>(MakeWriter(*syntax, prefixes), std::move(write));
  }
  return std::make_unique<SolutionWriter>(MakeLayout(std::get<SolutionFormat>(format), prefixes),
                                          form, std::move(write));
}

}  // namespace ingot
