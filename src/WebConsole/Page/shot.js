// Arming, firing and aborting. The page holds the lease from Arm to the end of its shot; if the page dies, that lapses.

import { call } from './api.js';
import { byId, enable, notify, onPress, setText, word } from './page.js';
import { draft } from './waveform.js';

const tones = { armed: 'armed', firing: 'armed', holding: 'armed', done: 'good', aborted: 'bad', faulted: 'bad', interrupted: 'bad' };
const finalStates = ['done', 'aborted', 'faulted', 'interrupted'];
let status, external, lease, ownShot, busy;
let aborts = 0;

export function startShot() {
  onPress('arm', () => step(arm));
  onPress('fire', () => step(() => call('fire', { lease, shot: ownShot })));
  onPress('abort', abort);
  onPress('clear-fault', () => call('clear-fault'));
  addEventListener('pagehide', release);
}

// The status is null while the gateway cannot be reached.
export function followShot(now, apparatus) {
  status = now;
  external = apparatus && word(apparatus.trigger) === 'external';
  if (lease && status) {
    const id = Number(status.shot?.id);
    const over = !busy && (id > ownShot || (id === ownShot && finalStates.includes(word(status.shot.state))));
    const renewed = lease;
    if (over) release();
    else call('renew', { lease }).catch(error => { if (error.reason === 'NO_LEASE' && lease === renewed) lease = ownShot = null; });
  }
  showShot();
}

export function showShot() {
  const shot = status?.shot;
  const state = shot && word(shot.state);
  const ours = !!lease && Number(shot?.id) === ownShot;
  const underWay = busy || (!!lease && !(ours && state === 'holding'));
  const obstacle = !status ? 'No connection.'
    : status.blockers.length ? status.blockers.map(text => text.split('. ')[0].replace(/\.?$/, '.')).join(' ')
    : underWay ? ''
    : status.owner && !lease ? 'Another client holds the gateway.'
    : !draft ? 'Choose a waveform to arm.'
    : !draft.verdict.playable ? 'This waveform is refused.'
    : null;
  const armed = ours && state === 'armed';
  enable('arm', obstacle === null);
  enable('fire', armed && !busy && !external);
  byId('choice').disabled = underWay;
  setText(byId('hint'), armed && external
    ? "Waiting for the sequencer's edge."
    : obstacle ?? `Arm uploads ${draft.name}, and moves the outputs to its first row.`);
  if (status) {
    setText(byId('shot'), shot ? `Shot ${shot.id}: ${state}` : 'None yet', tones[state] ?? '');
    setText(byId('shot-detail'), [shot?.label, shot?.reason].filter(Boolean).join(' · '));
  }
}

async function step(action) {
  busy = true;
  showShot();
  try {
    await action();
  } catch (error) {
    release();
    if (error.reason !== 'SHOT_ABORTED') throw error;
  } finally {
    busy = false;
    showShot();
  }
}

async function arm() {
  const [{ id, name }, abortsBefore] = [draft, aborts];
  lease ??= (await call('lease')).leaseId;
  if (aborts === abortsBefore) ownShot = Number((await call('upload', { lease, id, label: byId('label').value || name })).id);

  // An abort can overtake the upload on its way to the gateway.
  if (aborts === abortsBefore) await call('arm', { lease, shot: ownShot });
  else release();
}

async function abort() {
  aborts++;
  const after = await call('abort').catch(error => {
    throw new Error(`The abort is NOT CONFIRMED. ${error.message} Use the bench's own stop.`);
  });
  const unknown = after.devices.filter(device => word(device.output) === 'unknown').map(device => device.device);
  if (unknown.length) notify(`Aborted, but the ${unknown.join(' and the ')} could not be confirmed safe. Check at the bench.`);
}

function release() {
  // If this does not arrive, the lease lapses.
  if (lease) call('release', { lease }, { keepalive: true }).catch(() => {});
  lease = ownShot = null;
}
