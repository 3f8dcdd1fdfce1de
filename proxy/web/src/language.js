// The words of DIACHRON QL, and a tokenizer that is just good enough to colour them.
import { StreamLanguage } from "@codemirror/language";
import { highlightCode, tagHighlighter, tags } from "@lezer/highlight";
import { element } from "./dom.js";

/** @param {string} text */
const words = (text) => text.trim().split(/\s+/);

export const DIACHRON_KEYWORDS = words(`
  ADDED AFTER AND AT BEFORE BETWEEN CHANGE CHANGES DATASET DIACHRON LATEST RECATT RECORD REMOVED
  TIME TIMES UNDER VERSION VERSIONS`);

export const SPARQL_KEYWORDS = words(`
  AS ASC ASK BASE BIND BY CONSTRUCT DESC DESCRIBE DISTINCT EXISTS FILTER FROM GRAPH GROUP HAVING IN
  LIMIT MINUS NAMED NOT OFFSET OPTIONAL ORDER PREFIX REDUCED SELECT SEPARATOR SERVICE SILENT UNDEF
  UNION VALUES WHERE`);

export const FUNCTIONS = words(`
  ABS AVG BNODE BOUND CEIL COALESCE CONCAT CONTAINS COUNT DATATYPE DAY ENCODE_FOR_URI FLOOR
  GROUP_CONCAT HOURS IF IRI isBlank isIRI isLiteral isNumeric isURI LANG LANGMATCHES LCASE MAX MD5
  MIN MINUTES MONTH NOW RAND REGEX REPLACE ROUND sameTerm SAMPLE SECONDS SHA1 SHA256 SHA384 SHA512
  STR STRAFTER STRBEFORE STRDT STRENDS STRLANG STRLEN STRSTARTS STRUUID SUBSTR SUM TIMEZONE TZ UCASE
  URI UUID YEAR`);

const WORD_STYLES = new Map(
  Object.entries({
    controlKeyword: DIACHRON_KEYWORDS,
    keyword: [...SPARQL_KEYWORDS, ...FUNCTIONS, "a"],
    number: ["true", "false"],
  }).flatMap(([style, list]) => list.map((word) => [word.toUpperCase(), style])),
);

/** @type {[RegExp, string][]} */
const TOKENS = [
  [/^#.*/, "comment"],
  [/^[?$][\p{L}\d_]+/u, "variableName"],
  [/^<[^\s<>"{}|^`]*>/, "url"],
  [/^"(?:[^"\\]|\\.)*"?(?:@[\w-]+)?|^'(?:[^'\\]|\\.)*'?(?:@[\w-]+)?/, "string"],
  [/^(?:[\p{L}_][\p{L}\d_.-]*)?:(?:[\p{L}\d_%:-]|\\.|\.(?=[\p{L}\d_]))*/u, "url"],
  [/^\d+(?:\.\d+)?(?:e[+-]?\d+)?/i, "number"],
];

/** @type {import("@codemirror/language").StreamParser<{ openQuotes: string }>} */
const tokenizer = {
  name: "diachron",
  startState: () => ({ openQuotes: "" }),
  languageData: { commentTokens: { line: "#" } },
  token(stream, state) {
    if (!state.openQuotes && stream.match(/^("""|''')/)) {
      state.openQuotes = stream.current();
      return "string";
    }
    if (state.openQuotes) {
      if (stream.match(state.openQuotes)) {
        state.openQuotes = "";
      } else {
        stream.match(/^\\?[^]/);
      }
      return "string";
    }
    const token = TOKENS.find(([pattern]) => stream.match(pattern));
    if (token) {
      return token[1];
    }
    stream.match(/^\w+|^[^]/);
    return WORD_STYLES.get(stream.current().toUpperCase()) ?? null;
  },
};

export const language = StreamLanguage.define(tokenizer);

export const highlighter = tagHighlighter([
  { tag: tags.controlKeyword, class: "token-diachron" },
  { tag: tags.keyword, class: "token-keyword" },
  { tag: tags.variableName, class: "token-variable" },
  { tag: tags.url, class: "token-iri" },
  { tag: tags.string, class: "token-string" },
  { tag: tags.number, class: "token-number" },
  { tag: tags.comment, class: "token-comment" },
]);

/**
 * A query to read, in the editor's colours.
 * @param {string} query
 */
export function renderCode(query) {
  const code = element("pre", { class: "code", tabindex: 0 });
  highlightCode(
    query,
    language.parser.parse(query),
    highlighter,
    (text, style) => code.append(style ? element("span", { class: style }, text) : text),
    () => code.append("\n"),
  );
  return code;
}

/**
 * A dataset as a query names it.
 * @param {{ name: string, iri: string }} dataset
 */
export const datasetTerm = ({ name, iri }) => `<${/^[\w.-]+$/.test(name) ? name : iri}>`;

/**
 * JSON's string escapes are also SPARQL's.
 * @param {string} text
 */
export const stringTerm = (text) => JSON.stringify(text);

/**
 * A pattern that finds `triples` in whichever graph of the dataset has them.
 * @param {import("./api.js").Dataset} dataset
 * @param {string} triples
 */
export const inAnyGraph = ({ named_graphs, union_default }, triples) =>
  named_graphs && !union_default ? `{ ${triples} } UNION { GRAPH ?graph { ${triples} } }` : triples;
