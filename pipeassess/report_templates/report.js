// Folding, sorting and filtering. Empty cells always sort last.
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

// A long list shows its first ten entries. The style sheet folds it on screen only.
const LONGEST_UNFOLDED = 14;
const folds = new Map();
for (const list of document.querySelectorAll("section .scroll tbody, .folds")) {
  if (list.children.length <= LONGEST_UNFOLDED) continue;
  const button = Object.assign(document.createElement("button"), { className: "more" });
  const fold = (folded) => {
    list.classList.toggle("folded", folded);
    button.textContent = folded ? `Show all ${list.children.length.toLocaleString("en")}` : "Show fewer";
    button.hidden = !!list.querySelector("[hidden]");
  };
  button.addEventListener("click", () => fold(!list.classList.contains("folded")));
  (list.closest(".scroll") ?? list).after(button);
  folds.set(list, fold);
  fold(true);
}

function reveal(address) {
  const target = document.getElementById(address.slice(1));
  target?.closest("details")?.setAttribute("open", "");
  target?.scrollIntoView();
}
for (const link of document.querySelectorAll('a[href^="#dig-"]')) link.addEventListener("click", () => reveal(link.hash));
reveal(location.hash);

// Not every browser lets a style sheet open these for printing.
let closed = [];
addEventListener("beforeprint", () => {
  closed = [...document.querySelectorAll("details:not([open])")];
  closed.forEach((details) => (details.open = true));
});
addEventListener("afterprint", () => closed.forEach((details) => (details.open = false)));

for (const table of document.querySelectorAll("table.sortable")) {
  table.querySelectorAll("th").forEach((header) => header.addEventListener("click", () => sortBy(table, header)));
}

for (const filters of document.querySelectorAll(".filters")) {
  const body = document.getElementById(filters.dataset.table).tBodies[0];
  const rows = [...body.rows];
  filters.addEventListener("input", () => {
    const words = filters.querySelector("input").value.trim().toLowerCase();
    const status = filters.querySelector("select").value;
    for (const row of rows) {
      const hasStatus = !status || row.querySelector(".status").textContent === status;
      row.hidden = !hasStatus || ![...row.cells].some((cell) => cell.textContent.toLowerCase().includes(words));
    }
    folds.get(body)?.(false);
    filters.querySelector("output").textContent = `${rows.filter((row) => !row.hidden).length} of ${rows.length} shown`;
  });
}
