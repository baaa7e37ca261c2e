// A player's screen in a room. It draws itself, so a move costs the server little and a phone loads no Plotly.
// A move is state, not an event: it names its round and turn, so sending it twice does no harm.

const ASK_SECONDS = { playing: 10, waiting: 3, revealed: 3 }; // between asking whether the round has changed
const RETRY_SECONDS = 3;
const MARGIN = { left: 44, right: 10, top: 24, bottom: 22 };

function shape(name, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.textContent = text;
  return made;
}

function written(name, text) {
  return Object.assign(document.createElement(name), { textContent: text });
}

function ticks(low, high) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (factor * power) <= 6.001);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step + 0);
}

function draw(svg, { values, choices, likely, total, title, label, best, phase }) {
  const { width, height } = svg.getBoundingClientRect();
  const [low, high] = [Math.min(likely.low, ...values), Math.max(likely.high, ...values)];
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const x = (number) => MARGIN.left + ((number - 0.2) / (total + 0.3)) * (right - MARGIN.left);
  const y = (value) => bottom - ((value - low) / (high - low)) * (bottom - MARGIN.top);
  const radius = Math.min(Math.max((0.45 * (right - MARGIN.left)) / total, 4), 8);
  const parts = [
    shape("path", { class: "axis", d: `M${MARGIN.left} ${MARGIN.top}V${bottom}H${right}` }),
    shape("text", { x: 0, y: 12 }, title),
  ];
  if (phase === "playing" && values.length < total) {
    const band = (likely.high - likely.low) / likely.tints.length;
    const left = x(values.length + 0.5);
    likely.tints.forEach((tint, index) => {
      const [from, to] = [y(likely.low + (index + 1) * band), y(likely.low + index * band)];
      const box = { x: left, y: from, width: Math.max(right - left, 0), height: Math.max(to - from, 0) };
      if (tint) parts.push(shape("rect", { class: "likely", opacity: 0.28 * tint, ...box }));
    });
  }
  for (const tick of ticks(low, high)) {
    const text = tick.toLocaleString("en", { maximumSignificantDigits: 6 });
    parts.push(shape("text", { x: MARGIN.left - 5, y: y(tick) + 4, "text-anchor": "end" }, text));
  }
  for (let number = 10; number <= total; number += 10) {
    parts.push(shape("text", { x: x(number), y: bottom + 16, "text-anchor": "middle" }, number));
  }
  values.forEach((value, index) => {
    const place = { cx: x(index + 1), cy: y(value) };
    const kind = index >= choices.length ? "now" : choices[index] ? "taken" : "passed";
    parts.push(shape("circle", { class: kind, r: radius + { now: 4, taken: 0, passed: -1 }[kind], ...place }));
    const half = radius + 2;
    const box = { x: place.cx - half, y: place.cy - half, width: 2 * half, height: 2 * half };
    if (best?.[index]) parts.push(shape("rect", { class: "best", ...box }));
    if (kind !== "now") return;
    const side = index < total / 2 ? 1 : -1;
    const beside = { x: place.cx + side * (radius + 10), y: place.cy + 9, "text-anchor": side > 0 ? "start" : "end" };
    parts.push(shape("text", { class: "value", ...beside }, label));
  });
  svg.replaceChildren(...parts);
}

function write(phone, data) {
  const part = (name) => phone.querySelector(`.${name}`);
  phone.dataset.phase = data.phase;
  phone.style.setProperty("--you", data.colour);
  part("note").textContent = data.note;
  if (phone.sentence !== data.sentence) {
    const pieces = (phone.sentence = data.sentence).split("**");
    part("sentence").replaceChildren(...pieces.map((text, index) => written(index % 2 ? "b" : "span", text)));
  }
  const scores = (data.scores ?? []).map(([name, score]) => written(name === "You" ? "b" : "span", `${name} ${score}`));
  part("scores").replaceChildren(...scores);
  const more = data.best ? " Hindsight takes the boxed ones." : data.phase === "playing" ? " Likely values are blue." : "";
  part("key").textContent = `You took the filled dots.${more}`;
}

export default function ({ parentElement, data: { screen: data }, setStateValue }) {
  const phone = parentElement.querySelector(".phone");
  const svg = phone.querySelector("svg");
  const buttons = [...phone.querySelectorAll("button")];
  phone.stop?.();
  write(phone, data);
  draw(svg, data);

  const turn = `${data.round}/${data.turn}`;
  const sent = () => phone.sent?.turn === turn && Date.now() - phone.sent.time < 1000 * RETRY_SECONDS;
  const showSent = () => buttons.forEach((button) => button.setAttribute("aria-disabled", sent()));
  const move = (take) => {
    if (data.phase !== "playing" || sent()) return;
    phone.sent = { turn, time: Date.now() };
    showSent();
    setStateValue("move", { round: data.round, turn: data.turn, take, time: phone.sent.time });
  };
  buttons.forEach((button) => (button.onclick = () => move(button.className === "take")));
  showSent();

  const listening = new AbortController();
  const ask = () => document.hidden || setStateValue("asked", Date.now());
  const pressed = (event) => {
    const take = { y: true, n: false }[event.key?.toLowerCase()];
    if (take !== undefined && !(event.repeat || event.ctrlKey || event.metaKey || event.altKey)) move(take);
  };
  document.addEventListener("keydown", pressed, { signal: listening.signal });
  document.addEventListener("visibilitychange", ask, { signal: listening.signal });
  const timers = [setInterval(ask, 1000 * ASK_SECONDS[data.phase]), setInterval(showSent, 500)];
  const resizing = new ResizeObserver(() => draw(svg, data));
  resizing.observe(svg.parentElement);
  phone.stop = () => {
    listening.abort();
    timers.forEach(clearInterval);
    resizing.disconnect();
  };
  return () => phone.stop();
}
