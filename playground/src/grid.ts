/** Shows a table of texts. */

import { button, type Child, count, fill, make } from "./dom";
import type { Grid } from "./protocol";

/** About so many cells are added at a time, so that a large table does not hold typing up. */
export const MOST_CELLS = 4000;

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
    for (let cells = 0; cells < MOST_CELLS;) {
      const next = grid.rows[body.rows.length];
      if (!next) break;
      body.append(line(next, body.rows.length));
      cells += next.reduce((sum, lines) => sum + Math.max(1, lines.length), 0);
    }
    const left = grid.rows.length - body.rows.length;
    more.hidden = left === 0;
    more.textContent = `Show more of the other ${count(left, "row")}`;
  };
  const more = button("", addRows);
  addRows();
  const element = make("table.grid", { ariaLabel: grid.title }, make("thead", {}, head), body);
  return make("div", {}, make("div.wide.scroller", { tabIndex: 0 }, element), more);
}

export function titled(grid: Grid): HTMLElement {
  return make("section", {}, make("h2", {}, grid.title), table(grid));
}
