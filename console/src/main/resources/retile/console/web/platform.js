// The platform: the server's picture of the plan, with what has happened since drawn on top.

import { mayAct, say, toggleLink, tools } from './actions.js';
import { byId, html, show, svg } from './dom.js';
import { describe, showInspector } from './inspector.js';

const KEYS = { c: 'crash', x: 'corrupt', r: 'recover', s: 'swap' };
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const BADGES = {
  crashed: 'M0-4.6V-.6M-2.7-2.6A4 4 0 1 0 2.7-2.6',
  corrupt: 'M1.6-4.6L-2.6.4H2.6L-1.6 4.8',
  failing: 'M0-4V1M0 4v.1',
};
const HINTS = {
  acting: 'Crash a tile again to recover it. Click a link to cut or mend it. Arrows move; Shift and an arrow cuts.',
  switch: 'Crash a tile again to recover it. To cut or mend a link, click the cables of its two tiles. Arrows move; Shift and an arrow cuts.',
  watching: 'Click a tile or use the arrows to inspect it. To make changes, open the address that the demo printed.',
  node: 'Click a tile or use the arrows to inspect it. This console is read-only.',
};
const WIDEST_BESIDE_CARDS = 1050;
const SMALLEST_CLEAR_SCALE = 0.8;
const WIDEST_COMPACT_TILE = 110;
const LARGEST_RADIUS = 9;

let state = null;
let tiles = [];
let links = [];
let cables = [];
let selected = 0;
let firstEnd = null;

/** Puts a new picture in place of the old, keeping the selection and the focus. */
export function showPicture(picture) {
  const holder = byId('platform');
  const focused = holder.contains(document.activeElement);
  const before = tiles.map((tile) => tile.title);
  const drawing = picture.querySelector('.platform');
  const [width, height] = drawing.dataset.extent.split(' ').map(Number);
  const root = svg('svg',
    { viewBox: `0 0 ${width} ${height}`, role: 'group', 'aria-label': 'Tiles', 'aria-describedby': 'hint' },
    picture.querySelector('defs'), drawing);
  root.style.setProperty('--natural', `${width}px`);
  root.style.setProperty('--aspect', width / height);
  const needsWidth = width > height || drawing.querySelector('.machine') !== null;
  document.querySelector('main').classList.toggle('wide', width > WIDEST_BESIDE_CARDS && needsWidth);
  const { scrollLeft, scrollTop } = holder;
  holder.replaceChildren(root);
  holder.scrollTo(scrollLeft, scrollTop);
  tiles = [...drawing.querySelectorAll('.tile')].map(measure);
  links = [...drawing.querySelectorAll('.link')];
  cables = [...drawing.querySelectorAll('.cable')];
  holder.classList.toggle('compact', tiles[0].width <= WIDEST_COMPACT_TILE);
  tiles.forEach((tile, at) => equip(tile, before.length > 0 && before[at] !== tile.title));
  [...links, ...cables].forEach(widen);
  chooseEnd(firstEnd);
  showKey(picture);
  select(selected);
  if (focused) tiles[selected].element.focus({ preventScroll: true });
}

function measure(element) {
  const { width, height } = element.querySelector('.box').getBBox();
  const { e: x, f: y } = element.transform.baseVal.getItem(0).matrix;
  return { element, x, y, width, height, title: element.querySelector('title').textContent };
}

function equip({ element, width, height }, changed) {
  const gap = width <= WIDEST_COMPACT_TILE ? 2.5 : 4;
  element.setAttribute('role', 'button');
  element.setAttribute('tabindex', -1);
  element.classList.toggle('changed', changed);
  element.append(
    svg('rect', {
      class: 'ring', x: -width / 2 - gap, y: -height / 2 - gap,
      width: width + 2 * gap, height: height + 2 * gap, rx: Math.min(LARGEST_RADIUS, height / 8) + gap,
    }),
    svg('g', { class: 'badges' }));
}

/** A wire is too thin to click. */
function widen(link) {
  link.append(svg('path', { class: 'reach', d: link.querySelector('.wire').getAttribute('d') }));
}

function showKey(picture) {
  const entry = (sample, label) =>
    html('li', {}, svg('svg', { viewBox: '-14 -10 28 20', 'aria-hidden': 'true' }, sample), label);
  const states = [...picture.querySelectorAll('.key')].filter((key) => !key.querySelector('.application'));
  byId('key').replaceChildren(
    ...states.map((key) => entry(key.firstElementChild, key.lastElementChild.textContent)),
    ...['crashed', 'corrupt'].map((kind) => {
      const item = entry(badge(kind, 'scale(0.95)'), kind);
      item.className = 'demo-only';
      return item;
    }));
}

const badge = (kind, transform) =>
  svg('g', { class: `badge ${kind}`, transform }, svg('circle', { r: 9 }), svg('path', { d: BADGES[kind] }));

export function showPlatform(next) {
  if (state === null) select(Math.max(0, next.tiles.findIndex((tile) => tile.name === next.node)));
  state = next;
  tiles.forEach((tile, at) => overlay(tile, state.tiles[at]));
  links.forEach((link, at) => link.classList.toggle('broken', state.links[at].broken === true));
  const broken = new Set(state.links.filter((link) => link.broken && !link.faulty).flatMap((link) => link.ends));
  cables.forEach((cable, at) => cable.classList.toggle('broken', broken.has(state.tiles[at].name)));
  offerZoom();
  const acting = mayAct(state);
  byId('tools').hidden = !acting;
  byId('platform').classList.toggle('acting', acting);
  byId('key').classList.toggle('of-node', state.node !== null);
  const mode = acting ? (state.platform.switch ? 'switch' : 'acting') : state.node === null ? 'watching' : 'node';
  show('hint', mode, () => HINTS[mode]);
  showInspector(state, selected);
}

