// A leaf with several links touches several pieces of the network, and does not join them.

import { farEnd, pieces, withSupply, workingLinks } from "./network.js";

/** @import { Network, Part, Site } from "./network.js" */

/** @param {Network} network */
export function leavesOf(network) {
  return network.sites.filter((site) => site.isLeaf);
}

/**
 * The sites that lose a partner which is better placed: at the sources, or in a larger piece.
 * @param {Network} network
 * @param {Set<Part>} failed
 * @param {Set<Part>} [earlier] Those of the failures whose harm does not count.
 */
export function cutOffAmongLeaves(network, failed, earlier = new Set()) {
  const [before, after] = [earlier, failed].map((down) => touchedPieces(network, down));
  /** @type {(touched: Map<Site, Part[][]>, a: Site, b: Site) => boolean} */
  const meet = (touched, a, b) => (touched.get(a) ?? []).some((it) => touched.get(b)?.includes(it));
  const size = (/** @type {Site} */ site) =>
    site.isSupply ? 2 ** 32 : Math.max(0, ...(after.get(site) ?? []).map((it) => it.length));
  const needy = withSupply(network).filter((site) => site.need > 0 && !failed.has(site));
  const places = new Map(needy.sort((a, b) => size(b) - size(a)).map((site, at) => [site, at]));
  const levelled = needy.filter((site) => site.level > 0);
  // Whoever reaches a site that is no leaf reaches all that do.
  const hub = levelled.findIndex((site) => !site.isLeaf);
  const peers = hub < 0 ? levelled : levelled.slice(0, hub + 1);
  return needy.filter((site, at) =>
    [...site.partners.keys(), ...(site.level > 0 ? peers : [])].some(
      (it) => (places.get(it) ?? at) < at && meet(before, site, it) && !meet(after, site, it),
    ),
  );
}

/**
 * For each working site, the pieces that it touches. A link between two leaves is a piece.
 * @param {Network} network
 * @param {Set<Part>} failed
 */
function touchedPieces(network, failed) {
  const leaves = leavesOf(network);
  const found = pieces(withSupply(network), new Set([...failed, ...leaves]));
  /** @type {Map<Part, Part[]>} */
  const pieceOf = new Map(found.flatMap((piece) => piece.map((site) => [site, piece])));
  for (const link of leaves.flatMap((leaf) => leaf.links)) pieceOf.set(link, [link]);
  const touched = (/** @type {Site} */ site) =>
    site.isLeaf
      ? workingLinks(site, failed).map((it) => pieceOf.get(farEnd(it, site)) ?? pieceOf.get(it))
      : [pieceOf.get(site)];
  return new Map(withSupply(network).map((it) => [it, touched(it).filter((piece) => !!piece)]));
}
