// Paints the map at the player's order: territories under the figure, and orders and stock over it.
// A point belongs to the warehouse in stock whose distance plus price is least.

const TRAIL = 6; // how many of the latest trips stay in view
const BORDER_MILLISECONDS = 120; // borders are the dearest thing to paint, and need not keep up with orders

// A canvas beneath one of Plotly's sheets: the first holds the traces, and the second the labels.
function layer(plot, name, sheet) {
  const holder = plot.querySelector(".svg-container");
  let canvas = holder.querySelector(`.${name}`);
  if (!canvas) {
    canvas = Object.assign(document.createElement("canvas"), { className: name });
    holder.querySelectorAll(".main-svg")[sheet].before(canvas);
  }
  const { xaxis, height } = plot._fullLayout;
  const width = Math.min(plot._fullLayout.width, xaxis._offset + xaxis._length + 80); // the map and its labels
  const size = { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) };
  if (canvas.width !== size.width || canvas.height !== size.height) {
    Object.assign(canvas, size);
    canvas.style.cssText = `position:absolute;left:0;top:0;width:${width}px;height:${height}px;pointer-events:none`;
  }
  const context = canvas.getContext("2d");
  context.reset();
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}

// At each node of the grid: the best warehouse, its cost, and the runner-up's.
function rank(map, prices) {
  const nodes = map.gridX.length * map.gridY.length;
  const owner = new Int8Array(nodes).fill(-1);
  const best = new Float32Array(nodes).fill(Infinity);
  const second = best.slice();
  prices.forEach((price, site) => {
    if (Number.isNaN(price)) return;
    for (let node = 0; node < nodes; node++) {
      const cost = map.distances[site * nodes + node] + price;
      if (cost < best[node]) {
        second[node] = best[node];
        best[node] = cost;
        owner[node] = site;
      } else if (cost < second[node]) second[node] = cost;
    }
  });
  const lead = (site, node) =>
    (owner[node] === site ? second[node] : best[node]) - map.distances[site * nodes + node] - prices[site];
  return { owner, lead };
}

// Marching squares: the part of one cell in which a warehouse leads.
function addCell(site, corners, { owner, lead }, { area, border }) {
  const points = [];
  const crossings = [];
  corners.forEach((from, side) => {
    const to = corners[(side + 1) % 4];
    if (owner[from.node] === site) points.push([from.x, from.y]);
    if ((owner[from.node] === site) === (owner[to.node] === site)) return;
    const share = lead(site, from.node) / (lead(site, from.node) - lead(site, to.node)) || 0;
    crossings.push([from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)]);
    points.push(crossings.at(-1));
  });
  points.forEach((point, index) => (index ? area.lineTo(...point) : area.moveTo(...point)));
  crossings.forEach((point, index) => (index % 2 ? border.lineTo(...point) : border.moveTo(...point)));
}

function paintTerritories(context, map, prices, view) {
  const ranked = rank(map, prices);
  const { owner } = ranked;
  if (owner[0] < 0) return;
  const xs = map.gridX.map(view.left);
  const ys = map.gridY.map(view.top);
  const shapes = map.sites.map(() => ({ area: new Path2D(), border: new Path2D() }));
  for (let row = 0; row + 1 < ys.length; row++) {
    let start = 0; // of the run of cells that have one owner
    for (let column = 0; column < xs.length; column++) {
      const node = row * xs.length + column;
      const above = node + xs.length;
      const mine = owner[node];
      const inside = column + 1 < xs.length;
      if (inside && mine === owner[node + 1] && mine === owner[above] && mine === owner[above + 1]) continue;
      if (column > start) shapes[mine].area.rect(xs[start], ys[row], xs[column] - xs[start], ys[row + 1] - ys[row]);
      start = column + 1;
      if (!inside) continue;
      const corners = [[0, 0], [1, 0], [1, 1], [0, 1]].map(([across, up]) => (
        { node: node + across + up * xs.length, x: xs[column + across], y: ys[row + up] }
      ));
      for (const site of new Set(corners.map((corner) => owner[corner.node]))) addCell(site, corners, ranked, shapes[site]);
    }
  }
  context.lineWidth = 1.5;
  shapes.forEach(({ area, border }, site) => {
    context.fillStyle = context.strokeStyle = map.colours[site + 1];
    context.globalAlpha = map.wash;
    context.fill(area);
    context.globalAlpha = 1;
    context.stroke(border);
  });
}

