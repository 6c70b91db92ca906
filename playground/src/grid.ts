/** Shows a table of texts. */

import { button, type Child, count, fill, make } from "./dom";
import type { Grid } from "./protocol";

/** About so many elements are added at a time, so that a large table does not hold typing up. */
export const BATCH = 700;

/** A cell of a parser's table with several productions, or with several actions. */
function isContested(grid: Grid, lines: string[]): boolean {
  if (grid.heads[0] === "state") return grid.title.endsWith("table") && (lines[0]?.includes("/") ?? false);
  return lines.length > 1;
}

/** `content` may give a cell something other than its text. */
export function table(grid: Grid, content?: (row: number, column: number) => Child[] | undefined): HTMLElement {
  const head = make("tr", {}, ...grid.heads.map((text) => make("th", { scope: "col" }, text)));
  const body = make("tbody");
  const line = (cells: string[][], row: number): HTMLElement => {
    const cell = (lines: string[], column: number): HTMLElement => {
      const isHead = column === 0 && ["", "state"].includes(grid.heads[0] ?? "");
      const element = isHead ? make("th", { scope: "row" }) : make(isContested(grid, lines) ? "td.contested" : "td");
      return fill(element, content?.(row, column) ?? [lines.join("\n")]);
    };
    return make("tr", {}, ...cells.map(cell));
  };
  const addRows = (): void => {
    for (let size = 0; size < BATCH;) {
      const next = grid.rows[body.rows.length];
      if (!next) break;
      const added = body.appendChild(line(next, body.rows.length));
      size += Math.max(added.querySelectorAll("*").length, next.flat().length);
    }
    const left = grid.rows.length - body.rows.length;
    more.hidden = left === 0;
    more.textContent = `Show more of the other ${count(left, "row")}`;
  };
  const more = button("", addRows);
  addRows();
  const element = make("table.grid", { ariaLabel: grid.title }, make("thead", {}, head), body);
  const scroller = make("div.wide.scroller", { tabIndex: 0 }, element);
  scroller.onscroll = (): void => {
    if (scroller.scrollTop + 2 * scroller.clientHeight > scroller.scrollHeight) addRows();
  };
  return make("div", {}, scroller, more);
}

export function titled(grid: Grid): HTMLElement {
  return make("section", {}, make("h2", {}, grid.title), table(grid));
}
