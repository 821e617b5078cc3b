// A failure does harm if it parts two working sites that need a path. The sites that are "cut off"
// are then all those that need paths and lie outside the piece of their network that has the
// sources, or else outside the largest piece.

import { cutOffAmongLeaves, leavesOf } from "./leaves.js";
import { farEnd, isInDesign, pieces, withSupply, workingLinks } from "./network.js";

/**
 * @import { Link, Network, Part, Site } from "./network.js"
 * @typedef {{ part: Part, cutOff: number }} WeakPoint
 *
 * @typedef {object} Visit A site in a depth-first tree, with sums over the subtree below it.
 * @property {Site} site
 * @property {Link | undefined} link The link to its parent.
 * @property {Visit[]} children
 * @property {number} order Its place in the search.
 * @property {number} last The last place in the subtree.
 * @property {number} low The earliest place that the subtree reaches without `link`.
 * @property {number} needy The sum of its sites' weights.
 * @property {number} levelled How many of its sites have a level.
 * @property {number[]} partners The two earliest places of their partners, and the latest.
 */

/** Outweighs all sites, so that the piece with the sources counts as the largest. */
const SUPPLY_WEIGHT = 2 ** 32;

/** @type {(site: Site) => number} */
const weight = (site) => (site.isSupply ? SUPPLY_WEIGHT : Number(site.need > 0));

/**
 * The sites that the failures cut off.
 * @param {Network} network
 * @param {Set<Part>} failed
 */
export function cutOffSites(network, failed) {
  if (leavesOf(network).length > 0) return cutOffAmongLeaves(network, failed);
  // The supply is the first site of its piece.
  const size = (/** @type {Site[]} */ piece) => (piece[0]?.isSupply ? SUPPLY_WEIGHT : piece.length);
  return pieces(withSupply(network), new Set()).flatMap((whole) => {
    const remains = pieces(whole, failed)
      .map((piece) => piece.filter((site) => site.need > 0))
      .sort((a, b) => size(b) - size(a));
    return partsAnyPair(remains) ? remains.slice(1).flat() : [];
  });
}

/** @param {Site[][]} remains */
function partsAnyPair(remains) {
  if (remains.filter((piece) => piece.some((site) => site.level > 0)).length > 1) return true;
  const pieceOf = new Map(remains.flatMap((piece) => piece.map((site) => [site, piece])));
  return [...pieceOf].some(([site, piece]) =>
    [...site.partners.keys()].some((partner) => (pieceOf.get(partner) ?? piece) !== piece),
  );
}

/**
 * Each link and site that can fail and whose failure, after those given, would cut sites off; the worst first.
 * They are among Tarjan's bridges and cut vertices, so one search finds them all.
 * @param {Network} network
 * @param {Set<Part>} failed
 * @returns {WeakPoint[]}
 */
export function weakPoints(network, failed) {
  if (leavesOf(network).length > 0) return weakPointsAmongLeaves(network, failed);
  return pieces(withSupply(network), failed)
    .flatMap(([root]) => {
      const tree = searchTree(root, failed);
      return tree.flatMap((visit) => [...asBridge(visit, tree[0]), ...asCutVertex(visit, tree[0])]);
    })
    .filter(({ part }) => !part.isSafe)
    .sort((a, b) => b.cutOff - a.cutOff);
}

/**
 * A way through a leaf bypasses a part for that leaf alone, so each part is tried by itself.
 * @param {Network} network
 * @param {Set<Part>} failed
 */
function weakPointsAmongLeaves(network, failed) {
  const parts = [...network.sites, ...network.links].filter((it) => isInDesign(it) && !it.isSafe);
  const harm = (/** @type {Part} */ part) =>
    cutOffAmongLeaves(network, new Set([...failed, part]), failed).length;
  return parts
    .map((part) => ({ part, cutOff: harm(part) }))
    .filter(({ cutOff }) => cutOff > 0)
    .sort((a, b) => b.cutOff - a.cutOff);
}

