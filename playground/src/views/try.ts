/** An input, with its errors, its tree, its tokens and the steps of its parse. */

import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import { EditorView } from "@codemirror/view";
import { badge, button, type Child, fill, make, notes, printed, row, say, select } from "../dom";
import { Editor } from "../editor";
import { acceptFiles, openButton } from "../files";
import { answerOf, quick, slow } from "../lanes";
import type { Engine, Parse } from "../protocol";
import { Tabs } from "../tabs";
import { change, follow, grammar, GRAMMAR_FIELDS, watch, work } from "../work";
import { Linker } from "./linker";
import { problem } from "./problem";
import { Stepper } from "./stepper";
import { tokens, trees } from "./tree";
import { METHODS } from "./understand";
import { present, whileShown } from "./view";

const ENGINES: [Engine, string][] = [
  ["ll", "LL: top-down"],
  ...METHODS.map(([method, name]): [Engine, string] => [method, `${name}: bottom-up`]),
  ["general", "General: any grammar"],
];

/** The last input that was made up. Nobody has typed it, so it is not kept. */
let madeUp: string | undefined;

async function makeUp(): Promise<void> {
  const reply = await slow.ask("sample", {
    grammar: grammar(),
    input: work.input,
    seed: Math.floor(Math.random() * 1e9),
  });
  if (!reply) return;
  if ("refusal" in reply) return say(printed(reply.refusal));
  const origin = work.input === madeUp ? "keystroke" : "action";
  change({ input: (madeUp = reply.answer.replace(/\r\n?/g, "\n")) }, origin);
}

async function complete({ state, pos }: CompletionContext): Promise<CompletionResult | null> {
  const request = { grammar: grammar(), input: state.doc.toString(), offset: pos };
  const found = answerOf(await quick.ask("completeInput", request));
  return found ? { from: found.typed[0], options: found.labels.map((label) => ({ label })) } : null;
}

/** With a grammar that has errors, the input has no colours. */
async function colour(input: Editor): Promise<void> {
  const request = { grammar: grammar(), input: work.input };
  const reply = await slow.ask("colourInput", request);
  if (reply && request.input === input.text) input.colour(answerOf(reply) ?? []);
}

export function tryInput(grammarEditor: Editor): HTMLElement {
  const followCursor = EditorView.updateListener.of(({ selectionSet, docChanged, state }) => {
    if (selectionSet && !docChanged) linker.follow(state.selection.main.head);
  });
  const input = new Editor("Input", "input", "Type a text to parse", [
    followCursor,
    EditorView.lineWrapping,
    autocompletion({ override: [complete], icons: false, activateOnTyping: false }),
  ]);
  const [linker, stepper] = [new Linker(input), new Stepper(grammarEditor, input)];
  const open = (text: string): void => change({ input: text });
  acceptFiles(input.view.dom, open);

  const engines = select(ENGINES, (engine) => change({ engine }));
  const tabs = new Tabs(
    "Result",
    [
      ["tree", "Tree"],
      ["tokens", "Tokens"],
      ["steps", "Steps"],
    ],
    (result) => change({ result }),
  );
  follow(["engine", "result"], () => {
    engines.value = work.engine;
    tabs.mark(work.result);
  });
  const [outcome, box] = [make("div.outcome"), make("div", { role: "tabpanel" })];
  const judge = ({ mood, verdict, diagnostics, notes: remarks }: Parse): Child[] => [
    make("p", { role: "status" }, badge(mood, verdict)),
    // The steps need the room, and end at the first error.
    ...(work.result === "steps" ? [] : diagnostics.map((own) => problem(own, () => input.select(own.range)))),
    ...notes(remarks),
  ];
  const element = make(
    "section.view",
    { id: "try", ariaLabel: "Try" },
    row(make("label", {}, "Parser ", engines), button("Make up an input", makeUp), openButton("Open an input", open)),
    make("div.small-editor", {}, input.view.dom),
    make("div.scrolling", {}, outcome, tabs.element, box),
  );

  const fields = [...GRAMMAR_FIELDS, "input", "engine", "result"] as const;
  watch([...fields, "view"], () => {
    linker.clear();
    // The change may come from within an editor's own update.
    queueMicrotask(() => [grammarEditor, input].forEach((editor) => editor.mark(null)));
  });
  whileShown("try", element, [...fields], async () => {
    const trial = { grammar: grammar(), input: work.input, engine: work.engine };
    const parse = await present(outcome, "parse", trial, judge);
    if (trial.input !== work.input) return;
    input.underline(parse?.diagnostics ?? []);
    void colour(input);
    tabs.element.hidden = !parse;
    if (!parse) fill(box, []);
    else if (work.result === "steps")
      await present(box, "steps", trial, (steps) => stepper.show(steps, parse.diagnostics[0]?.message));
    else fill(box, work.result === "tree" ? trees(parse.trees, linker) : tokens(parse.tokens, linker));
  });
  return element;
}
