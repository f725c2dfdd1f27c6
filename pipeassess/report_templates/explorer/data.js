// The assessment's tables, and what the reader has chosen. Every value is in the run's units already.

class Table {
  constructor({ length, columns }) {
    this.length = length;
    this.columns = columns;
    this.rows = Array.from({ length }, (_, row) => row);
    this.decoded = {};
  }

  // A whole column: text with "" for a gap, or numbers with NaN.
  column(name) {
    const { values = [], words } = this.columns[name] ?? {};
    return (this.decoded[name] ??= words
      ? values.map((code) => words[code])
      : Float64Array.from(this.rows, (row) => values[row] ?? NaN));
  }

  text(name, row) {
    const { values = [], words, decimals, probability } = this.columns[name] ?? {};
    const value = values[row] ?? null;
    if (value === null) return "";
    if (words) return words[value];
    if (probability) return value < 1e-12 ? "< 1e-12" : value < 0.01 ? value.toExponential(1) : value.toFixed(2);
    return decimals === undefined ? String(value) : numberText(value, decimals);
  }
}

const { tables, units, colours, flags: flagMeanings } = JSON.parse(document.getElementById("data").textContent);
const { features, joints, digs, review, groups, stretches, markers, earlier, pairs } = Object.fromEntries(
  Object.entries(tables).map(([name, table]) => [name, new Table(table)]),
);
const metre = 1 / units.distance.size;

// Features are held worst first, and `shown` keeps that order.
const chosen = { shown: features.rows, shownEarlier: earlier.rows, shownAbsent: [], table: null, row: -1 };

const jointStarts = joints.column("start_m");
const jointEnds = jointStarts.map((start, row) => start + joints.column("extent_m")[row]);
const wholeLine = extent(
  [jointStarts, jointEnds, features.column("box_start_m"), features.column("box_end_m"), review.column("distance_m")],
  [0, metre],
);
// Review items that are no feature of this run: deep ones of the previous run that were not seen again.
const absent = review.rows.filter((row) => review.text("flags", row) === "not_seen_again");
const earlierOf = partners("feature", "earlier");
const laterOf = partners("earlier", "feature");

function partners(from, to) {
  const found = new Map();
  for (const row of pairs.rows) {
    const key = pairs.column(from)[row];
    if (!found.has(key)) found.set(key, []);
    found.get(key).push(pairs.column(to)[row]);
  }
  return found;
}

function extent(columns, fallback) {
  let [low, high] = [Infinity, -Infinity];
  for (const column of columns) {
    for (const value of column) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : fallback;
}

function jointAt(distance) {
  return Math.max(
    jointStarts.findLastIndex((start) => start <= distance),
    0,
  );
}

function numberText(value, decimals = 0) {
  return value.toLocaleString("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

function distanceText(value) {
  return `${numberText(value, units.distance.shown_decimals)} ${units.distance.label}`;
}

// Text from a listing reaches the page only through here or the canvas, and so never as markup.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function byId(id) {
  return document.getElementById(id);
}
