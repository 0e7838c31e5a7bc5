// Helpers for the document. Everything goes in as text, never as markup.

export const byId = id => document.getElementById(id);

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

// Leaves equal text alone, so that a screen reader does not announce it again.
export function setText(target, text, className) {
  if (target.textContent !== text) target.textContent = text;
  if (className !== undefined) target.className = className;
}

export function notify(text) {
  byId('notice').hidden = !text;
  setText(byId('notice'), text);
}

// A button with the disabled attribute would lose the keyboard's focus.
export const enable = (id, enabled) => byId(id).setAttribute('aria-disabled', !enabled);

export function onPress(id, action) {
  byId(id).addEventListener('click', () => {
    if (byId(id).getAttribute('aria-disabled') === 'true') return;
    notify('');
    action().catch(error => notify(error.message));
  });
}

export function number(value, digits = 4) {
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 1e9) return String(value);
  return size < 0.01 || size >= 1e9 ? Number(value).toExponential(digits - 1) : String(Number(Number(value).toPrecision(digits)));
}

// 'SHOT_STATE_ARMED' is 'armed'.
export const word = name => name.split('_').at(-1).toLowerCase();
