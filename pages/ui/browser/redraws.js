// Has a changed figure laid out once, instead of three times.
//
// Streamlit draws it at a guessed size, and again when it has measured the stage. Plotly lays it out
// with no margins, and again when it has measured the labels.

const SMALLEST = 50; // pixels; Plotly does not keep to a size that is tiny
const margins = new Map(); // that each kind of figure last needed

function kindOf(stage, { margin, width }) {
  return JSON.stringify([location.pathname, stage.className, margin, width]);
}

async function drawFirst(react, plot, figure, kind) {
  figure.layout.margin = { ...figure.layout.margin, ...margins.get(kind) };
  await react(plot, figure);
  if (!plot._fullLayout) return; // it has left the page meanwhile
  const { l, r, t, b } = plot._fullLayout._size;
  margins.set(kind, { l, r, t, b });
}

async function drawIfChanged(react, plot, figure) {
  const stage = plot.closest('[class*="st-key-stage"]');
  const size = { width: plot.parentElement?.clientWidth, height: plot.parentElement?.clientHeight };
  if (!stage || !(Math.min(size.width, size.height) >= SMALLEST)) return react(plot, figure);
  // Plotly may have drawn it again of its own accord, as it does when a font arrives.
  const fits = ["width", "height"].every((side) => Math.abs(plot._fullLayout?.[side] - size[side]) <= 1);
  if (fits && figure.layout === plot.layout && figure.data === plot.data) return plot;
  const { width, height, ...unsized } = figure.layout;
  const layout = { ...unsized, ...size };
  const wanted = JSON.stringify({ data: figure.data, layout });
  if (!fits || wanted !== plot.dramaWanted) {
    plot.dramaWanted = wanted;
    // The first is a copy, since Plotly writes in what it is given and Streamlit will offer the same again.
    if (plot.layout) await react(plot, { ...figure, layout });
    else await drawFirst(react, plot, { ...figure, ...JSON.parse(wanted) }, kindOf(stage, layout));
  }
  // Streamlit reads the layout back, and would keep asking until it found its own size there.
  if (plot.layout) Object.assign(plot.layout, { width, height });
  return plot;
}

function takeOver(plotly) {
  const react = plotly.react;
  plotly.react = (plot, figure) => drawIfChanged(react, plot, figure);
  return plotly;
}

export default function () {
  if (window.dramaRedraws) return;
  window.dramaRedraws = true;
  // Streamlit loads Plotly with the first figure, which may be before or after this.
  let plotly = window.Plotly && takeOver(window.Plotly);
  Object.defineProperty(window, "Plotly", { get: () => plotly, set: (loaded) => (plotly = takeOver(loaded)) });
}
