// Plays a path by drawing a curtain over the future of a chart that is already complete.
// Nothing is redrawn and the server is not asked, so it is smooth at any horizon.

const SECONDS = 14;
const format = (value) =>
  value.toLocaleString("en-US", value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });
const findPlot = (key) => document.querySelector(`.st-key-${key} .js-plotly-plot`);

// One curtain for each panel that has a time axis.
function drawCurtains(plot, position, finished) {
  for (const curtain of plot.querySelectorAll(".drama-curtain")) curtain.remove();
  if (finished) return;
  plot.style.position = "relative";
  const frame = plot.getBoundingClientRect();
  const background = getComputedStyle(document.querySelector(".stApp")).backgroundColor;
  for (const panel of plot.querySelectorAll(".nsewdrag")) {
    const axis = plot.layout[`xaxis${panel.dataset.subplot.match(/^x(\d*)/)[1]}`];
    if (axis.visible === false) continue;
    const box = panel.getBoundingClientRect();
    const [start, end] = axis.range;
    const shown = Math.min(1, Math.max(0, (position - start) / (end - start))) * box.width;
    const curtain = plot.appendChild(document.createElement("div"));
    curtain.className = "drama-curtain";
    Object.assign(curtain.style, {
      position: "absolute",
      boxSizing: "border-box",
      left: `${box.left - frame.left + shown}px`,
      width: `${box.width - shown}px`,
      top: `${box.top - frame.top}px`,
      height: `${box.height}px`,
      background,
      borderLeft: "2px solid #858B94",
      opacity: 0.93,
    });
  }
}

// Marks that carry a period in their custom data appear when it comes.
function revealOrders(plot, period) {
  for (const mark of plot.querySelectorAll(".scatterlayer .point")) {
    const comes = mark.__data__?.data;
    if (typeof comes === "number") mark.style.visibility = comes <= period ? "" : "hidden";
  }
}

function describe(readout, data, stop) {
  const total = data.periods.at(-1).toLocaleString("en-US");
  const heading = document.createElement("span");
  heading.textContent = `${data.noun} ${data.periods[stop].toLocaleString("en-US")} of ${total}`;
  if (data.values) heading.textContent += `, worth ${data.values[stop]}`;
  const lines = data.policies.map((policy) => {
    const line = document.createElement("span");
    // On a map, colour stands for warehouses.
    if (!data.map) line.appendChild(document.createElement("i")).style.background = policy.colour;
    const action = data.actionNames[policy.actions[stop]];
    line.append(`${policy.name} ${action}, regret ${format(policy.regret[stop])} ${data.unit}`);
    return line;
  });
  readout.replaceChildren(heading, ...lines);
}

export default function ({ parentElement, data }) {
  const [play, back, forward, scrub, readout] = ["play", "back", "forward", "scrub", "readout"].map(
    (name) => parentElement.querySelector(`.${name}`),
  );
  const last = data.periods.length - 1;
  let stop = last;
  let animation = null;

  function show(index) {
    stop = Math.min(last, Math.max(0, index));
    scrub.value = stop;
    scrub.setAttribute("aria-valuetext", `${data.noun} ${data.periods[stop]}`);
    describe(readout, data, stop);
    for (const plot of data.charts.map(findPlot)) {
      if (plot?.layout) drawCurtains(plot, data.positions[stop], stop === last);
    }
    const map = data.map && findPlot(data.map);
    if (map) revealOrders(map, data.periods[stop]);
  }

  function pause() {
    cancelAnimationFrame(animation);
    animation = null;
    play.textContent = "Play";
  }

  function start() {
    const from = stop === last ? 0 : stop;
    const began = performance.now();
    const perSecond = Math.max(3, last / SECONDS);
    play.textContent = "Pause";
    const frame = () => {
      show(from + Math.floor(((performance.now() - began) / 1000) * perSecond));
      if (stop === last) pause();
      else animation = requestAnimationFrame(frame);
    };
    frame();
  }

  const jump = (index) => {
    pause();
    show(index);
  };
  const follow = () => show(stop);
  parentElement.dramaStop?.(); // new data: end the previous path's playback
  parentElement.dramaStop = () => {
    pause();
    window.removeEventListener("resize", follow);
  };
  play.onclick = () => (animation === null ? start() : pause());
  back.onclick = () => jump(stop - 1);
  forward.onclick = () => jump(stop === last ? 0 : stop + 1);
  scrub.oninput = () => jump(Number(scrub.value));
  window.addEventListener("resize", follow);
  scrub.max = last;
  jump(last);
  return parentElement.dramaStop;
}
