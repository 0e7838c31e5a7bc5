// The waveform that was dropped in: its check, its plots and its dry run.

import { call } from './api.js';
import { byId, element, enable, notify, number, onPress, setText, word } from './page.js';
import { Plots } from './plots.js';

const maxFileBytes = 256 << 20;
const plots = new Plots('waveform-plots');
plots.grid.append(byId('margins'));
byId('margins').hidden = false;

let file, experiment, onChange;
let turn = 0;

// What Arm would play: null until a waveform has been read.
export let draft = null;

export function startWaveform(changed) {
  onChange = changed;
  byId('reading').addEventListener('submit', event => event.preventDefault());
  byId('reading').addEventListener('change', event => check(event.target.files ? event.target.files[0] : file));

  // Otherwise a file that was edited could not be chosen again.
  byId('file').addEventListener('click', () => { byId('file').value = ''; });
  addEventListener('dragover', event => event.preventDefault());
  addEventListener('drop', event => {
    event.preventDefault();
    if (byId('choice').disabled) notify('A shot is under way. Fire or abort it before choosing another waveform.');
    else if (event.dataTransfer.files.length) {
      byId('file').files = event.dataTransfer.files;
      check(event.dataTransfer.files[0]);
    }
  });
  onPress('dry-run', dryRun);
}

// Another gateway has other limits, and does not hold the waveform.
export function describeWaveform(description) {
  experiment = description.experiment;
  setText(byId('default-ending'), `${word(description.apparatus.defaults.ending)}, as the apparatus file says`);
  return check(file);
}

async function check(chosen) {
  const mine = ++turn;
  [file, draft] = [chosen, null];
  byId('checked').hidden = true;
  plots.clear();
  byId('verdict').replaceChildren(...file ? [`Checking ${file.name}…`] : []);
  onChange();
  if (!file) return;
  try {
    if (file.size > maxFileBytes) throw new Error(`${file.name} is over ${maxFileBytes >> 20} MB. Save it with fewer rows.`);
    const body = await file.arrayBuffer().catch(() => { throw new Error(`${file.name} has changed, or cannot be read. Choose it again.`); });
    const answer = await call('waveform', { ...Object.fromEntries(new FormData(byId('reading'))), name: file.name }, { body });
    if (mine !== turn) return;
    draft = { ...answer, name: file.name };
    show();
    await plots.show(draft.id);
  } catch (error) {
    if (mine === turn) byId('verdict').replaceChildren(element('p', 'bad', `Refused. ${error.message}`));
  }
}

function show() {
  const { name, verdict, rows, durationUs, trapHz, depthEr } = draft;
  const firstOfEach = verdict.violations.filter((broken, index, all) => all.findIndex(other => other.limit === broken.limit) === index);
  byId('verdict').replaceChildren(
    verdict.playable ? element('p', 'good', `${name} is within every limit.`) : element('p', 'bad', `Refused. ${name} breaks a limit.`),
    element('p', 'small', `${rows} rows over ${number(durationUs, 7)} µs. `
      + `K0 is ${number(trapHz, 5)} Hz, and S = 1 is ${number(depthEr)} recoil energies.`),
    ...firstOfEach.length ? [element('ul', '', ...firstOfEach.map(broken => element('li', '', broken.message)))] : []);
  byId('margins').tBodies[0].replaceChildren(...verdict.margins.map(({ limit, unit, bound, worst, headroom }) => {
    const broken = verdict.violations.some(violation => violation.limit === limit);
    const rounded = value => number(Math.abs(value) < 1e-9 && !broken ? 0 : value);
    return element('tr', broken ? 'bad' : '',
      element('td', '', broken ? `${limit}: broken` : limit),
      ...[rounded(bound), rounded(worst), `${rounded(headroom)} ${unit}`].map(text => element('td', 'number', text)));
  }));
  enable('dry-run', verdict.playable && !!experiment);
  byId('dry-result').replaceChildren(element('span', 'small', experiment
    ? `Plays it on a simulated copy of the bench, with the cloud of ${experiment}.`
    : 'Start the gateway with --experiment FILE for dry runs.'));
  byId('checked').hidden = false;
  onChange();
}

async function dryRun() {
  const mine = draft;
  enable('dry-run', false);
  byId('dry-result').replaceChildren('Simulating…');
  const result = await call('dry-run', { id: mine.id }).catch(error => ({ error }));
  if (mine !== draft) return;
  enable('dry-run', true);
  if (result.error) return byId('dry-result').replaceChildren(element('p', 'bad', result.error.message));
  const figures = [['phase spread', result.phaseSpread], ['excited fraction', result.excitedFraction], ['site spread', result.siteSpread]];
  const known = figures.filter(([, value]) => value !== null).map(([name, value]) => `${name} ${number(value, 3)}`);
  byId('dry-result').replaceChildren(
    element('strong', '', `Simulated: ${known.join(', ')}`),
    ...result.warnings.map(text => element('p', 'warn', text)));
  await plots.refresh();
}
