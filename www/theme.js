// Sets the theme before the first paint: the link's, the user's last choice, or else the system's.
"use strict";

const THEME_KEY = "cvrate-theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

/** @returns {Storage | undefined} */
function themeStorage() {
  try {
    return localStorage;
  } catch {
    // A sandboxed frame has none.
    return undefined;
  }
}

/** @param {string | null | undefined} chosen */
function applyTheme(chosen) {
  const isFixed = chosen === "light" || chosen === "dark";
  document.documentElement.dataset.theme = isFixed ? chosen : systemIsDark.matches ? "dark" : "light";
  dispatchEvent(new Event("themechange"));
}

/** The page keeps `data-link-theme` in step with its query, once it runs. */
function applyDefaultTheme() {
  const linked = document.documentElement.dataset.linkTheme ?? /[?&;]theme=(\w+)/i.exec(location.search)?.[1];
  applyTheme(linked?.toLowerCase() || themeStorage()?.getItem(THEME_KEY));
}

applyDefaultTheme();
systemIsDark.addEventListener("change", applyDefaultTheme);
new MutationObserver(applyDefaultTheme).observe(document.documentElement, { attributeFilter: ["data-link-theme"] });
addEventListener("click", ({ target }) => {
  if (target instanceof Element && target.closest("#theme")) {
    const other = document.documentElement.dataset.theme === "dark" ? "light" : "dark";
    applyTheme(other);
    themeStorage()?.setItem(THEME_KEY, other);
  }
});
