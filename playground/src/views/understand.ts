/** The verdict, the conflicts and the diagrams; the sets; and the LL and LR tables. */

import { type Child, make, notes, row, select } from "../dom";
import type { GrammarEditor } from "../grammar-editor";
import { titled } from "../grid";
import type { Method, Tables } from "../protocol";
import { Tabs } from "../tabs";
import { change, follow, grammar, GRAMMAR_FIELDS, watch, work } from "../work";
import { Bookmark } from "./bookmark";
import { type Fix, withOffers } from "./offers";
import { sets } from "./sets";
import { present, trusted, whileShown } from "./view";

export const METHODS: [Exclude<Method, "">, string][] = [
  ["lr0", "LR(0)"],
  ["slr", "SLR(1)"],
  ["lalr", "LALR(1)"],
  ["lr1", "LR(1)"],
];

/** The table comes before the rules and the items that it is made from. */
function tables({ grids, notes: remarks }: Tables): Child[] {
  return [...notes(remarks), ...[...grids.slice(-1), ...grids.slice(0, -1)].map(titled)];
}

export function understand(own: GrammarEditor, goToLine: (line: number) => void, fix: Fix): HTMLElement {
  const tabs = new Tabs(
    "Aspect",
    [
      ["conflicts", "Overview"],
      ["sets", "Sets"],
      ["ll", "LL(1) table"],
      ["lr", "LR tables"],
    ],
    (aspect) => change({ aspect }),
  );
  const methods = select<Method>([["", "LALR(1), or LR(1) if only that will do"], ...METHODS], (method) =>
    change({ method }),
  );
  const [controls, box] = [row(make("label", {}, "Method ", methods)), make("div")];
  const scroller = make("div.scrolling", { role: "tabpanel" }, controls, box);
  const bookmark = new Bookmark(scroller);
  watch(["grammar"], (origin) => ["opening", "whole text"].includes(origin) && bookmark.forget());
  follow(["aspect", "method"], () => {
    tabs.mark(work.aspect);
    methods.value = work.method;
    controls.hidden = work.aspect !== "lr";
    bookmark.forget();
  });

  // The fragment of this page's address is for sharing, so the report's links must not change it.
  box.addEventListener("click", (event) => {
    const link = (event.target as Element).closest("a");
    if (!link) return;
    event.preventDefault();
    const id = (link.getAttribute("href") ?? link.getAttribute("xlink:href") ?? "").slice(1);
    const line = /-l(\d+)$/.exec(id)?.[1];
    if (line) return goToLine(Number(line));
    const target = document.getElementById(id);
    target?.setAttribute("tabindex", "-1");
    target?.focus({ preventScroll: true });
    target?.scrollIntoView();
  });

  const element = make("section.view", { id: "understand", ariaLabel: "Understand" }, tabs.element, scroller);
  whileShown("understand", element, [...GRAMMAR_FIELDS, "aspect", "method"], async () => {
    const about = { grammar: grammar() };
    if (work.aspect === "sets") return present(box, "sets", about, sets);
    if (work.aspect === "ll") return present(box, "ll", about, tables);
    if (work.aspect === "lr") return present(box, "lr", { ...about, method: work.method }, tables);
    const explained = await present(box, "explain", about, ({ html }) => {
      bookmark.take();
      return [withOffers(trusted(html), fix)];
    });
    if (explained) bookmark.restore();
    if (explained && about.grammar.text === work.grammar) own.show(explained.diagnostics);
    return explained;
  });
  return element;
}
