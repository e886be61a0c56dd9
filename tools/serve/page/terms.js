// Renders RDF terms, which are given as the objects of SPARQL JSON results.

import { element, pageUrl } from "./dom.js";

export const RDF_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";
const XSD = "http://www.w3.org/2001/XMLSchema#";
const KNOWN_PREFIXES = [
  ["rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"],
  ["rdfs", "http://www.w3.org/2000/01/rdf-schema#"],
  ["owl", "http://www.w3.org/2002/07/owl#"],
  ["skos", "http://www.w3.org/2004/02/skos/core#"],
  ["dct", "http://purl.org/dc/terms/"],
  ["foaf", "http://xmlns.com/foaf/0.1/"],
  ["xsd", XSD],
];
const NUMBER_TYPES = new Set(["integer", "decimal", "double"].map((name) => XSD + name));
const SHOWN_CHARACTERS = 400;
const UNBROKEN_CHARACTERS = 32;

export function localName(iri) {
  const end = iri.length - 2; // A trailing slash is part of the local name.
  return iri.slice(Math.max(...[..."/#:"].map((sign) => iri.lastIndexOf(sign, end))) + 1);
}

export function isNumber(term) {
  return NUMBER_TYPES.has(term.datatype) && /^[-+.\deE]{1,40}$/.test(term.value);
}

// Whether a property probably provides labels, in any vocabulary.
export function isLabelProperty(iri) {
  return /^(preflabel|label|name|title)$/i.test(localName(iri));
}

// toNTriples and fromNTriples convert an IRI or a blank node to and from N-Triples syntax.
export function toNTriples(term) {
  return term.type === "bnode" ? `_:${term.value}` : `<${term.value}>`;
}

export function fromNTriples(text) {
  if (text.startsWith("_:")) return { type: "bnode", value: text.slice(2) };
  return { type: "uri", value: text.replace(/^<(.*)>$/s, "$1") };
}

// Renders the terms of one repository, abbreviated with its prefixes.
export class TermRenderer {
  #repository;
  #prefixes = new Map(); // By namespace.

  // If two `prefixes` have the same name or the same namespace, the first is used.
  constructor(repository, prefixes) {
    this.#repository = repository;
    const taken = new Set();
    for (const [prefix, namespace] of [...prefixes, ...KNOWN_PREFIXES]) {
      if (taken.has(prefix) || !/^([A-Za-z][\w-]*)?$/.test(prefix)) continue;
      taken.add(prefix);
      if (!this.#prefixes.has(namespace)) this.#prefixes.set(namespace, prefix);
    }
  }

  // The prefix is undefined if the namespace has none.
  split(iri) {
    const local = localName(iri);
    const namespace = iri.slice(0, iri.length - local.length);
    return { prefix: this.#prefixes.get(namespace), namespace, local };
  }

  short(iri) {
    const { prefix, local } = this.split(iri);
    return prefix === undefined ? iri : `${prefix}:${local}`;
  }

  // Returns the element for a term. An IRI links to its description, never to its own address.
  show(term) {
    if (!term) return "";
    if (term.type === "literal") return this.#literal(term);
    if (term.type === "triple") {
      const { subject, predicate, object } = term.value;
      const parts = [subject, predicate, object].flatMap((part) => [this.show(part), " "]);
      return element("span", {}, "<<( ", parts, ")>>");
    }
    const href = pageUrl(this.#repository, { resource: toNTriples(term) });
    if (term.type === "bnode") return element("a", { className: "blank", href }, toNTriples(term));
    const { prefix, namespace, local } = this.split(term.value);
    const start = prefix === undefined ? namespace : `${prefix}:`;
    const parts = [element("span", { className: "namespace" }, element("bdi", {}, start)), local];
    const className = local.length <= UNBROKEN_CHARACTERS ? "iri unbroken" : "iri";
    return element("a", { className, href, title: term.value }, parts);
  }

  #literal(term) {
    const text = element("bdi", { className: "literal" }, term.value);
    if (term["its:dir"]) text.dir = term["its:dir"];
    if (term["xml:lang"]) text.lang = term["xml:lang"];
    const shown = element("span", { title: term.datatype ?? "" }, text);
    if (term.value === "") shown.append(element("span", { className: "faint" }, '""'));
    if (term.value.length > SHOWN_CHARACTERS) {
      text.textContent = term.value.slice(0, SHOWN_CHARACTERS).replace(/[\ud800-\udbff]$/, "");
      const more = element("button", { className: "inline", type: "button" }, "… show all");
      more.onclick = () => {
        text.textContent = term.value;
        more.remove();
      };
      shown.append(more);
    }
    const language = [term["xml:lang"], term["its:dir"]].filter(Boolean).join("--");
    const datatype = term.datatype && !isNumber(term) ? this.short(term.datatype) : "";
    const tag = language ? `@${language}` : datatype;
    if (tag) shown.append(element("span", { className: "tag" }, tag));
    return shown;
  }
}
