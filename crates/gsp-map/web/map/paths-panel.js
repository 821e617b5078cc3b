import { announce, counted, fillList, finder, make } from "./dom.js";
import { isReal, isSite, Rank, requiredPaths, withSupply } from "./network.js";
import { Colour } from "./painter.js";
import { disjointPaths, pathCount, worstGroup } from "./paths.js";

/**
 * @import { Group, Site } from "./network.js"
 * @import { Route } from "./paths.js"
 * @import { Panel, Viewer } from "./viewer.js"
 */

const ROUTE_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#b0459b", "#8a6d00", "#3aa6d9"];

/**
 * The disjoint paths between two sites.
 * @param {Viewer} viewer
 * @returns {Panel}
 */
export function pathsPanel(viewer) {
  const { network, failed } = viewer;
  /** @type {(Site | undefined)[]} */
  let ends = [undefined, undefined];
  const fields = ["from", "to"].map((id, end) =>
    finder(id, withSupply(network), (site) => {
      ends[end] = site;
      viewer.reveal(refresh());
    }),
  );

  /** Returns what is now marked. */
  function refresh() {
    const [from, to] = ends;
    for (const [end, field] of fields.entries()) field.value = ends[end]?.name ?? "";
    const routes = from && to && from !== to ? disjointPaths(network, failed, from, to) : undefined;
    if (from && to && routes) {
      const worst = worstGroup(network, failed, routes);
      judge(routes, requiredPaths(from, to), viewer.failureCount, worst);
    } else {
      const how = network.supply
        ? "Click a site for its paths to the sources, or type two names."
        : "Click two sites on the map, or type their names.";
      announce("paths-finding", "plain", how);
    }
    fillList("paths-list", routes ?? [], routeRow);
    const marks = [
      ...(routes ?? []).map(({ links }, index) => ({ parts: links, colour: routeColour(index) })),
      { parts: ends.flatMap((site) => site ?? []), colour: Colour.ink },
    ];
    viewer.emphasize({ marks, fade: Boolean(routes) });
    return marks.flatMap((mark) => [...mark.parts]);
  }

  return {
    refresh,
    tap(part) {
      if (!part || !isSite(part)) return;
      const { supply } = network;
      if (ends[0] && !ends[1]) ends = [ends[0], part];
      else ends = [part, supply && (part.partners.has(supply) || part.prize) ? supply : undefined];
      refresh();
    },
  };
}

/** @type {(index: number) => string} */
const routeColour = (index) => ROUTE_COLOURS[index % ROUTE_COLOURS.length];

/**
 * @param {Route[]} routes
 * @param {number} required
 * @param {number} failures
 * @param {{ group: Group, paths: number }} [worst]
 */
function judge(routes, required, failures, worst) {
  const found = pathCount(routes);
  const disjoint = found > 0 ? counted(found, "disjoint path") : "No path";
  const has = found === Infinity ? "One path, all of safe links or spurs" : disjoint;
  const after = failures > 0 ? ` after ${counted(failures, "failure")}` : "";
  const risk = worst ? ` If ${worst.group.name} fails, ${worst.paths || "none"} would remain.` : "";
  const spur = worst?.group.isSpur && worst.paths === 0 ? " It is a spur." : "";
  const failuresToPart = worst && !spur ? worst.paths + 1 : found;
  const tone = failuresToPart < required ? "bad" : "good";
  announce("paths-finding", tone, `${has}${after}; ${required || "none"} required.${risk}${spur}`);
}

/**
 * @param {Route} route
 * @param {number} index
 */
function routeRow({ sites, links }, index) {
  const heading = make(
    "strong",
    {},
    `Path ${index + 1}: ${counted(links.filter(isReal).length, "link")}`,
  );
  const isNamed = (/** @type {Site} */ site, /** @type {number} */ at) =>
    site.rank !== Rank.hidden ||
    (isReal(site) && (site.isSource || at === 0 || at === sites.length - 1));
  const way = sites.filter(isNamed).map((site) => site.name);
  const item = make("li", {}, heading, make("p", {}, way.join(" › ")));
  item.style.borderColor = routeColour(index);
  return item;
}
