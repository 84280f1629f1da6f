// A code editor: CodeMirror, set up for a few lines of Python.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { pythonLanguage } from "@codemirror/lang-python";
import {
  bracketMatching,
  indentOnInput,
  indentUnit,
  syntaxHighlighting,
} from "@codemirror/language";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

/** Returns an editor's `element`, and functions that `read`, `write` and `focus` it. */
export function makeEditor({ text, label, onChange, onRun }) {
  function run() {
    onRun();
    return true; // The key has been dealt with.
  }

  // Tab is not bound, so it moves on to the buttons. Ctrl-] and Ctrl-[ change the indentation.
  const runKeys = ["Shift-Enter", "Mod-Enter"].map((key) => ({ key, run }));
  const view = new EditorView({
    doc: text,
    extensions: [
      keymap.of([...runKeys, ...defaultKeymap, ...historyKeymap]),
      history(),
      lineNumbers(),
      pythonLanguage,
      indentUnit.of("    "),
      indentOnInput(),
      bracketMatching(),
      syntaxHighlighting(classHighlighter),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.updateListener.of((update) => update.docChanged && onChange()),
    ],
  });
  // The book would take an arrow key for turning the page, and a slash for its search.
  view.dom.addEventListener("keydown", (event) => event.stopPropagation());

  return {
    element: view.dom,
    read: () => view.state.doc.toString(),
    write: (insert) => view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } }),
    focus: () => view.focus(),
  };
}
