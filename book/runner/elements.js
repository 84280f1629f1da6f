// Making elements.

/** An element with some properties and children. A child that is a string stays text. */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(globalThis.document.createElement(tag), properties);
  element.append(...children);
  return element;
}
