// The list of a page's tasks, which shows those that are solved.

import { make } from "./elements.js";

/** Fills `element` with a link to each of the cells `tasks`. Returns a function that updates it. */
export function taskBoard(element, tasks) {
  const count = make("p");
  const links = tasks.map((cell) => make("a", { href: `#${cell.element.id}` }));
  const items = links.map((link) => make("li", {}, link));
  element.replaceChildren(count, make("ol", {}, ...items));

  return () => {
    const solved = tasks.filter((cell) => cell.isSolved);
    count.textContent = `You have solved ${solved.length} of the ${tasks.length} tasks.`;
    tasks.forEach((cell, k) => {
      links[k].textContent = `${k + 1}. ${cell.task}${cell.isSolved ? " ✓" : ""}`;
      links[k].classList.toggle("solved", cell.isSolved);
    });
  };
}
