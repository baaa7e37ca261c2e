// Closes a narrow window's menu once a page is chosen. Streamlit does so only for some browsers and pages.

/** @param {MouseEvent} click */
function closeMenu({ target }) {
  if (!(target instanceof Element && target.closest('[data-testid="stSidebarNavLink"]'))) return;
  const open = '[data-testid="stSidebar"][data-collapsed="false"] [data-testid="stSidebarCollapseButton"] button';
  setTimeout(() => /** @type {HTMLElement | null} */ (document.querySelector(open))?.click());
}

export default function () {
  addEventListener("click", closeMenu);
  return () => removeEventListener("click", closeMenu);
}
