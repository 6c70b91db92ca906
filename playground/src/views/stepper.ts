/** Goes forwards and back through a parse, and marks the place in the input, the table and the grammar. */

import { button, type Child, count, fill, make, notes, prose, reveal, row } from "../dom";
import type { Editor } from "../editor";
import { BATCH, table } from "../grid";
import type { Grid, Range, Steps } from "../protocol";

/** The most characters that are shown of a line, on each side of the mark. */
const CONTEXT = 60;

/** Of a large table, only one row, with the columns in which that has something. */
function excerpt(grid: Grid, [index, column]: [number, number]): [Grid, [number, number]] {
  const cells = grid.rows[index] ?? [];
  const kept = [...cells.keys()].filter((own) => own === column || cells[own]?.length);
  const heads = kept.map((own) => grid.heads[own] ?? "");
  return [{ ...grid, heads, rows: [kept.map((own) => cells[own] ?? [])] }, [0, kept.indexOf(column)]];
}

/** The table gets the room that is left in the view. If that is too little, the view scrolls too, under its controls. */
function bringIntoSight(table: HTMLElement, cell: Element): void {
  const view = table.closest(".scrolling");
  if (!view) return;
  const { bottom } = view.getBoundingClientRect();
  table.style.maxHeight = `max(7rem, ${bottom - table.getBoundingClientRect().top - 8}px)`;
  reveal(table, cell);
  view.scrollTop += Math.max(0, cell.getBoundingClientRect().bottom + 8 - bottom);
}

export class Stepper {
  private index = 0;

  constructor(
    private readonly grammar: Editor,
    private readonly input: Editor,
  ) {}

  /** The line of a place in the grammar, which a narrow screen does not show otherwise. */
  private line([from, to]: Range): Child[] {
    const { doc } = this.grammar.view.state;
    const line = doc.lineAt(Math.min(from, doc.length));
    const end = Math.min(to, line.to);
    return [
      doc.sliceString(Math.max(line.from, from - CONTEXT), from).trimStart(),
      make("mark", {}, doc.sliceString(from, end) + (end < to ? " …" : "") || "ε"),
      doc.sliceString(end, Math.min(line.to, end + CONTEXT)),
    ];
  }

  /** `error` is the message of the first, at which the steps end. */
  show({ trace, foci, table: whole, isCut }: Steps, error = ""): Child[] {
    const last = foci.length - 1;
    const size = (grid: Grid): number => grid.rows.flat().reduce((sum, lines) => sum + Math.max(1, lines.length), 0);
    const isWhole = size(whole) < BATCH;
    const [state, cells] = [make("dl.step", { ariaLive: "polite" }), make("div", {}, isWhole && table(whole))];
    const [counter, history] = [make("output"), make("div")];
    const slider = make("input", { type: "range", min: "0", max: `${last}`, ariaLabel: "Step" });
    slider.oninput = (): void => go(slider.valueAsNumber);

    const go = (wanted: number): void => {
      const index = (this.index = Math.max(0, Math.min(wanted, last)));
      const [focus, texts] = [foci[index], trace.rows[index]];
      if (!focus || !texts) return;
      slider.valueAsNumber = index;
      counter.value = `step ${index + 1} of ${last + 1}`;
      const facts = trace.heads.flatMap((head, column) => [
        make("dt", {}, head),
        make("dd", {}, texts[column]?.join(" ")),
      ]);
      fill(state, [
        ...facts,
        make("dt", {}, "grammar"),
        make("dd", {}, ...(focus.place ? this.line(focus.place) : ["\u00a0"])),
      ]);
      if (error && index === last && texts.at(-1)?.[0] === "error")
        facts.at(-1)?.append(": ", ...prose(error).map((part) => part || ""));
      this.input.mark(focus.token);
      this.grammar.mark(focus.place);

      let { cell } = focus;
      if (cell && !isWhole) {
        const [part, own] = excerpt(whole, cell);
        fill(cells, [table(part)]);
        cell = own;
      }
      cells.querySelector(".current")?.classList.remove("current");
      const marked = cell && cells.querySelector("tbody")?.rows[cell[0]]?.cells[cell[1]];
      const scroller = cells.querySelector<HTMLElement>(".scroller");
      marked?.classList.add("current");
      if (marked && scroller) bringIntoSight(scroller, marked);
      history.querySelector(".current")?.classList.remove("current");
      history.querySelector("tbody")?.rows[index]?.classList.add("current");
    };

    const all = make("details", {}, make("summary", {}, "The whole trace"), history);
    all.addEventListener("toggle", () => (fill(history, [table(trace)]), go(this.index)), { once: true });
    history.onclick = ({ target }): void => {
      const line = (target as Element).closest<HTMLTableRowElement>("tbody tr");
      if (line) go(line.sectionRowIndex);
    };
    const controls = row(
      button("Start", () => go(0)),
      button("Back", () => go(this.index - 1)),
      button("Forward", () => go(this.index + 1)),
      button("End", () => go(last)),
      slider,
      counter,
    );
    controls.classList.add("controls");
    queueMicrotask(() => go(this.index));
    const cut = `the trace ends after ${count(foci.length, "step")}, or where the parser would go round for ever`;
    return [controls, ...notes(isCut ? [cut] : []), state, make("h2", {}, whole.title), cells, all];
  }
}
