"use strict";

// The box "class-7" of the diagram has its details in the section "about-7".
const svg = document.querySelector("#diagram svg");
const view = svg.viewBox.baseVal;
const whole = { x: view.x, y: view.y, width: view.width, height: view.height };
let drag = null;
let clicked = false;

function inPicture(x, y) {
  return new DOMPoint(x, y).matrixTransform(svg.getScreenCTM().inverse());
}

function middleOf(element) {
  const box = element.getBoundingClientRect();
  return inPicture(box.x + box.width / 2, box.y + box.height / 2);
}

function zoom(factor, around) {
  view.x = around.x + (view.x - around.x) / factor;
  view.y = around.y + (view.y - around.y) / factor;
  view.width /= factor;
  view.height /= factor;
}

function move(from, to) {
  view.x += from.x - to.x;
  view.y += from.y - to.y;
}

// A small diagram is not blown up.
function fit() {
  Object.assign(view, whole);
  zoom(Math.min(1, 1.6 / svg.getScreenCTM().a), middleOf(svg));
}

function showChosen() {
  for (const element of svg.querySelectorAll(".chosen")) element.classList.remove("chosen");
  const number = /^#about-(\d+)$/.exec(location.hash);
  const box = number && document.getElementById(`class-${number[1]}`);
  if (box) {
    box.classList.add("chosen");
    for (const edge of svg.querySelectorAll(".edge")) {
      const ends = edge.querySelector("title").textContent.split(/->| /);
      if (ends.includes(box.id)) edge.classList.add("chosen");
    }
    // Where the names are too small to read, or the box was chosen by name, go there.
    const scale = svg.getScreenCTM().a;
    if (scale < 0.7 || (!clicked && view.width < whole.width)) {
      move(middleOf(box), middleOf(svg));
      zoom(Math.max(1, 1 / scale), middleOf(svg));
    }
  }
  clicked = false;
}

svg.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, inPicture(event.clientX, event.clientY));
});
svg.addEventListener("pointerdown", (event) => {
  drag = { x: event.clientX, y: event.clientY, at: inPicture(event.clientX, event.clientY) };
});
svg.addEventListener("pointermove", (event) => {
  if (!drag || event.buttons === 0) return;
  drag.moved ||= Math.hypot(event.clientX - drag.x, event.clientY - drag.y) > 4;
  if (drag.moved) move(drag.at, inPicture(event.clientX, event.clientY));
});
svg.addEventListener("click", (event) => {
  const box = event.target.closest("[id^=class-]");
  if (box && !drag?.moved) {
    clicked = true;
    location.hash = box.id.replace("class", "about");
  }
  drag = null;
});
document.getElementById("closer").onclick = () => zoom(1.5, middleOf(svg));
document.getElementById("further").onclick = () => zoom(1 / 1.5, middleOf(svg));
document.getElementById("whole").onclick = fit;

for (const filter of document.querySelectorAll("input")) {
  filter.addEventListener("input", () => {
    const wanted = filter.value.toLowerCase();
    for (const row of [...filter.nextElementSibling.rows].slice(1)) {
      row.hidden = !row.cells[0].textContent.toLowerCase().includes(wanted);
    }
  });
}

addEventListener("hashchange", showChosen);
fit();
showChosen();
