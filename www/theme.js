// Sets the theme before the first paint: the user's last choice, or else the system's.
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
  document.documentElement.dataset.theme = chosen ?? (systemIsDark.matches ? "dark" : "light");
  dispatchEvent(new Event("themechange"));
}

applyTheme(themeStorage()?.getItem(THEME_KEY));
systemIsDark.addEventListener("change", () => applyTheme(themeStorage()?.getItem(THEME_KEY)));
addEventListener("click", ({ target }) => {
  if (target instanceof Element && target.closest("#theme")) {
    const other = document.documentElement.dataset.theme === "dark" ? "light" : "dark";
    applyTheme(other);
    themeStorage()?.setItem(THEME_KEY, other);
  }
});