function circle(context, x, y, radius) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
}

function line(context, ...ends) {
  context.beginPath();
  for (const end of ends) context.lineTo(...end);
  context.stroke();
}

function paintOrders(context, map, from, now, view) {
  const stride = Math.ceil(map.periods.length / map.mostDots);
  const radius = view.narrow ? 2 : 3;
  context.globalAlpha = 0.8;
  context.lineWidth = 1.5;
  for (let order = from; order < now; order++) {
    if (order % stride && !map.rings[order]) continue;
    const [x, y] = view.point(map.x[order], map.y[order]);
    context.fillStyle = context.strokeStyle = map.colours[map.actions[order]];
    if (map.actions[order]) {
      circle(context, x, y, radius);
      context.fill();
    } else for (const slope of [radius, -radius]) line(context, [x - radius, y - slope], [x + radius, y + slope]);
    if (!map.rings[order]) continue;
    context.strokeStyle = map.colours[map.rings[order]];
    circle(context, x, y, 2 * radius + 0.5);
    context.stroke();
  }
}

// Earlier orders stay on a canvas off the page, so that a frame adds only the new ones.
function ordersSoFar(map, now, view, { width, height }) {
  const look = JSON.stringify([width, height, view.point(0, 0), view.point(1, 1)]);
  if (map.painted?.look !== look || map.painted.until > now) {
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    map.painted = { look, context, until: 0 };
  }
  paintOrders(map.painted.context, map, map.painted.until, now, view);
  map.painted.until = now;
  return map.painted.context.canvas;
}

function moveBorders(plot, map, prices, view, playing) {
  clearTimeout(map.bordersDue);
  const repaint = () => {
    map.bordersAt = performance.now();
    const under = layer(plot, "drama-territories", 0);
    under.clip(view.frame);
    paintTerritories(under, map, prices, view);
  };
  const wait = (map.bordersAt ?? -Infinity) + BORDER_MILLISECONDS - performance.now();
  if (playing && wait > 0) map.bordersDue = setTimeout(repaint, wait);
  else repaint();
}

function uncoverWarehouses(context, map, view) {
  context.globalAlpha = 1;
  context.globalCompositeOperation = "destination-out";
  for (const site of map.sites) {
    circle(context, ...view.point(site.x, site.y), 12);
    context.fill();
  }
  context.globalCompositeOperation = "source-over";
}

// At a slow speed the order appears first, and then its line runs to the warehouse.
function paintTrips(context, map, now, phase, view) {
  const reach = Math.min(1, Math.max(0, 2.5 * phase - 0.6));
  for (let order = Math.max(0, now - TRAIL); order <= now; order++) {
    const site = map.sites[map.actions[order] - 1];
    if (!site) continue;
    const from = view.point(map.x[order], map.y[order]);
    const share = order === now ? reach : 1;
    const to = view.point(site.x, site.y).map((end, axis) => from[axis] + share * (end - from[axis]));
    context.strokeStyle = order === now ? view.ink : map.colours[map.actions[order]];
    context.globalAlpha = order === now ? 1 : 0.7 * (1 - (now - order) / (TRAIL + 1));
    context.lineWidth = order === now ? 2.5 : 1.5;
    line(context, from, to);
  }
  context.globalAlpha = 1;
  context.lineWidth = 2;
  context.strokeStyle = view.ink;
  context.fillStyle = reach ? map.colours[map.actions[now]] : view.paper;
  circle(context, ...view.point(map.x[now], map.y[now]), 7);
  context.fill();
  context.stroke();
}

function write(context, text, x, y, anchor, view) {
  const { width } = context.measureText(text);
  const left = x - width * { left: 0, center: 0.5, right: 1 }[anchor];
  context.globalAlpha = 0.85;
  context.fillStyle = view.paper;
  context.fillRect(left - 2, y, width + 4, view.size + 4);
  context.globalAlpha = 1;
  context.fillStyle = view.ink;
  context.fillText(text, left, y + view.size - 1);
}

