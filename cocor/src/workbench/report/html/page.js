"use strict";
const all = (selector) => [...document.querySelectorAll(selector)];
const search = document.getElementById("search");
const entries = all(".entry").map((element) => [element, element.textContent.toLowerCase()]);

// Shows only the entries that have the text, and the sections that still have an entry.
function filter() {
  const text = search.value.trim().toLowerCase();
  for (const [element, content] of entries) element.hidden = !content.includes(text);
  for (const part of all("section, details")) part.hidden = text !== "" && !part.querySelector(".entry:not([hidden])");
  document.getElementById("found").value = text && `${all("main .entry:not([hidden])").length} found`;
}

// A link may lead to what the search hides, or into a grammar that is folded away.
function reveal(target) {
  if (target?.closest("[hidden]")) {
    search.value = "";
    filter();
  }
  const folded = target?.closest("details");
  if (folded) folded.open = true;
}

search.addEventListener("input", filter);
addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (link) reveal(document.getElementById((link.getAttribute("href") ?? link.href.baseVal).slice(1)));
});
addEventListener("keydown", (event) => {
  if (event.key === "/" && event.target !== search) {
    event.preventDefault();
    search.focus();
  }
});
addEventListener("beforeprint", () => all("details").forEach((folded) => (folded.open = true)));
document.getElementById("theme").addEventListener("click", () => {
  const root = document.documentElement;
  const isDark = root.className ? root.className === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.className = isDark ? "light" : "dark";
});
reveal(document.getElementById(location.hash.slice(1)));
