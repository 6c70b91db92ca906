/** The PVM's stack, with a heading for each call. */

import { count, fill, make } from "../dom";
import type { Frame, Machine } from "../protocol";

const HEADS = ["address", "word", "name", "offset"];

function across(cell: "th" | "td", text: string): HTMLElement {
  return make("tr", {}, make(`${cell}.across`, { colSpan: HEADS.length }, text));
}

/** The element stays from step to step, and so does how far it is scrolled. */
export class Stack {
  private readonly table = make("table.grid.stack", { ariaLabel: "Stack" });
  readonly element = make("div.wide.scroller", { tabIndex: 0 }, this.table);

  show({ stack, registers: { SP, GP } }: Machine): void {
    const frame = ({ function: name, calledIn, words }: Frame): HTMLElement => {
      const call = `${name ?? ""}${calledIn === null ? "" : `, called in line ${calledIn}`}`;
      const line = ({ address, word, name, offset }: Frame["words"][number]): HTMLElement => {
        const texts = [`${address}`, `${word}`, name ?? "", `${offset}`];
        return make("tr", {}, ...texts.map((text) => make("td", {}, text)));
      };
      return make("tbody", {}, across("th", name === null ? "outside any call" : call), ...words.map(line));
    };
    const rest = GP - SP - stack.flatMap(({ words }) => words).length;
    fill(this.table, [
      make("thead", {}, make("tr", {}, ...HEADS.map((text) => make("th", { scope: "col" }, text)))),
      ...stack.map(frame),
      rest > 0 && make("tfoot", {}, across("td", `and ${count(rest, "more word")}`)),
    ]);
  }
}
