// The selected tile in words, with its solvers and links.

import { mayAct, toggleLink, toggleSolver } from './actions.js';
import { count, html, named, quiet, show } from './dom.js';

const MEANINGS = {
  free: 'free',
  faulty: 'faulty',
  blamed: 'blamed for wrong outputs',
  isolated: 'isolated from the region in use',
  cordoned: 'cordoned, so it takes no node',
};

/** Says what keeps a node of a tile that is up from running, if anything does. */
function trouble({ seen, waiting }, { instance, node, running, failure }) {
  if (!seen?.up) return false;
  if (!running && failure !== null) return `fails: ${failure}`;
  return waiting.find((it) => it.instance === instance && it.node === node)?.reason ?? (!running && 'not running yet');
}

const nameOf = ({ instance, node }) => `${instance}, node ${node}`;

function facts(tile, shared) {
  const { state, nodes, seen } = tile;
  const troubled = nodes.filter((node) => trouble(tile, node));
  return [
    nodes.length === 0 ? MEANINGS[state] : shared ? count(nodes.length, 'node') : nameOf(nodes[0]),
    seen?.crashed && 'crashed',
    seen?.corrupt && 'corrupt',
    seen && !seen.up && !seen.crashed && 'down',
    ...troubled.map((node) => (shared ? `${nameOf(node)} ` : '') + trouble(tile, node)),
  ].filter(Boolean).join('; ');
}

export const describe = (tile, shared) => `Tile ${tile.name}: ${facts(tile, shared)}`;

/** A name that can be switched on and off, if changes are allowed. */
function chip(acting, { key, kind, label, name, toggle }) {
  return acting
    ? html('button', { type: 'button', class: `chip ${kind}`, 'data-key': key, 'aria-label': label, title: label, click: toggle }, name)
    : html('span', { class: `chip ${kind}` }, name);
}

/** A tile's solvers, with the one in use set off. They go by name, so that none moves under the pointer. */
export function solverChips(tile, acting) {
  if (tile.seen === null) return quiet('not visible');
  if (!tile.seen.up) return quiet('down');
  if (tile.seen.solvers.length === 0) return quiet('none');
  const inUse = tile.seen.solvers.find((solver) => solver.state === 'ready');
  const byName = [...tile.seen.solvers].sort((a, b) => a.name.localeCompare(b.name));
  return html('span', { class: 'chips' }, byName.map((solver) => chip(acting, {
    key: JSON.stringify([tile.name, solver.name]),
    kind: solver === inUse ? 'in-use' : solver.state,
    label: `${solver.state === 'uninstalled' ? 'Install' : 'Uninstall'} ${solver.name} on tile ${tile.name}${solver === inUse ? ', which uses it' : ''}`,
    name: [solver.name, solver.state === 'set-aside' && ' (set aside)'],
    toggle: () => toggleSolver(tile, solver),
  })));
}

function linkChips(tile, links, acting) {
  if (links.length === 0) return quiet('none');
  return html('span', { class: 'chips' }, links.map((link) => {
    const other = link.ends.find((end) => end !== tile.name);
    return chip(acting, {
      key: JSON.stringify(link.ends),
      kind: link.broken || link.faulty ? 'severed' : '',
      label: `${link.broken ? 'Mend' : 'Cut'} the link to ${other}`,
      name: other,
      toggle: () => toggleLink(link),
    });
  }));
}

/** Names a node only if its instance has several. */
function nodeList({ nodes }, applications) {
  const several = new Set(applications.flatMap((it) => it.instances).filter((it) => it.tiles.length > 1).map((it) => it.name));
  return html('span', { class: 'items' }, nodes.map(({ instance, node }) =>
    html('span', {}, named(instance), several.has(instance) && [' (', named(node), ')'])));
}

const resourceList = ({ resources }) =>
  html('span', { class: 'items' }, resources.map(({ name, used, capacity }) =>
    html('span', {}, `${used} of ${capacity} `, named(name))));

export function showInspector(state, position) {
  const tile = state.tiles[position];
  const links = state.links.filter((link) => link.ends.includes(tile.name));
  const acting = mayAct(state);
  const { shared } = state.platform;
  show('inspector', [tile, links, acting], () => [
    html('p', { class: 'about' }, html('strong', {}, 'Tile ', named(tile.name)), ' ', facts(tile, shared)),
    shared && tile.nodes.length > 0 && html('p', { class: 'line' }, quiet('Nodes'), nodeList(tile, state.applications)),
    tile.resources.length > 0 && html('p', { class: 'line' }, quiet('In use'), resourceList(tile)),
    html('p', {}, quiet('Solvers'), solverChips(tile, acting)),
    html('p', {}, quiet('Links'), linkChips(tile, links, acting)),
  ]);
}
