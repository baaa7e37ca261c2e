// Plays a path by drawing a curtain over the future of a figure that is already complete.
// Nothing is redrawn and the server is not asked, so it is smooth at any horizon.
//
// A figure's layout.meta says what to do with it: `timed` lists the panels that have a time axis, and
// `lanes` those in which the current request is shown. Other components follow the "drama-period" event.

const SPEEDS = [1, 3, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000];
const SECONDS = 15; // for a whole path, at the speed that is offered first
const SLOW = 3; // up to this speed, each request is seen to arrive before it is decided
const findPlot = (key) => document.querySelector(`.st-key-${key} .js-plotly-plot`);

function overlay(plot, className, id) {
  const found = plot.querySelector(`.${className}[data-panel="${id}"]`);
  if (found) return found;
  const element = Object.assign(document.createElement("div"), { className });
  element.dataset.panel = id;
  plot.style.position = "relative";
  return plot.appendChild(element);
}

const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

function cover(plot, id, position) {
  const { xaxis: x, yaxis: y, plot: layer } = plot._fullLayout._plots[id];
  const shown = clamp(x.c2p(position), 0, x._length);
  if (plot.layout.meta.keepBackdrop) {
    const lines = layer.select(".scatterlayer").node() ?? layer.node();
    lines.style.clipPath = `polygon(0 0, ${shown}px 0, ${shown}px ${y._length}px, 0 ${y._length}px) view-box`;
    return;
  }
  Object.assign(overlay(plot, "drama-curtain", id).style, {
    left: `${x._offset + shown}px`, width: `${x._length - shown + 14}px`,
    top: `${y._offset}px`, height: `${y._length}px`,
  });
}

function showRequest(plot, lane, moment, path) {
  const { xaxis: x, yaxis: y } = plot._fullLayout._plots[lane.panel];
  const policy = path.policies.find(({ name }) => name === lane.policy);
  const height = lane.trace === undefined ? path.heights[moment.stop] : plot._fullData[lane.trace].y[moment.stop];
  const now = x.c2p(moment.position);
  const ahead = lane.trace === undefined ? Math.max(0, 1 - 2.2 * moment.phase) ** 2 : 0;
  const left = now + ahead * Math.min(140, x._length + 10 - now);
  const dot = overlay(plot, "drama-request", lane.panel);
  const decided = policy && ahead === 0;
  dot.hidden = now < 0 || now > x._length || !Number.isFinite(height);
  dot.dataset.verdict = decided ? (policy.actions[moment.stop] ? "taken" : "passed") : "";
  dot.classList.toggle("leftward", now > x._length - 70);
  dot.style.setProperty("--colour", policy?.colour ?? "currentColor");
  dot.style.transform = `translate(${x._offset + left}px, ${y._offset + clamp(y.c2p(height), 0, y._length)}px)`;
  if (lane.threshold === undefined || !policy) return;
  const level = numbers(plot.data[lane.threshold].y)[moment.stop];
  const gate = overlay(plot, "drama-gate", lane.panel);
  gate.hidden = dot.hidden || !Number.isFinite(level);
  gate.style.setProperty("--colour", policy.colour);
  gate.style.transform = `translate(${x._offset + now}px, ${y._offset + clamp(y.c2p(level), 0, y._length)}px)`;
}

// A note named "total:CE" gives that policy's regret: so far while the path plays, and in all at its end.
function showTotals(plot, { stop, finished }, path) {
  for (const note of plot.querySelectorAll(".annotation")) {
    const { name } = plot.layout.annotations[note.dataset.index] ?? {};
    const policy = path.policies.find((each) => name === `total:${each.name}`);
    const figure = note.querySelector("tspan[style*=bold]");
    if (!policy || !figure) continue;
    const words = figure.nextSibling;
    note.dramaEnd ??= [figure.textContent, words.textContent];
    const soFar = [withUnit(policy.regret[stop], path.unit), " so far"];
    const wanted = finished ? note.dramaEnd : soFar;
    if (figure.textContent !== wanted[0] || words.textContent !== wanted[1]) [figure.textContent, words.textContent] = wanted;
  }
}

function draw(plot, moment, path) {
  const { timed = [], lanes = [] } = plot.layout.meta ?? {};
  plot.classList.toggle("drama-playing", !moment.finished);
  plot.closest(".st-key-slide")?.toggleAttribute("data-playing", Boolean(path.hidesAnswer) && !moment.finished);
  showTotals(plot, moment, path);
  if (moment.finished) {
    for (const element of plot.querySelectorAll(".drama-curtain, .drama-request, .drama-gate")) element.remove();
    for (const lines of plot.querySelectorAll(".scatterlayer")) lines.style.clipPath = "";
    return;
  }
  for (const id of timed) cover(plot, id, moment.position);
  for (const lane of lanes) showRequest(plot, lane, moment, path);
}

