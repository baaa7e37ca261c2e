// Tells the server this browser's random key, by which a room knows its opener and its players after a reload.

const NAME = "drama-room-key";

function key(length) {
  const bytes = crypto.getRandomValues(new Uint8Array(length / 2));
  const fresh = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  for (const store of ["localStorage", "sessionStorage"]) {
    try {
      if (!new RegExp(`^[0-9a-f]{${length}}$`).test(window[store].getItem(NAME))) window[store].setItem(NAME, fresh);
      return window[store].getItem(NAME);
    } catch {
      // This browser forbids that store.
    }
  }
  return (window.dramaRoomKey ??= fresh);
}

export default function ({ data, setStateValue }) {
  setStateValue("key", key(data.length));
}
