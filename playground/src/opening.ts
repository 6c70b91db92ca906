/** Opens an example, a file or a link as a document. The one that was open stays as it is, under My work. */

import { documentOf, inTurn, openIds, reopen, show } from "./documents/desk";
import { button, dialog, make, row, say } from "./dom";
import { type Example, EXAMPLES, programNamed } from "./examples";
import { fromFragment } from "./link";
import {
  change,
  differences,
  EMPTY,
  fieldsOf,
  FIRST_SIGHT,
  type Kind,
  KINDS,
  type Patch,
  pick,
  watch,
  work,
} from "./work";

/** A view in which such a document is seen. */
export function sightOf(kind: Kind): Patch {
  return { view: kind === "program" ? "parva" : work.view === "parva" ? "understand" : work.view };
}

export function open(patch: Patch): Promise<void> {
  const kind = patch.grammar === undefined ? "program" : "grammar";
  return inTurn(async () => show(await documentOf(kind, patch), sightOf(kind)));
}

/** A grammar is tried on the same input, and compared with the same second one. */
export function openFile(text: string, name: string, isWindows1252: boolean): Promise<void> {
  const isProgram = /\.(pav|pvm|cod)$/i.test(name) || (work.view === "parva" && !/\.(atg|e?bnf|y)$/i.test(name));
  const { input, other } = work;
  return open(isProgram ? programNamed(name, text) : { name, grammar: text, input, other, isWindows1252 });
}

export function menu(): void {
  const group = ([name, examples]: [string, Example[]]): HTMLElement =>
    make(
      "section",
      {},
      make("h3", {}, name),
      row(...examples.map(([label, patch]) => button(label, () => (box.close(), open(patch))))),
    );
  const box = dialog("Examples", ...EXAMPLES.map(group));
}

/** A link that has been opened before leads to the document that came of it. */
async function openLink(patch: Patch): Promise<void> {
  const changed: Patch[] = [];
  for (const kind of KINDS.filter((own) => patch[own] !== undefined)) {
    const link = pick(patch, fieldsOf(EMPTY[kind]));
    const document = await documentOf(kind, link, link);
    show(document);
    if (differences(link, document.work).some((field) => field !== "engine")) changed.push(link);
  }
  change(pick(patch, fieldsOf(FIRST_SIGHT)), "opening");
  if (patch.engine) change({ engine: patch.engine }, "keystroke");
  const afresh = button("Open it as it was shared", () => changed.map(open));
  if (changed.length > 0) say("You have opened this link before, and this is what you made of it. ", afresh);
}

/** The address keeps a link only until the next change, since it would be out of date. Back then goes by the documents. */
export function followLinks(): Promise<void> {
  let links = 0;
  const follow = async (): Promise<void> => {
    const patch = fromFragment(location.hash);
    links++;
    if (patch) await inTurn(() => openLink(patch));
    links--;
  };
  addEventListener("hashchange", () => void follow());
  addEventListener("popstate", ({ state }) => {
    if (state && location.hash === "") void inTurn(() => reopen(state as Record<Kind, string>));
  });
  watch(undefined, (origin) => {
    const isNoted = location.hash === "" && JSON.stringify(history.state) === JSON.stringify(openIds());
    if (links === 0 && origin !== "storage" && !isNoted)
      history.replaceState(openIds(), "", location.href.replace(/#.*/, ""));
  });
  return follow();
}
