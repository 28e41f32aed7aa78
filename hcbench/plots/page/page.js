"use strict";
// Rows and columns arrive in display order. Users' text only ever goes into textContent or a canvas.
const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const canvas = $("map");
const pen = canvas.getContext("2d");
const BAR = 16, FONT = 11, MOST_HITS = 200, MOST_AVERAGED = 16;

const rows = { n: data.rows.length, lo: 0, hi: data.rows.length };
const columns = { n: data.columns.length, lo: 0, hi: data.columns.length };
let selection = null; // display positions lo to hi - 1, and the tree's node if they are a subtree
let hits = [];

// Cells are 16-bit floats; a table of all 65,536 decodes them.
const HALF = Float32Array.from({ length: 65536 }, (_, bits) => {
  const exponent = (bits >> 10) & 31, fraction = (bits & 1023) / 1024;
  if (exponent === 31) return NaN;
  const size = exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14;
  return (bits >> 15 ? -size : size) * data.unit;
});
const bytes = atob(data.cells);
function value(row, column) {
  const at = 2 * (row * columns.n + column);
  return HALF[bytes.charCodeAt(at) | (bytes.charCodeAt(at + 1) << 8)];
}

const count = (n) => n.toLocaleString("en");
const clamp = (x, lo, hi) => Math.max(lo, Math.min(hi, x));
const clusterColour = (label) => (label < 0 ? data.missing : data.palette[label % data.palette.length]);
const clusterName = (label) => (label < 0 ? "no cluster" : `cluster ${label + 1}`);
const rowText = (i, between = "  ") =>
  data.rows[i] + (data.descriptions?.[i] ? between + data.descriptions[i] : "");
const step = (axis) => axis.pixels / (axis.hi - axis.lo);
const pixel = (axis, position) => axis.start + (position - axis.lo) * step(axis);
const position = (axis, px) => axis.lo + (px - axis.start) / step(axis);
const inside = (axis, px) => px >= axis.start && px < axis.start + axis.pixels;
const treePixel = (axis, height) => 6 + (1 - height) * (axis.treeEnd - 6);

function element(tag, text, parent) {
  const made = parent.appendChild(document.createElement(tag));
  made.textContent = text;
  return made;
}

// Drawing

function layOut() {
  const width = canvas.clientWidth, height = canvas.clientHeight, ratio = window.devicePixelRatio;
  canvas.width = width * ratio;
  canvas.height = height * ratio;
  pen.scale(ratio, ratio);
  rows.treeEnd = data.rowTree ? Math.round(0.17 * width) : 6;
  columns.treeEnd = data.columnTree ? 70 : 6;
  columns.start = rows.treeEnd + 4 + BAR * (1 + data.rowTracks.length);
  rows.start = columns.treeEnd + 2 + BAR * data.columnTracks.length;
  columns.pixels = Math.max(20, width - columns.start - (data.descriptions ? 230 : 150));
  rows.pixels = Math.max(20, height - rows.start - 100);
  pen.font = `${FONT}px sans-serif`;
  pen.textBaseline = "middle";
}

function drawCells() {
  const shown = rows.hi - rows.lo, wide = columns.hi - columns.lo;
  const lines = Math.min(shown, Math.floor(rows.pixels));
  const image = new ImageData(wide, lines);
  const missing = [1, 3, 5].map((at) => parseInt(data.missing.slice(at, at + 2), 16));
  const last = data.ramp.length - 1;
  for (let line = 0, at = 0; line < lines; line++) {
    const lo = rows.lo + Math.floor((line * shown) / lines);
    const hi = rows.lo + Math.floor(((line + 1) * shown) / lines);
    const stride = Math.ceil((hi - lo) / MOST_AVERAGED);
    for (let j = columns.lo; j < columns.hi; j++, at += 4) {
      let sum = 0, known = 0, seen = 0;
      for (let i = lo; i < hi; i += stride, seen++) {
        const x = value(i, j);
        if (!Number.isNaN(x)) { sum += x; known++; }
      }
      const share = clamp((sum / known - data.low) / (data.high - data.low), 0, 1);
      image.data.set(2 * known >= seen ? data.ramp[Math.round(share * last)] : missing, at);
      image.data[at + 3] = 255;
    }
  }
  const small = Object.assign(document.createElement("canvas"), { width: wide, height: lines });
  small.getContext("2d").putImageData(image, 0, 0);
  pen.imageSmoothingEnabled = wide > columns.pixels;
  pen.drawImage(small, columns.start, rows.start, columns.pixels, rows.pixels);
}

