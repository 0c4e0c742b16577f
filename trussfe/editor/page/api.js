import { changed, state } from "./state.js";

/** A refusal, or a server that has stopped, comes back as an answer with an `error`.
 * @template T @param {string} job @param {object} request @returns {Promise<T & Answer>} */
export async function ask(job, request = {}) {
  const wasStopped = state.isStopped;
  let answer;
  try {
    const response = await fetch(`api/${job}`, { method: "POST", body: JSON.stringify(request) });
    answer = response.ok ? await response.json() : { error: await response.text(), warnings: [] };
    state.isStopped = response.status === 403; // Another run has taken the port.
  } catch {
    answer = { error: "the editor's server does not answer", warnings: [] };
    state.isStopped = true;
  }
  if (state.isStopped !== wasStopped) changed();
  return answer;
}
