import { sitesBetween } from "./failures.js";
import { leavesOf } from "./leaves.js";
import { Casing, farEnd, withSupply, workingLinks } from "./network.js";

/**
 * @import { Group, Link, Network, Part, Site } from "./network.js"
 * @typedef {{ sites: Site[], links: Link[], isSole: boolean }} Route A sole one needs no other.
 * @typedef {{ tail: number, head: number, capacity: number, flow: number, link?: Link, back?: Arc }} Arc
 */

/**
 * As many disjoint paths as two different sites have in what is left of the design, by max-flow.
 * They may share what is safe, and spurs. If one path has nothing else, it is the sole one.
 * @param {Network} network
 * @param {Set<Part>} failed
 * @param {Site} from
 * @param {Site} to
 * @returns {Route[]}
 */
export function disjointPaths(network, failed, from, to) {
  const hasSpurs = network.sites.some((site) => site.isSpur);
  const between = hasSpurs ? [...sitesBetween(from, to, leavesOf(network))] : [];
  const spurs = new Set(between.filter((site) => site.isSpur));
  const { arcs, entrance, exit } = flowNetwork(network, failed, spurs);
  /** @type {(walk: Arc[], isSole: boolean) => Route} */
  const route = (walk, isSole) => {
    const links = walk.flatMap((arc) => arc.link ?? []);
    const sites = [from];
    for (const link of links) sites.push(farEnd(link, sites[sites.length - 1]));
    return { sites, links, isSole };
  };
  const sole = shortestWalk(arcs, exit(from), entrance(to), (arc) => arc.capacity === Infinity);
  if (sole) return [route(sole, true)];
  /** @type {(isOpen: (arc: Arc) => boolean, flow: number) => Arc[][]} */
  const saturate = (isOpen, flow) => {
    const walks = [];
    for (;;) {
      const walk = shortestWalk(arcs, exit(from), entrance(to), isOpen);
      if (!walk) return walks;
      for (const arc of walk) {
        arc.flow += flow;
        if (arc.back) arc.back.flow -= flow;
      }
      walks.push(walk);
    }
  };
  saturate((arc) => arc.flow < arc.capacity, 1);
  cancelOpposedFlows(arcs);
  // Taking the flow back, walk by walk, splits it into paths and leaves any cycles behind.
  return saturate((arc) => arc.flow > 0, -1).map((walk) => route(walk, false));
}

/**
 * A link has an arc each way, and two paths that use it in opposite ways can do without it.
 * @param {Arc[][]} arcs
 */
function cancelOpposedFlows(arcs) {
  /** @type {Map<Link, Arc>} */
  const used = new Map();
  for (const arc of arcs.flat()) {
    if (!arc.link || arc.flow <= 0 || arc.capacity !== 1) continue;
    const opposed = used.get(arc.link);
    if (opposed) [arc.flow, opposed.flow] = [0, 0];
    used.set(arc.link, arc);
  }
}

/**
 * The risk group that leaves two sites the fewest paths, if it takes more than one of their
 * `routes`, and how many it leaves. Spurs do not fail with it.
 * @param {Network} network
 * @param {Set<Part>} failed
 * @param {Route[]} routes
 * @returns {{ group: Group, paths: number } | undefined}
 */
export function worstGroup(network, failed, routes) {
  const canFail = (/** @type {Link} */ link) => link.casing !== Casing.spur;
  /** @type {Map<Group, number>} */
  const touches = new Map();
  for (const { links, isSole } of routes) {
    for (const group of new Set(links.filter(canFail).flatMap((link) => link.groups ?? []))) {
      touches.set(group, (touches.get(group) ?? 0) + (isSole ? 2 : 1));
    }
  }
  const trials = [...touches].flatMap(([group, count]) => {
    if (count < 2) return [];
    const { sites } = routes[0];
    const down = new Set([...failed, ...group.links.filter(canFail)]);
    const paths = pathCount(disjointPaths(network, down, sites[0], sites[sites.length - 1]));
    return paths < pathCount(routes) - 1 ? { group, paths } : [];
  });
  return trials.sort((a, b) => a.paths - b.paths).at(0);
}

/**
 * How many disjoint paths `routes` are worth.
 * @param {Route[]} routes
 */
export function pathCount(routes) {
  return routes[0]?.isSole ? Infinity : routes.length;
}

/**
 * A site is two vertices, an entrance and an exit, with an arc that bounds the paths through it.
 * @param {Network} network
 * @param {Set<Part>} failed
 * @param {Set<Site>} spurs
 */
function flowNetwork(network, failed, spurs) {
  const sites = withSupply(network);
  const entrance = (/** @type {Site} */ site) => site.id;
  const exit = (/** @type {Site} */ site) => site.id + sites.length;
  /** @type {Arc[][]} */
  const arcs = Array.from({ length: 2 * sites.length }, () => []);
  /** @type {(tail: number, head: number, canFail: boolean, link?: Link) => void} */
  const join = (tail, head, canFail, link) => {
    /** @type {Arc} */
    const arc = { tail, head, capacity: canFail ? 1 : Infinity, flow: 0, link };
    arc.back = { tail: head, head: tail, capacity: 0, flow: 0, link, back: arc };
    arcs[tail].push(arc);
    arcs[head].push(arc.back);
  };
  for (const site of sites) {
    const canFail = (network.nodeDisjoint || site.isSource) && !site.isSafe && !spurs.has(site);
    if (!site.isLeaf) join(entrance(site), exit(site), Boolean(canFail));
    for (const link of workingLinks(site, failed)) {
      const canFail = !link.isSafe && link.casing !== Casing.spur;
      join(exit(site), entrance(farEnd(link, site)), canFail, link);
    }
  }
  return { arcs, entrance, exit };
}

/**
 * @param {Arc[][]} arcs The arcs out of each vertex.
 * @param {number} source
 * @param {number} sink
 * @param {(arc: Arc) => boolean} isOpen
 */
function shortestWalk(arcs, source, sink, isOpen) {
  /** @type {Map<number, Arc | undefined>} */
  const reachedBy = new Map([[source, undefined]]);
  for (const vertex of reachedBy.keys()) {
    if (vertex === sink) {
      const walk = [];
      for (let arc = reachedBy.get(sink); arc; arc = reachedBy.get(arc.tail)) walk.push(arc);
      return walk.reverse();
    }
    for (const arc of arcs[vertex]) {
      if (isOpen(arc) && !reachedBy.has(arc.head)) reachedBy.set(arc.head, arc);
    }
  }
  return undefined;
}
