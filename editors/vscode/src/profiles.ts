// The status bar item, and the profile picker behind it.

import * as vscode from "vscode";

import type { Status } from "./protocol";
import { currentSettings } from "./server";

/** The profiles of which one is picked. Those without a group have no `group`. */
interface Choice {
  group?: string;
  profiles: string[];
}

function choicesOf({ workspaces }: Status): Choice[] {
  const groups = new Map<string, string[]>();
  for (const [group, profiles] of workspaces.flatMap((it) => Object.entries(it.groups ?? {}))) {
    groups.set(group, [...new Set([...(groups.get(group) ?? []), ...profiles])]);
  }

  const grouped = new Set([...groups.values()].flat());
  const others = new Set(workspaces.flatMap((it) => it.profiles).filter((it) => !grouped.has(it)));
  const choices: Choice[] = [...groups].map(([group, profiles]) => ({ group, profiles }));
  return others.size > 0 || choices.length === 0
    ? [...choices, { profiles: [...others] }]
    : choices;
}

/** Gives the empty name if the choice is left open, and nothing if the user gives up. */
async function pick({ group, profiles }: Choice, step: string): Promise<string | undefined> {
  const named = currentSettings()
    .profile.split(",")
    .map((it) => it.trim());
  const current = profiles.find((it) => named.includes(it)) ?? "";
  const open =
    group === undefined
      ? { label: "All profiles", detail: "Checks the base descriptor and every profile" }
      : { label: `Any ${group}`, detail: "Checks every profile of the group" };

  const items = ["", ...profiles].map((profile) => ({
    ...(profile === "" ? open : { label: profile }),
    description: profile === current ? "current" : "",
    profile,
  }));
  const title = `CDI profile${group === undefined ? "" : ` for ${group}`}${step}`;
  return (await vscode.window.showQuickPick(items, { title }))?.profile;
}

export async function selectProfile(status: Status): Promise<void> {
  const choices = choicesOf(status);
  const picked: string[] = [];
  for (const choice of choices) {
    const step = ` (${String(picked.length + 1)}/${String(choices.length)})`;
    const profile = await pick(choice, choices.length > 1 ? step : "");
    if (profile === undefined) {
      return;
    }
    picked.push(profile);
  }

  const { Global, Workspace } = vscode.ConfigurationTarget;
  const target = vscode.workspace.workspaceFolders === undefined ? Global : Workspace;
  const profile = picked.filter((it) => it !== "").join(",");
  await vscode.workspace.getConfiguration("cdi").update("profile", profile, target);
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
