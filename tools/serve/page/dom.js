// Builds elements. Strings become text nodes, so data can never become markup.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat().filter(Boolean));
  return made;
}

export function box(className, ...children) {
  return element("div", { className }, ...children);
}

export function faint(text) {
  return element("span", { className: "faint" }, text);
}

export function errorBox(error) {
  const text = error.message.replace(/^MALFORMED QUERY: /, "").trimEnd();
  // A caret points at the right place only if the lines are not wrapped.
  const className = /^[\s|]*\^/m.test(text) ? "error" : "error prose";
  return element("pre", { className, role: "alert" }, text);
}

// A box that shows `waiting`, and then what `promise` gives, or why it failed.
export function eventually(promise, waiting = "Loading…") {
  const place = box("stack", faint(waiting));
  promise.then(
    (content) => place.replaceChildren(...[content].flat().filter(Boolean)),
    (error) => error.name === "AbortError" || place.replaceChildren(errorBox(error)),
  );
  return place;
}

// The address of a state of this page.
export function pageUrl(repository, parameters = {}) {
  return `#${new URLSearchParams({ repository: repository.id, ...parameters })}`;
}

export function formatCount(count) {
  return Number(count).toLocaleString("en-US");
}

export function counted(count, noun) {
  return `${formatCount(count)} ${noun}${Number(count) === 1 ? "" : "s"}`;
}

export function formatSize(bytes) {
  const units = ["bytes", "KB", "MB", "GB", "TB"];
  const step = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${(bytes / 1024 ** step).toFixed(step > 0 ? 1 : 0)} ${units[step]}`;
}