// Runs `paint` clipped to the axis, with x across it and y along it, so both axes share their code.
function along(axis, paint) {
  pen.save();
  if (axis === columns) pen.transform(0, 1, 1, 0, 0, 0);
  pen.beginPath();
  pen.rect(0, axis.start, 1e5, axis.pixels);
  pen.clip();
  paint();
  pen.restore();
}

function drawTree(axis, tree) {
  const paths = new Map(), smallest = 4 / step(axis); // narrower subtrees are drawn as one line
  tree.parent.forEach((up, node) => {
    if (up < 0 || tree.size[up] < smallest) return;
    if (tree.start[up] >= axis.hi || tree.start[up] + tree.size[up] <= axis.lo) return;
    const colour = tree.cluster?.[up] >= 0 ? clusterColour(tree.cluster[up]) : "#333";
    if (!paths.has(colour)) paths.set(colour, new Path2D());
    const path = paths.get(colour), x = treePixel(axis, tree.height[up]), y = pixel(axis, tree.along[node]);
    path.moveTo(x, pixel(axis, tree.along[up]));
    path.lineTo(x, y);
    path.lineTo(treePixel(axis, tree.size[node] < smallest ? 0 : tree.height[node]), y);
  });
  for (const [colour, path] of paths) {
    pen.strokeStyle = colour;
    pen.stroke(path);
  }
}

function forEachRun(axis, values, visit) {
  for (let lo = axis.lo, hi = lo; lo < axis.hi; lo = hi) {
    while (hi < axis.hi && values[hi] === values[lo]) hi++;
    visit(values[lo], pixel(axis, lo), (hi - lo) * step(axis));
  }
}

function drawTracks(axis, tracks, first) {
  tracks.forEach((track, t) =>
    forEachRun(axis, track.colours, (colour, y, length) => {
      pen.fillStyle = colour;
      pen.fillRect(first + t * BAR, y, BAR - 2, length);
    }));
}

function drawClusters() {
  pen.textAlign = "center";
  forEachRun(rows, data.labels, (label, y, length) => {
    const colour = clusterColour(label);
    pen.fillStyle = colour;
    pen.fillRect(rows.treeEnd + 2, y, BAR, length);
    if (length < FONT) return;
    pen.fillStyle = parseInt(colour.slice(3, 5), 16) > 150 ? "#000" : "#fff";
    if (label >= 0) pen.fillText(label + 1, rows.treeEnd + 2 + BAR / 2, y + length / 2, BAR);
    pen.fillStyle = "#333";
    if (y > rows.start) pen.fillRect(columns.start, y - 0.5, columns.pixels, 1);
  });
}

function drawNames() {
  const x = columns.start + columns.pixels + 10, named = step(rows) >= FONT - 3;
  pen.fillStyle = "#222";
  data.columnTracks.forEach((track, t) => pen.fillText(track.name, x, columns.treeEnd + (t + 0.5) * BAR));
  pen.font = `${clamp(step(rows), 8, FONT)}px sans-serif`;
  if (named) for (let i = rows.lo; i < rows.hi; i++) pen.fillText(rowText(i), x, pixel(rows, i + 0.5));
  else if (!hits.length) pen.fillText("Zoom in for names", x, rows.start + FONT);
  let free = 0;
  for (const i of hits.filter((hit) => hit >= rows.lo && hit < rows.hi)) {
    const y = pixel(rows, i + 0.5);
    pen.fillStyle = "#D55E00";
    pen.fillRect(x - 9, y - 1.5, 7, 3);
    if (named || y < free) continue;
    pen.fillText(rowText(i), x, y);
    free = y + FONT;
  }
  pen.save();
  pen.translate(0, rows.start + rows.pixels + 4);
  pen.rotate(-Math.PI / 2);
  pen.textAlign = "right";
  pen.fillStyle = "#222";
  pen.font = `${clamp(step(columns), 8, FONT)}px sans-serif`;
  data.rowTracks.forEach((track, t) => pen.fillText(track.name, 0, rows.treeEnd + 3 + (t + 1.5) * BAR));
  if (step(columns) >= 7)
    for (let j = columns.lo; j < columns.hi; j++) pen.fillText(data.shortColumns[j], 0, pixel(columns, j + 0.5));
  pen.restore();
}

