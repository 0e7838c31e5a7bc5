// Calls to the gateway. One that is refused throws, with the gateway's words.

export async function call(name, parameters = {}, init = {}) {
  const token = sessionStorage.getItem('token');
  const query = new URLSearchParams({ request: crypto.randomUUID(), ...parameters });
  let response, answer;
  try {
    response = await fetch(`api/${name}?${query}`, { method: 'POST', headers: token ? { Authorization: `Bearer ${token}` } : {}, ...init });
    answer = response.ok ? await response.json() : { error: await response.text() || `The gateway answered with status ${response.status}.` };
  } catch {
    throw new Error('The gateway cannot be reached.');
  }
  if (answer.error) throw Object.assign(new Error(answer.error), { reason: answer.reason, needsToken: response.status === 401 });
  return answer;
}