function paintStock(context, map, stock, prices, view) {
  context.font = `${view.size - 1}px ${view.family}`;
  context.lineWidth = 3.5;
  map.sites.forEach((site, index) => {
    const [x, y] = view.point(site.x, site.y);
    context.strokeStyle = map.colours[index + 1];
    context.beginPath();
    context.arc(x, y, 13, -Math.PI / 2, 2 * Math.PI * (stock[index] / (site.stock || 1) - 0.25));
    context.stroke();
    if (!map.labelled && !view.narrow) return;
    const price = prices[index] > 1e-6 ? `, +${withUnit(prices[index], map.unit)}` : "";
    const status = stock[index] ? `${stock[index].toLocaleString("en-US")} left${price}` : "out of stock";
    write(context, status, x, y + 16, site.anchor, view);
  });
}

function viewOf(plot) {
  const { xaxis: x, yaxis: y, font } = plot._fullLayout;
  const left = (value) => x._offset + x.c2p(value);
  const top = (value) => y._offset + y.c2p(value);
  const frame = new Path2D();
  frame.rect(x._offset, y._offset, x._length, y._length);
  return {
    left, top, frame, size: font.size, family: font.family, narrow: innerWidth <= 640,
    point: (east, north) => [left(east), top(north)],
    ink: getComputedStyle(plot).color,
    paper: document.documentElement.style.getPropertyValue("--drama-paper"),
  };
}

function showStill(plot, visible) {
  const traces = [...plot.querySelectorAll(".scatterlayer .trace, .contourlayer .contour")];
  const notes = [...plot.querySelectorAll(".annotation")];
  const still = [
    ...traces.filter((node) => node.__data__[0].trace.meta?.still),
    ...notes.filter((node) => plot.layout.annotations[node.dataset.index]?.name === "still"),
    ...plot.querySelectorAll(".bglayer, .shapelayer"),
  ];
  for (const node of still) node.style.visibility = visible ? "" : "hidden";
  // As a layer of its own, the sheet between the two canvases is not drawn again for each frame.
  Object.assign(plot.querySelector(".main-svg").style, { background: "none", willChange: visible ? "" : "transform" });
  if (visible) for (const canvas of plot.querySelectorAll(".drama-territories, .drama-orders")) canvas.remove();
}

function paint(plot, map, { period, phase, playing }) {
  const now = map.periods.findLastIndex((each) => each <= period);
  const count = map.sites.length;
  const [prices, stock] = [map.prices, map.stock].map((table) => table.subarray(now * count, (now + 1) * count));
  const view = viewOf(plot);
  moveBorders(plot, map, prices, view, playing);
  const over = layer(plot, "drama-orders", 1);
  over.save();
  over.clip(view.frame);
  const orders = ordersSoFar(map, now, view, over.canvas);
  over.drawImage(orders, 0, 0, orders.width / devicePixelRatio, orders.height / devicePixelRatio);
  uncoverWarehouses(over, map, view);
  paintTrips(over, map, now, phase, view);
  over.restore();
  paintStock(over, map, stock, prices, view);
  over.font = `bold ${view.size + 1}px ${view.family}`;
  const order = map.periods[now].toLocaleString("en-US");
  const heading = stock.some(Boolean) ? `Who would ship where, at ${map.noun} ${order}` : `No stock is left at ${map.noun} ${order}`;
  write(over, heading, 6, 2, "left", view);
}

export default function ({ parentElement, data }) {
  if (parentElement.dramaMap === data.digest) return parentElement.dramaStop;
  parentElement.dramaMap = data.digest;
  const arrays = Object.entries(data.arrays).map(([name, array]) => [name, numbers(array)]);
  const map = { ...data, ...Object.fromEntries(arrays) };
  const follow = () => {
    const plot = document.querySelector(`.st-key-${data.chart} .js-plotly-plot`);
    const moment = window.dramaMoment;
    if (!plot?._fullLayout?._plots || !moment) return;
    showStill(plot, moment.finished);
    if (moment.finished) clearTimeout(map.bordersDue);
    else paint(plot, map, moment);
  };
  parentElement.dramaEnd?.();
  const listening = new AbortController();
  parentElement.dramaEnd = () => listening.abort();
  listening.signal.onabort = () => clearTimeout(map.bordersDue);
  // Streamlit also calls this between reruns, when the map stays on the page.
  parentElement.dramaStop = () => setTimeout(() => parentElement.isConnected || listening.abort(), 100);
  for (const event of ["drama-period", "drama-drawn"]) window.addEventListener(event, follow, { signal: listening.signal });
  follow();
  return parentElement.dramaStop;
}
