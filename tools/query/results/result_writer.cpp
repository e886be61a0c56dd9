#include "tools/query/results/result_writer.h"

#include "base/error.h"
#include "base/units.h"
#include "format/syntax/factories.h"
#include "tools/query/results/serializers.h"

namespace ingot {
namespace {

using Write = std::function<void(std::string_view)>;

constexpr size_t kWriteBytes = 64 * kKiB;

class BufferedSink : public ResultSink {
 protected:
  explicit BufferedSink(Write write) : write_(std::move(write)) {}

  void FlushIfAtLeast(size_t min_bytes) {
    if (out_.size() < min_bytes) return;
    write_(out_);
    out_.clear();
    if (out_.capacity() > kMiB) out_.shrink_to_fit();  // A large result has grown the buffer.
  }

  std::string out_;

 private:
  Write write_;
};

class SolutionWriter final : public BufferedSink {
 public:
  SolutionWriter(std::unique_ptr<sparql::SolutionSerializer> serializer, QueryForm form,
                 Write write)
      : BufferedSink(std::move(write)), serializer_(std::move(serializer)), form_(form) {}

  void Begin(const std::vector<std::string>& variables) override {
    if (form_ == QueryForm::kSelect) serializer_->AppendHeader(variables, out_);
    if (ProducesStatements(form_)) {
      serializer_->AppendHeader({"subject", "predicate", "object"}, out_);
    }
  }

  bool AddSolution(std::span<const std::string_view> terms) override {
    serializer_->AppendSolution(terms, out_);
    FlushIfAtLeast(kWriteBytes);
    return true;
  }

  bool AddStatement(const Statement& statement) override {
    const std::string_view terms[] = {statement.subject, statement.predicate, statement.object};
    return AddSolution(terms);
  }

  void SetBoolean(bool answer) override { serializer_->AppendBoolean(answer, out_); }

  void End() override {
    if (form_ != QueryForm::kAsk) serializer_->AppendFooter(out_);
    FlushIfAtLeast(1);
  }

 private:
  std::unique_ptr<sparql::SolutionSerializer> serializer_;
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
    FlushIfAtLeast(kWriteBytes);
    return true;
  }

  void End() override {
    writer_->WriteFooter(last(), out_);
    FlushIfAtLeast(1);
  }

 private:
  const Statement* last() const { return last_.subject.empty() ? nullptr : &last_; }

  std::unique_ptr<RdfWriter> writer_;
  std::string texts_[4];
  Statement last_;
};

std::unique_ptr<sparql::SolutionSerializer> MakeSerializer(SolutionFormat format,
                                                           const std::vector<Prefix>& prefixes) {
  if (format == SolutionFormat::kJson) return sparql::MakeJsonSerializer();
  if (format == SolutionFormat::kXml) return sparql::MakeXmlSerializer();
  if (format == SolutionFormat::kCsv) return sparql::MakeCsvSerializer();
  if (format == SolutionFormat::kTsv) return sparql::MakeTsvSerializer();
  return sparql::MakeTableSerializer(prefixes);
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
  CHECK(CanRepresent(format, form));
  if (const Syntax* syntax = std::get_if<Syntax>(&format)) {
    return std::make_unique<StatementWriter>(MakeWriter(*syntax, prefixes), std::move(write));
  }
  return std::make_unique<SolutionWriter>(
      MakeSerializer(std::get<SolutionFormat>(format), prefixes), form, std::move(write));
}

}  // namespace ingot
