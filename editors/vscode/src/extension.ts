// The entry point. The manifest keeps VS Code from calling it in an untrusted workspace.

import * as vscode from "vscode";
import type { Position } from "vscode-languageclient/node";

import { GraphPanel } from "./graph";
import { selectProfile, showStatus } from "./profiles";
import { Server } from "./server";
import { BeansTree } from "./tree";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = new Server();
  const graph = new GraphPanel(server);
  const tree = new BeansTree(server);
  const statusItem = vscode.window.createStatusBarItem("cdi", vscode.StatusBarAlignment.Left);
  statusItem.name = "CDI";
  running = server;

  const { registerCommand, executeCommand } = vscode.commands;
  context.subscriptions.push(
    server,
    graph,
    statusItem,
    vscode.window.registerTreeDataProvider("cdi.beans", tree),

    registerCommand("cdi.restart", () => server.restart()),
    registerCommand("cdi.showGraph", () => graph.show()),
    registerCommand("cdi.selectProfile", () => selectProfile(server.status)),
    registerCommand("cdi.showUsers", (uri: string, at: Position) => showUsers(server, uri, at)),
    registerCommand("cdi.openNode", (path: string[]) => tree.open(path)),
    registerCommand("cdi.showLog", () => {
      server.log.show();
    }),

    server.onStatus((status) => {
      showStatus(statusItem, status);
      void executeCommand("setContext", "cdi.active", status.workspaces.length > 0);
    }),
    vscode.workspace.onDidSaveTextDocument(async ({ fileName }) => {
      if (/\.(rs|toml|xml)$/.test(fileName)) {
        await graph.refresh();
      }
    }),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("cdi.server.path")) {
        await server.restart();
      } else if (change.affectsConfiguration("cdi")) {
        await server.sendSettings();
        await graph.refresh();
      }
    }),
  );

  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

/** What a click on a code lens does. */
async function showUsers(server: Server, document: string, at: Position): Promise<void> {
  const uri = vscode.Uri.parse(document);
  const position = new vscode.Position(at.line, at.character);
  const users = await server.users(uri, position);
  await vscode.commands.executeCommand("editor.action.showReferences", uri, position, users);
}
