// The life of the `cdi-lint server` process.

import { homedir } from "node:os";

import * as vscode from "vscode";
import { LanguageClient, State } from "vscode-languageclient/node";

import { findBinary } from "./binary";
import { type Node, type Status, statusNotification, treeRequest } from "./protocol";
import type { Settings } from "./settings";

const INSTALL_COMMAND = "cargo install --locked --path cli";
const IDLE: Status = { state: "idle", message: null, workspaces: [] };

export function currentSettings(): Settings {
  // The configuration is a proxy, which does not survive being sent as it is.
  return JSON.parse(JSON.stringify(vscode.workspace.getConfiguration("cdi"))) as Settings;
}

/**
 * VS Code merges what all servers say, except for the call hierarchy, where it asks only one.
 * That one has to stay rust-analyzer; the Beans view shows the same graph.
 */
class ClientBesideRustAnalyzer extends LanguageClient {
  override registerFeature(feature: Parameters<LanguageClient["registerFeature"]>[0]): void {
    const method = "registrationType" in feature && feature.registrationType.method;
    const isTaken = vscode.extensions.getExtension("rust-lang.rust-analyzer") !== undefined;
    if (!(isTaken && method === "textDocument/prepareCallHierarchy")) {
      super.registerFeature(feature);
    }
  }
}

export class Server implements vscode.Disposable {
  readonly log = vscode.window.createOutputChannel("CDI", { log: true });
  binary: string | undefined;
  status = IDLE;

  private client: LanguageClient | undefined;
  private lastTransition = Promise.resolve();
  private readonly statusEmitter = new vscode.EventEmitter<Status>();
  readonly onStatus = this.statusEmitter.event;

  /** Starts the server, after stopping the one that runs. */
  restart(): Promise<void> {
    return this.transition(async () => {
      await this.stopClient();
      await this.startClient();
    });
  }

  stop(): Promise<void> {
    return this.transition(() => this.stopClient());
  }

  async children(path: string[]): Promise<Node[]> {
    return this.client?.isRunning() ? this.client.sendRequest(treeRequest, { path }) : [];
  }

  /** The places that use what is at `position`, according to this server alone. */
  async users(uri: vscode.Uri, position: vscode.Position): Promise<vscode.Location[]> {
    const client = this.client;
    if (!client?.isRunning()) {
      return [];
    }

    const document = await vscode.workspace.openTextDocument(uri);
    const provider = client.getFeature("textDocument/references").getProvider(document);
    const token = new vscode.CancellationTokenSource().token;
    const context = { includeDeclaration: false };
    return (await provider?.provideReferences(document, position, context, token)) ?? [];
  }

  dispose(): void {
    this.statusEmitter.dispose();
    this.log.dispose();
  }

  /** Runs one change after the other, so that two restarts never leave two servers. */
  private transition(change: () => Promise<void>): Promise<void> {
    this.lastTransition = this.lastTransition.then(change).catch((error: unknown) => {
      this.fail(error instanceof Error ? error.message : String(error));
    });
    return this.lastTransition;
  }

  private async startClient(): Promise<void> {
    const configured = vscode.workspace.getConfiguration("cdi").get<string>("server.path", "");
    this.binary = findBinary(configured, {
      env: process.env,
      home: homedir(),
      workspaceFolder: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath,
      bundled: __dirname,
    });

    if (this.binary !== undefined) {
      this.client = this.createClient(this.binary);
      await this.client.start();
    } else if (configured !== "") {
      this.explainInstallation(`The setting cdi.server.path names no program: ${configured}.`);
    } else if (await mentionsCdi()) {
      this.explainInstallation("cdi-lint is not installed.");
    }
  }

  private createClient(command: string): LanguageClient {
    const client = new ClientBesideRustAnalyzer(
      "cdi",
      "CDI",
      { command, args: ["server"] },
      {
        documentSelector: [
          { scheme: "file", language: "rust" },
          { scheme: "file", pattern: "**/*.{toml,xml}" },
        ],
        initializationOptions: () => ({ ...currentSettings(), extensions: true }),
        outputChannel: this.log,
      },
    );

    client.onNotification(statusNotification, (status) => {
      this.setStatus(status);
    });
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Stopped && this.client === client) {
        this.fail("The server stopped.");
      }
    });
    return client;
  }

  /** Tells the server of the settings as they are now. */
  async sendSettings(): Promise<void> {
    if (this.client?.isRunning()) {
      const settings = { cdi: currentSettings() };
      await this.client.sendNotification("workspace/didChangeConfiguration", { settings });
    }
  }

  private async stopClient(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    this.setStatus(IDLE);

    // A server that crashed or hangs must not keep the next one from starting.
    await client?.dispose().catch((error: unknown) => {
      this.log.warn(`The server did not stop cleanly: ${String(error)}`);
    });
  }

  private explainInstallation(problem: string): void {
    const message = `${problem} To install it, run "${INSTALL_COMMAND}" in a clone of the cdi repository.`;
    this.fail(message);

    const actions: Record<string, () => Thenable<unknown>> = {
      "Copy Command": () => vscode.env.clipboard.writeText(INSTALL_COMMAND),
      "Set Path": () =>
        vscode.commands.executeCommand("workbench.action.openSettings", "cdi.server.path"),
      Retry: () => this.restart(),
    };
    void vscode.window
      .showWarningMessage(message, ...Object.keys(actions))
      .then((choice) => actions[choice ?? ""]?.());
  }

  private fail(message: string): void {
    this.log.error(message);
    this.setStatus({ state: "failed", message, workspaces: [] });
  }

  private setStatus(status: Status): void {
    this.status = status;
    this.statusEmitter.fire(status);
  }
}

/** A Rust project that has no use for the server is not asked to install it. */
async function mentionsCdi(): Promise<boolean> {
  const { fs, workspaceFolders } = vscode.workspace;
  const folders = await Promise.all(
    (workspaceFolders ?? []).map(async ({ uri }) => {
      const entries = await fs.readDirectory(uri);
      return [uri, ...entries.map(([name]) => vscode.Uri.joinPath(uri, name))];
    }),
  );

  const files = folders
    .flat()
    .flatMap((folder) =>
      ["Cargo.toml", "Cargo.lock"].map((name) => vscode.Uri.joinPath(folder, name)),
    );
  const contents = await Promise.allSettled(files.map((file) => fs.readFile(file)));
  return contents.some(
    (read) => read.status === "fulfilled" && /\bcdi\b/.test(Buffer.from(read.value).toString()),
  );
}
