/** The two things that are edited, each under its own tools: the grammar, and the program. */

import { redo, undo } from "@codemirror/commands";
import { nextDiagnostic } from "@codemirror/lint";
import {
  badge,
  button,
  byId,
  checkbox,
  dialog,
  download,
  fill,
  make,
  printed,
  prose,
  row,
  say,
  select,
  VERBATIM,
} from "./dom";
import { Editor } from "./editor";
import { GrammarEditor } from "./grammar-editor";
import { slow } from "./lanes";
import type { Answer, Name, Reply, Request } from "./protocol";
import { change, follow, grammar, GRAMMAR_FIELDS, watch, work } from "./work";

/** How the grammar was read. It is under the editor, so that its length moves nothing. */
const reading = make("small", { id: "reading" });

/** Brings the grammar into sight on a narrow screen. */
function showGrammar(): void {
  if (byId("grammar-pane").getClientRects().length === 0) change({ view: "write" });
}

function judged(reply: Reply<Answer<"diagnose">>): void {
  if ("refusal" in reply) return void fill(byId("verdict"), [badge("doubtful", "not checked"), ` ${reply.refusal}`]);
  if (work.grammar.trim() === "")
    return void [fill(byId("verdict"), [badge("doubtful", "no grammar yet")]), fill(reading, [])];
  const { mood, verdict, problem, ignored, readAs, diagnostics } = reply.answer;
  const errors = diagnostics.filter(({ severity }) => severity === 1);
  const isRecursive = errors.length > 0 && errors.every(({ code }) => code === "left-recursion");
  const goThere = (): void => {
    showGrammar();
    grammarEditor.editor.view.focus();
    if (ignored) grammarEditor.editor.select(ignored);
    else nextDiagnostic(grammarEditor.editor.view);
  };
  const flags = [
    work.goal && `--goal ${work.goal}`,
    work.epsilon && `--epsilon ${work.epsilon}`,
    work.lookahead && "--lookahead",
  ];
  fill(byId("verdict"), [
    badge(mood, isRecursive ? `not LL(1): ${verdict}` : verdict),
    problem &&
      make(
        "button.plain",
        { type: "button", title: "Go to the next problem (F8)", onclick: goThere },
        ...prose(problem),
      ),
  ]);
  const given = flags.filter(Boolean).join(" ");
  fill(reading, [...prose(readAs ?? ""), readAs && given && "; ", given && "with ", given && make("code", {}, given)]);
}

export const grammarEditor = new GrammarEditor("Grammar", ["grammar", ...GRAMMAR_FIELDS], grammar, judged);
export const programEditor = new Editor("Program", "program", "Type a program, or drop a file here");

export function goToLine(number: number): void {
  const { doc } = grammarEditor.editor.view.state;
  const { from, to } = doc.line(Math.min(number, doc.lines));
  showGrammar();
  grammarEditor.editor.select([from, to]);
}

/** Nothing if it is refused, or if the grammar has been edited meanwhile. */
async function rewritten<N extends Name & ("fix" | "format")>(
  name: N,
  request: Request<N>,
): Promise<Answer<N> | undefined> {
  const reply = await slow.ask(name, request, "rewrite");
  if (!reply) return undefined;
  if ("refusal" in reply) say(printed(reply.refusal));
  else if (request.grammar.text !== work.grammar) say("The grammar was edited meanwhile, so it is left as it is.");
  else return reply.answer;
  return undefined;
}

export async function fix(to?: "cocol" | "textbook"): Promise<void> {
  const fixed = await rewritten("fix", { grammar: grammar(), to });
  if (!fixed) return;
  const isConverted = fixed.news.some((line) => line.startsWith("converted from"));
  const ending = isConverted ? ".atg" : to === "textbook" ? ".txt" : undefined;
  const name = ending ? work.name.replace(/(\.\w+)?$/, ending) : work.name;
  if (fixed.isChanged) grammarEditor.editor.replace(fixed.text, { name });
  const head = `${fixed.isChanged ? "Rewritten" : "Unchanged"}: ${fixed.outcome}`;
  say(
    make("b", {}, ...prose(head)),
    ...fixed.news.map((line) => make("p", {}, ...prose(line))),
    printed(fixed.warnings),
    fixed.isChanged && make("p.hint", {}, "The original stays under My work, as an earlier version."),
  );
}

async function format(): Promise<void> {
  const text = await rewritten("format", { grammar: grammar() });
  if (text === undefined) return;
  if (text === work.grammar) return say("The grammar is laid out already.");
  grammarEditor.editor.replace(text);
}

function options(): void {
  const field = (key: "name" | "goal" | "epsilon", label: string, placeholder: string): HTMLElement => {
    const input = make("input", {
      ...VERBATIM,
      placeholder,
      value: work[key],
      oninput: () => change({ [key]: input.value }, "keystroke"),
    });
    return make("label.field", {}, make("span", {}, ...prose(label)), input);
  };
  const convert = (label: string, to: "cocol" | "textbook"): HTMLElement => button(label, () => (box.close(), fix(to)));
  const box = dialog(
    "Options",
    field("name", "The file's name", "Grammar.atg"),
    field("goal", "The goal, as `--goal`", "the first nonterminal"),
    field("epsilon", "The word for the empty text, as `--epsilon`", "ε, eps, lambda, …"),
    row(checkbox("Look ahead at every conflict, as --lookahead", work.lookahead, (lookahead) => change({ lookahead }))),
    row(convert("Fix, and write as Cocol", "cocol"), convert("Fix, and write with arrows", "textbook")),
  );
}

function history({ view }: Editor): HTMLElement[] {
  return [button("Undo", () => undo(view), "Ctrl+Z"), button("Redo", () => redo(view), "Ctrl+Shift+Z")];
}

export function fillPanes(): void {
  const [grammarName, programName] = [make("span.name"), make("span.name")];
  const languages = select(
    [
      ["parva", "Parva"],
      ["pvm", "Assembler"],
    ],
    (language) =>
      change({ language, programName: work.programName.replace(/(\.\w+)?$/, language === "pvm" ? ".pvm" : ".pav") }),
  );
  languages.ariaLabel = "Language";
  follow(["name", "programName", "language"], () => {
    [grammarName.textContent, programName.textContent, languages.value] = [work.name, work.programName, work.language];
  });
  watch(["grammar", "program", "view"], (origin) => origin !== "storage" && say());
  const tools = [
    button("Fix", () => fix(), "Remove left recursion and common prefixes"),
    button("Format", format, "Lay a grammar in Cocol out"),
    ...history(grammarEditor.editor),
    button("Options", options),
    button("Save", () => download(work.name, work.grammar)),
  ];
  fill(byId("grammar-pane"), [row(grammarName, ...tools), grammarEditor.editor.view.dom, reading]);
  const save = button("Save", () => download(work.programName, work.program));
  fill(byId("program-pane"), [row(programName, languages, ...history(programEditor), save), programEditor.view.dom]);
}
