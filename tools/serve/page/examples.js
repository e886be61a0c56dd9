// Generates example queries from a repository's data. Each example is a [title, query] pair.

import { RDF_TYPE, isLabelProperty, localName } from "./terms.js";

export const FIRST_QUERY = "SELECT * WHERE {\n  ?subject ?predicate ?object\n}\nLIMIT 100";

// Calls `write` with a function that abbreviates an IRI, and prepends the prefixes that were used.
function withPrefixes(renderer, write) {
  const declarations = new Set();
  const body = write((iri) => {
    const { prefix, namespace, local } = renderer.split(iri);
    if (prefix === undefined || !/^\w[\w-]*$/.test(local)) return `<${iri}>`;
    declarations.add(`PREFIX ${prefix}: <${namespace}>\n`);
    return `${prefix}:${local}`;
  });
  return [...declarations].sort().join("") + body;
}

function variableFor(iri, taken) {
  let name = localName(iri).replace(/\W/g, "").slice(0, 24) || "value";
  while (taken.has(name)) name += "_";
  taken.add(name);
  return `?${name}`;
}

function countQuery(variable, count, pattern) {
  return `SELECT ?${variable} (COUNT(*) AS ?${count}) WHERE {\n  ${pattern}\n}
GROUP BY ?${variable}\nORDER BY DESC(?${count})\nLIMIT 100`;
}

const irisIn = (rows) => rows.filter(([term]) => term.type === "uri").map(([term]) => term.value);

async function classExamples(repository, renderer) {
  const classes = irisIn(await repository.classes());
  // Classes from W3C vocabularies make less useful examples than the data's own.
  const type = classes.find((iri) => !iri.startsWith("http://www.w3.org/")) ?? classes[0];
  if (!type) return [];
  const properties = irisIn(
    await repository.select(`SELECT ?p { { SELECT ?s { ?s a <${type}> } LIMIT 50 }
      ?s ?p ?o FILTER(?p != <${RDF_TYPE}>) } GROUP BY ?p
      ORDER BY DESC(COUNT(DISTINCT ?s)) COUNT(*) ?p LIMIT 3`),
  );
  const instances = withPrefixes(renderer, (name) => {
    const taken = new Set(["instance"]);
    const lines = properties.map(
      (iri) => `  OPTIONAL { ?instance ${name(iri)} ${variableFor(iri, taken)} }\n`,
    );
    return `SELECT * WHERE {\n  ?instance a ${name(type)} .\n${lines.join("")}}\nLIMIT 100`;
  });
  return [
    ["Classes by size", countQuery("class", "instances", "?instance a ?class")],
    [`Instances of ${localName(type)}`, instances],
  ];
}

async function linkExamples(repository, renderer) {
  for (const link of irisIn(await repository.predicates()).slice(0, 12)) {
    if (link === RDF_TYPE) continue;
    const rows = await repository.select(`SELECT ?s ?o { ?s <${link}> ?o } LIMIT 1`);
    const [subject, object] = rows[0] ?? [];
    if (subject?.type !== "uri" || object.type !== "uri") continue;
    const targets = (name) => countQuery("target", "links", `?source ${name(link)} ?target`);
    return [
      [`Top targets of ${localName(link)}`, withPrefixes(renderer, targets)],
      ["Describe a resource", withPrefixes(renderer, (name) => `DESCRIBE ${name(subject.value)}`)],
    ];
  }
  return [];
}

async function searchExamples(repository, renderer) {
  const label = irisIn(await repository.predicates()).find(isLabelProperty);
  if (!label) return [];
  const rows = await repository.select(`SELECT ?o { ?s <${label}> ?o } LIMIT 20`);
  const texts = rows.filter(([term]) => term.type === "literal").map(([term]) => term.value);
  const word = /\p{L}{3,16}/u.exec(texts.join(" "))?.[0];
  if (!word) return [];
  const search = (name) => `SELECT * WHERE {\n  ?resource ${name(label)} ?text
  FILTER REGEX(?text, "${word}", "i")\n}\nLIMIT 100`;
  return [[`Search for “${word}”`, withPrefixes(renderer, search)]];
}

// Examples are omitted if the queries that generate them fail or time out.
export function examplesFor(repository, renderer) {
  return repository.cached("examples", async () => {
    const kinds = [classExamples, linkExamples, searchExamples];
    const pending = kinds.map((find) => find(repository, renderer).catch(() => []));
    const found = await Promise.all(pending);
    const graphs = countQuery("graph", "statements", "GRAPH ?graph { ?s ?p ?o }");
    if (repository.graphs > 0) found.push([["Graphs by size", graphs]]);
    return [["Some statements", FIRST_QUERY], ...found.flat()];
  });
}
