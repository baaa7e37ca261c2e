// Keeps the browser's history to one entry for each view.
//
// Streamlit adds an entry whenever the server changes the address, which every control does. Here such a
// change replaces the current entry, unless the server has asked for a new one.

/**
 * @param {{ data: { newEntry: string } }} component `newEntry` is the parameter by which the server asks.
 */
export default function ({ data }) {
  if (Object.hasOwn(history, "pushState")) return;
  const addEntry = history.pushState.bind(history);
  history.pushState = (state, title, url) => {
    const target = new URL(url ?? location.href, location.href);
    if (target.searchParams.has(data.newEntry)) addEntry(state, title, location.href);
    else if (target.pathname === location.pathname) history.replaceState(state, title, target);
    else addEntry(state, title, target);
  };
}
