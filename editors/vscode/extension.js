// Starts `jueju lsp`, which does all the work.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = vscode.workspace.getConfiguration("jueju").get("path");
  const env = { JUEJU_LANG: vscode.env.language.startsWith("zh") ? "zh" : "en", ...process.env };
  client = new LanguageClient("jueju", "Jueju", { command, args: ["lsp"], options: { env } }, {
    documentSelector: [{ language: "jueju", scheme: "file" }, { language: "jueju", scheme: "untitled" }],
    synchronize: { fileEvents: vscode.workspace.createFileSystemWatcher("**/*.jue") },
  });
  return client.start();
};

exports.deactivate = () => client?.stop();
