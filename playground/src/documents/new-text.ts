/** What happens when a text takes the place of all that was in the editor. */

import { isInputOfExample } from "../examples";
import { EMPTY, type Kind, type Patch } from "../work";

/** Whether `text` has more than half of the lines of `old`, and so is the same grammar or program. */
export function isLike(old: string, text: string): boolean {
  const [lines, kept] = [old.split("\n").filter((line) => line.trim() !== ""), new Set(text.split("\n"))];
  return 2 * lines.filter((line) => kept.has(line)).length > lines.length;
}

/** A new document gets the old one's own input and second grammar, but not its name, options or answers. */
export function besideNewText(kind: Kind, { input, other, language, programInput }: Patch): Patch {
  const own = (text = ""): string => (isInputOfExample(text) ? "" : text);
  if (kind === "grammar") return { ...EMPTY.grammar, input: own(input), other };
  return { language, programName: language === "pvm" ? "program.pvm" : "program.pav", programInput: own(programInput) };
}
