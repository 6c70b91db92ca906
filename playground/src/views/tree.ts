/** The trees and the tokens of an input. */

import { checkbox, type Child, count, fill, make, notes, reveal, row } from "../dom";
import type { Parse, Tree } from "../protocol";
import type { Linked, Linker } from "./linker";
import { trusted } from "./view";

/** Deeper nodes of an outline are indented no further. */
const DEEPEST = 40;

let wantsOutline = false;

function drawing({ nodes }: Tree, svg: string, linker: Linker): HTMLElement {
  const box = make("div.wide.scroller", {}, trusted(svg));
  box.firstElementChild?.setAttribute("role", "group");
  // Each node is a box and then its text.
  const items = [...box.querySelectorAll("rect")].map((rect, index): Linked => {
    const group = document.createElementNS("http://www.w3.org/2000/svg", "g");
    rect.before(group);
    group.append(rect, rect.nextElementSibling ?? "");
    return [group, nodes[index]?.range ?? [0, 0]];
  });
  requestAnimationFrame(() => items[0] && reveal(box, items[0][0]));
  return linker.add(box, items);
}

function outline({ nodes }: Tree, linker: Linker): HTMLElement {
  const items = nodes.map(({ depth, label, isRule, range }): Linked => {
    const item = make(
      isRule ? "div.is-nonterminal" : "div.is-terminal",
      { role: "treeitem", ariaLevel: `${depth + 1}` },
      label,
    );
    item.style.paddingLeft = `${0.4 + Math.min(depth, DEEPEST)}em`;
    return [item, range];
  });
  return linker.add(
    fill(
      make("div.outline.scroller", { role: "tree", ariaLabel: "Tree" }),
      items.map(([item]) => item),
    ),
    items,
  );
}

export function trees(all: Tree[], linker: Linker): Child[] {
  if (all.length === 0) return [make("p.hint", {}, "This parser has no tree for an input that it cannot mend.")];
  const box = make("div");
  const one = (tree: Tree, index: number): Child[] => [
    all.length > 1 && make("h2", {}, index === 0 ? "First tree" : "Second tree"),
    ...notes(tree.size > tree.nodes.length ? [`only the first ${count(tree.nodes.length, "node")} are shown`] : []),
    tree.svg && !wantsOutline ? drawing(tree, tree.svg, linker) : outline(tree, linker),
  ];
  const draw = (isOutline: boolean): void => {
    wantsOutline = isOutline;
    linker.clear();
    fill(box, all.flatMap(one));
  };
  draw(wantsOutline);
  return [all.some((tree) => tree.svg) && row(checkbox("As an outline", wantsOutline, draw)), box];
}

export function tokens(all: Parse["tokens"], linker: Linker): Child[] {
  if (all.length === 0) return [make("p.hint", {}, "The input has no tokens.")];
  const items = all.map(({ label, range }): Linked => [make("button", { type: "button" }, label), range]);
  return [
    linker.add(
      fill(
        make("div.chips.tokens.scroller"),
        items.map(([item]) => item),
      ),
      items,
    ),
  ];
}
