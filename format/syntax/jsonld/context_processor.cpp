// "Context Processing Algorithm" of JSON-LD 1.1.

#include "format/syntax/jsonld/context_processor.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/iri.h"
#include "format/syntax/jsonld/json_parser.h"
#include "format/syntax/jsonld/term_definer.h"
#include "format/syntax/quote.h"

namespace ingot::jsonld {
namespace {

constexpr uint64_t kMaxRememberedBytes = 3 * kMiB;
constexpr uint64_t kAppliedBytes = 512;
// The caller's, the key, and the remembered key.
constexpr uint64_t kCopiesOfContextText = 3;

std::string UrlOf(std::string_view reference, std::string_view base) {
  return IsAbsoluteIri(base) ? ResolveIri(base, reference) : std::string(reference);
}

void SetBase(Context& result, const Json& base) {
  if (base.is_null()) return result.base.clear();
  if (!base.is_string() || (!IsAbsoluteIri(base.text) && result.base.empty())) {
    ThrowInvalid("invalid base IRI", base.text);
  }
  result.base = ResolveIri(result.base, base.text);
}

void SetVocab(Context& result, const Json& vocab) {
  if (vocab.is_null()) return result.vocab.reset();
  auto iri = vocab.is_string() ? result.Expand(vocab.text, Relative::kToVocabOrBase) : std::nullopt;
  if (!iri || IsKeyword(*iri)) ThrowInvalid("invalid vocab mapping", vocab.text);
  result.vocab = std::move(iri);
}

void SetDefaults(Context& result, const Members& members, bool is_remote) {
  const auto find = [&](std::string_view key) {
    const auto found = members.find(key);
    return found == members.end() ? nullptr : found->second;
  };
  if (const Json* base = find("@base"); base != nullptr && !is_remote) SetBase(result, *base);
  if (const Json* vocab = find("@vocab")) SetVocab(result, *vocab);
  if (const Json* language = find("@language")) {
    result.language = LanguageOf(*language, "invalid default language");
  }
  if (const Json* direction = find("@direction")) result.direction = DirectionOf(*direction);
  if (const Json* propagate = find("@propagate");
      propagate != nullptr && !propagate->is_boolean()) {
    ThrowInvalid("invalid @propagate value", propagate->text);
  }
}

}  // namespace

ContextRef ContextProcessor::Initial() const {
  return std::make_shared<Context>(Context{.base = limits_.options().base});
}

ContextRef ContextProcessor::Apply(const ContextRef& active, const LocalContext& local,
                                   Scope scope) {
  limits_.memory().Reserve(Held::kJsonContextText, kCopiesOfContextText * local.json.size());
  const auto address = reinterpret_cast<uintptr_t>(active.get());
  key_.assign(reinterpret_cast<const char*>(&address), sizeof(address));
  key_.append(1, static_cast<char>(scope)).append(local.base_url).append(" ").append(local.json);
  if (const auto found = applied_.find(key_); found != applied_.end()) return found->second.result;

  if (applied_bytes_ > kMaxRememberedBytes) {
    applied_.clear();
    applied_bytes_ = 0;
  }
  const uint64_t bytes_before = live_bytes_;
  auto result = std::make_shared<Context>(*active);
  open_urls_.clear();
  ProcessText(*result, local.json,
              {.base_url = local.base_url,
               .overrides_protected = scope == Scope::kProperty,
               .propagates = scope != Scope::kType});
  // A context's own strings are charged to its terms, which live as long as it does.
  auto terms = std::make_shared<Terms>(result->terms, live_bytes_);
  terms->Charge(kAppliedBytes + result->base.size() + result->vocab.value_or("").size() +
                result->language.size());
  result->terms = std::move(terms);
  limits_.memory().Reserve(Held::kJsonContexts, live_bytes_);
  applied_bytes_ += key_.size() + live_bytes_ - bytes_before;
  applied_.emplace(key_, Applied{active, result});
  return result;
}

void ContextProcessor::ProcessText(Context& result, std::string_view json, const Call& call) {
  MemorySource source(json);
  JsonStore store(Held::kJsonContextText, kCopiesOfContextText * json.size());
  Process(result, JsonParser(source, limits_).ParseValue(store), call);
}

void ContextProcessor::Process(Context& result, const Json& local, Call call) {
  if (++call.depth > kMaxContextDepth) ThrowContextTooDeep();
  if (const Json* propagate = local.is_object() ? local.Find("@propagate") : nullptr) {
    call.propagates = propagate->is_true();
  }
  if (!call.propagates && !result.previous) result.previous = std::make_shared<Context>(result);
  for (const Json& context : AsArray(local)) {
    if (context.is_object()) {
      ProcessObject(result, context, call);
    } else if (context.is_string()) {
      ProcessRemote(result, context.text, call);
    } else if (!context.is_null()) {
      ThrowInvalid("invalid local context", JsonExcerpt(context));
    } else if (!call.overrides_protected && result.terms && result.terms->has_protected()) {
      ThrowInvalid("invalid context nullification: there are protected terms");
    } else {
      result = {.base = limits_.options().base,
                .previous = call.propagates ? nullptr : result.previous};
    }
  }
}

void ContextProcessor::ProcessRemote(Context& result, std::string_view reference, Call call) {
  const std::string url = UrlOf(reference, call.base_url);
  if (std::ranges::count(open_urls_, url) > 0) {
    if (call.only_validates) return;
    ThrowInvalid("context overflow: this context names itself", url);
  }
  call.base_url = url;
  call.is_remote = true;
  open_urls_.push_back(url);
  WithRemote(url, [&](const Json& context) { Process(result, context, call); });
  open_urls_.pop_back();
}

void ContextProcessor::WithRemote(const std::string& url,
                                  const std::function<void(const Json&)>& use) const {
  const auto& find = limits_.options().find_context;
  const std::optional<std::string> text = find ? find(url) : std::nullopt;
  if (!text) {
    throw BadInput{
        "remote context",
        fmt::format("the context {} is remote, and Ingot never fetches one", Quoted(url)),
        fmt::format("Download it, and add --context {}=FILE", Shortened(url)), true};
  }
  MemorySource source(std::string_view(*text).substr(text->starts_with("\xEF\xBB\xBF") ? 3 : 0));
  JsonStore store(Held::kJsonContextText, text->size());
  JsonParser parser(source, limits_);
  const Json* document = nullptr;
  try {
    document = &parser.ParseValue(store);
    if (parser.Peek() != JsonParser::kEnd) parser.ThrowExpected("the end of the file");
  } catch (BadInput& fault) {
    fault.message = fmt::format("line {} of the context {}: {}", parser.position().line,
                                Quoted(url), fault.message);
    fault.fatal = true;
    throw;
  }
  const Json* context = document->is_object() ? document->Find("@context") : nullptr;
  if (context == nullptr) ThrowInvalid("invalid remote context, with no \"@context\" in it", url);
  use(*context);
}

void ContextProcessor::ProcessObject(Context& result, const Json& object, const Call& call) {
  const auto define = [&](const Json* imported) {
    Members members;
    if (imported != nullptr) {
      for (const Json& member : Children(*imported)) members[member.key] = &member;
    }
    for (const Json& member : Children(object)) members[member.key] = &member;
    SetDefaults(result, members, call.is_remote);
    const auto terms = std::make_shared<Terms>(result.terms, live_bytes_);
    result.terms = terms;
    const auto validate = [&](const Json& scoped) {
      Context trial = result;
      Process(trial, scoped,
              {.base_url = call.base_url,
               .overrides_protected = true,
               .only_validates = true,
               .depth = call.depth});
    };
    const auto check_size = [&] { limits_.memory().Reserve(Held::kJsonContexts, live_bytes_); };
    DefineTerms(
        {members, result, *terms, call.base_url, call.overrides_protected, validate, check_size});
  };

  if (const Json* version = object.Find("@version")) {
    if (version->type != Json::Type::kNumber || DoubleForm(version->text) != "1.1E0") {
      ThrowInvalid("invalid @version value", version->text);
    }
  }
  const Json* import = object.Find("@import");
  if (import == nullptr) return define(nullptr);
  if (!import->is_string()) ThrowInvalid("invalid @import value", JsonExcerpt(*import));
  WithRemote(UrlOf(import->text, call.base_url), [&](const Json& imported) {
    if (!imported.is_object()) ThrowInvalid("invalid remote context", import->text);
    if (imported.Find("@import") != nullptr) {
      ThrowInvalid("invalid context entry: an imported context imports another", import->text);
    }
    define(&imported);
  });
}

}  // namespace ingot::jsonld