/**
 * The sites that lie on every path of the whole design between two others.
 * @param {Site} from
 * @param {Site} to
 * @param {Site[]} [leaves]
 */
export function sitesBetween(from, to, leaves = []) {
  const tree = searchTree(from, new Set(leaves.filter((leaf) => leaf !== from && leaf !== to)));
  const place = tree.find((visit) => visit.site === to)?.order ?? 0;
  const isSevered = (/** @type {Visit} */ visit) =>
    visit.children.some((it) => it.low >= visit.order && it.order <= place && place <= it.last);
  return new Set(tree.slice(1).flatMap((visit) => (isSevered(visit) ? visit.site : [])));
}

/**
 * @param {Visit} visit
 * @param {Visit} root
 * @returns {WeakPoint[]}
 */
function asBridge(visit, root) {
  if (!visit.link || visit.low < visit.order || !needsOutside(visit, root)) return [];
  return [{ part: visit.link, cutOff: Math.min(visit.needy, root.needy - visit.needy) }];
}

/**
 * @param {Visit} visit
 * @param {Visit} root
 * @returns {WeakPoint[]}
 */
function asCutVertex(visit, root) {
  const severed = visit.children.filter((child) => child.low >= visit.order);
  if (!severed.some((child) => needsOutside(child, root, visit))) return [];
  const working = root.needy - weight(visit.site);
  const rest = severed.reduce((count, child) => count - child.needy, working);
  const largest = severed.reduce((most, child) => Math.max(most, child.needy), rest);
  return [{ part: visit.site, cutOff: working - largest }];
}

/**
 * Whether a site of `subtree` needs a path to one outside it, other than `lost`.
 * @param {Visit} subtree
 * @param {Visit} root
 * @param {Visit} [lost]
 */
function needsOutside(subtree, root, lost) {
  const levelledOutside = root.levelled - subtree.levelled - Number(Boolean(lost?.site.level));
  const isOutside = (/** @type {number} */ place) =>
    place !== lost?.order && (place < subtree.order || place > subtree.last);
  return (subtree.levelled > 0 && levelledOutside > 0) || subtree.partners.some(isOutside);
}

/**
 * The visits of a depth-first search, in order. It keeps its own stack, as a design may be deep.
 * @param {Site} root
 * @param {Set<Part>} failed
 */
function searchTree(root, failed) {
  /** @type {Map<Site, Visit>} */
  const visits = new Map();
  /** @type {[site: Site, link?: Link, parent?: Visit][]} */
  const stack = [[root]];
  for (let next = stack.pop(); next; next = stack.pop()) {
    const [site, link, parent] = next;
    if (visits.has(site)) continue;
    const order = visits.size;
    const own = { needy: weight(site), levelled: Number(site.level > 0), partners: [] };
    const visit = { site, link, children: [], order, last: order, low: order, ...own };
    visits.set(site, visit);
    parent?.children.push(visit);
    for (const link of workingLinks(site, failed)) stack.push([farEnd(link, site), link, visit]);
  }
  const tree = [...visits.values()];
  for (const visit of tree.toReversed()) sumSubtree(visit, visits, failed);
  return tree;
}

/**
 * @param {Visit} visit
 * @param {Map<Site, Visit>} visits
 * @param {Set<Part>} failed
 */
function sumSubtree(visit, visits, failed) {
  const placeOf = (/** @type {Site} */ site) => visits.get(site)?.order ?? visit.order;
  const places = [...visit.site.partners.keys()].map(placeOf);
  for (const link of workingLinks(visit.site, failed)) {
    if (link !== visit.link) visit.low = Math.min(visit.low, placeOf(farEnd(link, visit.site)));
  }
  for (const child of visit.children) {
    visit.last = child.last;
    visit.low = Math.min(visit.low, child.low);
    visit.needy += child.needy;
    visit.levelled += child.levelled;
    places.push(...child.partners);
  }
  const sorted = [...new Set(places)].sort((a, b) => a - b);
  visit.partners = [...sorted.slice(0, 2), ...sorted.slice(-1)];
}
