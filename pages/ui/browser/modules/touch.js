// Tells a finger that drags something sideways from one that scrolls the page.

const SLOP_PIXELS = 6;

/**
 * @param {PointerEvent} press
 * @param {PointerEvent} move
 */
export function hasGoneSideways(press, move) {
  return Math.abs(move.clientX - press.clientX) > Math.max(SLOP_PIXELS, Math.abs(move.clientY - press.clientY));
}

/**
 * A browser moves a slider to a finger as soon as it lands. This holds that back until it is no scroll.
 * @param {PointerEvent} press Seen on its way down from the window.
 */
export function holdSlider(press) {
  const slider = press.composedPath()[0];
  if (press.pointerType !== "touch" || !(slider instanceof HTMLInputElement) || slider.type !== "range") return;
  const before = slider.value;
  const undecided = new AbortController();
  const options = { capture: true, signal: undecided.signal };
  const accept = () => {
    undecided.abort();
    slider.dispatchEvent(new Event("input"));
  };
  const putBack = () => {
    undecided.abort();
    slider.value = before;
  };
  addEventListener("input", (event) => event.stopPropagation(), options);
  addEventListener("pointermove", (move) => hasGoneSideways(press, move) && accept(), options);
  addEventListener("pointerup", accept, options);
  addEventListener("pointercancel", putBack, options);
}
