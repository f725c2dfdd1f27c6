// The pipe behind the features: welds, seams, repairs and digs, and their labels.

const SPAN = ["start_m", "end_m"];

function drawScenery(jointRows, close) {
  const pixel = pixelOf(plots.pipe);
  const band = (table, row, top, bottom) => {
    const [left, right] = SPAN.map((name) => table.column(name)[row]);
    return { left, right: Math.max(right, left + 2 * pixel.x), top, bottom };
  };
  const digRows = close ? inView(digs, digs.rows, SPAN) : [];
  const stretchRows = inView(stretches, stretches.rows, SPAN);
  const welds = jointRows
    .filter((row) => joints.column("at_weld")[row] && jointStarts[row] >= along.start)
    .map((row) => jointStarts[row]);
  for (const plot of [plots.depth, plots.pressure, plots.pipe]) {
    const { start: bottom, end: top } = plot.y_range;
    plot.layers.welds(welds.map((x) => ({ x0: x, x1: x, y0: bottom, y1: top })));
    plot.layers.stretches(
      (close || plot === plots.pipe ? stretchRows : []).map((row) => ({
        ...band(stretches, row, top, bottom),
        fill_color: stretchStyle(stretches.text("kind", row))[0],
      })),
    );
  }
  const seams = joints.column("seam");
  plots.pipe.layers.seams(
    jointRows.map((row) => ({
      x0: Math.max(jointStarts[row], along.start),
      x1: Math.min(jointEnds[row], along.end),
      y0: seams[row],
      y1: seams[row],
    })),
  );
  plots.pipe.layers.digs(digRows.map((row) => band(digs, row, around.start - 4 * pixel.y, around.start)));
  drawLabels(jointRows, digRows, close ? inView(markers, markers.rows, ["distance_m", "distance_m"]) : [], pixel);
  labelClock();
}

function drawLabels(jointRows, digRows, markerRows, pixel) {
  const above = (x, text) => ({ x: Math.max(x, along.start), y: around.end + 3 * pixel.y, text, text_baseline: "top" });
  const below = (x, text) => ({ ...above(x, text), y: around.start - 6 * pixel.y, text_baseline: "bottom" });
  const named = jointRows.filter(
    (row) => jointStarts[row] >= along.start || jointEnds[row] - along.start > 90 * pixel.x,
  );
  plots.pipe.layers.labels([
    ...spaced(
      named.map((row) => above(jointStarts[row], `Joint ${joints.text("joint", row)}`)),
      pixel,
    ),
    ...spaced(
      [
        ...digRows.map((row) => below(digs.column("start_m")[row], `Dig ${digs.text("rank", row)}`)),
        ...markerRows.map((row) =>
          below(markers.column("distance_m")[row], `↙ ${markers.text("name", row).slice(0, 30)}`),
        ),
      ],
      pixel,
    ),
  ]);
}

let clockStep = 0;
function labelClock() {
  const step = [5, 15, 30, 90].find((degrees) => (around.start - around.end) / degrees <= 8);
  if (step === clockStep) return;
  const angles = Array.from({ length: 360 / step + 1 }, (_, count) => count * step);
  const clock = (angle) => `${Math.floor(angle / 30) || 12}:${String((angle % 30) * 2).padStart(2, "0")}`;
  labelTicks(plots.pipe, new Map(angles.map((angle) => [angle, clock(angle)])));
  clockStep = step;
}

function stretchStyle(kind) {
  return STRETCHES[kind] ?? ["#888888", kind];
}
