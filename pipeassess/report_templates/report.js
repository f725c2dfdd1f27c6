// Sorting and filtering for tables marked `sortable`. Empty cells always sort last.
const STATUS_ORDER = {{ colours | list | tojson }};

function sortKey(cell) {
  const text = cell.textContent.trim();
  if (text === "") return null;
  if (cell.classList.contains("status")) return STATUS_ORDER.indexOf(text);
  return cell.classList.contains("number") ? parseFloat(text.replace(/[,< ]/g, "")) : text;
}

function sortBy(table, header) {
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  table.querySelectorAll("th").forEach((other) => other.removeAttribute("aria-sort"));
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const keyed = [...table.tBodies[0].rows].map((row) => [sortKey(row.cells[header.cellIndex]), row]);
  keyed.sort(([a], [b]) => {
    if (a === null || b === null) return (a === null) - (b === null);
    return sign * (typeof a === "number" ? a - b : a.localeCompare(b, "en", { numeric: true }));
  });
  table.tBodies[0].append(...keyed.map(([, row]) => row));
}

for (const table of document.querySelectorAll("table.sortable")) {
  table.querySelectorAll("th").forEach((header) => header.addEventListener("click", () => sortBy(table, header)));
}

for (const filters of document.querySelectorAll(".filters")) {
  const rows = [...document.getElementById(filters.dataset.table).tBodies[0].rows];
  filters.addEventListener("input", () => {
    const words = filters.querySelector("input").value.trim().toLowerCase();
    const status = filters.querySelector("select").value;
    for (const row of rows) {
      const hasStatus = !status || row.querySelector(".status").textContent === status;
      row.hidden = !hasStatus || ![...row.cells].some((cell) => cell.textContent.toLowerCase().includes(words));
    }
    filters.querySelector("output").textContent = `${rows.filter((row) => !row.hidden).length} of ${rows.length} shown`;
  });
}
