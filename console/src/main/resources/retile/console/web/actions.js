// What clicks and keys do to the demo. Each action says what it did, or why it could not.

import { byId } from './dom.js';
import { hasToken, post } from './server.js';

const MESSAGE_MILLIS = 4000;

let fading;

export const mayAct = (state) => state.node === null && hasToken();

export function say(text, failed = false) {
  const message = byId('message');
  message.textContent = text;
  message.className = failed ? 'shown failed' : 'shown';
  clearTimeout(fading);
  fading = setTimeout(() => message.classList.remove('shown'), MESSAGE_MILLIS);
}

async function act(done, ...requests) {
  try {
    for (const [action, fields] of requests) await post(action, fields);
    say(done);
  } catch (error) {
    say(`Not done: ${error.message}`, true);
  }
}

function recover(tile) {
  if (tile.seen.crashed || tile.seen.corrupt) {
    act(`Recovered tile ${tile.name}`, ['recover', { tile: tile.name }]);
  } else {
    say(`Tile ${tile.name} is neither crashed nor corrupt`);
  }
}

/** Uninstalls the solver in use. When it is the last, brings the others back instead. */
function swap(tile) {
  const request = (action) => (solver) => [action, { tile: tile.name, solver: solver.name }];
  const installed = tile.seen.solvers.filter((solver) => solver.state !== 'uninstalled');
  const gone = tile.seen.solvers.filter((solver) => solver.state === 'uninstalled');
  if (!tile.seen.up) {
    say(`Tile ${tile.name} is down`, true);
  } else if (installed.length > 1) {
    toggleSolver(tile, installed.find((solver) => solver.state === 'ready') ?? installed[0]);
  } else if (gone.length > 0) {
    const names = gone.map((solver) => solver.name).join(' and ');
    act(`Installed ${names} on tile ${tile.name}`, ...gone.map(request('install')));
  } else {
    say(`Tile ${tile.name} has no other solver`, true);
  }
}

/** By the name of the tool. Crashing or corrupting a tile a second time recovers it. */
export const tools = {
  crash: (tile) =>
    tile.seen.crashed ? recover(tile) : act(`Crashed tile ${tile.name}`, ['crash', { tile: tile.name }]),
  corrupt: (tile) =>
    tile.seen.corrupt ? recover(tile) : act(`Corrupted tile ${tile.name}`, ['corrupt', { tile: tile.name }]),
  recover,
  swap,
};

export function toggleSolver(tile, solver) {
  const [action, done] = solver.state === 'uninstalled' ? ['install', 'Installed'] : ['uninstall', 'Uninstalled'];
  act(`${done} ${solver.name} on tile ${tile.name}`, [action, { tile: tile.name, solver: solver.name }]);
}

export function toggleLink(link) {
  const [action, done] = link.broken ? ['mend', 'Mended'] : ['cut', 'Cut'];
  act(`${done} link ${link.ends.join('-')}`, [action, { tile: link.ends[0], to: link.ends[1] }]);
}
