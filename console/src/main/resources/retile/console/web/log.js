// The log of the chosen instance. It is fetched only while one is chosen.

import { byId, html, show } from './dom.js';
import { fetchLog } from './server.js';

const PERIOD_MILLIS = 1000;

let chosen = '';
let timer;
let request = 0;

function showLines(lines) {
  const log = byId('log');
  const wasAtEnd = log.scrollHeight - log.scrollTop - log.clientHeight < 4;
  // New lines would move those that someone has scrolled back to, or is copying.
  const selection = getSelection();
  if (!wasAtEnd || (!selection.isCollapsed && log.contains(selection.anchorNode))) return;
  show('log', lines, () => lines.join('\n') || 'There are no lines.');
  log.scrollTop = log.scrollHeight;
}

const showWarnings = (warnings) =>
  show('log-warnings', warnings, () => warnings.map((warning) => html('li', {}, warning)));

async function poll() {
  const own = ++request;
  if (!document.hidden) {
    const { lines, warnings } = await fetchLog(chosen).catch((error) => ({ warnings: [error.message] }));
    if (own !== request) return;
    if (lines) showLines(lines);
    showWarnings(warnings);
  }
  timer = setTimeout(poll, PERIOD_MILLIS);
}

/** Shows the log of an instance or an application, or with '' none. */
function choose(name) {
  chosen = name;
  request++;
  clearTimeout(timer);
  byId('log-name').value = name;
  byId('log').hidden = name === '';
  show('log', null, () => 'Reading…');
  showWarnings([]);
  if (name !== '') poll();
}

/** A button that opens a log. */
export const logButton = (name) =>
  html('button', {
    type: 'button',
    class: 'chip',
    'data-key': name,
    'aria-label': `Show the log of ${name}`,
    click: () => {
      choose(name);
      byId('log').focus({ preventScroll: true });
      byId('log-card').scrollIntoView({ block: 'end' });
    },
  }, 'Log');

/** Offers the applications and their instances. The chosen one stays, even if it is removed. */
export function showLogChoices({ applications }) {
  const names = applications.flatMap((it) => [it.name, ...it.instances.map((instance) => instance.name)]);
  show('log-name', [...new Set(['', ...names, chosen])], (all) => all.map((name) =>
    html('option', { value: name, selected: name === chosen }, name || 'None')));
}

byId('log-name').addEventListener('change', (event) => choose(event.target.value));
