// The state of the instruments and their links.

import { byId, element, setText, word } from './page.js';

const outputs = {
  unknown: ['UNKNOWN', 'bad'],
  safe: ['safe, read back', 'good'],
  loading: ['loading', ''],
  armed: ['ARMED', 'warn'],
  playing: ['PLAYING', 'warn'],
  resting: ['where the last shot left it', 'warn'],
};
const interlocks = { absent: ['none fitted', ''], closed: ['closed', 'good'], open: ['OPEN, or silent', 'bad'] };

export function showBench(status, apparatus) {
  const [mode, words] = status.simulated ? ['SIMULATED', 'no real output moves'] : ['REAL', 'Arm and Fire drive the coil and the lattice'];
  document.body.classList.toggle('simulated', status.simulated);
  document.body.classList.toggle('real', !status.simulated);
  document.title = `${mode} · Bridge console`;
  setText(byId('mode'), `${mode} hardware: ${words}`);

  byId('devices').replaceChildren(...status.devices.map(device => {
    const { driver, link, holdsDuringUpload } = apparatus.devices.find(described => described.device === device.device);
    const rows = [
      ['Output', ...outputs[word(device.output)]],
      ['Link', ...device.connected ? ['connected', 'good'] : ['LOST', 'bad']],
      ['Address', link, 'small'],
      ['Identity', device.identity, 'small'],
      ['Upload', holdsDuringUpload ? '' : 'drops to 0 V for each new table', 'small'],
      ['Problem', device.problem, 'bad small'],
    ].filter(([, text]) => text);
    return element('div', device.device,
      element('h3', '', `${device.device === 'coil' ? 'Coil' : 'Lattice'}: ${driver}`),
      element('dl', '', ...rows.flatMap(([name, text, tone]) => [element('dt', '', name), element('dd', tone, text)])));
  }));
  setText(byId('interlock'), ...interlocks[word(status.interlock)]);
  setText(byId('owner'), status.owner || 'nobody');
  byId('clear-fault').hidden = status.blockers.length === 0;
}
