// The page's HTML elements. Text only ever enters them as text nodes.

/**
 * @template {HTMLElement} T
 * @param {string} id @param {new () => T} kind
 * @returns {T}
 */
export function byId(id, kind) {
  const node = document.getElementById(id);
  if (!(node instanceof kind)) throw new Error(`the page lacks #${id}`);
  return node;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string | false)[]} children
 */
export function html(tag, properties, ...children) {
  const node = document.createElement(tag);
  Object.assign(node, properties);
  node.append(...children.filter((child) => child !== false));
  return node;
}

/** @param {string} id @param {() => void} action */
export function onClick(id, action) {
  const button = byId(id, HTMLButtonElement);
  button.addEventListener("click", (event) => {
    // After a mouse click, space must move the talk on and not press this button again.
    if (event.detail) button.blur();
    action();
  });
}

/** Show one message until the next, or none. @param {string} message */
export function notify(message) {
  byId("notice", HTMLElement).textContent = message;
}