function describe(readout, path, { stop, finished }) {
  if (finished && path.hint) return readout.replaceChildren(Object.assign(document.createElement("span"), { textContent: path.hint }));
  const heading = document.createElement("span");
  const [period, total] = [path.periods[stop], path.horizon].map((each) => each.toLocaleString("en-US"));
  heading.textContent = `${path.noun} ${period} of ${total}`;
  if (path.values) heading.textContent += `, worth ${withUnit(path.values[stop], path.unit)}`;
  const lines = path.policies.map((policy) => {
    const line = document.createElement("span");
    // On a map, colour stands for warehouses.
    if (!path.map) line.appendChild(document.createElement("i")).style.background = policy.colour;
    const action = path.actionNames[policy.actions[stop]];
    const lost = withUnit(policy.regret[stop], path.unit);
    const stock = policy.stock[stop]?.toLocaleString("en-US");
    const left = stock && `${stock} ${stock === "1" ? path.words.item : path.words.items} left`;
    const says = `${action}; ${left ?? `${lost} lost so far`}`;
    line.title = `${policy.label} ${says}`;
    line.append(path.policies.length > 3 ? `${policy.label} ${action}` : line.title);
    return line;
  });
  readout.replaceChildren(heading, ...lines);
}

function unpacked(data) {
  const policies = data.policies.map((each) => ({ ...each, actions: numbers(each.actions), regret: numbers(each.regret), stock: numbers(each.stock) }));
  const values = data.values && numbers(data.values);
  return { ...data, policies, values, periods: numbers(data.periods), heights: data.heights ? numbers(data.heights) : values };
}

function offerSpeeds(select, path) {
  const speeds = SPEEDS.filter((speed) => speed <= Math.max(10, path.horizon / 2));
  const usual = speeds.findLast((speed) => speed <= Math.max(3, (1.7 * path.horizon) / SECONDS));
  const chosen = select.dataset.chosen && speeds.includes(Number(select.value)) ? select.value : usual;
  select.replaceChildren(...speeds.map((speed) => new Option(`${speed.toLocaleString("en-US")} a second`, speed)));
  select.value = chosen;
}

export default function ({ parentElement, data }) {
  if (parentElement.dramaPath === data.digest) return parentElement.dramaStop; // a rerun that changed nothing
  parentElement.dramaPath = data.digest;
  const [play, back, forward, scrub, speed, closer, further, readout] = [
    "play", "back", "forward", "scrub", "speed", "closer", "further", "readout",
  ].map((name) => parentElement.querySelector(`.${name}`));
  const path = unpacked(data);
  const last = path.periods.length - 1;
  const plots = () => path.charts.map(findPlot).filter((plot) => plot?._fullLayout?._plots);
  const zoomable = () => plots().find((plot) => plot.layout.meta?.timed?.length);
  let stop = last;
  let animation = null;

  const positionOf = (index) => (path.magnified ? path.horizon + 1 - path.periods[index] : path.periods[index]);

  function show(index, phase = 1) {
    stop = clamp(index, 0, last);
    const period = path.periods[stop];
    const finished = stop === last && phase === 1;
    const moment = { stop, period, phase, finished, position: positionOf(stop), playing: animation !== null };
    scrub.value = stop;
    scrub.setAttribute("aria-valuetext", `${path.noun} ${period}`);
    describe(readout, path, moment);
    for (const plot of plots()) draw(plot, moment, path);
    window.dramaMoment = moment;
    window.dispatchEvent(new CustomEvent("drama-period", { detail: moment }));
  }

  function pause() {
    cancelAnimationFrame(animation);
    animation = null;
    play.textContent = "Play";
  }

  function start() {
    let reached = stop === last ? 0 : stop + 1;
    let before = performance.now();
    play.textContent = "Pause";
    const frame = () => {
      const now = performance.now();
      reached += (((now - before) / 1000) * Number(speed.value) * (last + 1)) / path.horizon;
      before = now;
      if (reached >= last + 1) return jump(last);
      show(Math.floor(reached), Number(speed.value) <= SLOW ? reached % 1 : 1);
      animation = requestAnimationFrame(frame);
    };
    frame();
  }

  function jump(index) {
    pause();
    show(index);
  }

  function zoom(factor) {
    const plot = zoomable();
    const axis = plot._fullLayout._plots[plot.layout.meta.timed[0]].xaxis;
    const [first, end] = plot.layout.meta.wholeRange;
    const here = axis.c2r(positionOf(stop));
    const range = factor ? axis.range.map((edge) => here + (edge - here) * factor) : [first, end];
    if (Math.abs(axis.r2c(range[1]) - axis.r2c(range[0])) > 8) window.Plotly.relayout(plot, { [`${axis._name}.range`]: range });
  }

  function follow() {
    closer.hidden = further.hidden = !zoomable()?.layout.meta.wholeRange;
    if (animation === null) show(stop);
  }

  parentElement.dramaEnd?.(); // new data: end the previous path's playback
  parentElement.dramaEnd = () => {
    pause();
    document.querySelector(".st-key-slide")?.removeAttribute("data-playing");
    window.removeEventListener("drama-drawn", follow);
  };
  // Streamlit also calls this between reruns, when the player stays on the page.
  parentElement.dramaStop = () => setTimeout(() => play.isConnected || parentElement.dramaEnd(), 100);
  play.onclick = () => (animation === null ? start() : jump(stop));
  back.onclick = () => jump(stop - 1);
  forward.onclick = () => jump(stop === last ? 0 : stop + 1);
  scrub.oninput = () => jump(Number(scrub.value));
  speed.onchange = () => (speed.dataset.chosen = "yes");
  closer.onclick = () => zoom(1 / 3);
  further.onclick = () => zoom(0);
  window.addEventListener("drama-drawn", follow);
  offerSpeeds(speed, path);
  scrub.max = last;
  pause();
  follow();
  return parentElement.dramaStop;
}
