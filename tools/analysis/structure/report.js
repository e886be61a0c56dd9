"use strict";

// Pans and zooms the diagram of the HTML report, and filters its tables. The details of the box
// "class-7" are in the section "about-7".
const svg = document.querySelector("#diagram svg");
const view = svg.viewBox.baseVal;
const fullView = { x: view.x, y: view.y, width: view.width, height: view.height };
let drag = null;
let clicked = false;

function toDiagramPoint(x, y) {
  return new DOMPoint(x, y).matrixTransform(svg.getScreenCTM().inverse());
}

function centerOf(element) {
  const box = element.getBoundingClientRect();
  return toDiagramPoint(box.x + box.width / 2, box.y + box.height / 2);
}

function zoom(factor, around) {
  view.x = around.x + (view.x - around.x) / factor;
  view.y = around.y + (view.y - around.y) / factor;
  view.width /= factor;
  view.height /= factor;
}

function pan(from, to) {
  view.x += from.x - to.x;
  view.y += from.y - to.y;
}

// Shows the whole diagram, but magnifies a small one at most 1.6 times.
function fit() {
  Object.assign(view, fullView);
  zoom(Math.min(1, 1.6 / svg.getScreenCTM().a), centerOf(svg));
}

function highlightChosen() {
  for (const element of svg.querySelectorAll(".chosen")) element.classList.remove("chosen");
  const number = /^#about-(\d+)$/.exec(location.hash);
  const box = number && document.getElementById(`class-${number[1]}`);
  if (box) {
    box.classList.add("chosen");
    for (const edge of svg.querySelectorAll(".edge")) {
      const ends = edge.querySelector("title").textContent.split(/->| /);
      if (ends.includes(box.id)) edge.classList.add("chosen");
    }
    // Center on the box if the labels are too small to read, or if it was selected through a link.
    const scale = svg.getScreenCTM().a;
    if (scale < 0.7 || (!clicked && view.width < fullView.width)) {
      pan(centerOf(box), centerOf(svg));
      zoom(Math.max(1, 1 / scale), centerOf(svg));
    }
  }
  clicked = false;
}

svg.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, toDiagramPoint(event.clientX, event.clientY));
});
svg.addEventListener("pointerdown", (event) => {
  drag = { x: event.clientX, y: event.clientY, at: toDiagramPoint(event.clientX, event.clientY) };
});
svg.addEventListener("pointermove", (event) => {
  if (!drag || event.buttons === 0) return;
  drag.moved ||= Math.hypot(event.clientX - drag.x, event.clientY - drag.y) > 4;
  if (drag.moved) pan(drag.at, toDiagramPoint(event.clientX, event.clientY));
});
svg.addEventListener("click", (event) => {
  const box = event.target.closest("[id^=class-]");
  if (box && !drag?.moved) {
    clicked = true;
    location.hash = box.id.replace("class", "about");
  }
  drag = null;
});
document.getElementById("zoom-in").onclick = () => zoom(1.5, centerOf(svg));
document.getElementById("zoom-out").onclick = () => zoom(1 / 1.5, centerOf(svg));
document.getElementById("fit").onclick = fit;

for (const filter of document.querySelectorAll("input")) {
  filter.addEventListener("input", () => {
    const wanted = filter.value.toLowerCase();
    for (const row of [...filter.nextElementSibling.rows].slice(1)) {
      row.hidden = !row.cells[0].textContent.toLowerCase().includes(wanted);
    }
  });
}

addEventListener("hashchange", highlightChosen);
fit();
highlightChosen();