function draw() {
  layOut();
  drawCells();
  along(rows, () => {
    if (selection) {
      const y = pixel(rows, selection.lo), length = Math.max(2, (selection.hi - selection.lo) * step(rows));
      pen.fillStyle = "#fff1b8";
      pen.fillRect(0, y, rows.treeEnd, length);
      pen.fillRect(columns.start + columns.pixels, y, 1e4, length);
    }
    if (data.rowTree) drawTree(rows, data.rowTree);
    drawTracks(rows, data.rowTracks, rows.treeEnd + 4 + BAR);
    drawClusters();
  });
  along(columns, () => {
    if (data.columnTree) drawTree(columns, data.columnTree);
    drawTracks(columns, data.columnTracks, columns.treeEnd + 2);
  });
  drawNames();
  const range = (axis) => `${count(axis.lo + 1)}–${count(axis.hi)} of ${count(axis.n)}`;
  $("view").textContent = `Rows ${range(rows)}, columns ${range(columns)}`;
}

// Zooming, choosing and searching

function show(axis, lo, length) {
  length = clamp(Math.round(length), Math.min(2, axis.n), axis.n);
  axis.lo = clamp(Math.round(lo), 0, axis.n - length);
  axis.hi = axis.lo + length;
}

function zoom(axis, factor, around = (axis.lo + axis.hi) / 2) {
  const before = axis.hi - axis.lo, after = (factor < 1 ? Math.floor : Math.ceil)(before * factor);
  show(axis, around - ((around - axis.lo) * after) / before, after);
  draw();
}

function select(lo, hi, { node = -1, label = null }) {
  const tree = data.rowTree;
  if (tree && node < 0) node = tree.start.findIndex((start, v) => start === lo && tree.size[v] === hi - lo);
  selection = { lo, hi, node };
  const what = label !== null ? clusterName(label) : hi - lo > 1 ? "this subtree" : clusterName(data.labels[lo]);
  // Rows in no cluster lie scattered among the others.
  const members = Array.from({ length: hi - lo }, (_, i) => lo + i).filter((i) => label === null || data.labels[i] === label);
  $("selected").textContent = `${count(members.length)} ${members.length > 1 ? "rows" : "row"} in ${what}`;
  $("cluster").value = label ?? "";
  $("members").value = members.map((i) => rowText(i, "\t")).join("\n");
  $("notes").replaceChildren();
  for (const line of data.notes[label] ?? []) element("li", line, $("notes"));
  $("zoom-selection").disabled = false;
  $("parent").disabled = node < 0 || tree.parent[node] < 0;
  draw();
}

const selectRow = (i) => select(i, i + 1, {});
const selectNode = (node) =>
  select(data.rowTree.start[node], data.rowTree.start[node] + data.rowTree.size[node], { node });
const selectCluster = (label) => select(data.labels.indexOf(label), data.labels.lastIndexOf(label) + 1, { label });

function click(x, y) {
  if (!inside(rows, y)) return;
  const row = Math.floor(position(rows, y)), tree = data.rowTree;
  if (x >= columns.start) return selectRow(row);
  if (!tree || x > rows.treeEnd) return selectCluster(data.labels[row]);
  let node = tree.leaves[row]; // climb to the largest subtree that lies to the right of the pointer
  while (tree.parent[node] >= 0 && treePixel(rows, tree.height[tree.parent[node]]) >= x - 3) node = tree.parent[node];
  selectNode(node);
}

