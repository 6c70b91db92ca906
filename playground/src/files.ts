/** Opens files that are chosen or dropped, in any encoding that the command takes. */

import { button, make, printed, say } from "./dom";
import { quick } from "./lanes";

/** The command's limit for a grammar. */
const MOST_BYTES = 16 << 20;

type Receiver = (text: string, name: string, isWindows1252: boolean) => unknown;
const receivers = new Map<EventTarget, Receiver>();

async function open(file: File, receive: Receiver): Promise<void> {
  if (file.size > MOST_BYTES) return say(`${file.name} is not opened: it has more than the limit of 16 MiB.`);
  const buffer = await file.arrayBuffer().catch(() => undefined);
  if (!buffer) return say(`${file.name} cannot be read. If it is a folder, drop one of its files.`);
  const bytes = Array.from(new Uint8Array(buffer), (byte) => String.fromCharCode(byte)).join("");
  const reply = await quick.ask("decode", { bytes });
  if (!reply) return;
  if ("refusal" in reply) return say(printed(reply.refusal));
  const { text, isWindows1252 } = reply.answer;
  if (text.startsWith("%PDF-") || text.includes("\0\0")) {
    return say(`${file.name} is not opened: it is not plain text. Save it as text, or paste the text here.`);
  }
  say();
  await receive(text, file.name, isWindows1252);
  if (isWindows1252)
    say(`${file.name} is not Unicode, so it was read as Windows-1252. If a letter is wrong, save it as UTF-8.`);
}

export function openButton(label: string, receive: Receiver): HTMLButtonElement {
  return button(label, () => {
    const chooser = make("input", {
      type: "file",
      onchange: () => chooser.files?.[0] && void open(chooser.files[0], receive),
    });
    chooser.click();
  });
}

/** A file goes to the innermost such element that it is dropped on. */
export function acceptFiles(element: EventTarget, receive: Receiver): void {
  receivers.set(element, receive);
}

function hasFiles(event: DragEvent): boolean {
  return event.dataTransfer?.types.includes("Files") ?? false;
}

async function drop(event: DragEvent): Promise<void> {
  // CodeMirror would put the file in at the pointer, and read it as UTF-8.
  event.preventDefault();
  event.stopPropagation();
  const [file, ...others] = event.dataTransfer?.files ?? [];
  const receive = event.composedPath().flatMap((target) => receivers.get(target) ?? [])[0];
  if (!file || !receive) return;
  await open(file, async (text, name, isWindows1252) => {
    await receive(text, name, isWindows1252);
    if (others.length > 0) say(`Only ${name} was opened: drop one file at a time.`);
  });
}

addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault(), { capture: true });
addEventListener("drop", (event) => hasFiles(event) && void drop(event), { capture: true });
