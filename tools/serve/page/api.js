// Talks to the server. All addresses are relative, so the page works under a proxy's path too.

const RESULTS = "application/sparql-results+json";
// The page's own queries must not keep a large repository busy.
const OWN_TIMEOUT_SECONDS = 10;

// Gives the response if it is a success, and otherwise throws the server's message.
export async function request(url, options = {}) {
  let response;
  try {
    response = await fetch(url, options);
  } catch (error) {
    throw error.name === "AbortError" ? error : new Error("The server can't be reached.");
  }
  if (!response.ok) throw new Error(await response.text());
  return response;
}

// The server ends a result that fails half-way with its cause, and cuts the connection.
async function wholeText(response) {
  let text = "";
  const decoder = new TextDecoder();
  const reader = response.body.getReader();
  try {
    for (let piece; !(piece = await reader.read()).done; ) {
      text += decoder.decode(piece.value, { stream: true });
    }
  } catch (error) {
    if (error.name === "AbortError") throw error;
    const cause = /\n"ERROR: ([^"]*)$/.exec(text.slice(-4000));
    throw new Error(cause ? cause[1] : "The result is incomplete: the connection was cut.");
  }
  return text;
}

// Each row is an array of terms, in the order of `variables`.
async function readResult(response) {
  const { head, results, boolean } = JSON.parse(await wholeText(response));
  const variables = head.vars ?? [];
  const rowOf = (binding) =>
    variables.map((name) => (Object.hasOwn(binding, name) ? binding[name] : undefined));
  const header = (name) => response.headers.get(name) ?? "";
  return {
    variables,
    boolean,
    rows: results?.bindings.map(rowOf) ?? [],
    truncated: header("Ingot-Truncated") === "true",
    warnings: header("Ingot-Warnings").split(", ").filter(Boolean).map(decodeURIComponent),
  };
}

async function listing(url, signal) {
  return readResult(await request(url, { headers: { Accept: RESULTS }, signal }));
}

export class Repository {
  #remembered = new Map();

  constructor(facts) {
    Object.assign(this, facts);
    this.path = `repositories/${encodeURIComponent(this.id)}`;
  }

  url(route = "", parameters = {}) {
    return `${this.path}${route}?${new URLSearchParams(parameters)}`;
  }

  post(parameters, signal) {
    const body = new URLSearchParams(parameters);
    return request(this.path, { method: "POST", headers: { Accept: RESULTS }, body, signal });
  }

  async query(query, parameters, signal) {
    return readResult(await this.post({ query, ...parameters }, signal));
  }

  // The rows of one of the page's own queries.
  async ask(query) {
    return (await this.query(query, { timeout: OWN_TIMEOUT_SECONDS })).rows;
  }

  // What `compute` gave the first time that it succeeded.
  remember(name, compute) {
    if (!this.#remembered.has(name)) {
      const promise = compute();
      promise.catch(() => this.#remembered.delete(name));
      this.#remembered.set(name, promise);
    }
    return this.#remembered.get(name);
  }

  // Pairs of a prefix and its namespace.
  prefixes() {
    return this.remember("prefixes", async () =>
      (await listing(`${this.path}/namespaces`)).rows.map((row) => row.map((term) => term.value)),
    );
  }

  // These two give rows of a term and its count, the largest first.
  predicates() {
    return this.remember("predicates", async () => (await listing(`${this.path}/predicates`)).rows);
  }

  classes() {
    return this.remember("classes", () =>
      this.ask(`SELECT ?class (COUNT(*) AS ?n) { ?s a ?class }
        GROUP BY ?class ORDER BY DESC(?n) ?class LIMIT 100`),
    );
  }
}

export async function listRepositories() {
  const { variables, rows } = await listing("repositories");
  return rows.map(
    (row) => new Repository(Object.fromEntries(row.map((term, i) => [variables[i], term.value]))),
  );
}
