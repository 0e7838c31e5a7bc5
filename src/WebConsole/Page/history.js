// Past shots from the journal, a page at a time, and the comparison of two.

import { call } from './api.js';
import { byId, element, enable, notify, onPress, word } from './page.js';
import { Plots } from './plots.js';

const plots = new Plots('comparison-plots');
let pages = [''];
let ticked = [];
let olderPage = '';
let turn = 0;

export function startHistory() {
  const turnTo = chosen => {
    pages = chosen;
    return listShots();
  };
  onPress('older', () => turnTo([...pages, olderPage]));
  onPress('newer', () => turnTo(pages.slice(0, -1)));
}

// Another gateway may have another journal.
export function resetHistory() {
  [pages, ticked] = [[''], []];
  return compare();
}

export async function listShots() {
  const mine = ++turn;
  const { shots, nextPageToken } = await call('shots', { page: pages.at(-1) });
  if (mine !== turn) return;
  const focused = document.activeElement.id;
  olderPage = nextPageToken;
  byId('shots').replaceChildren(...shots.map(rowOf));
  if (focused.startsWith('shot-')) byId(focused)?.focus();
  enable('older', !!olderPage);
  enable('newer', pages.length > 1);
}

function rowOf(shot) {
  const box = Object.assign(element('input', ''), { type: 'checkbox', id: `shot-${shot.id}`, checked: ticked.includes(shot.id) });
  box.addEventListener('change', () => {
    ticked = box.checked ? [...ticked, shot.id].slice(-2) : ticked.filter(id => id !== shot.id);
    for (const other of byId('shots').querySelectorAll('input')) other.checked = ticked.includes(other.id.slice('shot-'.length));
    compare().catch(error => notify(error.message));
  });
  const cells = [
    element('label', '', box, `Shot ${shot.id}`),
    new Date(shot.createTime).toLocaleString('sv-SE'),
    shot.simulated ? 'simulated' : 'real',
    shot.label,
    [word(shot.state), shot.reason].filter(Boolean).join(': '),
    word(shot.fired),
  ];
  return element('tr', '', ...cells.map(content => element('td', '', content)));
}

async function compare() {
  const mine = ticked;
  plots.clear();
  byId('comparison-plots').hidden = mine.length === 0;
  if (mine.length === 0) return;
  const { id } = await call('compare', { shots: mine.join(',') });
  if (mine === ticked) await plots.show(id);
}
