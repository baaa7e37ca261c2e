// A density whose cluster edges and masses can be dragged. It redraws locally while a handle moves,
// and reports to Python when the handle is let go.

const MARGIN = { left: 18, right: 18, top: 40, bottom: 64 };
const NAMES = { low: "lower edge", high: "upper edge", both: "position", mass: "mass" };
const tidy = (value) => Number(value.toPrecision(10));

function shape(parent, tag, attributes, text) {
  const node = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== undefined) node.textContent = text;
  return node;
}

// An edge stops at its neighbour, and a cluster keeps some width.
function moveEdge(clusters, index, part, wanted, { span, step }) {
  const cluster = clusters[index];
  const room = (other) => (part === "both" && other && other.low === other.high ? step : 0);
  const [before, after] = [clusters[index - 1], clusters[index + 1]];
  const floor = part === "high" ? Math.min(cluster.low + step, cluster.high) : (before?.high ?? span[0]) + room(before);
  const ceiling = part === "low" ? Math.max(cluster.high - step, cluster.low) : (after?.low ?? span[1]) - room(after);
  const value = tidy(Math.min(ceiling, Math.max(floor, Math.round(wanted / step) * step)));
  Object.assign(cluster, part === "both" ? { low: value, high: value } : { [part]: value });
}

export default function ({ parentElement, data, setTriggerValue }) {
  const svg = parentElement.querySelector("svg");
  const clusters = structuredClone(data.clusters);
  const [start, end] = data.span;
  let base = 0; // the axis, in pixels from the top; it follows the window
  // An atom has no density, so it is drawn as tall as a cluster a tenth of the axis wide.
  const width = (cluster) => cluster.high - cluster.low || (end - start) / 10;
  const peak = (cluster) => (cluster.mass / width(cluster)) * Math.max(...cluster.outline);
  const tallest = Math.max(...clusters.map(peak)) * 1.2;
  const x = (value) => MARGIN.left + ((value - start) / (end - start)) * (svg.clientWidth - MARGIN.left - MARGIN.right);
  const y = (density) => base - Math.min(density / tallest, 1.1) * (base - MARGIN.top);
  const focused = svg.getRootNode().activeElement?.id;
  let timer;

  svg.replaceChildren();
  const picture = shape(svg, "g", {});
  const report = () => setTriggerValue("clusters", clusters.map(({ outline, ...cluster }) => cluster));

  function drawAxis() {
    shape(picture, "line", { class: "rule", x1: x(start), x2: x(end), y1: base, y2: base });
    const tick = [1, 2, 5, 10, 20, 50, 100, 200].map((n) => n * data.step).find((size) => x(start + size) - x(start) > 60) ?? end - start;
    for (let at = Math.ceil(start / tick); at * tick <= end + tick / 1e6; at++) {
      shape(picture, "text", { x: x(at * tick), y: base + 32, "text-anchor": "middle" }, tidy(at * tick).toLocaleString("en-US", { maximumSignificantDigits: 8 }));
    }
    shape(picture, "text", { x: x((start + end) / 2), y: base + 57, "text-anchor": "middle" }, "Value (taller is more common)");
  }

  function drawStock() {
    const at = x(data.threshold);
    shape(picture, "line", { class: "stock", x1: at, x2: at, y1: 28, y2: base });
    const label = shape(picture, "text", { y: 20, "text-anchor": "middle" }, data.covered);
    const half = label.getComputedTextLength() / 2;
    label.setAttribute("x", Math.max(half, Math.min(at, svg.clientWidth - half)));
  }

  // On the roomier side of the stock's line, if that crosses the gap.
  function labelGap(parent, left, right) {
    const line = data.threshold === null ? NaN : x(data.threshold);
    const crossed = left < line && line < right;
    const [from, to] = !crossed ? [left, right] : line - left > right - line ? [left, line] : [line, right];
    if (to - from > 36) shape(parent, "text", { x: (from + to) / 2, y: 0.7 * base, "text-anchor": "middle" }, "gap");
  }

  function draw(moved) {
    base = svg.clientHeight - MARGIN.bottom;
    picture.replaceChildren();
    drawAxis();
    const types = moved ? [] : data.types;
    if (data.threshold !== null && !moved) drawStock();
    const words = shape(picture, "g", {});
    const total = clusters.reduce((sum, cluster) => sum + cluster.mass, 0);
    clusters.forEach((cluster, index) => {
      const [left, right] = [x(cluster.low), x(cluster.high)];
      labelGap(words, right, x(clusters[index + 1]?.low ?? cluster.high));
      const top = cluster.outline.map(
        (height, i, all) => `${left + ((right - left) * i) / (all.length - 1)},${y((height * cluster.mass) / width(cluster))}`,
      );
      const points = `${left},${base} ${top.join(" ")} ${right},${base}`;
      shape(picture, "polygon", { class: types.length ? "cluster outline" : "cluster", points });
      for (const type of types.filter((each) => cluster.low <= each && each <= cluster.high)) {
        const height = cluster.outline[Math.round(((type - cluster.low) / width(cluster)) * (cluster.outline.length - 1))];
        shape(picture, "line", { class: "type", x1: x(type), x2: x(type), y1: base, y2: y((height * cluster.mass) / width(cluster)) });
      }
      const share = `${Math.round((100 * cluster.mass) / total)}%${right - left > 170 ? " of requests" : ""}`;
      shape(words, "text", { x: (left + right) / 2, y: y(peak(cluster)) - 16, "text-anchor": "middle" }, share);
    });
    picture.appendChild(words);
    for (const { node, cluster, part } of handles) {
      const isMass = part === "mass";
      const value = isMass ? tidy(cluster.mass / total) : cluster[part === "high" ? "high" : "low"];
      node.setAttribute("cx", x(isMass ? (cluster.low + cluster.high) / 2 : value));
      // An upper edge steps up when another handle is close, so that both can be reached.
      const others = clusters.map((other) => Math.abs(x(other.low) - x(cluster.high)));
      const crowded = part === "high" && Math.min(...others) < 20;
      node.setAttribute("cy", isMass ? y(peak(cluster)) : base - (crowded ? 20 : 0));
      node.setAttribute("aria-valuenow", value);
    }
  }

  function addHandle(cluster, index, part) {
    const isMass = part === "mass";
    const node = shape(svg, "circle", {
      id: `${part}-${index}`,
      class: `handle ${part}`,
      r: 9,
      tabindex: 0,
      role: "slider",
      "aria-label": `Cluster ${index + 1}: ${NAMES[part]}`,
      "aria-valuemin": isMass ? 0 : start,
      "aria-valuemax": isMass ? 1 : end,
    });
    const setMass = (mass) => (cluster.mass = Math.max(0.01, Math.round(mass * 100) / 100));
    node.onpointerdown = (event) => node.setPointerCapture(event.pointerId);
    node.onpointermove = (event) => {
      if (!node.hasPointerCapture(event.pointerId)) return;
      const box = svg.getBoundingClientRect();
      if (isMass) {
        const density = (Math.min(1.1, (base - event.clientY + box.top) / (base - MARGIN.top))) * tallest;
        setMass((cluster.mass * density) / peak(cluster));
      } else {
        moveEdge(clusters, index, part, start + ((event.clientX - box.left - x(start)) / (x(end) - x(start))) * (end - start), data);
      }
      node.onpointerup = report;
      draw(true);
    };
    node.onkeydown = (event) => {
      const direction = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
      if (!direction) return;
      event.preventDefault();
      if (isMass) setMass(cluster.mass + 0.02 * direction);
      else moveEdge(clusters, index, part, cluster[part === "high" ? "high" : "low"] + direction * data.step, data);
      draw(true);
      clearTimeout(timer);
      timer = setTimeout(report, 400);
    };
    return { node, cluster, part };
  }

  const handles = clusters.flatMap((cluster, index) =>
    (cluster.low < cluster.high ? ["low", "mass", "high"] : ["both", "mass"]).map((part) => addHandle(cluster, index, part)),
  );
  if (svg.clientWidth > 0) draw(false);
  handles.find(({ node }) => node.id === focused)?.node.focus();
  parentElement.dramaResize?.disconnect();
  parentElement.dramaResize = new ResizeObserver(() => svg.clientWidth > 0 && draw(false));
  parentElement.dramaResize.observe(svg);
  return () => parentElement.dramaResize.disconnect();
}
