// The status bar item, and the profile picker behind it.

import * as vscode from "vscode";

import type { Status } from "./protocol";
import { currentSettings } from "./server";

export async function selectProfile(status: Status): Promise<void> {
  const current = currentSettings().profile;
  const names = new Set(status.workspaces.flatMap((workspace) => workspace.profiles));
  const items = ["", ...names].map((profile) => ({
    profile,
    label: profile === "" ? "All profiles" : profile,
    description: profile === current ? "current" : "",
    detail: profile === "" ? "Checks the base descriptor and every profile" : "",
  }));

  const choice = await vscode.window.showQuickPick(items, { title: "CDI profile" });
  if (choice !== undefined) {
    const { Global, Workspace } = vscode.ConfigurationTarget;
    const target = vscode.workspace.workspaceFolders === undefined ? Global : Workspace;
    await vscode.workspace.getConfiguration("cdi").update("profile", choice.profile, target);
  }
}

export function showStatus(item: vscode.StatusBarItem, { state, message }: Status): void {
  if (state === "idle") {
    item.hide();
    return;
  }

  const icon = { loading: "sync~spin", ready: "layers", failed: "warning" }[state];
  const { profile } = currentSettings();
  item.text = `$(${icon}) CDI: ${profile === "" ? "all profiles" : profile}`;
  item.tooltip = message ?? "Select a profile";
  item.command = state === "failed" ? "cdi.showLog" : "cdi.selectProfile";
  item.backgroundColor =
    state === "failed" ? new vscode.ThemeColor("statusBarItem.warningBackground") : undefined;
  item.show();
}
