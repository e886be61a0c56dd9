// Example queries, drawn from what a repository holds. Each is a title and a query.

import { RDF_TYPE, isNaming, localName } from "./terms.js";

export const FIRST_QUERY = "SELECT * WHERE {\n  ?subject ?predicate ?object\n}\nLIMIT 100";

// `write` gets a function that spells an IRI. The prefixes which that used are declared.
function withPrefixes(names, write) {
  const declarations = new Set();
  const body = write((iri) => {
    const { prefix, namespace, local } = names.split(iri);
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

function counting(variable, count, pattern) {
  return `SELECT ?${variable} (COUNT(*) AS ?${count}) WHERE {\n  ${pattern}\n}
GROUP BY ?${variable}\nORDER BY DESC(?${count})\nLIMIT 100`;
}

const irisIn = (rows) => rows.filter(([term]) => term.type === "uri").map(([term]) => term.value);

async function classExamples(repository, names) {
  const classes = irisIn(await repository.classes());
  // The data's own classes say more than those of its schema.
  const type = classes.find((iri) => !iri.startsWith("http://www.w3.org/")) ?? classes[0];
  if (!type) return [];
  const properties = irisIn(
    await repository.ask(`SELECT ?p { { SELECT ?s { ?s a <${type}> } LIMIT 50 }
      ?s ?p ?o FILTER(?p != <${RDF_TYPE}>) } GROUP BY ?p
      ORDER BY DESC(COUNT(DISTINCT ?s)) COUNT(*) ?p LIMIT 3`),
  );
  const instances = withPrefixes(names, (name) => {
    const taken = new Set(["instance"]);
    const lines = properties.map(
      (iri) => `  OPTIONAL { ?instance ${name(iri)} ${variableFor(iri, taken)} }\n`,
    );
    return `SELECT * WHERE {\n  ?instance a ${name(type)} .\n${lines.join("")}}\nLIMIT 100`;
  });
  return [
    ["Classes by size", counting("class", "instances", "?instance a ?class")],
    [`Instances of ${localName(type)}`, instances],
  ];
}

async function linkExamples(repository, names) {
  for (const link of irisIn(await repository.predicates()).slice(0, 12)) {
    if (link === RDF_TYPE) continue;
    const rows = await repository.ask(`SELECT ?s ?o { ?s <${link}> ?o } LIMIT 1`);
    const [subject, object] = rows[0] ?? [];
    if (subject?.type !== "uri" || object.type !== "uri") continue;
    const targets = (name) => counting("target", "links", `?source ${name(link)} ?target`);
    return [
      [`Top targets of ${localName(link)}`, withPrefixes(names, targets)],
      ["Describe a resource", withPrefixes(names, (name) => `DESCRIBE ${name(subject.value)}`)],
    ];
  }
  return [];
}

async function searchExamples(repository, names) {
  const label = irisIn(await repository.predicates()).find(isNaming);
  if (!label) return [];
  const rows = await repository.ask(`SELECT ?o { ?s <${label}> ?o } LIMIT 20`);
  const texts = rows.filter(([term]) => term.type === "literal").map(([term]) => term.value);
  const word = /\p{L}{3,16}/u.exec(texts.join(" "))?.[0];
  if (!word) return [];
  const search = (name) => `SELECT * WHERE {\n  ?resource ${name(label)} ?text
  FILTER REGEX(?text, "${word}", "i")\n}\nLIMIT 100`;
  return [[`Search for “${word}”`, withPrefixes(names, search)]];
}

// Those whose look at the data fails or takes too long are left out.
export function examplesFor(repository, names) {
  return repository.remember("examples", async () => {
    const kinds = [classExamples, linkExamples, searchExamples];
    const found = await Promise.all(kinds.map((find) => find(repository, names).catch(() => [])));
    const graphs = ["Graphs by size", counting("graph", "statements", "GRAPH ?graph { ?s ?p ?o }")];
    if (repository.graphs > 0) found.push([graphs]);
    return [["Some statements", FIRST_QUERY], ...found.flat()];
  });
}