function offerZoom() {
  const root = byId('platform').firstElementChild;
  const clear = root.clientWidth >= SMALLEST_CLEAR_SCALE * root.viewBox.baseVal.width;
  byId('zoom').hidden = clear && !byId('platform').classList.contains('zoomed');
}

function overlay(tile, facts) {
  const { seen } = facts;
  const label = describe(facts, state.platform.shared);
  if (tile.label === label) return;
  tile.label = label;
  tile.element.setAttribute('aria-label', label);
  tile.element.classList.toggle('idle', !state.platform.shared && facts.nodes[0]?.running === false);
  for (const node of tile.element.querySelectorAll('.node')) {
    node.classList.toggle('idle', facts.nodes[node.dataset.node]?.running === false);
  }
  tile.element.classList.toggle('own', state.node === facts.name);
  const kinds = [seen?.crashed && 'crashed', seen?.corrupt && 'corrupt', seen?.failure && 'failing'];
  const [inset, scale] = tile.width <= WIDEST_COMPACT_TILE ? [3, 0.8] : [14, 1.1];
  tile.element.querySelector('.badges').replaceChildren(...kinds.filter(Boolean).map((kind, at) =>
    badge(kind, `translate(${tile.width / 2 - inset - 20 * scale * at} ${inset - tile.height / 2}) scale(${scale})`)));
}

function select(position) {
  tiles[selected]?.element.setAttribute('tabindex', -1);
  selected = position;
  tiles[selected].element.setAttribute('tabindex', 0);
  if (state) showInspector(state, selected);
}

function moveTo(position) {
  select(position);
  tiles[position].element.focus();
}

function use(tool) {
  if (mayAct(state)) tools[tool]?.(state.tiles[selected]);
}

const chosenTool = () => document.querySelector('#tools :checked').value;

/** Returns the nearest of some positions in a direction, preferring those straight ahead. */
function nearest(positions, [right, down]) {
  const from = tiles[selected];
  let best;
  let least = Infinity;
  for (const position of positions) {
    const [dx, dy] = [tiles[position].x - from.x, tiles[position].y - from.y];
    const ahead = dx * right + dy * down;
    const cost = ahead + 2.5 * Math.abs(dx * down - dy * right);
    if (ahead > 1 && cost < least) [best, least] = [position, cost];
  }
  return best;
}

function cutTowards(direction) {
  const { name } = state.tiles[selected];
  const byEnd = new Map(state.links.filter((link) => link.ends.includes(name)).map((link) =>
    [state.tiles.findIndex((tile) => tile.name !== name && link.ends.includes(tile.name)), link]));
  let end = nearest(byEnd.keys(), direction);
  if (end === undefined && state.platform.kind === 'torus') {
    // At the edge, the link that wraps around leads to the farther of the tiles behind.
    const behind = direction.map((step) => -step);
    const closer = nearest(byEnd.keys(), behind);
    end = nearest([...byEnd.keys()].filter((other) => other !== closer), behind);
  }
  if (end !== undefined && mayAct(state)) toggleLink(byEnd.get(end));
}

function chooseEnd(position) {
  firstEnd = position;
  cables.forEach((cable, at) => cable.classList.toggle('chosen', at === position));
}

/** A link on a switch has no line of its own, so it is picked by the cables of its two tiles. */
function pickCable(position) {
  const first = firstEnd;
  chooseEnd(first === null ? position : null);
  moveTo(position);
  const { name } = state.tiles[position];
  if (first === null) {
    say(`Click another cable to cut or mend its link to tile ${name}`);
  } else if (first !== position) {
    toggleLink(state.links.find(({ ends }) => ends.includes(name) && ends.includes(state.tiles[first].name)));
  }
}

byId('zoom').addEventListener('click', () => {
  byId('zoom').setAttribute('aria-pressed', byId('platform').classList.toggle('zoomed'));
  tiles[selected].element.scrollIntoView({ block: 'nearest', inline: 'center' });
});

byId('platform').addEventListener('click', ({ target }) => {
  const [tile, link, cable] = ['.tile', '.link', '.cable'].map((kind) => target.closest(kind));
  const cutting = mayAct(state) && chosenTool() !== 'inspect';
  if (cable && cutting) {
    pickCable(Number(cable.dataset.cable));
    return;
  }
  chooseEnd(null);
  if (tile) {
    moveTo(Number(tile.dataset.tile));
    use(chosenTool());
  } else if (link && cutting) {
    toggleLink(state.links[link.dataset.link]);
  }
});

byId('platform').addEventListener('keydown', (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || !event.target.closest('.tile')) return;
  const direction = ARROWS[event.key];
  const tool = ['Enter', ' '].includes(event.key) ? chosenTool() : KEYS[event.key.toLowerCase()];
  const step = { PageUp: selected - 1, PageDown: selected + 1, Home: 0, End: tiles.length - 1 }[event.key];
  if (direction && !event.shiftKey) {
    moveTo(nearest(tiles.keys(), direction) ?? selected);
  } else if (step !== undefined) {
    moveTo(tiles[step] ? step : selected);
  } else if (direction) {
    if (!event.repeat) cutTowards(direction);
  } else if (event.key === 'Escape') {
    chooseEnd(null);
  } else if (tool) {
    if (!event.repeat) use(tool);
  } else {
    return;
  }
  event.preventDefault();
});
