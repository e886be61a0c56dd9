// The routes for the web page, whose files the build embeds from page/.

#include <fmt/core.h>

#include "format/syntax/common/quote.h"
#include "tools/serve/routes.h"

namespace ingot::serve {
namespace {

// The page may load only from this server. Inline scripts and markup from strings are forbidden.
constexpr char kContentSecurityPolicy[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'";

std::string ContentTypeOfFile(std::string_view name) {
  if (name.ends_with(".svg")) return "image/svg+xml";
  return fmt::format("text/{}; charset=utf-8", name.ends_with(".js")    ? "javascript"
                                               : name.ends_with(".css") ? "css"
                                                                        : "html");
}

}  // namespace

void GetPageFile(RequestContext& context) {
  const std::string_view name = context.name.empty() ? "index.html" : context.name;
  const std::string_view text = PageFile(name);
  if (text.empty()) {
    throw http::HttpError(http::kNotFound, fmt::format("The page has no file {}.", Quoted(name)));
  }
  context.response.SetHeader("Content-Type", ContentTypeOfFile(name));
  context.response.SetHeader("Content-Security-Policy", kContentSecurityPolicy);
  context.response.SetHeader("Referrer-Policy", "no-referrer");
  context.response.Write(text);
}

}  // namespace ingot::serve
