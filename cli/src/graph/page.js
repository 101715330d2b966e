// A thousand boxes cannot be read at once, so the page draws one bean's neighbours at a time and
// leaves the rest to search. All text goes into text nodes.
"use strict";

const MOST_DRAWN_WHOLE = 30;
const MOST_IN_COLUMN = 7;
const MOST_RANKED = 12;
const LEGEND =
  "Arrows lead from a user to what it gets. Dashed: a handle or an event. " +
  "Dotted: a declaring bean, interceptor or decorator. Red: a fault.";

const byId = (id) => document.getElementById(id);
const diagrams = JSON.parse(byId("data").textContent).map(prepare);
let diagram = diagrams[0];
let selected;

/** Replaces the indices in a diagram by references, and adds what search needs. */
function prepare({ name, nodes, edges }) {
  for (const node of nodes) {
    const { bean, label, role } = node;
    const [, module = "", short] = /^(?:dyn )?(?:([^<([&]*)::)?(.*)$/s.exec(label);
    Object.assign(node, { module, short, caption: bean?.scope ?? role, uses: [], users: [] });

    const facts = bean ? [bean.kind, bean.name, bean.file, ...bean.types, ...bean.qualifiers] : [];
    node.words = [label, node.caption, ...facts].join(" ").toLowerCase();
  }

  for (const edge of edges) {
    edge.from = nodes[edge.from];
    edge.to = nodes[edge.to];
    edge.from.uses.push(edge);
    edge.to.users.push(edge);
    if (edge.link === "faulty") {
      edge.from.isFaulty = true;
      edge.from.words += ` ${edge.injection.verdict}`;
    }
  }
  return { name, nodes, edges };
}

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function button(className, action, ...children) {
  const made = element("button", className, ...children);
  made.addEventListener("click", action);
  return made;
}

const quiet = (text) => element("span", "quiet", text);
const link = (node) => button("link", () => visit(node), node.label);
const place = (it) => (it ? `${it.file}:${it.line}` : "");
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** A name that wraps between its words. */
function breakable(name) {
  return name.split(/(?<=[a-z])(?=[A-Z])|(?<=_|::|<)/).flatMap((it) => [it, element("wbr", "")]);
}

function nodeButton(node, className, ...children) {
  const made = button(`${className} ${node.role}`, () => visit(node), ...children);
  made.classList.toggle("faulty", node.isFaulty || node.role === "missing");
  made.title = node.label;
  made.ariaCurrent = node === selected ? "true" : null;
  return made;
}

function card(node, caption = node.caption) {
  const name = element("b", "", ...breakable(node.short));
  return nodeButton(node, "card", quiet(node.module), name, quiet(caption));
}

function table(title, headings, rows) {
  if (rows.length === 0) return [];
  const row = (tag, cells) => element("tr", "", ...cells.map((it) => element(tag, "", it)));
  const body = element("table", "", row("th", headings), ...rows.map((it) => row("td", it)));
  return [element("h2", "", `${title} (${rows.length})`), body];
}

function groupBy(nodes, keyOf) {
  const groups = new Map();
  for (const node of nodes) {
    if (!groups.has(keyOf(node))) groups.set(keyOf(node), []);
    groups.get(keyOf(node)).push(node);
  }
  return groups;
}

/** Draws columns of nodes, and the edges among them once their places are known. */
function drawing(columns) {
  const cards = new Map();
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  const area = element("div", "drawing", svg);

  for (const nodes of columns.filter((it) => it.length > 0)) {
    const shown = nodes.slice(0, selected ? MOST_IN_COLUMN : undefined);
    shown.forEach((node) => cards.set(node, card(node)));
    const hidden = nodes.length - shown.length;
    const rest = hidden > 0 ? [quiet(`and ${hidden} more`)] : [];
    area.append(element("div", "column", ...shown.map((node) => cards.get(node)), ...rest));
  }

  // Around one bean, the arrows that skip a column are about other beans.
  const columnOf = (node) => columns.findIndex((it) => it.includes(node));
  const isNear = ({ from, to }) =>
    !selected || to === selected || columnOf(to) === columnOf(from) + 1;
  const leaving = [...cards.keys()].flatMap((node) => node.uses);
  const edges = leaving.filter((it) => cards.has(it.to) && isNear(it));
  const redraw = () => {
    svg.replaceChildren(...edges.map((it) => arrow(it, cards.get(it.from), cards.get(it.to))));
  };
  new ResizeObserver(redraw).observe(area);
  return [element("div", "scroller", area), element("p", "quiet", LEGEND)];
}

function arrow(edge, from, to) {
  const middle = (box) => box.offsetTop + box.offsetHeight / 2;
  const isForward = to.offsetLeft > from.offsetLeft;
  const isBackward = to.offsetLeft < from.offsetLeft;
  const [x1, y1] = [from.offsetLeft + (isBackward ? 0 : from.offsetWidth), middle(from)];
  const [x2, y2] = [to.offsetLeft + (isForward ? 0 : to.offsetWidth), middle(to)];
  const [leave, enter] = [isBackward ? -26 : 26, isForward ? -26 : 26];
  const curve = `M${x1},${y1} C${x1 + leave},${y1} ${x2 + enter},${y2} ${x2},${y2}`;
  const head = `M${x2 + enter / 4},${y2 - 3} L${x2},${y2} L${x2 + enter / 4},${y2 + 3}`;

  const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
  path.setAttribute("d", `${curve} ${head}`);
  path.classList.add(edge.link);
  for (const box of [from, to]) {
    box.addEventListener("mouseenter", () => path.classList.add("lit"));
    box.addEventListener("mouseleave", () => path.classList.remove("lit"));
  }
  return path;
}

/** Two steps of users, the node, and two steps of what it uses. */
function neighbourhood(node) {
  const seen = new Set([node]);
  const step = (nodes, edges, end) => {
    const reached = nodes.slice(0, MOST_IN_COLUMN).flatMap((it) => it[edges].map((e) => e[end]));
    return reached.filter((it) => !seen.has(it) && seen.add(it));
  };

  const uses = step([node], "uses", "to");
  const users = step([node], "users", "from");
  return [step(users, "users", "from"), users, [node], uses, step(uses, "uses", "to")];
}

/** Every node, each in a column to the right of its users unless they form a cycle. */
function layers(nodes) {
  const depths = new Map();
  const depthOf = (node) => {
    if (!depths.has(node)) {
      depths.set(node, -1);
      depths.set(node, 1 + Math.max(-1, ...node.users.map((it) => depthOf(it.from))));
    }
    return depths.get(node);
  };
  return [...groupBy(nodes, depthOf)].sort(([a], [b]) => a - b).map(([, layer]) => layer);
}

function edgeRow(edge, other) {
  const { injection } = edge;
  const isClean = !injection || injection.verdict === "resolved";
  const how = isClean ? (injection?.form ?? "") : element("span", "faulty", injection.verdict);
  return [link(other), edge.label, injection?.type ?? "", how, quiet(place(injection))];
}

function nodeView(node) {
  const { bean } = node;
  const facts = bean && [
    `${bean.scope} ${bean.kind} at ${place(bean)}`,
    `Types: ${bean.types.join(", ")}`,
    `Qualifiers: ${bean.qualifiers.join(", ")}`,
  ];
  const headings = ["Through", "Type", "How", "Where"];

  return [
    element("h1", "", node.label),
    ...(facts ?? [node.caption]).map((fact) => element("div", "", fact)),
    ...drawing(neighbourhood(node)),
    ...table("Uses", ["What", ...headings], node.uses.map((it) => edgeRow(it, it.to))),
    ...table("Used by", ["Who", ...headings], node.users.map((it) => edgeRow(it, it.from))),
  ];
}

function summaryTiles(beans) {
  const ranked = beans.toSorted((a, b) => b.users.length - a.users.length).slice(0, MOST_RANKED);
  const crates = groupBy(beans, (it) => it.module.split("::")[0]);
  const groups = crates.size > 1 ? crates : groupBy(beans, (it) => it.module);
  const tile = ([name, members]) => {
    const size = quiet(counted(members.length, "bean"));
    return button("card", () => search(`${name}::`), element("b", "", name), size);
  };

  return [
    element("h2", "", "Most used"),
    element("div", "tiles", ...ranked.map((it) => card(it, counted(it.users.length, "use")))),
    element("h2", "", crates.size > 1 ? "Crates" : "Modules"),
    element("div", "tiles", ...[...groups].map(tile)),
  ];
}

function overview() {
  const { name, nodes, edges } = diagram;
  const beans = nodes.filter((it) => it.bean);
  const faulty = groupBy(edges.filter((it) => it.link === "faulty"), (it) => it.injection.point);
  const faults = [...faulty.values()].map(([edge]) => edgeRow(edge, edge.from));

  return [
    element("h1", "", name),
    element("div", "", `${counted(beans.length, "bean")}, ${counted(edges.length, "connection")}`),
    ...table("Unresolved injection points", ["In", "Point", "Type", "Fault", "Where"], faults),
    ...(nodes.length <= MOST_DRAWN_WHOLE ? drawing(layers(nodes)) : summaryTiles(beans)),
  ];
}

function matches() {
  const terms = byId("search").value.toLowerCase().split(/\s+/);
  return diagram.nodes.filter((node) => terms.every((term) => node.words.includes(term)));
}

function listRow(node) {
  const name = element("span", "", ...breakable(node.short));
  return nodeButton(node, "", name, quiet(node.caption.replace(/Scoped$/, "")));
}

function showList() {
  const found = matches();
  const sections = [...groupBy(found, (it) => it.module)].map(([module, nodes]) => {
    return element("section", "", element("h3", "", module), ...nodes.map(listRow));
  });
  byId("count").textContent = `${found.length} of ${diagram.nodes.length} shown`;
  byId("list").replaceChildren(...sections);
}

function search(text) {
  byId("search").value = text;
  showList();
}

function show() {
  document.title = `${selected?.label ?? diagram.name} - wiring`;
  byId("deployment").selectedIndex = diagrams.indexOf(diagram);
  byId("main").replaceChildren(...(selected ? nodeView(selected) : overview()));
  byId("main").scrollTo(0, 0);
  showList();
  byId("list").querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
}

/** Shows a node, or with none the overview, under an address that can be shared. */
function visit(node) {
  selected = node;
  show();
  const address = { deployment: diagram.name, ...(node && { [node.role]: node.label }) };
  history.pushState(null, "", `#${new URLSearchParams(address)}`);
}

function followAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  diagram = diagrams.find((it) => it.name === address.get("deployment")) ?? diagrams[0];
  selected = diagram.nodes.find((it) => it.label === address.get(it.role));
  show();
}

function start() {
  byId("deployment").append(...diagrams.map((it) => new Option(it.name)));
  byId("deployment").addEventListener("change", ({ target }) => {
    diagram = diagrams[target.selectedIndex];
    visit();
  });
  byId("overview").addEventListener("click", () => visit());
  byId("search").addEventListener("input", showList);
  byId("search").addEventListener("keydown", ({ key }) => {
    if (key === "Enter") visit(matches()[0]);
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "/" && event.target !== byId("search")) {
      event.preventDefault();
      byId("search").select();
    }
  });
  window.addEventListener("popstate", followAddress);
  followAddress();
}

if (diagram) start();
else byId("main").append("Nothing in this workspace boots a container or declares a bean.");
