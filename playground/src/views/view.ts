/** What the views share. Only the one that is shown asks for anything. */

import { type Child, fill, make, printed } from "../dom";
import { aboutGrammars } from "../help";
import { slow } from "../lanes";
import type { Answer, Name, Request } from "../protocol";
import { watch, work, type Work } from "../work";

/** The milliseconds without typing after which a view is brought up to date. */
const PAUSE = 200;

/** The fields that are typed. After a change to any other, there is no pause. */
const TYPED: (keyof Work)[] = ["grammar", "goal", "epsilon", "input", "other", "pairs", "program"];

const isOfView = (topic: string): boolean => topic.startsWith("view ");

/** Calls `update` when the view `name` comes into sight, and when one of `fields` changes while it is. */
export function whileShown(
  name: Work["view"],
  element: HTMLElement,
  fields: (keyof Work)[],
  update: () => Promise<unknown>,
): void {
  let [timer, round] = [0, 0];
  const schedule = (delay: number): void => {
    clearTimeout(timer);
    element.hidden = shown() !== name;
    if (element.hidden) return;
    slow.drop(isOfView);
    element.ariaBusy = "true";
    const own = ++round;
    timer = window.setTimeout(() => void update().then(() => own === round && (element.ariaBusy = "false")), delay);
  };
  watch(
    fields.filter((field) => TYPED.includes(field)),
    () => schedule(PAUSE),
  );
  watch(["view", ...fields.filter((field) => !TYPED.includes(field))], () => schedule(0));
  schedule(0);
}

/** Where there is room for it, the grammar has Understand beside it. */
export function shown(): Work["view"] {
  return work.view === "write" ? "understand" : work.view;
}

/** Fills `box` with what `render` makes of the answer, or with the refusal. Gives the answer. */
export async function present<N extends Name>(
  box: HTMLElement,
  name: N,
  request: Request<N>,
  render: (answer: Answer<N>) => Child[],
): Promise<Answer<N> | undefined> {
  if ("grammar" in request && request.grammar.text.trim() === "") return void fill(box, aboutGrammars());
  const reply = await slow.ask(name, request, `view ${name}`);
  if (!reply) return undefined;
  if ("answer" in reply) {
    fill(box, render(reply.answer));
    return reply.answer;
  }
  fill(box, [make("div.card.refusal", {}, printed(reply.refusal))]);
  return undefined;
}

/** The workbench's own HTML or SVG, in which it has escaped all text from the grammar and the input. */
export function trusted(markup: string): DocumentFragment {
  const template = document.createElement("template");
  template.innerHTML = markup;
  return template.content;
}
