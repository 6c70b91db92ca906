/** The report's helps speak of the command. This gives each a button that does the same here. */

import { fill, make, prose } from "../dom";
import { reworded } from "../wording";
import { change, type Patch } from "../work";

export type Fix = (to: "cocol" | "textbook") => unknown;

function offers(help: string, fix: Fix): [string, () => unknown][] {
  const flag = ([, name = "", word = ""]: RegExpExecArray): [string, () => unknown] => {
    const value = word.replace(/^'(.*)'$/, "$1");
    const patch: Patch = name === "goal" ? { goal: value } : { epsilon: value || "''" };
    return [
      name === "goal" ? `Take ${value} as the goal` : value ? `Take ${value} as ε` : "Take no word as ε",
      () => change(patch),
    ];
  };
  if (help.startsWith("`cocor fix --to textbook`")) return [["Fix it", () => fix("textbook")]];
  if (help.startsWith("`cocor fix`")) return [[/Cocol/.test(help) ? "Fix it, as Cocol" : "Fix it", () => fix("cocol")]];
  return [...help.matchAll(/pass `--(goal|epsilon) ([^`]+)`/g)].map(flag);
}

export function withOffers(report: DocumentFragment, fix: Fix): DocumentFragment {
  for (const line of report.querySelectorAll("p, li, .help > pre")) {
    if (line.querySelector(":not(code)")) continue;
    const marked = (node: Node): string | null =>
      node.nodeName === "CODE" ? `\`${node.textContent}\`` : node.textContent;
    const text = [...line.childNodes].map(marked).join("");
    if (reworded(text) !== text) fill(line, prose(text));
    const buttons = line.matches(".help > p") ? offers(text, fix) : [];
    line.parentElement?.append(
      ...buttons.map(([label, act]) => make("button.offer", { type: "button", onclick: act }, label)),
    );
  }
  return report;
}
