// Shows on a map the places that a histogram's bar counts, for a pointer, a finger or the arrow keys.
//
// The histogram's trace has `meta.pointsAtPlaces`, and each trace of places lists their bars in `meta.bars`.

const NONE = -1;

/** @param {any} plot */
const histogramOf = (plot) => plot._fullData?.find((/** @type {any} */ trace) => trace.meta?.pointsAtPlaces);

/**
 * The bar in whose column the pointer is, since a bar itself may be too low to point at.
 * @param {any} plot
 * @param {PointerEvent} event
 */
function barAt(plot, event) {
  const bars = histogramOf(plot);
  const { xaxis: x, yaxis: y } = plot._fullLayout._plots[bars.xaxis + bars.yaxis];
  const frame = plot.getBoundingClientRect();
  const top = event.clientY - frame.top - y._offset;
  const value = x.p2c(event.clientX - frame.left - x._offset);
  const distances = Array.from(bars.x, (/** @type {number} */ middle) => Math.abs(middle - value));
  const least = Math.min(...distances);
  const reach = event.pointerType === "touch" ? 1.5 : 0.5;
  return top >= 0 && top <= y._length && least <= reach * bars.width ? distances.indexOf(least) : NONE;
}

/**
 * @param {any} plot
 * @param {number} bar
 */
function mark(plot, bar) {
  plot.classList.toggle("drama-pointing", bar !== NONE);
  for (const trace of plot.querySelectorAll(".scatterlayer .trace, .barlayer .trace")) {
    const { bars, pointsAtPlaces } = trace.__data__[0].trace.meta ?? {};
    trace.classList.toggle("drama-linked", Boolean(bars || pointsAtPlaces));
    if (!bars && !pointsAtPlaces) continue;
    for (const point of trace.querySelectorAll(".point")) {
      point.classList.toggle("drama-pointed", (bars?.[point.__data__.i] ?? point.__data__.i) === bar);
    }
  }
}

/**
 * @param {HTMLElement} box Takes the keys.
 * @param {any} plot
 * @returns {() => void} To call when the figure has changed.
 */
export function watchBars(box, plot) {
  let shown = NONE;
  const show = (/** @type {number} */ bar) => bar !== shown && mark(plot, (shown = bar));
  const point = (/** @type {PointerEvent} */ event) => histogramOf(plot) && show(barAt(plot, event));
  box.addEventListener("pointermove", point);
  box.addEventListener("pointerdown", point);
  box.addEventListener("pointerleave", (event) => event.pointerType === "touch" || show(NONE));
  box.addEventListener("blur", () => show(NONE));
  box.addEventListener("keydown", ({ key }) => {
    const count = histogramOf(plot)?.x.length;
    if (count && key === "ArrowRight") show((shown + 1) % count);
    if (count && key === "ArrowLeft") show((shown > 0 ? shown : count) - 1);
  });
  return () => {
    show(NONE);
    if (histogramOf(plot)) box.tabIndex = 0;
    else box.removeAttribute("tabindex");
  };
}
