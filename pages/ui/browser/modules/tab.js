// Keeps the visit's token and what was typed, in this tab alone, and hands them to the tab's next session.

const NAME = "drama-visit";

/** @typedef {{ token: string, typed: string }} Kept */

/** @returns {Kept | null} */
function kept() {
  try {
    return JSON.parse(sessionStorage.getItem(NAME) ?? "null");
  } catch {
    return null; // this browser forbids the store
  }
}

/** @param {Kept} visit */
function keep(visit) {
  for (const typed of [visit.typed, ""]) {
    try {
      return sessionStorage.setItem(NAME, JSON.stringify({ token: visit.token, typed }));
    } catch {
      // The store is full or forbidden. The token alone may still fit.
    }
  }
}

/**
 * @param {{ data: Kept & { isFound: boolean, isWaiting: boolean }, setStateValue: (name: string, value: unknown) => void }} component
 */
export default function ({ data, setStateValue }) {
  const earlier = kept();
  const hasNews = data.isWaiting || (earlier && earlier.token !== data.token);
  if (hasNews && !data.isFound) setStateValue("earlier", { token: "", typed: "", ...earlier, to: data.token });
  else keep(data);
}
