// The query editor. The proxy's own parser finds the errors that it marks.
import { acceptCompletion, autocompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { linter, setDiagnostics } from "@codemirror/lint";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { Refusal, fetchPlan } from "./api.js";
import { completeFrom } from "./completion.js";
import { highlighter, language } from "./language.js";

/**
 * The editor counts UTF-16 units where the proxy counts bytes.
 * @param {string} text
 * @param {number} offset
 */
function positionOf(text, offset) {
  return new TextDecoder().decode(new TextEncoder().encode(text).subarray(0, offset)).length;
}

/**
 * @param {string} text
 * @param {unknown} error
 * @returns {import("@codemirror/lint").Diagnostic[]}
 */
function diagnose(text, error) {
  if (!(error instanceof Refusal) || !error.place) {
    return [];
  }
  const { offset, length } = error.place;
  const [from, to] = [positionOf(text, offset), positionOf(text, offset + length)];
  return [{ from, to, severity: "error", message: error.message }];
}

/**
 * @param {object} options
 * @param {string} options.text
 * @param {import("./api.js").DatasetSummary[]} options.datasets
 * @param {() => void} options.onRun
 * @param {(text: string) => void} options.onChange
 */
export function createEditor({ text, datasets, onRun, onChange }) {
  const run = () => (onRun(), true);

  // Plain SPARQL is for the store to judge, so its errors show only once it has been run.
  /** @type {{ query: string, error?: unknown }} */
  let refused = { query: "" };

  /** @param {EditorView} editor */
  async function findErrors({ state }) {
    const query = state.doc.toString();
    const outcome = query.trim() && (await fetchPlan(query).catch((error) => error));
    return diagnose(query, query === refused.query ? refused.error : outcome);
  }

  const view = new EditorView({
    doc: text,
    extensions: [
      // Tab indents nothing, so that the keyboard can always leave the editor.
      keymap.of([
        { key: "Mod-Enter", run },
        { key: "Tab", run: acceptCompletion },
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      history(),
      lineNumbers(),
      language,
      syntaxHighlighting(highlighter),
      bracketMatching(),
      autocompletion({ override: [completeFrom(datasets)], icons: false }),
      linter(findErrors, { delay: 500 }),
      placeholder("SPARQL or DIACHRON QL"),
      EditorView.lineWrapping,
      EditorView.cspNonce.of(document.querySelector("script")?.nonce ?? ""),
      EditorView.contentAttributes.of({ "aria-label": "Query" }),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (docChanged) {
          onChange(state.doc.toString());
        }
      }),
    ],
  });
  return {
    element: view.dom,
    read: () => view.state.doc.toString(),
    /** @param {string} insert */
    write: (insert) => view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } }),
    /** @type {(query: string, error: unknown) => void} */
    markError(query, error) {
      refused = { query, error };
      if (query === view.state.doc.toString()) {
        view.dispatch(setDiagnostics(view.state, diagnose(query, error)));
      }
    },
    destroy: () => view.destroy(),
  };
}
