// Saves the main figure as it stands, zoom included, under its title, in the shape of a slide and on white.

const MOST_DOTS = 8000; // of one trace; more would make a file that slide programs cannot open
const [WIDTH, HEIGHT, EDGE] = [1280, 720, 24];
const FONT = "Arial, Helvetica, sans-serif";

function forSlide(trace) {
  if (!trace.meta?.painted) return trace;
  if (trace.mode === "lines") return { ...trace, visible: true };
  const [x, y] = [trace.x, trace.y].map((array) => Array.from(numbers(array)));
  const stride = Math.ceil(x.length / MOST_DOTS);
  const thin = (array) => array.filter((_, index) => index % stride === 0);
  const marker = { ...trace.marker, size: trace.meta.radius ? 2 * trace.meta.radius : trace.marker.size };
  return { ...trace, type: "scatter", visible: true, x: thin(x), y: thin(y), marker };
}

// The page's sentence as it stands, with each formula written as text.
function answer() {
  const copy = document.querySelector(".st-key-answer p")?.cloneNode(true);
  for (const formula of copy?.querySelectorAll(".katex") ?? []) {
    const source = formula.querySelector("annotation").textContent;
    formula.replaceWith(source.replace("\\sqrt{T \\log T}", "√(T log T)").replace("\\sqrt", "√").replace(/[\\{}]/g, ""));
  }
  return copy?.textContent.replaceAll("\u2060", "") ?? "";
}

function wrapped(text, size, weight, fill) {
  const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: `${weight} ${size}px ${FONT}` });
  const lines = [];
  for (const word of text.match(/\S+/g) ?? []) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && ruler.measureText(longer).width <= WIDTH - 2 * EDGE) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines.map((line) => ({ line, size, weight, fill }));
}

function element(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

async function drawing(figure, height) {
  const axis = { automargin: true, gridcolor: "#e9eaec" };
  const layout = {
    ...figure.layout,
    template: { layout: { xaxis: { ...axis, showgrid: false, zeroline: false }, yaxis: axis } },
    margin: { ...figure.layout.margin, l: Math.max(figure.layout.margin?.l ?? 0, 90) },
    paper_bgcolor: "white",
    plot_bgcolor: "white",
    font: { ...figure.layout.font, color: "#222222", family: FONT },
  };
  const options = { format: "svg", width: WIDTH, height, imageDataOnly: true };
  const source = await window.Plotly.toImage({ data: figure.data.map(forSlide), layout }, options);
  return new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
}

async function slide(figure, title, about) {
  let top = 12;
  const heading = [...wrapped(title, 21, "bold", "#222222"), ...wrapped(about, 15, "normal", "#555555")].map(
    ({ line, size, weight, fill }) => {
      top += 1.3 * size;
      return element("text", { x: EDGE, y: top, fill, "font-size": size, "font-weight": weight, "font-family": FONT }, line);
    },
  );
  top = Math.round(top + 14);
  const { childNodes } = await drawing(figure, HEIGHT - top - 8);
  const whole = element(
    "svg",
    { width: WIDTH, height: HEIGHT, viewBox: `0 0 ${WIDTH} ${HEIGHT}` },
    element("title", {}, title),
    element("rect", { width: WIDTH, height: HEIGHT, fill: "white" }),
    element("g", { transform: `translate(0 ${top})` }, ...childNodes),
    ...heading,
  );
  return new Blob([new XMLSerializer().serializeToString(whole)], { type: "image/svg+xml" });
}

async function asPng(svg) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(svg) });
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), { width: 1.5 * WIDTH, height: 1.5 * HEIGHT });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((done) => canvas.toBlob(done));
}

async function save(format, data) {
  await import(new URL(data.plotly, document.querySelector("script[type=module][src]").src).href);
  const plot = document.querySelector(".st-key-slide .js-plotly-plot") ?? document.querySelector(".js-plotly-plot");
  const figure = data.spec ? JSON.parse(data.spec) : plot;
  if (!figure) return;
  const svg = await slide(figure, data.title || answer(), data.about);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(format === "png" ? await asPng(svg) : svg);
  link.download = `${data.name}.${format}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export default function ({ parentElement, data }) {
  for (const button of parentElement.querySelectorAll("button")) button.onclick = () => save(button.value, data);
}
