/** A second grammar, and a text on which the two differ. */

import { badge, button, checkbox, type Child, fill, make, printed, row, say, VERBATIM } from "../dom";
import { acceptFiles, openButton } from "../files";
import { GrammarEditor } from "../grammar-editor";
import type { Answer, Grammar } from "../protocol";
import { change, follow, grammar, GRAMMAR_FIELDS, work } from "../work";
import { present, whileShown } from "./view";

function other(): Grammar {
  return { name: "the second grammar", text: work.other, epsilon: work.epsilon };
}

function render({ words, differs, witness, unpaired, warnings }: Answer<"compare">): Child[] {
  const pair = unpaired?.join("=");
  const tryIt = (input: string): void =>
    change({ view: "try", engine: "general", input: input.replace(/\r\n?/g, "\n") });
  return [
    make("p", { role: "status" }, differs ? badge("bad", "they differ") : badge("good", "no difference was found")),
    make("div.card.difference", {}, printed(words)),
    row(
      witness !== null && button("Try this text on the first grammar", () => tryIt(witness)),
      pair &&
        button(`Take ${unpaired?.[0] ?? ""} for ${unpaired?.[1] ?? ""}`, () =>
          change({ pairs: `${work.pairs} ${pair}`.trim() }, "keystroke"),
        ),
    ),
    printed(warnings),
  ];
}

export function compare(): HTMLElement {
  const second = new GrammarEditor("Second grammar", ["other", "epsilon"], other, () => undefined);
  const open = (text: string): void => {
    const isKept = ![text.trim(), ""].includes(work.other.trim());
    change({ other: text });
    if (isKept) say("The second grammar that was here stays under My work, as an earlier version.");
  };
  acceptFiles(second.editor.view.dom, open);
  const grouping = checkbox("Also compare how they group", work.grouping, (grouping) => change({ grouping }));
  const pairs = make("input", {
    ...VERBATIM,
    placeholder: "id=ident",
    size: 12,
    oninput: () => change({ pairs: pairs.value }, "keystroke"),
  });
  follow(["grouping", "pairs"], () => {
    (grouping.control as HTMLInputElement).checked = work.grouping;
    pairs.value = work.pairs;
  });
  const box = make("div");
  const element = make(
    "section.view",
    { id: "compare", ariaLabel: "Compare" },
    row(
      make("b", {}, "A second grammar"),
      openButton("Open one", open),
      button("Copy the first", () => open(work.grammar)),
    ),
    make("div.half-editor", {}, second.editor.view.dom),
    make("div.scrolling", {}, row(grouping, make("label", {}, "Tokens that are the same ", pairs)), box),
  );
  whileShown("compare", element, [...GRAMMAR_FIELDS, "other", "grouping", "pairs"], async () => {
    const hint = "Give a second grammar, in any notation, to see a shortest text that only one of the two accepts.";
    if (work.other.trim() === "") return fill(box, [make("p.hint", {}, hint)]);
    return present(
      box,
      "compare",
      { grammar: grammar(), other: { ...other(), goal: work.goal }, grouping: work.grouping, pairs: work.pairs },
      render,
    );
  });
  return element;
}
