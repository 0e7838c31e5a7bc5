// Asks for the status a few times a second. An open stream would tie up one of a browser's six connections, which Abort may need.

import { call } from './api.js';
import { showBench } from './bench.js';
import { listShots, resetHistory, startHistory } from './history.js';
import { byId, setText } from './page.js';
import { followShot, showShot, startShot } from './shot.js';
import { describeWaveform, startWaveform } from './waveform.js';

const pollMs = 250;
const staleMs = 2000;
let instance, description, revision, listed, lastHeard;

function showLost(text) {
  document.body.classList.toggle('stale', !!text);
  byId('lost').hidden = !text;
  setText(byId('lost'), text);
}

function goStale(error) {
  const since = lastHeard ? ` The grey values are from ${lastHeard.toLocaleTimeString('sv-SE')}, and may be wrong.` : '';
  showLost(`${error?.needsToken ? 'Enter the token.' : 'No connection to the gateway.'}${since}`);
  followShot(null, description?.apparatus);
}

async function poll() {
  const { status, ...answer } = await call('status', {}, { signal: AbortSignal.timeout(10 * staleMs) });
  if (answer.instance !== instance) {
    description = await call('describe');
    [instance, revision, listed] = [answer.instance, null, null];
    describeWaveform(description);
    resetHistory();
  }
  lastHeard = new Date();
  showLost('');
  if (status.revision !== revision) showBench(status, description.apparatus);
  revision = status.revision;
  followShot(status, description.apparatus);

  const latest = JSON.stringify([status.shot?.id, status.shot?.state]);
  if (latest !== listed) {
    listed = latest;
    listShots().catch(() => { listed = null; });
  }
}

function askForToken() {
  byId('login').hidden = false;
  byId('token').select();
  return new Promise(resolve => {
    byId('login').onsubmit = event => {
      event.preventDefault();
      sessionStorage.setItem('token', byId('token').value.replace(/[^!-~]/g, ''));
      byId('login').hidden = true;
      resolve();
    };
  });
}

startShot();
startWaveform(showShot);
startHistory();
for (;;) {
  const slow = setTimeout(goStale, staleMs);
  const error = await poll().catch(failure => failure);
  clearTimeout(slow);
  if (error) goStale(error);
  await (error?.needsToken ? askForToken() : new Promise(resolve => setTimeout(resolve, pollMs)));
}
