// Connects VS Code to `cocor lsp`.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const server = { command: vscode.workspace.getConfiguration("cocor").get("path"), args: ["lsp"] };
  // A grammar is checked again when a file that it includes changes on the disk.
  const synchronize = { fileEvents: vscode.workspace.createFileSystemWatcher("**/*.{atg,ATG,cocol}") };
  client = new LanguageClient("cocor", "cocor", server, { documentSelector: [{ language: "cocol" }], synchronize });
  return client.start();
};

exports.deactivate = () => client?.stop();