function hover(x, y) {
  const lines = [], i = Math.floor(position(rows, y)), j = Math.floor(position(columns, x));
  const tracks = (list, at) => list.map((track) => `${track.name}: ${track.texts[at] || "not given"}`);
  if (inside(rows, y) && x > rows.treeEnd)
    lines.push(rowText(i), clusterName(data.labels[i]), ...tracks(data.rowTracks, i));
  if (inside(columns, x) && y > columns.treeEnd) lines.push(data.columns[j], ...tracks(data.columnTracks, j));
  if (inside(rows, y) && inside(columns, x))
    lines.push(Number.isNaN(value(i, j)) ? "missing" : `${data.valueName}: ${+value(i, j).toPrecision(3)}`);
  const tip = Object.assign($("tip"), { hidden: !lines.length, textContent: lines.join("\n") });
  tip.style.left = `${x > canvas.clientWidth - 340 ? x - tip.offsetWidth - 8 : x + 14}px`;
  tip.style.top = `${Math.min(y + 14, canvas.clientHeight - tip.offsetHeight)}px`;
}

const searchable = data.rows.map((_, i) => rowText(i).toLowerCase());
const query = () => $("search").value.trim().toLowerCase();

function goTo(i) {
  show(rows, i - 20, 41);
  selectRow(i);
}

function search() {
  const text = query();
  hits = text ? [...searchable.keys()].filter((i) => searchable[i].includes(text)) : [];
  $("found").textContent = !text ? "" : `${count(hits.length)} found` +
    (hits.length > MOST_HITS ? `; the first ${MOST_HITS} are listed` : "");
  $("hits").replaceChildren();
  for (const i of hits.slice(0, MOST_HITS))
    element("button", rowText(i), element("li", "", $("hits"))).onclick = () => goTo(i);
  draw();
}

let drag = null;
canvas.onpointerdown = (event) => {
  drag = { x: event.offsetX, y: event.offsetY, row: rows.lo, column: columns.lo, moved: false };
  canvas.setPointerCapture(event.pointerId);
};
canvas.onpointermove = ({ offsetX: x, offsetY: y }) => {
  if (!drag) return hover(x, y);
  drag.moved ||= Math.hypot(x - drag.x, y - drag.y) > 4;
  if (!drag.moved) return;
  show(rows, drag.row - (y - drag.y) / step(rows), rows.hi - rows.lo);
  show(columns, drag.column - (x - drag.x) / step(columns), columns.hi - columns.lo);
  draw();
};
canvas.onpointerup = () => {
  if (drag && !drag.moved) click(drag.x, drag.y);
  drag = null;
};
canvas.onpointerleave = () => { $("tip").hidden = true; };
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  const [axis, px] = event.shiftKey ? [columns, event.offsetX] : [rows, event.offsetY];
  zoom(axis, (event.deltaY || event.deltaX) < 0 ? 0.8 : 1.25, position(axis, px));
}, { passive: false });
$("zoom-in").onclick = () => zoom(rows, 0.5);
$("zoom-out").onclick = () => zoom(rows, 2);
$("reset").onclick = () => { show(rows, 0, rows.n); show(columns, 0, columns.n); draw(); };
$("zoom-selection").onclick = () => { show(rows, selection.lo, selection.hi - selection.lo); draw(); };
$("parent").onclick = () => selectNode(data.rowTree.parent[selection.node]);
$("cluster").onchange = ({ target }) => { if (target.value) selectCluster(+target.value); };
$("search").oninput = search;
$("search").onkeydown = ({ key }) => {
  if (key === "Enter" && hits.length) goTo(hits.find((i) => data.rows[i].toLowerCase() === query()) ?? hits[0]);
};
window.onresize = draw;

// The side panel's fixed parts

const sizes = new Map();
for (const label of data.labels) sizes.set(label, (sizes.get(label) ?? 0) + 1);
for (const [label, size] of sizes)
  if (label >= 0) element("option", `Cluster ${label + 1} (${count(size)})`, $("cluster")).value = label;
$("value-name").textContent = data.valueName;
$("ramp").style.background = `linear-gradient(to right, ${data.ramp.map((rgb) => `rgb(${rgb})`)})`;
for (const end of [data.low, (data.low + data.high) / 2, data.high]) element("span", +end.toPrecision(3), $("ends"));
for (const track of [{ legend: [["missing", data.missing]] }, ...data.columnTracks, ...data.rowTracks]) {
  if (track.name) element("h2", track.name, $("legends"));
  const list = element("ul", "", $("legends"));
  for (const [text, colour] of track.legend) {
    const item = element("li", "", list);
    Object.assign(element("span", "", item), { className: "swatch" }).style.background = colour;
    item.append(text);
  }
}
draw();
