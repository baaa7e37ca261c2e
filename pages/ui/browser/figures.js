// Gives every Plotly figure on the page what Plotly is too slow for, or does not report:
// it paints traces of many points on a canvas, and says when the window is narrow.

const NARROW = 640;

function panels(plot) {
  const layout = plot._fullLayout;
  return Object.values(layout._plots).map(({ id, xaxis: x, yaxis: y }) => ({ id, x, y }));
}

// An axis with its own `c2p`, since Plotly's checks every number and takes longer than the painting.
function quick(axis) {
  const { _m: slope, _b: start, _offset, _length, range, r2d } = axis;
  const c2p = axis.type === "log" ? (value) => start + slope * Math.log10(value) : (value) => start + slope * value;
  return { c2p, _offset, _length, range, r2d };
}

// Dots of a pixel or so are counted into an image, which is far faster than drawing each.
function paintSpecks(context, xs, ys, { x, y }, radius) {
  const ratio = devicePixelRatio; // each reading of it is a call into the browser
  const [width, height] = [x._length, y._length].map((length) => Math.ceil(length * ratio));
  const ink = new Float32Array(width * height);
  const area = (2 * radius * ratio) ** 2;
  for (let i = 0; i < xs.length; i++) {
    const across = x.c2p(xs[i]) * ratio - 0.5;
    const down = y.c2p(ys[i]) * ratio - 0.5;
    if (!(across >= 0 && across < width - 1 && down >= 0 && down < height - 1)) continue;
    const pixel = Math.floor(down) * width + Math.floor(across);
    const right = across % 1;
    const lower = down % 1;
    ink[pixel] += area * (1 - right) * (1 - lower);
    ink[pixel + 1] += area * right * (1 - lower);
    ink[pixel + width] += area * (1 - right) * lower;
    ink[pixel + width + 1] += area * right * lower;
  }
  const image = new ImageData(width, height);
  const colours = image.data;
  for (let pixel = 0; pixel < ink.length; pixel++) colours[4 * pixel + 3] = 255 * ink[pixel];
  const stencil = Object.assign(document.createElement("canvas"), { width, height }).getContext("2d");
  stencil.putImageData(image, 0, 0);
  stencil.globalCompositeOperation = "source-in";
  stencil.fillStyle = context.fillStyle;
  stencil.fillRect(0, 0, width, height);
  context.drawImage(stencil.canvas, x._offset, y._offset, width / ratio, height / ratio);
}

// Dots shrink as more of them share a panel, and grow again as the viewer zooms in.
function paintDots(context, trace, { x, y }) {
  const [xs, ys] = [numbers(trace.x), numbers(trace.y)];
  const [from, to] = x.range.map(x.r2d).sort((a, b) => a - b);
  const crowd = Math.max(1, (trace.meta.perUnit ?? 1) * (to - from));
  const radius = Math.min(6, Math.max(0.6, 0.2 * Math.sqrt((x._length * y._length) / crowd)));
  const hollow = trace.marker.symbol === "circle-open" && radius > 1.9;
  context.fillStyle = context.strokeStyle = trace.marker.color;
  context.globalAlpha = trace.marker.symbol === "circle-open" && !hollow ? 0.55 : 1;
  if (radius * devicePixelRatio < 1.3) {
    paintSpecks(context, xs, ys, { x, y }, radius);
    return radius;
  }
  context.lineWidth = 1.2;
  for (let i = 0; i < xs.length; i++) {
    if (xs[i] < from || xs[i] > to) continue;
    const [left, top] = [x._offset + x.c2p(xs[i]), y._offset + y.c2p(ys[i])];
    if (radius < 1.3) {
      context.fillRect(left - radius, top - radius, 2 * radius, 2 * radius);
      continue;
    }
    context.beginPath();
    context.arc(left, top, hollow ? 0.7 * radius : radius, 0, 2 * Math.PI);
    hollow ? context.stroke() : context.fill();
  }
  return radius;
}

