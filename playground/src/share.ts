/** Gives a link to what is in sight. */

import { dialog, make, VERBATIM } from "./dom";
import { toFragment } from "./link";
import { work } from "./work";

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
