// Connects VS Code to `cocor lsp`: one server for grammars, and one for each language in the setting `cocor.languages`.
const path = require("path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let clients = [];
let restarting = Promise.resolve();

function client(name, args, options) {
  const command = vscode.workspace.getConfiguration("cocor").get("path");
  return new LanguageClient("cocor", name, { command, args: ["lsp", ...args] }, options);
}

/** One for each grammar that the setting of `folder` names. Its paths and patterns are relative to that folder. */
function languageClients(folder) {
  const languages = Object.entries(vscode.workspace.getConfiguration("cocor", folder.uri).get("languages"));
  const selectors = new Map();
  for (const [pattern, file] of languages) {
    const grammar = path.resolve(folder.uri.fsPath, file);
    // As in `files.associations`, a pattern without a slash holds in every folder.
    const relative = { baseUri: folder.uri.toString(), pattern: pattern.includes("/") ? pattern : `**/${pattern}` };
    selectors.set(grammar, [...(selectors.get(grammar) ?? []), { scheme: "file", pattern: relative }]);
  }
  return [...selectors].map(([grammar, documentSelector]) =>
    client(`cocor: ${path.basename(grammar)}`, ["--grammar", grammar], { documentSelector }),
  );
}

const stop = () => Promise.allSettled(clients.splice(0).map((running) => running.stop()));

exports.activate = (context) => {
  // A grammar is checked again when a file that it includes changes on the disk.
  const fileEvents = vscode.workspace.createFileSystemWatcher("**/*.{atg,ATG,cocol}");
  const isGrammar = ({ languageId }) => languageId === "cocol";
  let hasGrammars = vscode.workspace.textDocuments.some(isGrammar);

  const restart = () =>
    (restarting = restarting.then(stop).then(() => {
      const settings = vscode.workspace.getConfiguration("cocor");
      const options = {
        documentSelector: [{ language: "cocol" }],
        synchronize: { fileEvents },
        initializationOptions: { cargoCheck: settings.get("cargoCheck"), generateWith: settings.get("generateWith") },
      };
      clients = (vscode.workspace.workspaceFolders ?? []).flatMap(languageClients);
      if (hasGrammars) clients.push(client("cocor", [], options));
      return Promise.allSettled(clients.map((own) => own.start()));
    }));

  context.subscriptions.push(
    fileEvents,
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("cocor") && restart()),
    vscode.workspace.onDidChangeWorkspaceFolders(restart),
    vscode.workspace.onDidOpenTextDocument((document) => {
      if (hasGrammars || !isGrammar(document)) return;
      hasGrammars = true;
      restart();
    }),
  );
  return restart();
};

exports.deactivate = () => restarting.then(stop);
