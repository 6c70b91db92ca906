/** Keeps documents in IndexedDB. What cannot be stored stays in this tab, and a notice says so until it is stored. */

import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import { byId } from "../dom";
import { differences } from "../work";
import { append, apply, type Document, type Edit, type Version } from "./model";

interface Schema extends DBSchema {
  documents: { key: string; value: Document };
  versions: { key: number; value: Version; indexes: { document: string } };
}

let connection: Promise<IDBPDatabase<Schema>> | undefined;

/** The edits that have failed, in their order. */
export const unstored: Edit[] = [];

/** Gives nothing if the browser refuses. */
async function attempt<T>(use: (database: IDBPDatabase<Schema>) => Promise<T>): Promise<T | undefined> {
  try {
    connection ??= openDB<Schema>("cocor", 1, {
      upgrade(database) {
        database.createObjectStore("documents", { keyPath: "id" });
        database.createObjectStore("versions", { autoIncrement: true }).createIndex("document", "document");
      },
    });
    return await use(await connection);
  } catch {
    connection = undefined;
    return undefined;
  }
}

function isSame(one: Version, other: Version): boolean {
  return differences(one.work, other.work).length + differences(other.work, one.work).length === 0;
}

async function commit(database: IDBPDatabase<Schema>, edit: Edit): Promise<true> {
  const transaction = database.transaction(["documents", "versions"], "readwrite");
  const [documents, versions] = [transaction.objectStore("documents"), transaction.objectStore("versions")];
  const write = async (): Promise<void> => {
    const [document, kept] = apply(edit, await documents.get(edit.id));
    const old = kept.length > 0 ? await versions.index("document").getAll(edit.id) : [];
    for (const version of kept) if (!old.some((other) => isSame(version, other))) await versions.add(version);
    await documents.put(document);
  };
  await Promise.all([write(), transaction.done]);
  return true;
}

/** Also tries again what has failed before. */
export async function store(edit: Edit): Promise<void> {
  append(unstored, edit);
  for (let next; (next = unstored[0]); unstored.shift()) {
    const own = next;
    if (!(await attempt((database) => commit(database, own)))) break;
  }
  byId("unstored").hidden = unstored.length === 0;
}

/** What is stored of a document, as the failed edits have changed it. */
function withUnstored(id: string, stored: Document | undefined): [Document | undefined, Version[]] {
  const versions: Version[] = [];
  for (const edit of unstored.filter((own) => own.id === id)) {
    const [document, kept] = apply(edit, stored);
    stored = document;
    versions.push(...kept);
  }
  return [stored, versions];
}

export async function find(id: string): Promise<Document | undefined> {
  return withUnstored(id, await attempt((database) => database.get("documents", id)))[0];
}

/** The latest first. */
export async function all(): Promise<Document[]> {
  const stored = new Map((await attempt((database) => database.getAll("documents")))?.map((own) => [own.id, own]));
  const ids = new Set([...stored.keys(), ...unstored.map(({ id }) => id)]);
  return [...ids].flatMap((id) => withUnstored(id, stored.get(id))[0] ?? []).sort((a, b) => b.time - a.time);
}

/** The latest first. */
export async function versionsOf(id: string): Promise<Version[]> {
  const stored = await attempt((database) => database.getAllFromIndex("versions", "document", id));
  return [...(stored ?? []), ...withUnstored(id, undefined)[1]].reverse();
}

export async function remove(id: string): Promise<void> {
  unstored.splice(0, Infinity, ...unstored.filter((edit) => edit.id !== id));
  await attempt(async (database) => {
    await database.delete("documents", id);
    for (const key of await database.getAllKeysFromIndex("versions", "document", id))
      await database.delete("versions", key);
  });
}
