// Fills the plots' layers with what is in view.

// In a view of more joints than these, the lines would bury the features.
const MOST_JOINTS_WITH_WELDS = 40;
const MOST_JOINTS_WITH_OUTLINES = 8;
const LONGEST_JOINT = 25 * metre;
const statuses = features.column("status");
const [xs, earlierXs] = [middles(features), middles(earlier)];
const ys = {
  depth: heights(features, "depth_pct", tops.depth),
  pressure: heights(features, "safe_pressure_mpa", tops.pressure),
};
const earlierDepths = heights(earlier, "depth_pct", tops.depth);
const absentDepths = heights(review, "depth_pct", tops.depth);
// What can be pointed at in each plot, lowest first.
const drawn = { depth: [], pressure: [], pipe: [] };

let drawPending = false;
function drawSoon() {
  if (drawPending) return;
  drawPending = true;
  requestAnimationFrame(() => {
    drawPending = false;
    draw();
  });
}

function draw() {
  const [rows, { start, end }] = [inView(features, chosen.shown), along];
  const jointRows = joints.rows.filter((row) => jointStarts[row] <= end && jointEnds[row] >= start);
  // A listing without weld rows names only some of its joints.
  const jointCount = Math.max(jointRows.length, (end - start) / LONGEST_JOINT);
  const close = jointCount <= MOST_JOINTS_WITH_WELDS;
  const outlined = jointCount <= MOST_JOINTS_WITH_OUTLINES;
  const earlierRows = outlined ? inView(earlier, chosen.shownEarlier) : [];
  if (end - start > CLOSE_UP) around.setv({ start: 360, end: 0 });

  drawPoints("depth", rows, close);
  drawPoints("pressure", rows, close);
  drawBoxes(rows, close);
  drawAbsent();
  drawGroups(outlined ? drawn.pipe : []);
  drawEarlier(thinned(earlierRows, plots.pipe, earlierXs, earlier.column("box_centre")));
  drawScenery(close ? jointRows : [], close);
  drawSelected();
  drawWindow();
  byId("in-view").textContent = viewText(rows, outlined);
}

function drawPoints(name, rows, close) {
  drawn[name] = thinned(rows, plots[name], xs, ys[name])
    .toReversed()
    .map((row) => ({
      table: features,
      row,
      x: xs[row],
      y: ys[name][row],
      marker: SYMBOLS[statuses[row]].marker,
      fill_color: colours[statuses[row]],
      size: SYMBOLS[statuses[row]].size + (close ? 3 : 0),
    }));
  plots[name].layers.features(drawn[name]);
}

function drawBoxes(rows, close) {
  const [pixel, centres] = [pixelOf(plots.pipe), features.column("box_centre")];
  drawn.pipe = thinned(rows, plots.pipe, xs, centres)
    .toReversed()
    .flatMap((row) => {
      const colour = colours[statuses[row]];
      const style = {
        fill_color: colour,
        fill_alpha: Number.isNaN(centres[row]) ? 0.15 : close ? 0.6 : 0.9,
        line_color: !close ? null : statuses[row] === "ok" ? "#7d8791" : colour,
      };
      return boxesOf(features, row, pixel).map((box) => Object.assign(box, style));
    });
  plots.pipe.layers.features(drawn.pipe);
}

function drawGroups(boxes) {
  const ids = new Set(boxes.map(({ row }) => features.column("group_id")[row]));
  const rows = ids.size ? groups.rows.filter((row) => ids.has(groups.column("group_id")[row])) : [];
  plots.pipe.layers.groups(rows.flatMap((row) => boxesOf(groups, row, pixelOf(plots.pipe), 3)));
}

function drawAbsent() {
  const points = inView(review, chosen.shownAbsent, ["distance_m", "distance_m"]).slice(0, MOST_DRAWN).map(absentPoint);
  plots.depth.layers.absent(points);
  drawn.depth.push(...points);
}

function absentPoint(row) {
  return { table: review, row, x: review.column("distance_m")[row], y: absentDepths[row] };
}

function drawEarlier(rows) {
  const pixel = pixelOf(plots.pipe);
  const shown = new Set(drawn.pipe.map(({ row }) => row));
  const matches = rows.flatMap((old) =>
    (laterOf.get(old) ?? []).filter((row) => shown.has(row)).map((row) => [old, row]),
  );
  const points = rows.map((row) => ({ table: earlier, row, x: earlierXs[row], y: earlierDepths[row] }));
  const boxes = rows.flatMap((row) => boxesOf(earlier, row, pixel));
  plots.depth.layers.earlier(points);
  plots.depth.layers.links(
    matches.map(([old, row]) => ({ x0: earlierXs[old], y0: earlierDepths[old], x1: xs[row], y1: ys.depth[row] })),
  );
  plots.pipe.layers.earlier(boxes);
  plots.pipe.layers.links(
    matches.flatMap(([old, row]) =>
      linksAround(earlierXs[old], earlier.column("box_centre")[old], xs[row], features.column("box_centre")[row]),
    ),
  );
  drawn.depth.unshift(...points);
  drawn.pipe.unshift(...boxes);
}

function drawSelected() {
  const { table, row } = chosen;
  const point = (name) => (table === features ? [{ x: xs[row], y: ys[name][row] }] : []);
  if (table === earlier) plots.depth.layers.selected([{ x: earlierXs[row], y: earlierDepths[row] }]);
  else plots.depth.layers.selected(table === review ? [absentPoint(row)] : point("depth"));
  plots.pressure.layers.selected(point("pressure"));
  plots.pipe.layers.selected([features, earlier].includes(table) ? boxesOf(table, row, pixelOf(plots.pipe), 5) : []);
}

// A stroke for the worst feature at each place, taller the worse it is.
function drawOverview() {
  const [pixel, strokes] = [pixelOf(plots.overview), new Map()];
  const heightOf = { immediate: 1, repair: 0.8, scheduled: 0.6, review: 0.6 };
  for (const row of chosen.shown) {
    const [x, status] = [xs[row], statuses[row]];
    const place = Math.floor(x / pixel.x / 2);
    if (!strokes.has(place))
      strokes.set(place, { x0: x, x1: x, y0: 0, y1: heightOf[status] ?? 0.3, line_color: colours[status] });
  }
  plots.overview.layers.features([...strokes.values()].reverse());
}

function drawWindow() {
  const reach = Math.max(0, pixelOf(plots.overview).x * 3 - (along.end - along.start) / 2);
  const box = (left, right) => ({ left, right, top: 0.97, bottom: 0.03 });
  plots.overview.layers.outside([box(limits[0], along.start - reach), box(along.end + reach, limits[1])]);
  plots.overview.layers.window([box(along.start - reach, along.end + reach)]);
}

const unplaced = xs.filter(Number.isNaN).length;

function viewText(rows, outlined) {
  const [from, to] = [Math.max(along.start, wholeLine[0]), Math.min(along.end, wholeLine[1])].map(distanceText);
  const hidden = features.length - chosen.shown.length;
  return [
    `${numberText(rows.length)} of ${numberText(features.length)} features lie from ${from} to ${to}.`,
    hidden && `The filters hide ${numberText(hidden)}.`,
    unplaced && `${numberText(unplaced)} with no distance cannot be drawn: see the lists.`,
    rows.length > MOST_DRAWN && "Where they crowd, only the worst is drawn.",
    around.start - around.end < 360 && "Only part of the clock is in view: drag up or down.",
    !outlined && `Zoom in to a few joints for groups${earlier.length ? " and the previous run" : ""}.`,
  ]
    .filter(Boolean)
    .join(" ");
}
