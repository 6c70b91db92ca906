/** The list of documents, where they are opened, renamed and deleted, and their earlier versions come back. */

import { button, type Child, count, dialog, fill, make, printed, row, VERBATIM } from "../dom";
import { COCOL } from "../help";
import { open, sightOf } from "../opening";
import { change, EMPTY, type Kind, KINDS, NAME_OF, type Patch, type Work } from "../work";
import { documentOf, inTurn, isOpen, isUntouched, save, show } from "./desk";
import { type Document, gist, type Version, written, WRITTEN } from "./model";
import * as shelf from "./shelf";

/** The characters that are shown of a document's text. */
const PREVIEW = 120;

const TITLES: Record<Kind, string> = { grammar: "Grammars", program: "Programs" };

const BEGINNINGS: [string, Patch][] = [
  ["New grammar", EMPTY.grammar],
  ["New grammar in Cocol", { grammar: COCOL, input: "width = 80, wrap" }],
  ["New program", EMPTY.program],
];

function when(time: number): HTMLElement {
  const date = new Date(time);
  const text = date.toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  return make("time", { dateTime: date.toISOString() }, text);
}

async function remove(document: Document): Promise<void> {
  await shelf.remove(document.id);
  if (!isOpen(document)) return;
  const next = (await shelf.all()).find(({ kind }) => kind === document.kind);
  show(next ?? (await documentOf(document.kind, {})));
}

class List {
  private readonly entries = make("div");
  private readonly box = dialog(
    "My work",
    row(...BEGINNINGS.map(([label, patch]) => button(label, () => (this.box.close(), open(patch))))),
    this.entries,
    make("p.hint", {}, "All this is kept in this browser alone. Save what must outlast its data."),
  );

  update(): Promise<void> {
    return inTurn(async () => {
      const withVersions = async (own: Document): Promise<[Document, Version[]]> => [
        own,
        await shelf.versionsOf(own.id),
      ];
      const all = await Promise.all((await shelf.all()).map(withVersions));
      const listed = all.filter(([own, versions]) => isOpen(own) || versions.length > 0 || !isUntouched(own));
      const group = (kind: Kind): Child[] => [
        make("h3", {}, TITLES[kind]),
        make("ul.documents", {}, ...listed.filter(([own]) => own.kind === kind).map((own) => this.entry(...own))),
      ];
      fill(this.entries, KINDS.flatMap(group));
    });
  }

  /** `restored` is an earlier version. What that replaces becomes one in its turn. */
  private open({ id, kind }: Document, restored: Patch = {}): Promise<void> {
    this.box.close();
    return inTurn(async () => {
      const found = await shelf.find(id);
      if (!found) return;
      show(found, sightOf(kind));
      change(restored);
    });
  }

  private entry(document: Document, versions: Version[]): HTMLElement {
    const { kind, link, time, work } = document;
    const name = work[NAME_OF[kind]] ?? "";
    const cancel = button("Cancel", () => this.update());
    const rename = (): void => {
      const field = make("input", { ...VERBATIM, value: name, ariaLabel: "Name", required: true });
      const form = make("form.row", {}, field, make("button", { type: "submit" }, "Rename"), cancel);
      form.onsubmit = (event): void => {
        event.preventDefault();
        save({
          ...document,
          time: Date.now(),
          base: work,
          work: { ...work, [NAME_OF[kind]]: field.value },
          keeps: false,
        });
        void this.update();
      };
      head.replaceWith(form);
      field.select();
    };
    const ask = (): void => {
      const yes = button("Delete it", () => inTurn(() => remove(document)).then(() => this.update()));
      head.replaceWith(row(make("span.question", {}, `Delete ${name} for good?`), yes, cancel));
      cancel.focus();
    };
    const title = make(
      "button.plain",
      { type: "button", onclick: () => void this.open(document) },
      name || "(no name)",
    );
    const head = row(title, when(time), button("Rename", rename), button("Delete", ask));
    const beside = written(work).filter((field) => field !== kind);
    const facts = [
      isOpen(document) && "open",
      link && "from a link",
      ...beside.map((field) => `with ${WRITTEN[field] ?? ""}`),
    ];
    return make(
      "li",
      { ariaCurrent: String(isOpen(document)) },
      head,
      make("code", {}, gist(work[kind]).slice(0, PREVIEW) || "(empty)"),
      make("small", {}, facts.filter(Boolean).join(", ")),
      versions.length > 0 && this.earlier(document, versions),
    );
  }

  private earlier(document: Document, versions: Version[]): HTMLElement {
    const version = ({ time, work }: Version): HTMLElement => {
      const fields = written(work);
      const text = (field: keyof Work): string => (typeof work[field] === "string" ? work[field] : gist(work[field]));
      const what = make(
        "span.question",
        {},
        `The ${fields.map((field) => WRITTEN[field]).join(" and ")} until `,
        when(time),
      );
      return make(
        "div.version",
        {},
        row(
          what,
          button("Restore", () => this.open(document, work)),
        ),
        ...fields.map((field) => printed(text(field), false)),
      );
    };
    const details = make("details", {}, make("summary", {}, count(versions.length, "earlier version")));
    details.addEventListener("toggle", () => details.append(...versions.map(version)), { once: true });
    return details;
  }
}

export function myWork(): Promise<void> {
  return new List().update();
}
