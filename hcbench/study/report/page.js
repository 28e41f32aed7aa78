"use strict";

const collator = new Intl.Collator("en", { numeric: true });
const byId = (id) => document.getElementById(id);

function compareCells(a, b, direction) {
  // Empty cells go last in either direction.
  if (!a.textContent || !b.textContent) return !a.textContent - !b.textContent;
  if (a.dataset.value && b.dataset.value) return direction * (a.dataset.value - b.dataset.value);
  return direction * collator.compare(a.textContent, b.textContent);
}

function makeSortable(table) {
  const body = table.tBodies[0];
  const headers = [...table.querySelectorAll("th")];
  const rows = [...body.rows];
  headers.forEach((header, column) => {
    header.classList.toggle("number", rows.some((row) => row.cells[column].dataset.value));
    header.querySelector("button")?.addEventListener("click", () => {
      const direction = header.ariaSort === "ascending" ? -1 : 1;
      for (const other of headers) other.removeAttribute("aria-sort");
      header.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      rows.sort((a, b) => compareCells(a.cells[column], b.cells[column], direction));
      body.append(...rows);
    });
  });
}

for (const block of document.querySelectorAll("main .table")) {
  makeSortable(block.querySelector("table"));
  block.querySelector("input")?.addEventListener("input", (event) => {
    const words = event.target.value.toLowerCase().split(/\s+/).filter(Boolean);
    const rows = [...block.querySelector("tbody").rows];
    for (const row of rows) {
      const text = [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase();
      row.hidden = !words.every((word) => text.includes(word));
    }
    const shown = rows.filter((row) => !row.hidden).length;
    block.querySelector("output").textContent = words.length ? `${shown} of ${rows.length} rows` : "";
  });
}

function showChosen() {
  const [task, metric] = [byId("task").value, byId("metric").value];
  const hasScore = (panel) => (metric ? panel.dataset.metric === metric : panel.matches(".main"));
  for (const section of document.querySelectorAll("section:has(.panel)")) {
    const panels = [...section.querySelectorAll(".panel")];
    for (const panel of panels) {
      // A task's heading and cautions stay as long as any of its scores does.
      const ofTask = panels.filter((other) => other.dataset.task === panel.dataset.task && other.dataset.metric);
      const stays = panel.dataset.metric ? hasScore(panel) : !metric || !ofTask.length || ofTask.some(hasScore);
      panel.hidden = !stays || (task && panel.dataset.task !== task);
    }
    section.querySelector(".nothing").hidden = panels.some((panel) => !panel.hidden);
  }
}
for (const select of document.querySelectorAll("nav select")) select.addEventListener("change", showChosen);
