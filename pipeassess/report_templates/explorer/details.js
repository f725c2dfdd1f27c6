// The panel that describes what is selected.

const SECTIONS = {
  Size: [
    "depth_pct",
    "length_mm",
    "width_mm",
    "length_m",
    "wall_mm",
    "od_mm",
    "dent_depth_pct_od",
    "dent_strain_pct",
    "crack_depth_pct",
  ],
  Pressure: [
    "safe_pressure_mpa",
    "undetected_safe_mpa",
    "maop_mpa",
    "burst_pressure_mpa",
    "erf",
    "fpr",
    "governing_method",
    "collapse_mpa",
  ],
  Response: ["rule", "respond_by", "due_date", "dig_rank"],
  Growth: ["previous_feature_id", "previous_depth_pct", "measured_rate_mm_yr", "growth_rate_mm_yr", "years_to_limit"],
  Place: ["joint", "distance_m", "start_m", "end_m", "clock", "source_row"],
};
const IN_WORDS = ["feature_id", "status", "type", "kind", "surface", "flags", "reason", "comment"];
const FOR_DRAWING = ["feature", "joint_row", "at_weld", "extent_m", "seam"];
const reviewOf = new Map(review.rows.map((row) => [review.column("feature")[row], row]));

function select(table, row) {
  Object.assign(chosen, { table, row });
  const status = table.text("status", row);
  const facts = (title) => section(title, factsOf(table, row, SECTIONS[title]));
  byId("details").replaceChildren(
    element("h2", {}, titleOf(table, row), status && element("span", { className: `badge ${status}` }, status)),
    element("p", { className: "hint" }, natureOf(table, row)),
    ...reasonsOf(table, row).map((reason) => element("p", {}, reason)),
    element("div", { className: "actions" }, ...actionsOf(table, row)),
    ...["Size", "Pressure", "Response"].flatMap(facts),
    ...flagList(table.text("flags", row)),
    ...["Growth", "Place"].flatMap(facts),
    ...section("Comment", table.text("comment", row) && element("p", {}, table.text("comment", row))),
    ...section("More", factsOf(table, row, otherColumns(table))),
  );
  byId("details").scrollTop = 0;
  drawSoon();
}

function say(text) {
  Object.assign(chosen, { table: null, row: -1 });
  byId("details").replaceChildren(element("p", { className: "notice", role: "alert" }, text));
  drawSoon();
}

function titleOf(table, row) {
  if (table === joints) return `Joint ${joints.text("joint", row)}`;
  if (table === digs) return `Dig ${digs.text("rank", row)}`;
  const id = table.text("feature_id", row);
  if (table === review && absent.includes(row)) return `Not seen again: ${id}`;
  return `${table === earlier ? "Previous run: feature" : "Feature"} ${id}`;
}

function natureOf(table, row) {
  const [type, kind, surface] = ["type", "kind", "surface"].map((name) => table.text(name, row));
  const side = surface === "unknown" ? "surface unknown" : surface;
  return [type, !type.toLowerCase().includes(kind) && kind, side].filter(Boolean).join(" · ");
}

function reasonsOf(table, row) {
  if (table === earlier) return laterOf.has(row) ? [] : ["It has no match in this run."];
  if (table !== features) return [table.text("reason", row)].filter(Boolean);
  const dig = features.column("dig_rank")[row] - 1;
  return [
    digs.column("feature")[dig] === row && `Sets dig ${dig + 1}. ${digs.text("reason", dig)}.`,
    reviewOf.has(row) && `For review: ${review.text("reason", reviewOf.get(row))}.`,
  ].filter(Boolean);
}

function actionsOf(table, row) {
  const button = (text, onclick) => element("button", { onclick }, text);
  if (Number.isNaN(table.column("box_start_m")[row])) return [];
  const [others, partnerRows] = table === features ? [earlier, earlierOf.get(row)] : [features, laterOf.get(row)];
  return [
    button("Close-up", () => showCloseUp(table, row)),
    button("Its joint", () => showJoint(jointAt(table.column("box_start_m")[row]))),
    // The deepest or worst of its matches.
    ...(partnerRows ?? [])
      .toSorted((a, b) => a - b)
      .slice(0, 1)
      .map((other) =>
        button(`${others === earlier ? "Was" : "Now"} ${others.text("depth_pct", other)} %`, () =>
          select(others, other),
        ),
      ),
  ];
}

function flagList(text) {
  const items = text
    .split(";")
    .filter(Boolean)
    .map((flag) => element("li", {}, element("b", {}, flag), flag in flagMeanings ? `: ${flagMeanings[flag]}` : ""));
  return section("Flags", items.length && element("ul", {}, ...items));
}

function otherColumns(table) {
  const placed = [...IN_WORDS, ...FOR_DRAWING, ...Object.values(SECTIONS).flat()];
  return Object.keys(table.columns).filter((name) => !placed.includes(name) && !name.startsWith("box_"));
}

function factsOf(table, row, names) {
  const facts = names
    .filter((name) => table.text(name, row))
    .map((name) => [table.columns[name].heading, table.text(name, row)]);
  const joint = table.column("joint_row")[row];
  if (names.includes("distance_m") && joints.column("at_weld")[joint] && table.text("distance_m", row)) {
    const offset = table.column("distance_m")[row] - jointStarts[joint];
    facts.push([`From upstream weld [${units.distance.label}]`, numberText(offset, units.distance.shown_decimals)]);
  }
  return (
    facts.length &&
    element("dl", {}, ...facts.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]))
  );
}

function section(title, content) {
  return content ? [element("h3", {}, title), content] : [];
}
