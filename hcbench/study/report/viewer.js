"use strict";

// Draws a data set from what viewer.py packed: a byte a row, where 255 is "none".
const views = JSON.parse(byId("views").textContent);
const NONE = 255;
const COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#999933", "#882255", "#DDCC77"];
const STRIP = 960; // pixels, shown at half the size

const unpack = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
const colour = (n) => (n === NONE ? "#dfe3e7" : COLOURS[n] ?? `hsl(${n * 137.5} 55% ${35 + (n % 4) * 11}%)`);
const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}\u2026` : text);

function drawPlane(canvas, view, labels, names) {
  const context = canvas.getContext("2d");
  const [across, up] = view.points.map(unpack);
  const x = (row) => 20 + (across[row] / 255) * (canvas.width - 40);
  const y = (row) => canvas.height - 20 - (up[row] / 255) * (canvas.height - 40);
  context.reset();
  labels.forEach((label, row) => {
    context.fillStyle = colour(label);
    context.beginPath();
    context.arc(x(row), y(row), labels.length > 150 ? 6 : 9, 0, 7);
    context.fill();
  });
  Object.assign(context, { font: "bold 22px sans-serif", lineWidth: 6, lineJoin: "round", strokeStyle: "white" });
  const taken = [];
  names.forEach((name, label) => {
    const rows = [...labels.keys()].filter((row) => labels[row] === label);
    const text = shortened(name, 24);
    const width = context.measureText(text).width;
    const left = Math.max(2, Math.min(median(rows.map(x)) - width / 2, canvas.width - width - 2));
    const isFree = (at) =>
      at > 20 && at < canvas.height &&
      taken.every((box) => Math.abs(box.at - at) >= 24 || left > box.left + box.width || left + width < box.left);
    const at = [0, 24, -24, 48, -48].map((shift) => median(rows.map(y)) + 8 + shift).find(isFree);
    if (!at) return;
    taken.push({ left, width, at });
    context.fillStyle = `color-mix(in srgb, ${colour(label)} 65%, black)`;
    context.strokeText(text, left, at);
    context.fillText(text, left, at);
  });
}

// Rows go by class, and within a class by cluster. With `names`, the classes are named above.
function strip(groups, labels, names) {
  const room = names?.length ? 130 : 0;
  const canvas = element("canvas", { width: STRIP, height: room + 30, className: "strip" });
  const context = canvas.getContext("2d");
  const key = (row) => (labels[row] === groups[row] ? -1 : labels[row]);
  const rows = [...groups.keys()].sort((a, b) => groups[a] - groups[b] || key(a) - key(b));
  const step = STRIP / rows.length;
  let [start, named] = [0, -Infinity];
  rows.forEach((row, place) => {
    context.fillStyle = colour(labels[row]);
    context.fillRect(Math.floor(place * step), room, Math.ceil(step) + 1, 30);
    if (groups[rows[place + 1]] === groups[row]) return;
    if (start && place - start > 2) context.clearRect(start * step - 1, room, 3, 30);
    const [middle, width] = [((start + place + 1) / 2) * step, (place + 1 - start) * step];
    const name = names?.[groups[row]];
    if (name && middle - named > 20) {
      Object.assign(context, { font: "20px sans-serif", fillStyle: "#1c2630", textBaseline: "middle" });
      const length = context.measureText(name).width;
      if (length < width - 8) context.setTransform(1, 0, 0, 1, middle - length / 2, room - 14);
      else context.setTransform(0, -1, 1, 0, Math.max(10, Math.min(middle, STRIP - 10)), room - 4);
      context.fillText(length < width - 8 ? name : shortened(name, 14), 0, 0, length < width - 8 ? width : room - 6);
      context.resetTransform();
      named = middle;
    }
    start = place + 1;
  });
  return canvas;
}

function addNumber(row, value, text) {
  const cell = row.insertCell();
  if (value === null || value === undefined) return;
  cell.dataset.value = value;
  cell.textContent = text ? text(value) : value;
}

function openSet(view) {
  for (const key of ["title", "about", "notes", "heading", "axes", "citation"]) byId(`set-${key}`).textContent = view[key];
  const groups = unpack(view.groups);
  drawPlane(byId("set-classes"), view, groups, view.classes);
  const table = byId("set-methods");
  table.replaceChildren();
  const head = table.createTHead().insertRow();
  for (const title of ["Method", null, "Clusters", ...view.metrics, "Seconds"]) {
    const content = title === null ? strip(groups, groups, view.classes) : element("button", { textContent: title });
    head.appendChild(element("th", { scope: "col" })).append(content);
  }
  const body = table.createTBody();
  const choose = (method, row) => {
    for (const other of body.rows) other.classList.toggle("chosen", other === row);
    byId("set-method").textContent = method?.labels ? `The clusters of ${method.title}` : "No clusters";
    drawPlane(byId("set-clusters"), view, unpack(method?.labels ?? ""), []);
  };
  for (const method of view.methods) {
    const row = body.insertRow();
    row.insertCell().append(element("button", { textContent: method.title, className: "opens" }));
    row.insertCell().append(method.labels ? strip(groups, unpack(method.labels)) : "", method.failed && ` failed: ${method.failed}`);
    addNumber(row, method.clusters, (count) => (method.own ? `${count}, its own` : count));
    for (const score of method.scores) addNumber(row, score, (value) => value.toFixed(Math.abs(value) < 10 ? 3 : 0));
    addNumber(row, method.seconds);
    row.addEventListener("click", () => choose(method, row));
  }
  makeSortable(table);
  choose(view.methods[0], body.rows[0]);
  document.querySelector("dialog").showModal();
}

for (const button of document.querySelectorAll("[data-set]")) {
  button.addEventListener("click", () => openSet(views[button.dataset.set]));
}
