// A group of plots with one zoom. The gateway thins each curve to what the screen can show, and is asked again on every zoom.

import { call } from './api.js';
import { byId, element, notify } from './page.js';

// Told apart by colour-blind readers, and by their dashes.
const styles = [{ color: '#0072b2', width: 2 }, { color: '#d55e00', width: 2, dash: 'dot' }];
const red = '#b3261e';

// Loaded when first needed, so that the abort button never waits for it.
let library;
const loadLibrary = () => library ??= new Promise((resolve, reject) => {
  const onerror = () => {
    library = null;
    reject(new Error('The gateway cannot be reached.'));
  };
  document.head.append(Object.assign(document.createElement('script'), { src: 'plotly.js', onload: resolve, onerror }));
});

function layoutOf(panel, range) {
  const line = (x, style) => ({ type: 'line', yref: 'paper', x0: x, x1: x, y0: 0, y1: 1, line: style });
  const shapes = [
    ...panel.limits.map(y => ({ type: 'line', xref: 'paper', x0: 0, x1: 1, y0: y, y1: y, line: { color: red, width: 1, dash: 'dash' } })),
    ...panel.violations.map(([x0, x1]) => ({
      ...line(x0, { color: 'rgba(179,38,30,.5)', width: 2 }),
      type: 'rect', x1, fillcolor: 'rgba(179,38,30,.18)', layer: 'below', name: 'violation',
    })),
    ...panel.rampEndUs === null ? [] : [line(panel.rampEndUs, { color: '#7d8896', width: 1, dash: 'dot' })],
  ];

  const axis = text => ({ title: { text, standoff: 6 }, automargin: true, zeroline: false, gridcolor: '#e6e9ed', exponentformat: 'e' });
  const heights = [...panel.limits, ...panel.curves.flatMap(curve => curve.y)];
  const [low, high] = [Math.min(...heights), Math.max(...heights)];
  const room = 0.06 * (high - low || Math.abs(high) || 1);
  const empty = panel.curves.every(curve => curve.x.length === 0);
  return {
    shapes,
    annotations: empty
      ? [{ text: 'Not worked out: the waveform is refused', xref: 'paper', yref: 'paper', x: 0.5, y: 0.5, showarrow: false }]
      : [],
    xaxis: {
      ...axis(panel.overTime ? 'Time (µs)' : 'Momentum (ħk)'),
      ...range && panel.overTime ? { range: [...range] } : { autorange: true },
    },
    yaxis: { ...axis(panel.yLabel), fixedrange: true, ...heights.length ? { range: [low - room, high + room] } : {} },
    margin: { l: 60, r: 14, t: 8, b: 40 },
    font: { family: 'system-ui, sans-serif', size: 12, color: '#1b2430' },
    showlegend: false,
    hovermode: 'x',
  };
}

// Outside the plot, since the library's own legend can end up on top of the curves.
function legendOf(panel) {
  const keys = [
    ...panel.curves.map((curve, index) => [curve.name, index ? 'second' : 'first']),
    panel.limits.length && ['Limit', 'limit'],
    panel.violations.length && ['Broken', 'broken'],
    panel.rampEndUs !== null && ['End of ramp', 'end'],
  ];
  return keys.filter(Boolean).map(([name, style]) => element('span', `key ${style}`, name));
}

export class Plots {
  #name;
  #id;
  #range;
  #turn = 0;
  #figures = new Map();

  // The name is that of the element to fill, and of the call that gives the curves.
  constructor(name) {
    this.#name = name;
    byId(name).append(byId('plots').content.cloneNode(true));
    this.grid = byId(name).querySelector('.grid');
    this.form = byId(name).querySelector('form');
    this.form.addEventListener('reset', () => this.#zoom(null));
    this.form.addEventListener('submit', event => {
      event.preventDefault();
      const [from, to] = [this.form.elements.from.valueAsNumber || 0, this.form.elements.to.valueAsNumber];
      if (to > from) this.#zoom([from, to]);
      else notify('To zoom, give an end that lies after the start.');
    });
  }

  // Takes the old curves away at once, so that they are never seen under a new name.
  clear() {
    this.#turn++;
    for (const figure of this.#figures.values()) {
      Plotly.purge(figure.lastChild);
      figure.remove();
    }
    this.#figures.clear();
  }

  show(id) {
    this.clear();
    this.#id = id;
    return this.#zoom(null);
  }

  async refresh() {
    const turn = ++this.#turn;
    const [from, to] = this.#range ?? ['', ''];
    const [{ panels }] = await Promise.all([call(this.#name, { id: this.#id, from, to }), loadLibrary()]);
    for (const panel of panels) {
      if (turn !== this.#turn) return;
      this.#draw(panel);

      // Lets a press on Abort through between two plots.
      await new Promise(resolve => setTimeout(resolve));
    }
  }

  #zoom(range) {
    this.#range = range;
    [this.form.elements.from.value, this.form.elements.to.value] = range?.map(time => Number(time.toPrecision(9))) ?? ['', ''];
    return this.refresh().catch(error => notify(error.message));
  }

  #draw(panel) {
    const isNew = !this.#figures.has(panel.id);
    if (isNew) {
      const figure = element('figure', '',
        element('figcaption', '', panel.title), element('p', 'legend'), element('div', `plot ${panel.id}`));
      this.#figures.set(panel.id, this.grid.insertBefore(figure, this.grid.querySelector('table')));
    }
    const plot = this.#figures.get(panel.id).lastChild;
    const traces = panel.curves.map(({ name, x, y, steps }, index) =>
      ({ name, x, y, mode: 'lines', line: { ...styles[index], shape: steps ? 'hv' : 'linear' } }));
    const config = { displayModeBar: false, responsive: true, showTips: false, doubleClick: 'autosize' };
    plot.previousSibling.replaceChildren(...legendOf(panel));
    Plotly.react(plot, traces, layoutOf(panel, this.#range), config);
    if (isNew && panel.overTime) {
      plot.on('plotly_relayout', change => {
        if (change['xaxis.autorange']) this.#zoom(null);
        else if ('xaxis.range[0]' in change || 'xaxis.range[1]' in change) this.#zoom([...plot.layout.xaxis.range]);
      });
    }
  }
}
