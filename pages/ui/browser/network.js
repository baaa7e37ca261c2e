// Follows the player on a network's diagram. It hides the figure's own moment and draws the current one
// over it, so Plotly redraws nothing. All geometry and wording come from the server.

const DECIDED = 0.45; // the share of a slow period after which its request is decided

const quantity = (value) => (Number.isInteger(value) ? value.toLocaleString("en-US") : withUnit(value));

function element(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

// The stock at each stop, after a first row for the start.
function stockTable(capacity, { types, changed, changedTo }) {
  const width = capacity.length;
  const table = new Float32Array((types.length + 1) * width);
  table.set(capacity);
  for (let place = 0, next = 0; place < types.length * width; place++) {
    table[place + width] = changed[next] === place ? changedTo[next++] : table[place];
  }
  return (stop) => table.subarray((stop + 1) * width, (stop + 2) * width);
}

// Makes marks in one panel's own units.
function pen(plot, panel, look) {
  const { xaxis: x, yaxis: y } = plot._fullLayout._plots[panel];
  const at = ([across, up]) => [x._offset + x.c2p(across), y._offset + y.c2p(up)];
  const corners = ({ start, along, half_width: side }, share) =>
    [[0, -1], [share, -1], [share, 1], [0, 1]]
      .map(([far, wide]) => at([0, 1].map((axis) => start[axis] + far * along[axis] + wide * side[axis])))
      .join(" ");
  const lit = { stroke: "currentColor", "stroke-width": 3, fill: "none" };
  return {
    fill: (gauge, share, fill) =>
      element("polygon", { points: corners(gauge, Math.min(1, Math.max(0, share))), fill, opacity: look.fill }),
    outline: (gauge) => element("polygon", { points: corners(gauge, 1), class: "needed", ...lit }),
    wire: (from, to) => element("polyline", { points: `${at(from)} ${at(to)}`, ...lit }),
    dot: (place, fill) => element("circle", { cx: at(place)[0], cy: at(place)[1], r: 8, ...lit, style: `fill: ${fill}` }),
    write: (place, text, more = {}) =>
      element("text", { x: at(place)[0], y: at(place)[1], dy: "0.33em", fill: "currentColor", ...more }, text),
  };
}

function network(plot, data, path, stop, decided) {
  const { fill, outline, wire, dot, write } = pen(plot, "x2y2", data.look);
  const left = path.stock(decided ? stop : stop - 1);
  const kind = path.types[stop];
  const needed = (data.needs[kind] ?? []).map((index) => data.gauges[index]);
  const sold = (index) => (data.capacity[index] ? 1 - left[index] / data.capacity[index] : 1);
  const marks = [...data.gauges.map((gauge, index) => fill(gauge, sold(index), data.look.colour)), ...needed.map(outline)];
  const product = data.products?.[kind];
  if (product) {
    const inside = !decided ? data.look.grey : path.actions[stop] ? data.look.colour : "var(--drama-paper)";
    marks.push(...needed.map((gauge) => wire(product, gauge.start)), dot(product, inside));
  }
  const label = {
    class: "left",
    "text-anchor": data.centredLabels ? "middle" : "start",
    "font-size": data.labelSize ?? plot._fullLayout.font.size,
  };
  const labels = data.gauges.map((each, index) => write(each.label_at, each.before + quantity(left[index]) + each.after, label));
  return [...marks, ...labels];
}

function card(plot, data, path, { stop, period }, decided) {
  const { fill, write } = pen(plot, "x3y3", data.look);
  const { lines, pays, price } = data.card;
  const kind = path.types[stop];
  const bar = (gauge, number, colour) =>
    kind >= 0 && Number.isFinite(number)
      ? [fill(gauge, number / data.fullBar, colour), write(gauge.label_at, gauge.before + withUnit(number, data.unit))]
      : [];
  const bold = { "font-weight": "bold" };
  return [
    write(lines[0], `Period ${period.toLocaleString("en-US")}`),
    write(lines[1], data.words.requests.at(kind), { class: "request", ...bold }),
    ...bar(pays, path.values[stop], data.look.colour),
    ...bar(price, path.prices[stop], data.look.grey),
    write(lines[2], decided ? data.words.outcomes[path.outcomes[stop]] : "", { class: "outcome", ...bold }),
    write(lines[3], decided && path.costs[stop] ? data.words.mistake + withUnit(path.costs[stop], data.unit) : ""),
  ];
}

function showOwnMoment(plot, shown) {
  for (const trace of plot.querySelectorAll(".scatterlayer .trace")) {
    trace.style.visibility = !shown && trace.__data__[0].trace.meta?.moment ? "hidden" : "";
  }
}

export default function ({ parentElement, data }) {
  if (parentElement.dramaDigest === data.digest) return parentElement.dramaStop;
  parentElement.dramaEnd?.();
  parentElement.dramaDigest = data.digest;
  const findPlot = () => document.querySelector(`.st-key-${data.chart} .js-plotly-plot`);
  const layer = element("svg", { class: "drama-network", width: "100%", height: "100%" });
  layer.style.cssText = "position: absolute; inset: 0; pointer-events: none; will-change: transform";
  let path = null;
  let drawn = "";

  function follow({ detail: moment }) {
    const plot = findPlot();
    // The figure's own moment stays until the viewer first moves the player.
    if (!plot?._fullLayout?._plots?.x3y3 || (moment.finished && !path)) return;
    if (!path) {
      path = Object.fromEntries(Object.entries(data.path).map(([name, array]) => [name, numbers(array)]));
      path.stock = stockTable(data.capacity, path);
    }
    const decided = moment.phase >= DECIDED;
    const { font } = plot._fullLayout;
    const state = `${moment.stop} ${decided}`;
    if (layer.parentNode === plot && state === drawn) return;
    drawn = state;
    plot.style.position = "relative";
    showOwnMoment(plot, false);
    if (layer.parentNode !== plot) plot.append(layer);
    Object.assign(layer.style, { fontFamily: font.family, fontSize: `${font.size}px` });
    layer.replaceChildren(...network(plot, data, path, moment.stop, decided), ...card(plot, data, path, moment, decided));
  }

  const redraw = () => {
    drawn = "";
    if (path) follow({ detail: window.dramaMoment });
  };
  parentElement.dramaEnd = () => {
    window.removeEventListener("drama-drawn", redraw);
    window.removeEventListener("drama-period", follow);
    if (layer.parentNode) showOwnMoment(layer.parentNode, true);
    layer.remove();
    parentElement.dramaDigest = null;
  };
  // Streamlit also calls this between reruns, when the component stays on the page.
  parentElement.dramaStop = () => setTimeout(() => parentElement.isConnected || parentElement.dramaEnd(), 100);
  window.addEventListener("drama-period", follow);
  window.addEventListener("drama-drawn", redraw);
  return parentElement.dramaStop;
}
