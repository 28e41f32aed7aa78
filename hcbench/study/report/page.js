"use strict";

const collator = new Intl.Collator("en", { numeric: true });

function compareCells(a, b, direction) {
  // Empty cells go last in either direction.
  if (!a.textContent || !b.textContent) return !a.textContent - !b.textContent;
  if (a.dataset.value && b.dataset.value) return direction * (a.dataset.value - b.dataset.value);
  return direction * collator.compare(a.textContent, b.textContent);
}

for (const block of document.querySelectorAll(".table")) {
  const body = block.querySelector("tbody");
  const headers = [...block.querySelectorAll("th")];
  const rows = [...body.rows];

  headers.forEach((header, column) => {
    header.classList.toggle("number", rows.some((row) => row.cells[column].dataset.value));
    header.addEventListener("click", () => {
      const direction = header.ariaSort === "ascending" ? -1 : 1;
      for (const other of headers) other.removeAttribute("aria-sort");
      header.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      rows.sort((a, b) => compareCells(a.cells[column], b.cells[column], direction));
      body.append(...rows);
    });
  });

  block.querySelector("input")?.addEventListener("input", (event) => {
    const words = event.target.value.toLowerCase().split(/\s+/).filter(Boolean);
    for (const row of rows) {
      const text = [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase();
      row.hidden = !words.every((word) => text.includes(word));
    }
    const shown = rows.filter((row) => !row.hidden).length;
    block.querySelector("output").textContent = words.length ? `${shown} of ${rows.length} rows` : "";
  });
}
