// The Diagram tab. The class diagram is shown as an <img>, in which scripts cannot run.

import { request } from "./api.js";
import { box, element, asyncBox, faint } from "./dom.js";

async function loadDiagram(repository, signal) {
  const response = await request(`${repository.path}/diagram`, { signal });
  const src = URL.createObjectURL(await response.blob());
  signal.addEventListener("abort", () => URL.revokeObjectURL(src));
  const frame = box("frame diagram fitted", element("img", { src, alt: "The class diagram" }));
  frame.tabIndex = 0;

  const zoom = element("button", { className: "chip" }, "Full size");
  zoom.onclick = () => {
    const fitted = frame.classList.toggle("fitted");
    frame.classList.toggle("tall", !fitted);
    zoom.textContent = fitted ? "Full size" : "Fit to the window";
  };
  const href = repository.url("/diagram", { download: true });
  const save = element("a", { href, download: "" }, "SVG");
  const about = faint("The classes and links that occur in the data.");
  return [box("row apart", about, box("row", zoom, faint("Download"), save)), frame];
}

export function diagramView({ repository, signal }) {
  return asyncBox(loadDiagram(repository, signal), "Scanning the image to draw the diagram…");
}
