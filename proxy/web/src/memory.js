// What the browser remembers between visits. It may refuse to, and then nothing is remembered.

/** @typedef {"query" | "dataset" | "theme"} Key */

/** @param {Key} key */
export function recall(key) {
  try {
    return localStorage.getItem(`diachron.${key}`);
  } catch {
    return null;
  }
}

/**
 * @param {Key} key
 * @param {string} value
 */
export function remember(key, value) {
  try {
    localStorage.setItem(`diachron.${key}`, value);
  } catch {
    // Storage is full or turned off.
  }
}
