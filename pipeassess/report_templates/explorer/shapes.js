// Rows of a table as points and boxes, few enough to draw at once.

const MOST_DRAWN = 3000;
const SMALLEST_BOX_PX = 5;

// The size of one pixel on a plot's two axes.
function pixelOf(plot) {
  return {
    x: (plot.x_range.end - plot.x_range.start) / plot.inner_width,
    y: Math.abs(plot.y_range.end - plot.y_range.start) / plot.inner_height,
  };
}

function inView(table, rows = table.rows, [from, to] = ["box_start_m", "box_end_m"]) {
  const [starts, ends, { start, end }] = [table.column(from), table.column(to), along];
  return rows.filter((row) => starts[row] <= end && ends[row] >= start);
}

// Where rows crowd, keeps the first, which is the worst, in each patch of the plot.
function thinned(rows, plot, xs, ys) {
  const [pixel, origin] = [pixelOf(plot), plot.x_range.start];
  let kept = rows;
  for (let patch = 3; kept.length > MOST_DRAWN; patch *= 1.3) {
    const taken = new Set();
    kept = kept.filter((row) => {
      const cell =
        Math.floor((xs[row] - origin) / pixel.x / patch) * 4096 + Math.floor((ys[row] || 0) / pixel.y / patch);
      return !taken.has(cell) && taken.add(cell);
    });
  }
  return kept;
}

function middles(table) {
  const ends = table.column("box_end_m");
  return table.column("box_start_m").map((start, row) => (start + ends[row]) / 2);
}

function heights(table, name, top) {
  return table.column(name).map((value) => (Number.isNaN(value) ? LANE * top : Math.min(Math.max(value, 0), top)));
}

// A box to scale, but never too small to see. One that lies across 12 o'clock shows at both edges.
function boxesOf(table, row, pixel, paddingPx = 0) {
  const [start, end, centre, half] = ["box_start_m", "box_end_m", "box_centre", "box_half"].map(
    (name) => table.column(name)[row],
  );
  const reach = Math.max((end - start) / 2, (pixel.x * SMALLEST_BOX_PX) / 2) + paddingPx * pixel.x;
  const box = { table, row, left: (start + end) / 2 - reach, right: (start + end) / 2 + reach };
  if (Number.isNaN(centre) || half >= 180) return [{ ...box, top: 0, bottom: 360 }];
  const rise = Math.max(half || 0, (pixel.y * SMALLEST_BOX_PX) / 2) + paddingPx * pixel.y;
  return [centre - 360, centre, centre + 360]
    .map((middle) => ({ ...box, top: middle - rise, bottom: middle + rise }))
    .filter(({ top, bottom }) => bottom > 0 && top < 360);
}

// The short way round, which may leave by one edge and return by the other.
function linksAround(x0, y0, x1, y1) {
  if (Number.isNaN(y0 + y1)) return [{ x0, x1, y0: y0 || y1 || 180, y1: y0 || y1 || 180 }];
  const turns = 360 * Math.round((y1 - y0) / 360);
  return turns
    ? [
        { x0, y0, x1, y1: y1 - turns },
        { x0, y0: y0 + turns, x1, y1 },
      ]
    : [{ x0, y0, x1, y1 }];
}

// One line for each run of joints with the same value.
function stepsOf(name) {
  const lines = [];
  joints.column(name).forEach((y, row) => {
    const last = lines.at(-1);
    if (last?.y0 === y) return;
    if (last) last.x1 = jointStarts[row];
    lines.push({ x0: last ? jointStarts[row] : limits[0], x1: limits[1], y0: y, y1: y });
  });
  return lines;
}

// Drops each label that would run into the one before it, or off the plot.
function spaced(labels, pixel) {
  let free = -Infinity;
  return labels
    .sort((a, b) => a.x - b.x)
    .filter(({ x, text }) => {
      if (x < free || x + text.length * 6 * pixel.x > along.end) return false;
      free = x + (text.length * 6 + 10) * pixel.x;
      return true;
    });
}
