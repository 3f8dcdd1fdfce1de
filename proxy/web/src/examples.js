// Example queries, written for the dataset at hand.
import { datasetTerm, inAnyGraph, stringTerm } from "./language.js";
import { day } from "./widgets.js";

const TRIPLE = "?subject ?predicate ?object";

/** @param {import("./api.js").Dataset} dataset */
const columns = ({ named_graphs, union_default }) =>
  named_graphs && !union_default ? `?graph ${TRIPLE}` : TRIPLE;

/**
 * @param {import("./api.js").Dataset} dataset
 * @param {string} label
 */
export function browseQuery(dataset, label) {
  return `SELECT ${columns(dataset)}
FROM DATASET ${datasetTerm(dataset)} AT VERSION ${stringTerm(label)}
WHERE { ${inAnyGraph(dataset, TRIPLE)} }
LIMIT 100`;
}

/**
 * Empty for a graph that a query cannot name.
 * @param {import("./api.js").Dataset} dataset
 * @param {string} label
 * @param {import("./terms.js").Term | null} graph null for the default graph
 */
export function browseGraphQuery(dataset, label, graph) {
  if (graph ? graph.type !== "uri" || /[\s<>"{}|^`\\]/.test(graph.value) : dataset.union_default) {
    return "";
  }
  return `SELECT ${TRIPLE}
WHERE {
  DATASET ${datasetTerm(dataset)} AT VERSION ${stringTerm(label)} {
    ${graph ? `GRAPH <${graph.value}> { ${TRIPLE} }` : TRIPLE}
  }
}
LIMIT 100`;
}

/** @param {import("./api.js").Dataset} dataset */
function graphExamples(dataset) {
  const name = datasetTerm(dataset);
  const sizes = {
    title: "Graphs by size",
    query: `SELECT ?graph (COUNT(*) AS ?triples)
WHERE {
  DATASET ${name} AT VERSION LATEST { GRAPH ?graph { ${TRIPLE} } }
}
GROUP BY ?graph
ORDER BY DESC(?triples)
LIMIT 1000`,
  };
  const growth = {
    title: "Graphs that each version added to",
    query: `SELECT ?version ?graph (COUNT(*) AS ?additions)
WHERE {
  ADDED ${name} BETWEEN VERSIONS ?before ?version { GRAPH ?graph { ${TRIPLE} } }
}
GROUP BY ?version ?graph
ORDER BY ?version ?graph
LIMIT 1000`,
  };
  return dataset.versions.length > 1 ? [sizes, growth] : [sizes];
}

/**
 * @param {import("./api.js").Dataset} dataset
 * @returns {{ title: string, query: string }[]}
 */
function comparisons(dataset) {
  const name = datasetTerm(dataset);
  const parent = dataset.versions.find(({ label }) => label === dataset.latest)?.parent;
  if (!parent) {
    return [];
  }
  const [first, previous, latest] = [dataset.versions[0].label, parent, dataset.latest].map(
    stringTerm,
  );
  return [
    {
      title: "What the latest version added",
      query: `SELECT ${columns(dataset)}
WHERE {
  ADDED ${name} BETWEEN VERSIONS ${previous} ${latest} {
    ${inAnyGraph(dataset, TRIPLE)}
  }
}
LIMIT 1000`,
    },
    {
      title: "Classes that moved",
      query: `SELECT ?class ?from ?to ?version
WHERE {
  REMOVED ${name} BETWEEN VERSIONS ?before ?version { ${inAnyGraph(dataset, "?class rdfs:subClassOf ?from")} }
  ADDED ${name} BETWEEN VERSIONS ?before ?version { ${inAnyGraph(dataset, "?class rdfs:subClassOf ?to")} }
}
ORDER BY ?class`,
    },
    {
      title: "Labels, then and now",
      query: `SELECT ?resource ?then ?now
WHERE {
  DATASET ${name} AT VERSION ${first} { ${inAnyGraph(dataset, "?resource rdfs:label ?then")} }
  DATASET ${name} AT VERSION LATEST { ${inAnyGraph(dataset, "?resource rdfs:label ?now")} }
  FILTER (STR(?then) != STR(?now))
}
LIMIT 1000`,
    },
    {
      title: "Changes by kind",
      query: `SELECT ?kind (COUNT(*) AS ?changes)
WHERE {
  CHANGES ${name} BETWEEN VERSIONS ${previous} ${latest} {
    CHANGE ?change { a ?kind }
  }
}
GROUP BY ?kind
ORDER BY DESC(?changes)`,
    },
  ];
}

/** @param {import("./api.js").Dataset} dataset */
export function examplesFor(dataset) {
  const name = datasetTerm(dataset);
  const date = day(dataset.versions[Math.floor(dataset.versions.length / 2)].date);
  const onDate = {
    title: `Types in use on ${date}`,
    query: `SELECT ?type (COUNT(*) AS ?instances)
FROM DATASET ${name} AT TIME "${date}"
WHERE { ${inAnyGraph(dataset, "?instance a ?type")} }
GROUP BY ?type
ORDER BY DESC(?instances)`,
  };
  return [
    ...(dataset.named_graphs ? graphExamples(dataset) : []),
    ...comparisons(dataset),
    { title: "The first version", query: browseQuery(dataset, dataset.versions[0].label) },
    ...(date ? [onDate] : []),
    {
      title: "Typed resources in each version",
      query: `SELECT ?version ?date (COUNT(DISTINCT ?resource) AS ?resources)
WHERE {
  DATASET ${name} AT VERSION ?version { ${inAnyGraph(dataset, "?resource a ?type")} }
  OPTIONAL { GRAPH <dataset_dictionary> { ?version dcterms:created ?date } }
}
GROUP BY ?version ?date
ORDER BY ?date`,
    },
  ];
}
