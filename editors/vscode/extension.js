// Connects VS Code to `cocor lsp`.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const server = { command: vscode.workspace.getConfiguration("cocor").get("path"), args: ["lsp"] };
  client = new LanguageClient("cocor", "cocor", server, { documentSelector: [{ language: "cocol" }] });
  return client.start();
};

exports.deactivate = () => client?.stop();
