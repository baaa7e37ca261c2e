// Saves the main figure as it stands, zoom included, in the shape of a slide and on white.

const MOST_DOTS = 8000; // of one trace; more would make a file that slide programs cannot open

function forSlide(trace) {
  if (!trace.meta?.painted) return trace;
  if (trace.mode === "lines") return { ...trace, visible: true };
  const [x, y] = [trace.x, trace.y].map((array) => Array.from(numbers(array)));
  const stride = Math.ceil(x.length / MOST_DOTS);
  const thin = (array) => array.filter((_, index) => index % stride === 0);
  const marker = { ...trace.marker, size: 2 * (trace.meta.radius ?? 2) };
  return { ...trace, type: "scatter", visible: true, x: thin(x), y: thin(y), marker };
}

async function save(format, name) {
  const plot = document.querySelector(".st-key-slide .js-plotly-plot") ?? document.querySelector(".js-plotly-plot");
  if (!plot) return;
  const layout = {
    ...plot.layout,
    template: {},
    margin: { ...plot.layout.margin, l: Math.max(plot.layout.margin?.l ?? 0, 90) },
    paper_bgcolor: "white",
    plot_bgcolor: "white",
    font: { ...plot.layout.font, color: "#222222", family: "Arial, Helvetica, sans-serif" },
  };
  const size = { width: 1280, height: 720, scale: format === "png" ? 1.5 : 1 };
  const url = await window.Plotly.toImage({ data: plot.data.map(forSlide), layout }, { format, ...size });
  const [header, content] = [url.slice(0, url.indexOf(",")), url.slice(url.indexOf(",") + 1)];
  const bytes = format === "png" ? Uint8Array.from(atob(content), (c) => c.charCodeAt(0)) : decodeURIComponent(content);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([bytes], { type: header.match(/image\/[\w+]+/)[0] }));
  link.download = `${name}.${format}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export default function ({ parentElement, data }) {
  for (const button of parentElement.querySelectorAll("button")) button.onclick = () => save(button.value, data.name);
}
