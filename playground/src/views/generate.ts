/** The Rust that `cocor` writes for the grammar. */

import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { rust } from "@codemirror/legacy-modes/mode/rust";
import { classHighlighter } from "@lezer/highlight";
import { button, checkbox, type Child, download, make, printed, prose, row } from "../dom";
import { Editor } from "../editor";
import type { Answer } from "../protocol";
import { Tabs } from "../tabs";
import { grammar, GRAMMAR_FIELDS } from "../work";
import { present, whileShown } from "./view";

const HINT =
  "Put the files in a crate's `src/`. The command `cocor vendor` gives that crate the runtime which they need.";

export function generate(): HTMLElement {
  const code = new Editor("Generated Rust", undefined, "", [
    StreamLanguage.define(rust),
    syntaxHighlighting(classHighlighter),
  ]);
  const options = { actions: true, tree: false, ast: false, driver: false };
  let chosen = "parser.rs";

  const render = ({ files, warnings }: Answer<"generate">): Child[] => {
    const choose = (name: string): void => {
      const file = files.find((own) => own.name === name) ?? files[0];
      if (!file) return;
      tabs.mark((chosen = file.name));
      code.replace(file.text);
    };
    const tabs = new Tabs(
      "File",
      files.map(({ name }) => [name, name]),
      choose,
    );
    choose(chosen);
    return [
      row(...files.map(({ name, text }) => button(`Download ${name}`, () => download(name, text)))),
      warnings !== "" && make("details", {}, make("summary", {}, "The grammar has warnings"), printed(warnings)),
      tabs.element,
      make("div.code", { role: "tabpanel" }, code.view.dom),
      make("p.hint", {}, ...prose(HINT)),
    ];
  };
  const box = make("div.scrolling.column");
  const update = (): Promise<unknown> => present(box, "generate", { grammar: grammar(), ...options }, render);
  const option = (key: keyof typeof options, label: string): HTMLElement =>
    checkbox(label, options[key], (checked) => {
      options[key] = checked;
      void update();
    });
  const controls = row(
    option("actions", "With the actions"),
    option("tree", "Build a tree"),
    option("ast", "Add an AST"),
    option("driver", "Add a main"),
  );
  const element = make("section.view", { id: "generate", ariaLabel: "Generate" }, controls, box);
  whileShown("generate", element, GRAMMAR_FIELDS, update);
  return element;
}
