#include "tools/serve/request_context.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

namespace ingot::serve {

void SendText(RequestContext& context, std::string_view text) {
  context.response.SetHeader("Content-Type", http::kPlainText);
  context.response.Write(text);
}

void SetDownloadHeader(RequestContext& context, std::string_view extension) {
  if (!context.request.BoolParameter("download", false)) return;
  const std::string name =
      context.repository != nullptr ? context.repository->id() : "repositories";
  context.response.SetHeader(
      "Content-Disposition",
      fmt::format("attachment; filename*=UTF-8''{}.{}", http::PercentEncoded(name), extension));
}

std::unique_ptr<ResultSink> BeginResults(RequestContext& context, const MediaType& type,
                                         QueryForm form, const std::vector<Prefix>& prefixes) {
  context.response.SetHeader("Content-Type", type.WithCharset());
  SetDownloadHeader(context, type.extension);
  const bool bare_boolean = type.name == kBooleanType;
  return MakeResultWriter(
      type.format, form, prefixes, [&context, bare_boolean](std::string_view bytes) {
        context.response.Write(bare_boolean ? bytes.substr(0, bytes.find('\n')) : bytes);
      });
}

double QueryTimeoutSeconds(const RequestContext& context) {
  // Zero means that there is no limit.
  const auto min_limit = [](double a, double b) { return a > 0 && b > 0 ? std::min(a, b) : a + b; };
  const std::string setting(ImageSetting(*context.image, "query-timeout"));
  const double configured =
      min_limit(context.server.options.timeout_seconds, std::strtod(setting.c_str(), nullptr));
  return min_limit(configured > 0 ? configured : kDefaultTimeoutSeconds,
                   context.request.SecondsParameter("timeout").value_or(0));
}

}  // namespace ingot::serve
