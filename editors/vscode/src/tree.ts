// The Beans view: deployments, their modules, beans and injection points.

import * as vscode from "vscode";

import type { Node, NodeKind } from "./protocol";
import type { Server } from "./server";

const ICONS: Record<NodeKind, vscode.ThemeIcon> = {
  deployment: new vscode.ThemeIcon("package"),
  module: new vscode.ThemeIcon("symbol-namespace"),
  bean: new vscode.ThemeIcon("symbol-class"),
  producer: new vscode.ThemeIcon("symbol-function"),
  interceptor: new vscode.ThemeIcon("shield"),
  decorator: new vscode.ThemeIcon("layers"),
  disabled: new vscode.ThemeIcon("circle-slash", new vscode.ThemeColor("disabledForeground")),
  point: new vscode.ThemeIcon("plug"),
  faultyPoint: new vscode.ThemeIcon("error", new vscode.ThemeColor("errorForeground")),
};

export class BeansTree implements vscode.TreeDataProvider<Node> {
  readonly onDidChangeTreeData: vscode.Event<undefined>;

  constructor(private readonly server: Server) {
    this.onDidChangeTreeData = (listener) =>
      server.onStatus(() => {
        listener(undefined);
      });
  }

  getChildren(parent?: Node): Promise<Node[]> {
    return this.server.children(parent?.path ?? []);
  }

  getTreeItem(node: Node): vscode.TreeItem {
    const item = new vscode.TreeItem(node.label, collapsibleState(node));
    item.id = JSON.stringify(node.path);
    item.iconPath = ICONS[node.kind];
    item.description = node.description;
    item.tooltip = `${node.label} ${node.description}`;

    if (node.location !== null) {
      item.command = { title: "Open", command: "cdi.openNode", arguments: [node.path] };
    }
    return item;
  }

  /** Asks again where the node is: an edit that only moves code does not refresh the tree. */
  async open(path: string[]): Promise<void> {
    const siblings = await this.server.children(path.slice(0, -1));
    const location = siblings.find((node) => node.path.at(-1) === path.at(-1))?.location;
    if (location) {
      const { line, character } = location.range.start;
      const selection = new vscode.Range(line, character, line, character);
      await vscode.window.showTextDocument(vscode.Uri.parse(location.uri), { selection });
    }
  }
}

function collapsibleState(node: Node): vscode.TreeItemCollapsibleState {
  const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
  if (!node.hasChildren) {
    return None;
  }
  return node.kind === "deployment" ? Expanded : Collapsed;
}
