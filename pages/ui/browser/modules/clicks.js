// Reports a click anywhere in a Plotly figure's panels. Plotly itself reports only clicks on data.

const DOUBLE_CLICK_MILLISECONDS = 280;
const DRAG_PIXELS = 4;
const SNAP_PIXELS = 8; // beyond a ring's edge

/**
 * The marker at this place, of the traces whose `meta.snaps` is set. Of several, the one with the nearest centre.
 * @param {any} plot
 * @param {PointerEvent} press
 * @returns {{ x: number, y: number } | undefined}
 */
function markerAt(plot, press) {
  let nearest;
  let least = Infinity;
  for (const trace of plot.querySelectorAll(".scatterlayer .trace")) {
    if (!trace.__data__[0].trace.meta?.snaps) continue;
    for (const marker of trace.querySelectorAll(".point")) {
      const { left, top, width, height } = marker.getBoundingClientRect();
      const distance = Math.hypot(left + width / 2 - press.clientX, top + height / 2 - press.clientY);
      if (distance < Math.min(least, width / 2 + SNAP_PIXELS)) [nearest, least] = [marker.__data__, distance];
    }
  }
  return nearest;
}

/**
 * @param {any} plot
 * @param {PointerEvent} press
 */
function placeOf(plot, press) {
  const frame = plot.getBoundingClientRect();
  for (const { id, xaxis: x, yaxis: y } of Object.values(plot._fullLayout._plots)) {
    const left = press.clientX - frame.left - x._offset;
    const top = press.clientY - frame.top - y._offset;
    if (left < 0 || left > x._length || top < 0 || top > y._length) continue;
    const marker = markerAt(plot, press);
    const click = { figure: plot.layout.meta.clicks, panel: id, x: marker?.x ?? x.p2c(left), y: marker?.y ?? y.p2c(top) };
    return { click, zooms: !(x.fixedrange && y.fixedrange) };
  }
  return null;
}

/**
 * Reports clicks while the figure's `layout.meta.clicks` is set, but not a drag or the double click that zooms out.
 * @param {any} plot
 * @param {(click: object) => void} report
 */
export function watchClicks(plot, report) {
  let pending = 0;
  let waitingUntil = 0;
  plot.addEventListener("pointerdown", (/** @type {PointerEvent} */ press) => {
    clearTimeout(pending);
    if (!plot.layout?.meta?.clicks || press.button !== 0 || press.timeStamp < waitingUntil) return;
    const place = placeOf(plot, press);
    const released = (/** @type {PointerEvent} */ release) => {
      if (!place || Math.hypot(release.clientX - press.clientX, release.clientY - press.clientY) > DRAG_PIXELS) return;
      const delay = place.zooms ? DOUBLE_CLICK_MILLISECONDS : 0;
      waitingUntil = release.timeStamp + delay;
      pending = setTimeout(() => report(place.click), delay);
    };
    const held = new AbortController();
    const options = { capture: true, signal: held.signal };
    addEventListener("pointerup", released, options);
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => held.abort(), options); // a scroll cancels
  });
}
