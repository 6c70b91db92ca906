/** Puts the page together. */

import { myWork } from "./documents/list";
import { button, byId, fill } from "./dom";
import { acceptFiles, openButton } from "./files";
import { help } from "./help";
import { compiled, quick, slow } from "./lanes";
import { menu, openFile } from "./opening";
import { fillPanes, fix, goToLine, grammarEditor, programEditor } from "./panes";
import { read, write } from "./settings";
import { share } from "./share";
import { Tabs } from "./tabs";
import { compare } from "./views/compare";
import { generate } from "./views/generate";
import { parva } from "./views/parva";
import { practise } from "./views/practise";
import { tryInput } from "./views/try";
import { understand } from "./views/understand";
import { shown } from "./views/view";
import { change, follow, work } from "./work";

function switchTheme(): void {
  const root = document.documentElement;
  const isDark = root.className ? root.className === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  write("theme", (root.className = isDark ? "light" : "dark"));
}

function fillHeader(): void {
  const theme = read("theme");
  if (theme === "light" || theme === "dark") document.documentElement.className = theme;
  fill(byId("actions"), [
    button("My work", myWork, "Your grammars and programs, and their earlier versions"),
    button("Examples", menu),
    openButton("Open", openFile),
    button("Share", share),
    button("Theme", switchTheme, "Light or dark"),
    button("Help", help),
  ]);
}

function offerToStop(): void {
  const lanes = [quick, slow];
  const busy = fill(byId("busy"), [
    "Still working ",
    button("Stop", () => lanes.forEach((lane) => lane.isSlow && lane.stop())),
  ]);
  for (const lane of lanes) lane.addEventListener("change", () => (busy.hidden = !lanes.some(({ isSlow }) => isSlow)));
}

function fillViews(): void {
  const titles = ["Write", "Understand", "Try", "Practise", "Compare", "Generate", "Parva"] as const;
  const tabs = new Tabs(
    "View",
    titles.map((title) => [title.toLowerCase() as Lowercase<typeof title>, title]),
    (view) => change({ view }),
  );
  fill(byId("tabs"), [tabs.element]);
  // The style sheet has the same width.
  const narrow = matchMedia("(max-width: 52rem)");
  const mark = (): void => {
    document.body.dataset.view = work.view;
    tabs.mark(narrow.matches ? work.view : shown());
  };
  follow(["view"], mark);
  narrow.addEventListener("change", mark);
  const views = [
    understand(grammarEditor, goToLine, fix),
    tryInput(grammarEditor.editor),
    practise(),
    compare(),
    generate(),
    parva(programEditor),
  ];
  fill(byId("views"), views);
}

fillHeader();
fillPanes();
fillViews();
offerToStop();
acceptFiles(window, openFile);
compiled.catch((error: unknown) => {
  fill(byId("verdict"), [`This browser cannot run the checker, which needs WebAssembly: ${String(error)}`]);
});
