// What `cdi-lint server` adds to the Language Server Protocol. See docs/editors.md.

import { type Location, NotificationType, RequestType } from "vscode-languageclient/node";

/** A Cargo workspace that uses `cdi`. */
export interface Workspace {
  /** The URI of its root folder. */
  root: string;
  profiles: string[];
  /** The profiles of each group. An older server sends none. */
  groups?: Record<string, string[]>;
}

export interface Status {
  state: "loading" | "ready" | "idle" | "failed";
  /** Why the last load failed. */
  message: string | null;
  workspaces: Workspace[];
}

/** Sent when loading starts or ends, and whenever the wiring changes. */
export const statusNotification = new NotificationType<Status>("cdi/status");

export type NodeKind =
  | "deployment"
  | "module"
  | "bean"
  | "producer"
  | "interceptor"
  | "decorator"
  | "disabled"
  | "point"
  | "faultyPoint";

export interface Node {
  /** What to ask for to get its children. It stays the same across edits. */
  path: string[];
  kind: NodeKind;
  label: string;
  description: string;
  location: Location | null;
  hasChildren: boolean;
}

/** The children of a node of the beans tree; with an empty path, the deployments. */
export const treeRequest = new RequestType<{ path: string[] }, Node[], void>("cdi/tree");
