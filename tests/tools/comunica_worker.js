// One warm Comunica engine for the benchmarks. Each line of input is a job, {sources, query}, and
// each line of output is its SPARQL JSON result, or {error}.
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { QueryEngine } from "@comunica/query-sparql";

const engine = new QueryEngine();
for await (const line of createInterface({ input: process.stdin })) {
  const { sources, query } = JSON.parse(line);
  try {
    const result = await engine.query(query, { sources });
    const { data } = await engine.resultToString(result, "application/sparql-results+json");
    console.log((await text(data)).replaceAll("\n", " "));
  } catch (error) {
    console.log(JSON.stringify({ error: String(error) }));
  }
}
