// The filters, buttons and lists, and the start of the page.

const ITEMS_AT_ONCE = 200;

function applyFilters() {
  const refused = new Set([...byId("filter-status").querySelectorAll("input:not(:checked)")].map((box) => box.value));
  const [kind, surface] = [byId("filter-kind").value, byId("filter-surface").value];
  const passing = (table, rows = table.rows) => {
    const [kinds, surfaces] = [table.column("kind"), table.column("surface")];
    return rows.filter((row) => (!kind || kinds[row] === kind) && (!surface || surfaces[row] === surface));
  };
  chosen.shown = passing(features).filter((row) => !refused.has(statuses[row]));
  chosen.shownAbsent = passing(review, absent).filter((row) => !refused.has(review.text("status", row)));
  // A previous feature follows its match, whatever the previous run called it.
  const [shown, unmatched] = [new Set(earlier.length ? chosen.shown : []), new Set(passing(earlier))];
  const follows = (row) => laterOf.get(row)?.some((later) => shown.has(later)) ?? unmatched.has(row);
  chosen.shownEarlier = byId("show-earlier").checked ? earlier.rows.filter(follows) : [];
  drawOverview();
  drawSoon();
}

function addFilters() {
  for (const status of Object.keys(colours)) {
    const count = features.rows.filter((row) => statuses[row] === status).length;
    const box = element("input", { type: "checkbox", value: status, checked: true, autocomplete: "off" });
    const symbol = element("b", { ariaHidden: "true" }, SYMBOLS[status].sign);
    if (count)
      byId("filter-status").append(
        element("label", { className: status }, box, symbol, ` ${status} ${numberText(count)}`),
      );
  }
  for (const name of ["kind", "surface"]) {
    const words = features.columns[name].words ?? [];
    byId(`filter-${name}`).append(...words.toSorted().map((word) => element("option", { value: word }, word)));
  }
  for (const id of ["filter-status", "filter-kind", "filter-surface", "show-earlier"]) byId(id).onchange = applyFilters;
}

function addItems(id, table, show, from = 0) {
  const items = table.rows.slice(from, from + ITEMS_AT_ONCE).map((row) => {
    const names = ["status", table === digs ? "worst_joint" : "joint", "due_date"];
    const [status, joint, due] = names.map((name) => table.text(name, row));
    const item = element(
      "button",
      { className: `item ${status}` },
      element("b", {}, titleOf(table, row)),
      ` · ${status}`,
      joint && ` · joint ${joint}`,
      element("small", {}, due && `Due ${due}. `, table.text("reason", row)),
    );
    item.onclick = () => {
      document.querySelector(".item[aria-current]")?.removeAttribute("aria-current");
      item.ariaCurrent = "true";
      show(row);
      item.scrollIntoView({ block: "nearest" });
    };
    return item;
  });
  const rest = table.length - from - items.length;
  const more = element("button", { className: "item" }, `Show more (${numberText(rest)} left)`);
  more.onclick = () => {
    more.remove();
    addItems(id, table, show, from + ITEMS_AT_ONCE);
  };
  byId(id).append(...items, rest ? more : "", table.length ? "" : element("p", { className: "item hint" }, "None."));
  byId(`${id}-count`).textContent = numberText(table.length);
}

function showTab(name) {
  for (const tab of byId("tabs").children) {
    tab.ariaSelected = String(tab.value === name);
    byId(tab.value).hidden = tab.value !== name;
  }
}

function addKey() {
  const present = { seam: joints.columns.seam.values, digs, groups, absent, earlier };
  for (const [name, { length }] of Object.entries(present)) byId(`key-${name}`).hidden = !length;
  for (const [colour, name] of (stretches.columns.kind.words ?? []).map(stretchStyle)) {
    byId("key-groups").before(element("span", {}, element("i", { style: `background: ${colour}44` }), name));
  }
}

async function start() {
  addFilters();
  addKey();
  addItems("digs", digs, showDig);
  addItems("review", review, showReviewItem);
  byId("whole-line").onclick = () => showStretch(...limits);
  byId("zoom-in").onclick = () => zoom(1 / 3);
  byId("zoom-out").onclick = () => zoom(3);
  byId("joint-before").onclick = () => stepJoint(-1);
  byId("joint-after").onclick = () => stepJoint(1);
  byId("jump").onsubmit = (event) => {
    event.preventDefault();
    if (byId("jump-text").value.trim()) jump(byId("jump-to").value, byId("jump-text").value.trim());
  };
  for (const tab of byId("tabs").children) tab.onclick = () => showTab(tab.value);
  showTab(digs.length || !review.length ? "digs" : "review");

  plots.pressure.layers.maop(stepsOf("maop_mpa"));
  plots.pressure.layers.missed(stepsOf("undetected_safe_mpa"));
  labelClock();
  await showPlots();
  for (const changing of [along, around]) changing.change.connect(drawSoon);
  for (const size of ["inner_width", "inner_height"]) plots.pipe.properties[size].change.connect(applyFilters);
  applyFilters();
}

start();
