// Usage: node comunica.js < JOBS
// Runs each of the jobs, [{source, query}, ...], and prints a list of their SPARQL JSON results.
import { json } from "node:stream/consumers";
import { QueryEngine } from "@comunica/query-sparql";

const engine = new QueryEngine();
const answers = [];
for (const { source, query } of await json(process.stdin)) {
  const result = await engine.query(query, { sources: [source] });
  const { data } = await engine.resultToString(result, "application/sparql-results+json");
  answers.push(await json(data));
}
console.log(JSON.stringify(answers));
