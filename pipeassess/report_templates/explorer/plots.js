// The four Bokeh plots and their empty layers, which draw.js fills.

Bokeh.logger.set_level("warn");

const INK = "#1c2733";
const EARLIER = "#6a3fb5";
const SYMBOLS = {
  immediate: { marker: "triangle", size: 11, sign: "▲" },
  repair: { marker: "diamond", size: 9, sign: "◆" },
  scheduled: { marker: "square", size: 5, sign: "■" },
  review: { marker: "inverted_triangle", size: 8, sign: "▼" },
  ok: { marker: "circle", size: 4, sign: "●" },
  repaired: { marker: "plus", size: 6, sign: "✚" },
};
const STRETCHES = {
  repair: [colours.repaired, "Repair"],
  wrap: ["#56b4e9", "Wrap repair"],
  recoat: ["#dccfb4", "Recoat"],
  "no-data": ["#444444", "No data"],
};
// Features with no depth or no pressure have a lane of their own above each scale.
const LANE = 1.1;
const tops = {
  depth: 100,
  pressure: extent(
    [
      features.column("safe_pressure_mpa"),
      joints.column("undetected_safe_mpa"),
      joints.column("maop_mpa").map((maop) => maop * 1.1),
    ],
    [0, 1],
  )[1],
};

const margin = Math.max((wholeLine[1] - wholeLine[0]) * 0.01, metre);
const limits = [wholeLine[0] - margin, wholeLine[1] + margin];
const along = new Bokeh.Range1d({ start: limits[0], end: limits[1], bounds: limits, min_interval: 0.05 * metre });
const around = new Bokeh.Range1d({ start: 360, end: 0, bounds: [0, 360] });

function makePlot(xRange, yRange, label, options = {}) {
  const plot = Bokeh.Plotting.figure({
    x_range: xRange,
    y_range: yRange,
    y_axis_label: label,
    tools: [],
    toolbar_location: null,
    sizing_mode: "stretch_both",
    min_border_left: 84,
    min_border_right: 14,
    min_border_top: 4,
    min_border_bottom: 4,
    outline_line_color: "#b4bcc4",
    lod_threshold: null,
    ...options,
  });
  plot.xgrid.visible = false;
  plot.ygrid.grid_line_color = "#eceff2";
  plot.axis.axis_label_text_font_style = "normal";
  plot.axis.axis_label_text_font_size = "11px";
  plot.axis.minor_tick_line_color = null;
  plot.axis.axis_line_color = null;
  plot.xaxis.formatter = new Bokeh.NumeralTickFormatter({ format: "0,0.[000]" });
  plot.layers = {};
  return plot;
}

// `fields` are the glyph's properties that vary by row.
function addLayer(plot, name, glyph, fields, style) {
  const source = new Bokeh.ColumnDataSource({ name, data: Object.fromEntries(fields.map((field) => [field, []])) });
  const renderer = plot[glyph]({ ...Object.fromEntries(fields.map((field) => [field, { field }])), ...style, source });
  renderer.visible = false;
  plot.layers[name] = (rows) => {
    // Even an empty layer takes time to paint.
    if (!rows.length && !renderer.visible) return;
    renderer.visible = rows.length > 0;
    source.data = Object.fromEntries(fields.map((field) => [field, rows.map((row) => row[field])]));
  };
}

const BOX = ["left", "right", "top", "bottom"];
const SEGMENT = ["x0", "y0", "x1", "y1"];
const POINT = ["x", "y", "marker", "size", "fill_color"];

function linkedPlot(yRange, label) {
  const plot = makePlot(along, yRange, label);
  const wheel = new Bokeh.WheelZoomTool({ dimensions: "width", maintain_focus: false, speed: 1 / 300 });
  plot.add_tools(new Bokeh.PanTool({ dimensions: yRange === around ? "both" : "width" }), wheel);
  plot.toolbar.active_scroll = wheel;
  addLayer(plot, "stretches", "quad", [...BOX, "fill_color"], { fill_alpha: 0.2, line_color: null });
  addLayer(plot, "welds", "segment", SEGMENT, { line_color: "#6b7682", line_width: yRange === around ? 1.5 : 0.5 });
  return plot;
}

function labelTicks(plot, labels) {
  plot.yaxis.ticker = plot.ygrid.ticker = new Bokeh.FixedTicker({ ticks: [...labels.keys()] });
  plot.yaxis.major_label_overrides = labels;
}

