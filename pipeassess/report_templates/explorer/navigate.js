// Moving the view: to a stretch, a joint, a dig or a feature.

// A view longer than this always shows the whole clock.
const CLOSE_UP = 4 * metre;

function showStretch(start, end) {
  const length = Math.min(Math.max(end - start, along.min_interval), limits[1] - limits[0]);
  const from = Math.min(Math.max((start + end - length) / 2, limits[0]), limits[1] - length);
  around.setv({ start: 360, end: 0 });
  if (Number.isFinite(from)) along.setv({ start: from, end: from + length });
}

function showWithMargin(start, end) {
  const room = Math.max((end - start) * 0.04, 0.2 * metre);
  showStretch(start - room, end + room);
}

function showAround(middle, length) {
  showStretch(middle - length / 2, middle + length / 2);
}

function zoom(factor) {
  const selected = chosen.table === features ? xs[chosen.row] : NaN;
  const middle = selected > along.start && selected < along.end ? selected : (along.start + along.end) / 2;
  showAround(middle, (along.end - along.start) * factor);
}

function showJoint(row) {
  showWithMargin(jointStarts[row], jointEnds[row]);
}

function visitJoint(row) {
  if (row < 0 || row >= joints.length) return;
  showJoint(row);
  select(joints, row);
}

function stepJoint(step) {
  const middle = (along.start + along.end) / 2;
  const here = jointAt(middle);
  visitJoint(step < 0 && middle > jointEnds[here] ? here : here + step);
}

// The joint that holds the start, and as far beyond it as the end lies.
function showInJoint(start, end) {
  const joint = jointAt(start);
  if (start > jointEnds[joint]) showWithMargin(start - 5 * metre, end + 5 * metre);
  else showWithMargin(Math.min(jointStarts[joint], start), Math.max(jointEnds[joint], end));
}

// Where it fits, a length along the pipe and the same length around it take as many pixels.
function showCloseUp(table, row) {
  const [start, end, centre, half] = ["box_start_m", "box_end_m", "box_centre", "box_half"].map(
    (name) => table.column(name)[row],
  );
  const degree = (Math.PI * joints.column("od_mm")[jointAt(start)] * units.length.size * metre) / 1000 / 360;
  const shape = plots.pipe.inner_height / plots.pipe.inner_width;
  const length = Math.max((end - start) * 2, Math.min((3 * (half || 0) * degree) / shape, CLOSE_UP * 0.99), metre);
  showAround((start + end) / 2, length);
  const angle = Math.min(Math.max((length * shape) / degree, 2.2 * half), 360);
  const top = Math.min(Math.max(centre - angle / 2, 0), 360 - angle);
  if (Number.isFinite(top)) around.setv({ start: top + angle, end: top });
}

function showFeature(row) {
  showInJoint(features.column("box_start_m")[row], features.column("box_end_m")[row]);
  select(features, row);
}

function showDig(row) {
  showInJoint(digs.column("start_m")[row], digs.column("end_m")[row]);
  const worst = digs.column("feature")[row];
  if (worst >= 0) select(features, worst);
  else select(digs, row);
}

function showReviewItem(row) {
  const [feature, distance] = [review.column("feature")[row], review.column("distance_m")[row]];
  if (feature >= 0) return showFeature(feature);
  showInJoint(distance, distance);
  select(review, row);
}

function jump(what, text) {
  if (what === "distance") {
    const distance = Number(text.replaceAll(",", ""));
    if (distance >= limits[0] && distance <= limits[1]) return showInJoint(distance, distance);
    return say(`Give a distance from ${distanceText(wholeLine[0])} to ${distanceText(wholeLine[1])}.`);
  }
  const [table, name, show] = {
    dig: [digs, "rank", showDig],
    joint: [joints, "joint", visitJoint],
    feature: [features, "feature_id", showFeature],
  }[what];
  const exact = table.rows.findIndex((row) => table.text(name, row) === text);
  const row =
    exact >= 0 ? exact : table.rows.findIndex((row) => table.text(name, row).toLowerCase() === text.toLowerCase());
  if (row >= 0) show(row);
  else say(`This page has no ${what} “${text}”.`);
}
