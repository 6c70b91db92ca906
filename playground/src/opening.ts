/** Puts other work in the place of the present one, from the menu, a file or a link. Nothing is lost by that. */

import { button, dialog, make, row, VERBATIM } from "./dom";
import { type Example, EXAMPLES, programNamed } from "./examples";
import { COCOL } from "./help";
import { fromFragment, toFragment } from "./link";
import { grammarEditor, programEditor } from "./panes";
import { earlier, setAside } from "./storage";
import { change, NO_GRAMMAR, type Patch, watch, work } from "./work";

/** Undo takes it back. What it replaces also goes into the menu, unless that is an example. */
export function open(patch: Patch): void {
  const field = patch.grammar === undefined ? "program" : "grammar";
  const { [field]: text = "", view, ...others } = patch;
  if (work[field] !== text || (field === "grammar" && Object.keys(work.answers).length > 0)) setAside(field, work);
  const editor = field === "program" ? programEditor : grammarEditor.editor;
  editor.replace(text, others);
  editor.view.dispatch({ selection: { anchor: 0 }, scrollIntoView: true });
  change({ view: view ?? (field === "program" ? "parva" : work.view === "parva" ? "understand" : work.view) });
}

export function openFile(text: string, name: string, isWindows1252: boolean): void {
  const isProgram = /\.(pav|pvm|cod)$/i.test(name) || (work.view === "parva" && !/\.(atg|e?bnf|y)$/i.test(name));
  open(isProgram ? programNamed(name, text) : { ...NO_GRAMMAR, name, grammar: text, input: work.input, isWindows1252 });
}

export function menu(): void {
  const title = ({ name, grammar, programName, program }: Patch): string =>
    `${name ?? programName ?? ""}: ${(grammar ?? program ?? "").trim().replace(/\s+/g, " ").slice(0, 50)}`;
  const own: Example[] = [
    ["A new, empty grammar", NO_GRAMMAR],
    ["A start in Cocol", { ...NO_GRAMMAR, grammar: COCOL, input: "width = 80, wrap" }],
    ...earlier().map((patch): Example => [title(patch), patch]),
  ];
  const group = ([name, examples]: [string, Example[]]): HTMLElement =>
    make(
      "section",
      {},
      make("h3", {}, name),
      row(...examples.map(([label, patch]) => button(label, () => (box.close(), open(patch))))),
    );
  const box = dialog("Examples", ...EXAMPLES.map(group), group(["Your own, and what you had here earlier", own]));
}

export async function share(): Promise<void> {
  const value = location.href.replace(/#.*/, "") + toFragment(work);
  const field = make("textarea.link", { ...VERBATIM, value, readOnly: true, rows: 4, ariaLabel: "Link" });
  const what =
    work.view === "parva"
      ? "the program and its input"
      : work.view === "practise"
        ? "the grammar and your answers"
        : "the grammar, the input and this view";
  const status = make("p", { role: "status" }, `This link holds ${what}. Nothing is sent to a server.`);
  const doubts = [
    location.protocol === "file:" &&
      "It names a file on this computer. On another, put what follows its # after the page's address there.",
    value.length > 8000 && "It is long, and some mail and chat programs will cut it off. Saving the file is safer.",
  ];
  dialog("Share", status, field, ...doubts.map((doubt) => doubt && make("p.note", {}, doubt)));
  field.select();
  try {
    await navigator.clipboard.writeText(value);
    status.append(" It has been copied.");
  } catch {
    status.append(" Copy it from here.");
  }
}

/** The address keeps a link only until the next change, so that a reload gives the work as it is then. */
export function followLinks(): void {
  let isOpening = false;
  const follow = (): void => {
    const patch = fromFragment(location.hash);
    isOpening = true;
    if (patch) open(patch);
    isOpening = false;
  };
  addEventListener("hashchange", follow);
  follow();
  watch(
    undefined,
    () => location.hash !== "" && !isOpening && history.replaceState(null, "", location.href.replace(/#.*/, "")),
  );
}
