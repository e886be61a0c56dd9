// The description of an IRI or a blank node: its statements, in each place where it can stand.

import { box, element, eventually, faint, pageUrl } from "./dom.js";
import { QUAD_FORMATS, cell, downloads, emptyBox, table } from "./tables.js";
import { isNaming, localName, spell, unspell } from "./terms.js";

const FETCHED_ROWS = 400;
const ORDER = new Intl.Collator("en", { numeric: true });
// `parameter` is that of /statements. `triple` has ?it for the resource, and a variable for each
// column.
const PLACES = [
  { title: "Properties", parameter: "subj", triple: "?it ?property ?value" },
  { title: "Referred to by", parameter: "obj", triple: "?subject ?property ?it" },
  { title: "Used as a property", parameter: "pred", triple: "?subject ?it ?value" },
  { title: "In this graph", parameter: "context", triple: "?subject ?property ?value" },
];

const columnsOf = (place) => place.triple.split(" ").filter((word) => word !== "?it");

function queryFor(place) {
  const where =
    place.parameter === "context"
      ? `GRAPH ?it { ${place.triple} }`
      : `{ GRAPH ?graph { ${place.triple} } }\n  UNION { ${place.triple} }`;
  return `SELECT ${columnsOf(place).join(" ")} ?graph WHERE {\n  ${where}\n}`;
}

// One entry for each triple, with the named graphs that it is in.
function merged(rows) {
  const entries = new Map();
  for (const row of rows) {
    const terms = row.slice(0, -1);
    const key = JSON.stringify(terms);
    if (!entries.has(key)) entries.set(key, { terms, graphs: [] });
    if (row.at(-1)) entries.get(key).graphs.push(row.at(-1));
  }
  const first = (entry) => JSON.stringify(entry.terms[0].value);
  return [...entries.values()].sort((a, b) => ORDER.compare(first(a), first(b)));
}

function section({ repository, names }, resource, place, { rows, truncated }) {
  const entries = merged(rows.slice(0, FETCHED_ROWS));
  const withGraphs = entries.some((entry) => entry.graphs.length > 0);
  const titles = columnsOf(place).map((name) => name.slice(1));
  if (withGraphs) titles.push("graph");
  const cellsOf = ({ terms: [first, ...others], graphs }, i) => [
    JSON.stringify(first) === JSON.stringify(entries[i - 1]?.terms[0])
      ? cell("continued")
      : cell("", names.show(first)),
    ...others.map((term) => cell("", names.show(term))),
    withGraphs && cell("", graphs.map((graph) => box("", names.show(graph)))),
  ];
  const heading = box("row", element("h3", {}, place.title));
  if (truncated || rows.length > FETCHED_ROWS) {
    heading.append(faint(`Only the first ${entries.length} are shown.`));
  }
  if (resource.type === "uri") {
    const where = place.parameter === "context" ? `GRAPH ?it { ${place.triple} }` : place.triple;
    const query = `SELECT * WHERE {\n  ${where.replace("?it", () => spell(resource))}\n}`;
    heading.append(element("a", { href: pageUrl(repository, { query }) }, "Open as a query"));
  }
  const pattern = { [place.parameter]: spell(resource) };
  const links = downloads(repository, "/statements", pattern, QUAD_FORMATS);
  const body = table("tall", titles.map((title) => [title]), entries.map(cellsOf));
  return element("section", { className: "stack" }, box("row apart", heading, links), body);
}

// A name in the reader's language if there is one, else one without a language, else any.
function nameIn(properties) {
  const texts = properties
    .filter(([property, value]) => isNaming(property.value) && value.type === "literal")
    .map(([, value]) => value);
  const inLanguage = (tag) => texts.find((text) => (text["xml:lang"] ?? "").split("-")[0] === tag);
  return (inLanguage(navigator.language.split("-")[0]) ?? inLanguage("") ?? texts[0])?.value;
}

export function resourceView(context) {
  const { repository, state, signal } = context;
  const resource = unspell(state.get("resource"));
  const blank = resource.type === "bnode";
  const title = element("h2", { dir: "auto" }, blank ? "A blank node" : localName(resource.value));
  const address = box("row", element("code", {}, blank ? spell(resource) : resource.value));
  if (!blank && /^https?:\/\//i.test(resource.value)) {
    const link = { href: resource.value, target: "_blank", rel: "noopener noreferrer" };
    address.append(element("a", link, "Open on the web"));
  }

  const describe = async () => {
    const parameters = { $it: spell(resource), limit: FETCHED_ROWS + 1 };
    const ask = (place) =>
      place.parameter === "context" && !(repository.graphs > 0)
        ? { rows: [] }
        : repository.query(queryFor(place), parameters, signal);
    const found = await Promise.all(PLACES.map(ask));
    title.textContent = nameIn(found[0].rows)?.slice(0, 200) || title.textContent;
    const sections = PLACES.flatMap((place, i) =>
      found[i].rows.length > 0 ? [section(context, resource, place, found[i])] : [],
    );
    return sections.length > 0 ? box("stack loose", sections) : emptyBox("No statement has this.");
  };
  return box("stack loose", box("", title, address), eventually(describe()));
}
