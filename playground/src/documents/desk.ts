/** The two documents that this tab has open. It stores each change at once, and takes up those of other tabs. */

import { isExample } from "../examples";
import { read, write } from "../settings";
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
} from "../work";
import { append, type Document, type Edit, type Identity } from "./model";
import * as shelf from "./shelf";

function identity(kind: Kind, link?: Patch): Identity {
  return { id: crypto.getRandomValues(new Uint32Array(3)).join("-"), kind, link };
}

const opened: Record<Kind, Identity> = { grammar: identity("grammar"), program: identity("program") };
const otherTabs = new BroadcastChannel("cocor");

/** The edits that have not been handed to the shelf yet. */
const waiting: Edit[] = [];
let [queue, jobs]: [Promise<unknown>, number] = [Promise.resolve(), 0];

/** Runs `job` after all that has been asked of the shelf before. */
export function inTurn<T>(job: () => Promise<T>): Promise<T> {
  const count = (by: number): unknown => (document.body.dataset.storing = String((jobs += by) > 0));
  count(1);
  const result = queue.then(job).finally(() => count(-1));
  queue = result.catch(reportError);
  return result;
}

export function isOpen({ id, kind }: Identity): boolean {
  return opened[kind].id === id;
}

/** Whether there is nothing in it that would be missed. */
export function isUntouched({ kind, link, work }: Document): boolean {
  return !link && (isExample(work) || differences(work, EMPTY[kind]).length === 0);
}

/** Shows what other tabs have made of the open documents, unless there is more to store first. */
async function catchUp(): Promise<void> {
  for (const kind of KINDS) {
    const found = await shelf.find(opened[kind].id);
    if (found && isOpen(found) && waiting.length === 0) change(found.work, "another tab");
  }
}

export function save(edit: Edit): void {
  if (!append(waiting, edit)) return;
  void inTurn(async () => {
    await shelf.store(waiting.shift() ?? edit);
    otherTabs.postMessage(null);
    await catchUp();
  });
}

function remember(): void {
  const place = { grammar: opened.grammar.id, program: opened.program.id, sight: pick(work, fieldsOf(FIRST_SIGHT)) };
  write("place", place);
  write("place", place, "sessionStorage");
}

export function show({ id, kind, link, work }: Document, sight: Patch = {}): void {
  opened[kind] = { id, kind, link };
  change({ ...EMPTY[kind], ...work, ...sight }, "opening");
}

/** The document that was opened from `link`, or else one that holds just `given`; or else a new one. Call it in turn. */
export async function documentOf(kind: Kind, given: Patch, link?: Patch, time = Date.now()): Promise<Document> {
  const work = { ...EMPTY[kind], ...pick(given, fieldsOf(EMPTY[kind])) };
  const isIt = (own: Document): boolean =>
    own.kind === kind && !own.link === !link && differences(link ?? work, own.link ?? own.work).length === 0;
  const found = (await shelf.all()).find(isIt);
  if (found) return found;
  const made = { ...identity(kind, link), time, work };
  await shelf.store({ ...made, base: work, keeps: false });
  return made;
}

export function keepChanges(): void {
  for (const kind of KINDS) {
    const fields = fieldsOf(EMPTY[kind]);
    watch(fields, (origin, before) => {
      if (origin === "opening" || origin === "another tab") return;
      if (origin === "new text") opened[kind] = identity(kind);
      const [base, keeps] = [pick(origin === "new text" ? work : before, fields), origin === "action"];
      save({ ...opened[kind], time: Date.now(), work: pick(work, fields), base, keeps });
    });
  }
  watch(undefined, (origin) => origin !== "another tab" && remember());
  otherTabs.onmessage = (): unknown => inTurn(catchUp);
  addEventListener("focus", () => void inTurn(catchUp));
  // A page that goes away cannot wait for IndexedDB. The next one stores what it leaves here.
  addEventListener("pagehide", () => {
    const left = [...shelf.unstored, ...waiting];
    if (left.length > 0) write("unstored", [...leftOver(), ...left]);
  });
}

export function leftOver(): Edit[] {
  const edits = read("unstored");
  return Array.isArray(edits) ? (edits as Edit[]) : [];
}
