// Pointing at and clicking on the plots.

const REACH_PX = 8;

// The nearest shape. Of boxes that hold the pointer, the smallest, so that one inside another can be had.
function shapeAt(name, x, y) {
  const pixel = pixelOf(plots[name]);
  let [found, best] = [null, REACH_PX];
  for (const shape of drawn[name]) {
    const { left = shape.x, right = shape.x, top = shape.y, bottom = shape.y } = shape;
    const gap = Math.hypot(Math.max(left - x, x - right, 0) / pixel.x, Math.max(top - y, y - bottom, 0) / pixel.y);
    const area = (((right - left) / pixel.x) * (bottom - top)) / pixel.y;
    const cost = gap + area / (area + 1000) + (shape.table === earlier ? 1 : 0);
    if (cost <= best) [found, best] = [shape, cost];
  }
  return found;
}

function tipText({ table, row }) {
  const fact = (name, before, after = "") => table.text(name, row) && `${before}${table.text(name, row)}${after}`;
  return [
    [titleOf(table, row), table.text("status", row)],
    [
      table.text("kind", row),
      fact("depth_pct", "", " % deep"),
      fact("safe_pressure_mpa", "safe at ", ` ${units.pressure.label}`),
    ],
    [fact("joint", "joint "), fact("distance_m", "", ` ${units.distance.label}`), table.text("clock", row)],
  ]
    .map((parts) => parts.filter(Boolean).join(", "))
    .join("\n");
}

function listen(plot, event, action) {
  plot.on_event(event, { execute: action });
}

for (const name of Object.keys(drawn)) {
  listen(plots[name], "tap", ({ x, y }) => {
    const shape = shapeAt(name, x, y);
    if (shape) select(shape.table, shape.row);
  });
  listen(plots[name], "doubletap", ({ x, y }) => {
    const shape = shapeAt(name, x, y);
    if (shape?.table === features) showFeature(shape.row);
    else showInJoint(x, x);
  });
  listen(plots[name], "mousemove", ({ x, y }) => {
    const shape = shapeAt(name, x, y);
    Object.assign(byId("tip"), { hidden: !shape, textContent: shape ? tipText(shape) : "" });
  });
  byId(name).addEventListener("pointermove", ({ clientX, clientY }) => {
    Object.assign(byId("tip").style, { left: `${clientX + 14}px`, top: `${clientY + 14}px` });
  });
  for (const event of ["pointerleave", "wheel"]) {
    byId(name).addEventListener(event, () => (byId("tip").hidden = true), { capture: true, passive: true });
  }
}

// On the overview, a click moves the view there, and a drag chooses a stretch.
let dragFrom = 0;
listen(plots.overview, "tap", ({ x }) =>
  showAround(x, Math.min(along.end - along.start, (limits[1] - limits[0]) / 10)),
);
listen(plots.overview, "panstart", ({ x }) => (dragFrom = x));
listen(plots.overview, "pan", ({ x }) => showStretch(Math.min(dragFrom, x), Math.max(dragFrom, x)));
