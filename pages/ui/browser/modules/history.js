// Keeps the browser's history to one entry for each view.
//
// Streamlit adds an entry whenever the server changes the address, which every control does. Here such a
// change replaces the current entry, unless the server has asked for a new one. A new view starts at the top.

/**
 * @param {{ data: { newEntry: string, leaving: string } }} component `newEntry` is the parameter by which the server
 * asks, and `leaving` marks the emptied address with which it leaves a page.
 */
export default function ({ data }) {
  if (Object.hasOwn(history, "pushState")) return;
  const addEntry = history.pushState.bind(history);
  let leftPath = ""; // the next page changes the address before the browser is on its path
  addEventListener("popstate", () => (leftPath = ""));
  addEventListener("click", ({ target, defaultPrevented }) => {
    const link = target instanceof Element ? target.closest("a") : null;
    // Streamlit prevents the default when it changes the page itself.
    if (link && defaultPrevented && link.pathname !== location.pathname) leftPath = location.pathname;
  });
  history.pushState = (state, title, url) => {
    const target = new URL(url ?? location.href, location.href);
    if (target.searchParams.has(data.leaving) && target.pathname === location.pathname) leftPath = location.pathname;
    if (target.pathname === leftPath) return;
    leftPath = "";
    if (target.searchParams.has(data.newEntry)) {
      addEntry(state, title, location.href);
      document.querySelector("[data-testid=stMain]")?.scrollTo(0, 0);
    } else if (target.pathname === location.pathname) history.replaceState(state, title, target);
    else addEntry(state, title, target);
  };
}
