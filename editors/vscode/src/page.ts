// The HTML that goes into the graph panel.

const POLICY =
  "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

export const WAITING_PAGE = "<!doctype html><p>Drawing the graph…</p>";

/** Keeps a self-contained page from loading anything. */
export function confine(html: string): string {
  const meta = `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`;
  return html.replace(/^(\s*<!doctype html>)?/i, (doctype) => doctype + meta);
}

export function errorPage(message: string): string {
  const text = message.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<!doctype html><h2>The graph could not be drawn</h2><pre>${text}</pre>`;
}
