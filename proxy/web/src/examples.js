// Example queries, written for the dataset at hand.
import { datasetTerm, stringTerm } from "./language.js";
import { day } from "./widgets.js";

/**
 * @param {import("./api.js").Dataset} dataset
 * @param {string} label
 */
export function browseQuery(dataset, label) {
  return `SELECT ?subject ?predicate ?object
FROM DATASET ${datasetTerm(dataset)} AT VERSION ${stringTerm(label)}
WHERE { ?subject ?predicate ?object }
LIMIT 100`;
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
      query: `SELECT ?subject ?predicate ?object
WHERE {
  ADDED ${name} BETWEEN VERSIONS ${previous} ${latest} {
    ?subject ?predicate ?object
  }
}
LIMIT 1000`,
    },
    {
      title: "Classes that moved",
      query: `SELECT ?class ?from ?to ?version
WHERE {
  REMOVED ${name} BETWEEN VERSIONS ?before ?version { ?class rdfs:subClassOf ?from }
  ADDED ${name} BETWEEN VERSIONS ?before ?version { ?class rdfs:subClassOf ?to }
}
ORDER BY ?class`,
    },
    {
      title: "Labels, then and now",
      query: `SELECT ?resource ?then ?now
WHERE {
  DATASET ${name} AT VERSION ${first} { ?resource rdfs:label ?then }
  DATASET ${name} AT VERSION LATEST { ?resource rdfs:label ?now }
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
WHERE { ?instance a ?type }
GROUP BY ?type
ORDER BY DESC(?instances)`,
  };
  return [
    ...comparisons(dataset),
    { title: "The first version", query: browseQuery(dataset, dataset.versions[0].label) },
    ...(date ? [onDate] : []),
    {
      title: "Typed resources in each version",
      query: `SELECT ?version ?date (COUNT(DISTINCT ?resource) AS ?resources)
WHERE {
  DATASET ${name} AT VERSION ?version { ?resource a ?type }
  OPTIONAL { GRAPH <dataset_dictionary> { ?version dcterms:created ?date } }
}
GROUP BY ?version ?date
ORDER BY ?date`,
    },
  ];
}