function valuePlot(top, label, laneName) {
  const plot = linkedPlot(new Bokeh.Range1d({ start: -0.07 * top, end: (LANE + 0.07) * top }), label);
  const ticks = new Bokeh.BasicTicker({ desired_num_ticks: 5 }).get_ticks_no_defaults(0, top, 0, 5).major;
  labelTicks(plot, new Map([...ticks.map((tick) => [tick, tick.toLocaleString("en-US")]), [LANE * top, laneName]]));
  plot.add_layout(
    new Bokeh.BoxAnnotation({
      bottom: (LANE - 0.07) * top,
      fill_color: "#e4e8ec",
      line_color: null,
      level: "underlay",
    }),
  );
  plot.xaxis.visible = false;
  addLayer(plot, "links", "segment", SEGMENT, { line_color: EARLIER, line_alpha: 0.6 });
  addLayer(plot, "earlier", "scatter", ["x", "y"], { size: 6, fill_color: null, line_color: EARLIER });
  addLayer(plot, "missed", "segment", SEGMENT, { line_color: "#6b7682" });
  addLayer(plot, "features", "scatter", POINT, { line_color: null });
  addLayer(plot, "absent", "scatter", ["x", "y"], {
    marker: "x",
    size: 9,
    line_color: colours.review,
    line_width: 2.5,
  });
  addLayer(plot, "maop", "segment", SEGMENT, { line_color: "#c1121f", line_width: 1.5 });
  addLayer(plot, "selected", "scatter", ["x", "y"], { size: 18, fill_color: null, line_color: INK, line_width: 2 });
  return plot;
}

function pipePlot() {
  const plot = linkedPlot(around, "Clock position");
  plot.xaxis.axis_label = `Distance [${units.distance.label}]`;
  addLayer(plot, "seams", "segment", SEGMENT, { line_color: "#8a6d3b", line_width: 1.5, line_dash: "dashed" });
  addLayer(plot, "earlier", "quad", BOX, { fill_color: null, line_color: EARLIER });
  addLayer(plot, "features", "quad", [...BOX, "fill_color", "fill_alpha", "line_color"], {});
  addLayer(plot, "groups", "quad", BOX, { fill_color: null, line_color: INK, line_dash: "dotted" });
  addLayer(plot, "links", "segment", SEGMENT, { line_color: EARLIER, line_alpha: 0.6 });
  addLayer(plot, "selected", "quad", BOX, { fill_color: null, line_color: INK, line_width: 2 });
  addLayer(plot, "digs", "quad", BOX, { fill_color: "#1c3a57", line_color: null });
  addLayer(plot, "labels", "text", ["x", "y", "text", "text_baseline"], {
    text_font_size: "11px",
    text_color: INK,
    x_offset: 4,
    background_fill_color: "white",
    background_fill_alpha: 0.7,
  });
  return plot;
}

function overviewPlot() {
  const plot = makePlot(
    new Bokeh.Range1d({ start: limits[0], end: limits[1] }),
    new Bokeh.Range1d({ start: 0, end: 1 }),
    null,
  );
  labelTicks(plot, new Map([[0.5, "Whole line"]]));
  plot.yaxis.major_tick_line_color = null;
  plot.ygrid.visible = false;
  addLayer(plot, "features", "segment", [...SEGMENT, "line_color"], { line_width: 2 });
  addLayer(plot, "outside", "quad", BOX, { fill_color: "white", fill_alpha: 0.45, line_color: null });
  addLayer(plot, "window", "quad", BOX, { fill_color: null, line_color: "#1c3a57", line_width: 2 });
  return plot;
}

const plots = {
  overview: overviewPlot(),
  depth: valuePlot(tops.depth, "Depth [% of wall]", "no depth"),
  pressure: valuePlot(tops.pressure, `Safe pressure [${units.pressure.label}]`, "unrated"),
  pipe: pipePlot(),
};

// Plots that share a range must be in one Bokeh document.
async function showPlots() {
  const sheet = new Bokeh.Document();
  for (const plot of Object.values(plots)) sheet.add_root(plot);
  const idle = new Promise((resolve) => sheet.idle.connect(resolve));
  await Bokeh.embed.add_document_standalone(sheet, document.body, Object.keys(plots).map(byId));
  await idle;
}
