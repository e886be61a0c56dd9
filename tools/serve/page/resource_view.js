// The Description tab: the statements that contain an IRI or a blank node, by position.

import { box, element, asyncBox, faint, pageUrl } from "./dom.js";
import { QUAD_FORMATS, cell, downloads, emptyBox, table } from "./tables.js";
import { isLabelProperty, localName, toNTriples, fromNTriples } from "./terms.js";

const FETCHED_ROWS = 400;
const ORDER = new Intl.Collator("en", { numeric: true });
// `parameter` names the position in a request to /statements. In `triple`, ?it is the resource and
// each other variable is a column.
const POSITIONS = [
  { title: "Properties", parameter: "subj", triple: "?it ?property ?value" },
  { title: "Referred to by", parameter: "obj", triple: "?subject ?property ?it" },
  { title: "Used as a property", parameter: "pred", triple: "?subject ?it ?value" },
  { title: "In this graph", parameter: "context", triple: "?subject ?property ?value" },
];

const columnsOf = (position) => position.triple.split(" ").filter((word) => word !== "?it");

function queryFor(position) {
  const where =
    position.parameter === "context"
      ? `GRAPH ?it { ${position.triple} }`
      : `{ GRAPH ?graph { ${position.triple} } }\n  UNION { ${position.triple} }`;
  return `SELECT ${columnsOf(position).join(" ")} ?graph WHERE {\n  ${where}\n}`;
}

// Groups the rows by triple, and lists the named graphs that contain each one.
function groupByTriple(rows) {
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

function section({ repository, renderer }, resource, position, { rows, truncated }) {
  const entries = groupByTriple(rows.slice(0, FETCHED_ROWS));
  const withGraphs = entries.some((entry) => entry.graphs.length > 0);
  const titles = columnsOf(position).map((name) => name.slice(1));
  if (withGraphs) titles.push("graph");
  const cellsOf = ({ terms: [first, ...others], graphs }, i) => [
    JSON.stringify(first) === JSON.stringify(entries[i - 1]?.terms[0])
      ? cell("continued")
      : cell("", renderer.show(first)),
    ...others.map((term) => cell("", renderer.show(term))),
    withGraphs && cell("", graphs.map((graph) => box("", renderer.show(graph)))),
  ];
  const heading = box("row", element("h3", {}, position.title));
  if (truncated || rows.length > FETCHED_ROWS) {
    heading.append(faint(`Only the first ${entries.length} are shown.`));
  }
  if (resource.type === "uri") {
    const where =
      position.parameter === "context" ? `GRAPH ?it { ${position.triple} }` : position.triple;
    const query = `SELECT * WHERE {\n  ${where.replace("?it", () => toNTriples(resource))}\n}`;
    heading.append(element("a", { href: pageUrl(repository, { query }) }, "Open as a query"));
  }
  const pattern = { [position.parameter]: toNTriples(resource) };
  const links = downloads(repository, "/statements", pattern, QUAD_FORMATS);
  const body = table("tall", titles.map((title) => [title]), entries.map(cellsOf));
  return element("section", { className: "stack" }, box("row apart", heading, links), body);
}

// Chooses a label, preferring the user's language and then one without a language tag.
function chooseLabel(properties) {
  const texts = properties
    .filter(([property, value]) => isLabelProperty(property.value) && value.type === "literal")
    .map(([, value]) => value);
  const inLanguage = (tag) => texts.find((text) => (text["xml:lang"] ?? "").split("-")[0] === tag);
  return (inLanguage(navigator.language.split("-")[0]) ?? inLanguage("") ?? texts[0])?.value;
}

export function resourceView(context) {
  const { repository, state, signal } = context;
  const resource = fromNTriples(state.get("resource"));
  const blank = resource.type === "bnode";
  const title = element("h2", { dir: "auto" }, blank ? "A blank node" : localName(resource.value));
  const address = box("row", element("code", {}, blank ? toNTriples(resource) : resource.value));
  if (!blank && /^https?:\/\//i.test(resource.value)) {
    const link = { href: resource.value, target: "_blank", rel: "noopener noreferrer" };
    address.append(element("a", link, "Open on the web"));
  }

  const describe = async () => {
    const parameters = { $it: toNTriples(resource), limit: FETCHED_ROWS + 1 };
    const ask = (position) =>
      position.parameter === "context" && !(repository.graphs > 0)
        ? { rows: [] }
        : repository.query(queryFor(position), parameters, signal);
    const found = await Promise.all(POSITIONS.map(ask));
    title.textContent = chooseLabel(found[0].rows)?.slice(0, 200) || title.textContent;
    const sections = POSITIONS.flatMap((position, i) =>
      found[i].rows.length > 0 ? [section(context, resource, position, found[i])] : [],
    );
    return sections.length > 0 ? box("stack loose", sections) : emptyBox("No statements found.");
  };
  return box("stack loose", box("", title, address), asyncBox(describe()));
}
