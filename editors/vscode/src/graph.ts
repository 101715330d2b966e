// The panel that shows `cdi-lint graph --format html`.

import { execFile } from "node:child_process";
import { promisify } from "node:util";

import * as vscode from "vscode";

import { WAITING_PAGE, confine, errorPage } from "./page";
import type { Workspace } from "./protocol";
import { type Server, currentSettings } from "./server";
import { commandLineFlags } from "./settings";

const LARGEST_PAGE = 256 * 1024 * 1024;

export class GraphPanel implements vscode.Disposable {
  private shown: { panel: vscode.WebviewPanel; workspace: Workspace } | undefined;
  private drawing: AbortController | undefined;

  constructor(private readonly server: Server) {}

  async show(): Promise<void> {
    const workspace = await pickWorkspace(this.server.status.workspaces);
    if (workspace === undefined) {
      return;
    }

    this.shown = { panel: this.shown?.panel ?? this.createPanel(), workspace };
    this.shown.panel.reveal();
    await this.refresh();
  }

  /** Draws the saved files again, if the panel is open. */
  async refresh(): Promise<void> {
    const { shown } = this;
    const { binary } = this.server;
    if (shown === undefined || binary === undefined) {
      return;
    }

    this.drawing?.abort();
    this.drawing = new AbortController();
    const { signal } = this.drawing;
    const html = await draw(binary, shown.workspace, signal);
    if (!signal.aborted) {
      shown.panel.webview.html = confine(html);
    }
  }

  dispose(): void {
    this.shown?.panel.dispose();
  }

  private createPanel(): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel(
      "cdi.graph",
      "Bean Graph",
      vscode.ViewColumn.Beside,
      { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [] },
    );
    panel.webview.html = confine(WAITING_PAGE);
    panel.onDidDispose(() => {
      this.drawing?.abort();
      this.shown = undefined;
    });
    return panel;
  }
}

async function draw(binary: string, workspace: Workspace, signal: AbortSignal): Promise<string> {
  const root = vscode.Uri.parse(workspace.root);
  const folder = vscode.workspace.getWorkspaceFolder(root)?.uri ?? root;

  // A profile may belong to another of the open workspaces.
  const settings = currentSettings();
  const named = [settings.profile, ...settings.profile.split(",").map((it) => it.trim())];
  const profile = workspace.profiles.filter((it) => named.includes(it)).join(",");
  const flags = commandLineFlags({ ...settings, profile }, folder.fsPath);

  try {
    const options = { cwd: root.fsPath, maxBuffer: LARGEST_PAGE, signal };
    return (await promisify(execFile)(binary, ["graph", "--format=html", ...flags], options))
      .stdout;
  } catch (error) {
    // Wiring errors give exit code 1, and the graph that shows them.
    const { code, stdout, message } = error as Error & { code?: unknown; stdout?: string };
    return code === 1 && stdout ? stdout : errorPage(message);
  }
}

async function pickWorkspace(workspaces: Workspace[]): Promise<Workspace | undefined> {
  if (workspaces.length <= 1) {
    return workspaces[0];
  }
  const items = workspaces.map((workspace) => ({
    label: vscode.workspace.asRelativePath(vscode.Uri.parse(workspace.root)),
    workspace,
  }));
  return (await vscode.window.showQuickPick(items, { title: "Show the graph of" }))?.workspace;
}