// A step for each point. Where several share a column of pixels, only their extremes matter.
function paintSteps(context, trace, { x, y }) {
  const [xs, ys] = [numbers(trace.x), numbers(trace.y)];
  const half = Math.abs(x.c2p(xs[1]) - x.c2p(xs[0])) / 2;
  const thickness = trace.line.width;
  context.fillStyle = trace.line.color;
  const bar = (left, width, from, to) =>
    context.fillRect(x._offset + left, y._offset + from - thickness / 2, width, to - from + thickness);
  let [start, low, high] = [x.c2p(xs[0]) - half, Infinity, -Infinity];
  for (let i = 0; i < xs.length; i++) {
    const top = y.c2p(ys[i]);
    if (top < low) low = top;
    if (top > high) high = top;
    const end = i + 1 < xs.length ? (x.c2p(xs[i]) + x.c2p(xs[i + 1])) / 2 : x.c2p(xs[i]) + half;
    if (end - start < 1 && i + 1 < xs.length) continue;
    if (high >= low && end > 0 && start < x._length) {
      bar(start, end - start, low, high);
      const next = y.c2p(ys[i + 1]);
      if (Number.isFinite(ys[i] + ys[i + 1])) bar(end - thickness / 2, thickness, Math.min(top, next), Math.max(top, next));
    }
    [start, low, high] = [end, Infinity, -Infinity];
  }
}

function paint(plot) {
  const traces = plot.data.filter((trace) => trace.meta?.painted);
  const holder = plot.querySelector(".svg-container");
  if (!traces.length || !holder) return holder?.querySelector(".drama-dots")?.remove();
  let canvas = holder.querySelector(".drama-dots");
  if (!canvas) {
    canvas = Object.assign(document.createElement("canvas"), { className: "drama-dots" });
    holder.prepend(canvas);
  }
  const { width, height } = plot._fullLayout;
  const view = JSON.stringify(panels(plot).map(({ x, y }) => [x, y].map((axis) => [axis.range, axis._offset, axis._length])));
  if (canvas.dramaView === view && canvas.dramaFirst === traces[0].y) return;
  Object.assign(canvas, { dramaView: view, dramaFirst: traces[0].y });
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  Object.assign(canvas.style, { position: "absolute", left: 0, top: 0, width: `${width}px`, height: `${height}px` });
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  for (const trace of traces) {
    const panel = panels(plot).find(({ id }) => id === (trace.xaxis ?? "x") + (trace.yaxis ?? "y"));
    if (!panel) continue;
    context.save();
    context.beginPath();
    // Whole pixels, since a clip with soft edges slows everything that is drawn in it.
    context.rect(...[panel.x._offset, panel.y._offset, panel.x._length, panel.y._length].map(Math.round));
    context.clip();
    const axes = { x: quick(panel.x), y: quick(panel.y) };
    if (trace.mode === "lines") paintSteps(context, trace, axes);
    else canvas.dataset.radius = trace.meta.radius = paintDots(context, trace, axes);
    context.restore();
  }
}

function hideNotesWhenZoomed(plot) {
  const whole = plot.layout.meta?.wholeRange;
  const zoomed = whole?.some((edge, side) => Math.abs(edge - plot._fullLayout.xaxis.range[side]) > 1e-6);
  for (const note of plot.querySelectorAll(".annotation")) {
    const hides = plot.layout.annotations[note.dataset.index]?.name === "unzoomed";
    note.classList.toggle("drama-spoiler", hides);
    note.style.display = hides && zoomed ? "none" : "";
  }
}

export default function ({ data, setStateValue }) {
  window.dramaFigures?.abort();
  window.dramaFigures = new AbortController();
  const drawn = (plot) => {
    if (!plot._fullLayout?._plots) return;
    document.documentElement.style.setProperty("--drama-paper", plot.layout.template.layout.paper_bgcolor);
    paint(plot);
    hideNotesWhenZoomed(plot);
    window.dispatchEvent(new CustomEvent("drama-drawn", { detail: { plot } }));
  };
  const measure = () => {
    if (innerWidth <= NARROW !== data.narrow) setStateValue("narrow", (data.narrow = !data.narrow));
  };
  window.addEventListener("drama-plotted", ({ detail }) => drawn(detail.plot), { signal: window.dramaFigures.signal });
  window.onresize = measure;
  document.querySelectorAll(".drama-figure .js-plotly-plot").forEach(drawn);
  measure();
}
